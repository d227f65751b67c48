package dissect

import (
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// modeTracker carries the AMR mode from an indication to the request-phase
// frame after it (TS 48.060 §5.5.1.2.1).
type modeTracker struct {
	indicated trau.Mode // by the frame before
	doubtful  bool      // that frame failed the CRC that covers its indication
	lastGood  trau.Mode // the mode of the last frame that passed
	waiting   bool      // the last frame's mode is open, and the next may settle it
}

func (m *modeTracker) reset() { *m = modeTracker{indicated: trau.NoMode, lastGood: trau.NoMode} }

// track reads the last record in the queue; adjacent says that no frame is missing before it.
func (m *modeTracker) track(queue []Record, adjacent bool) {
	f := &queue[len(queue)-1].Frame
	indication := f.Indication()
	if m.waiting && adjacent {
		adoptIfPassing(&queue[len(queue)-2].Frame, indication)
	}
	if !adjacent {
		m.indicated = trau.NoMode
	}
	m.waiting = f.Format().ModeUnknown && !m.resolve(f)
	m.indicated, m.doubtful = indication, f.FailedCRCs()&1 == 1
	if f.Mode() != trau.NoMode && f.CRC() == trau.Passed {
		m.lastGood = f.Mode()
	}
}

func (m *modeTracker) resolve(f *trau.Frame) bool {
	if !m.doubtful && f.SetMode(m.indicated) {
		return true
	}
	// A single CRC passes by chance one time in eight, so four of them count first.
	return adoptIfUnique(f) || adoptIfPassing(f, m.indicated) || adoptIfPassing(f, m.lastGood) ||
		m.indicated == trau.NoMode && adoptIfUnopposed(f) || m.indicated == m.lastGood && f.SetMode(m.indicated)
}

func adoptIfPassing(f *trau.Frame, mode trau.Mode) bool {
	trial := *f
	if !trial.SetMode(mode) || trial.CRC() != trau.Passed {
		return false
	}
	*f = trial
	return true
}

// adoptIfUnique takes the one mode under which four CRCs hold.
func adoptIfUnique(f *trau.Frame) bool {
	passing, count := trau.NoMode, 0
	for mode := range trau.NoMode {
		if trial := *f; trial.SetMode(mode) && trial.CRC() == trau.Passed && trial.CRCCount() > 1 {
			passing, count = mode, count+1
		}
	}
	return count == 1 && f.SetMode(passing)
}

// adoptIfUnopposed takes 5.90 at 8 kbit/s, which has one CRC, unless the frame
// could as well be a slightly damaged one of another mode.
func adoptIfUnopposed(f *trau.Frame) bool {
	for mode := range trau.NoMode {
		if trial := *f; trial.SetMode(mode) && trial.CRCCount() > 1 && bits.OnesCount8(trial.FailedCRCs()) <= 1 {
			return false
		}
	}
	return adoptIfPassing(f, trau.Mode590)
}
