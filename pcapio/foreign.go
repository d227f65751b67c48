package pcapio

import (
	"bytes"
	"fmt"
)

const (
	nameACapture = "name a timeslot recording or hex text"
	unpackIt     = "unpack the capture first"
	saveAsText   = "save its hex as plain text"
	savePayload  = "save the timeslot's octets from it as a raw file or as hex"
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
	{8, "WAVEfmt ", "a WAV sound file", nameACapture},
	{0, "OggS\x00", "an Ogg media file", nameACapture},
	{0, "fLaC\x00", "a FLAC sound file", nameACapture},
	{0, "#!AMR\n", "an AMR sound file", nameACapture},
	{4, "ftyp", "an MP4 media file", nameACapture},
	{0, "PK\x03\x04", "a ZIP archive or an Office document", unpackIt},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive", unpackIt},
	{0, "Rar!\x1a\x07", "a RAR archive", unpackIt},
	{257, "ustar", "a tar archive", unpackIt},
	{0, "\x1f\x8b\x08", "a gzip file", unpackIt},
	{0, "\xfd7zXZ\x00", "an xz file", unpackIt},
	{0, "\x28\xb5\x2f\xfd", "a zstd file", unpackIt},
	{4, "1AY&SY", "a bzip2 file", unpackIt},
	{0, "\xd4\xc3\xb2\xa1", "a pcap file", savePayload},
	{0, "\xa1\xb2\xc3\xd4", "a pcap file", savePayload},
	{0, "\x4d\x3c\xb2\xa1", "a pcap file", savePayload},
	{0, "\xa1\xb2\x3c\x4d", "a pcap file", savePayload},
	{8, "\x4d\x3c\x2b\x1a", "a pcapng file", savePayload},
	{8, "\x1a\x2b\x3c\x4d", "a pcapng file", savePayload},
}

func refuseForeign(head []byte) error {
	for _, kind := range foreignFiles {
		if len(head) > kind.offset && bytes.HasPrefix(head[kind.offset:], []byte(kind.magic)) {
			return fmt.Errorf("is %s; %s, or use --input timeslot to read it as raw octets", kind.what, kind.remedy)
		}
	}
	return nil
}
