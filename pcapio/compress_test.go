package pcapio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/trauscope/trauscope/internal/testtool"
)

func packWith(t *testing.T, tool string, plain []byte) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), testtool.Require(t, tool), "-1", "-c")
	command.Stdin = bytes.NewReader(plain)
	packed, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	return packed
}

func unpackAll(head []byte, file io.Reader) ([]byte, error) {
	plain, _, ok, err := decompress(head, file)
	if err != nil {
		return nil, err
	}
	if !ok {
		return nil, errors.New("not recognised")
	}
	defer plain.Close()
	return io.ReadAll(plain)
}

func TestPackedFiles(t *testing.T) {
	member, _ := e1capRounds(e1capLayouts[0], 3, neverLate)
	for _, tool := range []string{"gzip", "zstd", "bzip2", "xz"} {
		t.Run(tool, func(t *testing.T) {
			one := packWith(t, tool, member)
			file, want := slices.Concat(one, one), slices.Concat(member, member)
			for cut := 10; cut <= len(file); cut++ {
				var wantErr error
				if cut%len(one) != 0 {
					wantErr = io.ErrUnexpectedEOF
				}
				got, err := unpackAll(file[:cut], bytes.NewReader(file[:cut]))
				if !errors.Is(err, wantErr) || !bytes.HasPrefix(want, got) || len(got) < cut/len(one)*len(member) {
					t.Errorf("cut at %d of %d: %d octets, error %v", cut, len(file), len(got), err)
				}
			}

			failure := errors.New("failure")
			if _, err := unpackAll(file, io.MultiReader(bytes.NewReader(file[:40]), iotest.ErrReader(failure))); !errors.Is(err, failure) {
				t.Errorf("failed read gave %v", err)
			}

			file[len(one)-6] ^= 0x10
			if _, err := unpackAll(file, bytes.NewReader(file)); !strings.Contains(fmt.Sprint(err), tool+" data is damaged") {
				t.Errorf("damage gave %v", err)
			}
		})
	}
}

func TestPackedFilesCannotClaimGigabytes(t *testing.T) {
	good := packWith(t, "xz", []byte("timeslot"))
	greedy := bytes.Clone(good)
	header := greedy[12:][:int(greedy[12])*4]
	header[bytes.Index(header, []byte{0x21, 0x01})+2] = 36 // 1 GiB
	binary.LittleEndian.PutUint32(greedy[12+len(header):], crc32.ChecksumIEEE(header))
	for _, file := range [][]byte{greedy, slices.Concat(good, greedy), []byte("\x28\xb5\x2f\xfd\x00\xa0\x09\x00\x00x")} {
		if _, err := unpackAll(file, bytes.NewReader(file)); !errors.Is(err, errPackingWindow) {
			t.Errorf("% x gave %v", file[:6], err)
		}
	}
}

func TestShortMagicIsNoCompression(t *testing.T) {
	for _, start := range []string{"", "\x1f\x8b\x08", "BZh9", "\x28\xb5\x2f\xfd"} {
		head := []byte(start + strings.Repeat("\xff", 64))
		if _, name, ok, _ := decompress(head, bytes.NewReader(head)); ok {
			t.Errorf("%q taken for %s", start, name)
		}
	}
}
