package pcapio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
)

const (
	// maxRow is a multiple of every frame's length, so a cut splits no frame.
	maxRow = 8000
	// maxRepeat bounds what one * in a dump stands for: over nine hours of a timeslot.
	maxRepeat   = 256 << 20
	maxWarnings = 20
	// narrowLines short lines of one shape in a row are data, not titles.
	narrowLines = 4
	// longestFrameDigits is a frame of 16 kbit/s, whose first half has the length of one of 8.
	longestFrameDigits = 80
)

// hexReader turns lines of text into Rows.
type hexReader struct {
	src  *source
	line *Line
	push sink
	err  error // ends the reading

	number    int  // of the current line
	inComment bool // between /* and */
	inArray   bool // between { and }
	skipRest  bool // of a line that comes in pieces

	block    dumpBlock
	row      []byte // octets gathered from a dump or an array
	rowLine  int
	previous numberedLine   // the last plain line that was data
	doubtful []numberedLine // short lines that the next one will decide on

	unit                            Unit
	octets                          int64
	skipped, firstSkipped, warnings int
}

type numberedLine struct {
	hexLine
	number int
}

func readHex(src *source, push sink) error {
	line, err := src.newLine("", Unstated)
	if err != nil {
		return err
	}
	r := hexReader{src: src, line: line, push: push}
	var splitter lineSplitter
	scanner := bufio.NewScanner(src)
	scanner.Buffer(make([]byte, 4*maxPiece), 4*maxPiece)
	scanner.Split(splitter.split)
	for continued := false; r.err == nil && scanner.Scan(); continued = splitter.cut {
		text := strings.TrimRight(toASCII(scanner.Bytes()), "\x00\x1a")
		switch {
		case continued:
			r.takeRest(text)
		case splitter.unended && scanner.Err() != nil && len(parseLine(text).digits) < longestFrameDigits:
			// The stump of a line could pass for a shorter frame.
		default:
			r.number++
			r.takeLine(text)
		}
	}
	r.settleDoubtful(true)
	r.endBlock()
	cut := errors.Is(scanner.Err(), io.ErrUnexpectedEOF)
	switch {
	case r.err != nil:
		return r.err
	case cut && r.octets == 0:
		return errors.New("is cut short before its first line of hex; copy it again")
	case cut:
		src.warn("is cut short after line %d; all up to there was read", r.number)
	case scanner.Err() != nil:
		return explainRead(scanner.Err())
	case r.octets == 0 && r.warnings > 0:
		return errors.New("has no intact line of hex; correct the lines named in the warnings")
	case r.octets == 0:
		return errors.New("holds no lines of hex; give one frame a line or a hex dump, or use --input raw to read it as raw octets")
	}
	r.summarise()
	return nil
}

func (r *hexReader) takeLine(text string) {
	r.skipRest = true
	if strings.TrimSpace(text) == "*" && r.block.lines > 0 {
		r.block.repeated = true
		return
	}
	if strings.TrimRight(text, " \r") == "*" && !r.inComment {
		r.warn("line %d: a * stands for repeated lines, but no offset says how many, so the times after it are too early; dump with od -v", r.number)
		return
	}
	if !r.inComment && !r.inArray {
		if d, ok := parseDumpLine(text, &r.block); ok {
			r.settleDoubtful(false)
			r.takeDumpLine(d)
			r.skipRest = !d.found() || withoutComment(text) != text
			return
		}
	}
	code := withoutComment(r.blankBlockComments(text))
	h := parseLine(code)
	r.skipRest = !h.found() || len(code) < len(text)
	if strings.Contains(code, "{") {
		r.endBlock()
		r.inArray = true
	}
	switch {
	case h.fault > 0:
		r.settleDoubtful(false)
		r.endBlock()
		r.warnOfFault(h)
	case r.inArray && h.spelling.prefixed && len(h.digits)%2 == 0 && h.spelling.width <= 2:
		r.gather(appendOctets(nil, h.digits))
	case h.found():
		r.inArray = r.inArray && h.spelling.prefixed
		r.takePlain(numberedLine{h, r.number})
	default:
		r.settleDoubtful(true)
		if strings.Trim(code, separators) != "" {
			r.skip(r.number)
		}
	}
	if r.inArray && strings.LastIndexByte(code, '}') > strings.LastIndexByte(code, '{') {
		r.endBlock()
		r.inArray = false
	}
}

// takeRest reads a further piece of a very long line.
func (r *hexReader) takeRest(text string) {
	if r.skipRest {
		return
	}
	code := withoutComment(text)
	groups := splitGroups(code, 0)
	run := leadingHex(groups)
	r.skipRest = len(code) < len(text)
	r.endBlock()
	if len(run) < len(groups) {
		r.warn("line %d: a part of this long line is not hex and was left out; correct it", r.number)
	} else if len(run) > 0 {
		h := joinGroups(code, run)
		if h.fault > 0 {
			r.warn("line %d: a part of this long line lacks digits and was left out; correct it", r.number)
		}
		r.emitLine(numberedLine{h, r.number})
	}
}

// blankBlockComments overwrites /* */ comments, which keeps the columns.
func (r *hexReader) blankBlockComments(text string) string {
	for from := 0; ; {
		if !r.inComment {
			start := strings.Index(text, "/*")
			// The /* in a title such as "from /data/*.bin" opens nothing.
			if start < 0 || start > 0 && !isSeparator(text[start-1]) || withoutComment(text[:start]) != text[:start] {
				return text
			}
			from = start
		}
		length := strings.Index(text[from:], "*/")
		if r.inComment = length < 0; r.inComment {
			return text[:from]
		}
		text = text[:from] + strings.Repeat(" ", length+2) + text[from+length+2:]
	}
}

// takePlain reads a line without an offset. A short one is data only in company:
// as the end of wrapped lines, or as one of many alike.
func (r *hexReader) takePlain(line numberedLine) {
	alike := func(before numberedLine) bool {
		return before.number == line.number-1 && before.spelling == line.spelling && len(before.digits) == len(line.digits)
	}
	if n := len(r.doubtful); line.convincing() || n > 0 && !alike(r.doubtful[n-1]) {
		r.settleDoubtful(false)
	}
	r.doubtful = append(r.doubtful, line)
	if line.convincing() || alike(r.previous) || len(r.doubtful) == narrowLines {
		r.endBlock()
		for _, held := range r.doubtful {
			r.emitLine(held)
		}
		r.previous, r.doubtful = line, r.doubtful[:0]
	}
}

func (r *hexReader) settleDoubtful(endOfParagraph bool) {
	for _, line := range r.doubtful {
		if endOfParagraph && len(r.doubtful) == 1 && line.isTailOf(r.previous) {
			r.emitLine(line)
		} else {
			r.skip(line.number)
		}
	}
	r.doubtful = r.doubtful[:0]
}

func (l numberedLine) isTailOf(before numberedLine) bool {
	if before.digits == "" || before.number != l.number-1 || len(l.digits)%2 == 1 {
		return false
	}
	oneGroup := l.spelling.separator == 0 && l.spelling.width <= before.spelling.width
	return l.spelling == before.spelling || oneGroup && l.spelling.prefixed == before.spelling.prefixed
}

func (r *hexReader) takeDumpLine(d dumpLine) {
	if d.foreign {
		r.row = nil
		r.err = fmt.Errorf("line %d: this dump shows words or bits, not octets in the order sent; make it again with xxd, hexdump -C or od -Ax -tx1", r.number)
		return
	}
	if d.fault > 0 || len(d.digits)%2 == 1 {
		r.endBlock()
		if d.fault > 0 {
			r.warnOfFault(d.hexLine)
		}
		r.emitLine(numberedLine{d.hexLine, r.number})
		return
	}
	if octets, radix, ok := r.block.distance(d.offset); ok {
		r.block.radix, r.block.repeated = radix, false
		r.repeat(octets)
	} else {
		if (r.block.lines > 1 || r.block.lines > 0 && d.certain) && !isZero(d.offset) {
			r.warn("line %d: offset %s does not follow from the line before; check the dump for missing lines", r.number, d.offset)
		}
		r.endBlock()
		r.block.start = d.offset
	}
	if d.digits == "" {
		r.endBlock()
		return
	}
	r.block.last = appendOctets(r.block.last[:0], d.digits)
	r.block.lines++
	r.block.length += uint64(len(r.block.last))
	r.gather(r.block.last)
}

// repeat expands the * that stands for lines equal to the last one.
func (r *hexReader) repeat(octets uint64) {
	r.block.length += octets
	if octets > maxRepeat {
		r.warn("line %d: the * before it stands for %d octets, of which %d were read; use the raw file to keep the times right", r.number, octets, maxRepeat)
		octets = maxRepeat
	}
	for done := uint64(0); done < octets && r.err == nil; done += uint64(len(r.block.last)) {
		r.gather(r.block.last)
	}
}

func (r *hexReader) gather(octets []byte) {
	if len(r.row) == 0 {
		r.rowLine = r.number
	}
	r.row = append(r.row, octets...)
	for len(r.row) >= maxRow {
		r.emit(r.row[:maxRow], 2*maxRow, r.rowLine)
		r.row, r.rowLine = r.row[:copy(r.row, r.row[maxRow:])], r.number
	}
}

func (r *hexReader) endBlock() {
	if r.block.repeated {
		r.warn("line %d: no offset says how long the * before it lasts; copy the dump up to its last line", r.number)
	}
	r.emit(r.row, 2*len(r.row), r.rowLine)
	r.row, r.block = r.row[:0], dumpBlock{}
}

func (r *hexReader) emitLine(line numberedLine) {
	r.emit(appendOctets(r.row[len(r.row):], line.digits), len(line.digits), line.number)
}

func (r *hexReader) emit(data []byte, digits, textLine int) {
	if len(data) == 0 || r.err != nil {
		return
	}
	r.unit = Unit{Kind: Row, Line: r.line, Time: time.Duration(r.octets) * OctetTime, Data: data, TextLine: textLine, Digits: digits}
	r.octets += int64(len(data))
	r.err = r.push(&r.unit)
}

func (r *hexReader) skip(number int) {
	if r.skipped++; r.skipped == 1 {
		r.firstSkipped = number
	}
}

func (r *hexReader) warnOfFault(h hexLine) {
	r.warn("line %d, column %d: %s, so the line was left out; correct it", r.number, h.fault, h.problem)
}

func (r *hexReader) warn(format string, args ...any) {
	if r.warnings++; r.warnings <= maxWarnings {
		r.src.notify(Notice{Warning: true, Text: r.src.name + ": " + fmt.Sprintf(format, args...)})
	}
}

func (r *hexReader) summarise() {
	if r.warnings > maxWarnings {
		r.src.notify(Notice{Warning: true, Text: fmt.Sprintf("%s: only the first %d of %d warnings are shown", r.src.name, maxWarnings, r.warnings)})
	}
	switch {
	case r.skipped == 1:
		r.src.notify(Notice{Text: fmt.Sprintf("%s: skipped 1 line that is not hex data (line %d)", r.src.name, r.firstSkipped)})
	case r.skipped > 1:
		r.src.notify(Notice{Text: fmt.Sprintf("%s: skipped %d lines that are not hex data (the first is line %d)", r.src.name, r.skipped, r.firstSkipped)})
	}
}
