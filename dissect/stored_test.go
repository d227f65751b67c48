package dissect_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/pcapio"
)

// These numbers are in users' files (docs/pcapng.md). Add to them; never change one.
func TestStoredNumbersAreFixed(t *testing.T) {
	var events, modes []string
	for event := dissect.Event(1); event.String() != ""; event++ {
		events = append(events, event.String())
	}
	want := []string{"sync_acquired", "sync_lost", "released", "gap", "e1_frame_found", "e1_frame_lost", "e1_crc4_error", "e1_ais", "e1_rai",
		"lapd", "tfo_message", "gprs", "codec_list"}
	if !slices.Equal(events, want) {
		t.Errorf("the events from 1 on are %v, want %v", events, want)
	}
	for mode := range trau.Mode(8) {
		modes = append(modes, mode.String())
	}
	if want := []string{"4.75", "5.15", "5.90", "6.70", "7.40", "7.95", "10.2", "12.2"}; !slices.Equal(modes, want) {
		t.Errorf("the modes from 0 on are %v, want %v", modes, want)
	}
	if families := []trau.Family{trau.PlainFamily, trau.ExtendedFamily, trau.AMR8Family}; !slices.Equal(families, []trau.Family{0, 1, 2}) {
		t.Errorf("the families are %v", families)
	}
}

func packRecords(t testing.TB, records []*dissect.Record) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := export.NewWriter(&file, export.Options{Format: export.Pcapng})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range records {
		w.Write(r)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func unpackRecords(t *testing.T, file []byte) (records []dissect.Record) {
	t.Helper()
	capture, err := pcapio.Open(t.Context(), pcapio.Options{Format: pcapio.Pcap, Stdin: bytes.NewReader(file)}, "-")
	if err != nil {
		t.Fatal(err)
	}
	defer capture.Close()
	for r, err := range dissect.Records(capture, dissect.Options{}) {
		if err == nil {
			records = append(records, *r)
		}
	}
	return records
}

func TestEveryFormatIsRestored(t *testing.T) {
	frames := slices.DeleteFunc(testrecord.All(t), func(r *dissect.Record) bool { return !r.IsFrame() })
	for _, r := range frames {
		r.Line = frames[0].Line
	}
	restored := unpackRecords(t, packRecords(t, frames))
	if len(restored) != len(frames) {
		t.Fatalf("%d records of %d", len(restored), len(frames))
	}
	for i, want := range frames {
		if restored[i].Line = want.Line; restored[i] != *want {
			t.Errorf("%s: got %+v, want %+v", want.Frame.Format().ID, restored[i], *want)
		}
	}
}

func FuzzStored(f *testing.F) {
	all := testrecord.All(f)
	for i := 0; i+2 <= len(all); i += len(all) / 16 {
		f.Add(packRecords(f, all[i:i+2]))
	}
	f.Add(packRecords(f, []*dissect.Record{testrecord.Event(dissect.Gap), testrecord.Event(dissect.SyncLost)}))
	f.Fuzz(func(t *testing.T, file []byte) {
		for _, r := range unpackRecords(t, file) {
			if r.Time < 0 || r.Offset < 0 || r.IsFrame() && r.Frame.Rate() != r.Rate || len(describe.Tree(&r)) == 0 {
				t.Errorf("impossible record %+v", r)
			}
		}
	})
}
