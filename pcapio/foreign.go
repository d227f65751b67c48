package pcapio

import (
	"bytes"
	"fmt"
)

const (
	nameACapture = "name a recording, a pcap or hex text"
	unpackIt     = "unpack the capture first"
	saveAsText   = "save its hex as plain text"
	saveAsPcap   = "convert it with editcap -F pcapng"
)

// foreignFiles have signatures too long for a timeslot to begin with by chance.
var foreignFiles = []struct {
	offset              int
	magic, what, remedy string
}{
	{0, "%PDF-", "a PDF document", saveAsText},
	{0, `{\rtf`, "an RTF document", saveAsText},
	{0, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an Office document", saveAsText},
	{0, "\x89PNG\r\n\x1a\n", "a PNG image", nameACapture},
	{0, "\xff\xd8\xff\xe0\x00", "a JPEG image", nameACapture},
	{0, "\xff\xd8\xff\xdb\x00", "a JPEG image", nameACapture},
	{6, "Exif\x00", "a JPEG image", nameACapture},
	{0, "GIF87a", "a GIF image", nameACapture},
	{0, "GIF89a", "a GIF image", nameACapture},
	{0, "\x7fELF", "an ELF program", nameACapture},
	{0, "MZ\x90\x00", "a Windows program", nameACapture},
	{0, "\xcf\xfa\xed\xfe", "a macOS program", nameACapture},
	{0, "SQLite format 3\x00", "an SQLite database", nameACapture},
	{0, "snoop\x00\x00\x00", "a snoop capture", saveAsPcap},
	{0, "GMBU\x00\x02", "a Network Monitor capture", saveAsPcap},
	{0, "OggS\x00", "an Ogg media file", nameACapture},
	{0, "fLaC\x00", "a FLAC sound file", nameACapture},
	{0, "#!AMR\n", "an AMR sound file", nameACapture},
	{4, "ftyp", "an MP4 media file", nameACapture},
	{0, "PK\x03\x04", "a ZIP archive or an Office document", unpackIt},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive", unpackIt},
	{0, "Rar!\x1a\x07", "a RAR archive", unpackIt},
	{257, "ustar", "a tar archive", unpackIt},
}

func refuseForeign(head []byte) error {
	for _, kind := range foreignFiles {
		if len(head) > kind.offset && bytes.HasPrefix(head[kind.offset:], []byte(kind.magic)) {
			return fmt.Errorf("is %s; %s, or use --input raw to read it as raw octets", kind.what, kind.remedy)
		}
	}
	return nil
}
