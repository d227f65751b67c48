package trau

// Frame is one TRAU frame and what is known of it. Get one from [Decode] or a
// [Builder]; the zero Frame is not usable. Frames can be copied and compared.
type Frame struct {
	bits       Bits
	format     *Format
	dir        Direction
	dirByType  bool
	syncErrors uint8
	failed     uint8 // bit n is set when CRC n+1 failed
	badParity  bool
	dropped    uint8 // bits at the end that were not sent
}

// Bits returns the frame as received. Dropped T bits read as ones.
func (f *Frame) Bits() *Bits { return &f.bits }

// Format returns the table by which the frame is read.
func (f *Frame) Format() *Format { return f.format }

// Rate is the rate of the frame's subchannel.
func (f *Frame) Rate() Rate { return f.format.Pattern.Rate }

// Type is what the frame carries.
func (f *Frame) Type() Type { return f.format.Type }

// Mode is the mode of AMR speech, or NoMode.
func (f *Frame) Mode() Mode { return f.format.Mode }

// Direction is the direction by which the frame is read.
func (f *Frame) Direction() Direction { return f.dir }

// SetDirection supplies the direction, unless the frame's type already gives it.
func (f *Frame) SetDirection(d Direction) {
	if !f.dirByType && d <= Downlink {
		f.dir = d
	}
}

// SyncErrors counts the wrong bits of the synchronisation pattern.
func (f *Frame) SyncErrors() int { return int(f.syncErrors) }

// WrongSyncBits marks them.
func (f *Frame) WrongSyncBits() Bits { return f.format.Pattern.wrong(&f.bits) }

// CRC is the verdict of all the frame's CRCs.
func (f *Frame) CRC() Verdict {
	switch {
	case f.failed != 0:
		return Failed
	case len(f.format.crcs) > 0:
		return Passed
	case f.format.ModeUnknown:
		return Undecided
	}
	return Unprotected
}

// FailedCRCs has bit n set when CRC n+1 failed.
func (f *Frame) FailedCRCs() uint8 { return f.failed }

// CRCCount is how many CRCs the frame has.
func (f *Frame) CRCCount() int { return len(f.format.crcs) }

// Parity is the verdict of the parity bits C5 and XC6.
func (f *Frame) Parity() Verdict {
	switch {
	case f.badParity:
		return Failed
	case len(f.format.parities) > 0:
		return Passed
	}
	return Unprotected
}

// Damaged reports whether a sync bit, a CRC or a parity bit is wrong.
func (f *Frame) Damaged() bool { return f.syncErrors != 0 || f.failed != 0 || f.badParity }

// Droppable is how many bits at the end a time advance may leave out.
func (f *Frame) Droppable() int { return len(f.format.droppable) }

// Dropped is how many of them were left out.
func (f *Frame) Dropped() int { return int(f.dropped) }

// Drop records that the last n bits, at most [Frame.Droppable], were not sent.
func (f *Frame) Drop(n int) {
	n = min(max(n, 0), f.Droppable())
	f.dropped = uint8(n)
	for _, position := range f.format.droppable[f.Droppable()-n:] {
		f.bits.SetBit(position, 1)
	}
}

// Items lists the fields that a frame of this format and direction can have.
func (f *Frame) Items() []*Item { return f.format.views[f.dir].items }

func (f *Frame) itemsOf(field *Field) []*Item {
	if v := &f.format.views[f.dir]; field.id < len(v.indexOf) {
		return v.byField[v.indexOf[field.id]]
	}
	return nil
}

// Code returns the value and meaning of a Number or Name field. Its Note is
// [Absent] when the frame does not have the field.
func (f *Frame) Code(field *Field) Code {
	if field.derived != nil && field.derived.number != nil {
		if value, present := field.derived.number(f); present {
			return Code{Value: value}
		}
	}
	for _, item := range f.itemsOf(field) {
		if code := item.Code(f); code.Note != Absent {
			return code
		}
	}
	return absent
}

// Number returns the value of a Number field, or the index of a Name field's
// value, and whether the frame has the field.
func (f *Frame) Number(field *Field) (int, bool) {
	code := f.Code(field)
	return code.Value, code.Note != Absent
}

// AppendText appends a field's value as records write it. It reports false, and
// appends nothing, when the frame does not have the field.
func (f *Frame) AppendText(dst []byte, field *Field) ([]byte, bool) {
	if how := field.derived; how != nil {
		if how.text != nil {
			return how.text(f, dst)
		}
		if value, present := how.number(f); present {
			return field.AppendValue(dst, value), true
		}
	}
	for _, item := range f.itemsOf(field) {
		if text, present := item.AppendText(dst, f); present {
			return text, true
		}
	}
	return dst, false
}

// Reserved returns the first item that holds a reserved code, or nil.
func (f *Frame) Reserved() *Item {
	for _, item := range f.format.views[f.dir].reservable {
		if item.Code(f).Note == Reserved {
			return item
		}
	}
	return nil
}

func (f *Frame) shortcut(item *Item) (int, bool) {
	if item == nil || item.conditional && !item.When.holds(&f.bits) {
		return 0, false
	}
	code := &item.Codes[item.span.read(&f.bits)]
	return code.Value, code.Note != Absent
}

// Class is the class of a speech frame, or NoClass.
func (f *Frame) Class() Class {
	class, _ := f.shortcut(f.format.views[f.dir].class)
	return Class(class)
}

// Indication is the AMR mode that this frame announces for the next, or NoMode.
func (f *Frame) Indication() Mode {
	if mode, present := f.shortcut(f.format.views[f.dir].cmi); present {
		return Mode(mode)
	}
	return NoMode
}

// Phase is 0 for an AMR frame in the indication phase and 1 in the request
// phase. It reports false for other frames.
func (f *Frame) Phase() (int, bool) { return f.shortcut(f.format.views[f.dir].rif) }
