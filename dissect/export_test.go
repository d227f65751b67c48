package dissect

// Advance decodes without waiting for a full batch, which lets a test cut the work anywhere.
func (d *Decoder) Advance() {
	for _, l := range d.lines {
		for _, s := range l.streams {
			if !l.ended {
				s.flush()
			}
		}
	}
	d.release()
}
