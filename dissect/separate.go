package dissect

import (
	"encoding/binary"
	"slices"
)

// separate turns interleaved timeslots into one timeslot after another, reusing dst.
func separate(dst, interleaved []byte, width int) []byte {
	count := len(interleaved) / width
	dst = slices.Grow(dst[:0], count*width)[:count*width]
	rows := 0
	if width >= 8 {
		rows = count &^ 7
	}
	for row := 0; row < rows; row += 8 {
		for column := 0; column < width; column += 8 {
			// The last square overlaps the one before when the width is not a multiple of eight.
			column := min(column, width-8)
			transposeSquare(dst[column*count+row:], count, interleaved[row*width+column:], width)
		}
	}
	for row := rows; row < count; row++ {
		for column, octet := range interleaved[row*width:][:width] {
			dst[column*count+row] = octet
		}
	}
	return dst
}

// transposeSquare transposes eight by eight octets.
func transposeSquare(dst []byte, dstStride int, src []byte, srcStride int) {
	order := binary.LittleEndian
	a, b, c, d := order.Uint64(src), order.Uint64(src[srcStride:]), order.Uint64(src[2*srcStride:]), order.Uint64(src[3*srcStride:])
	e, f := order.Uint64(src[4*srcStride:]), order.Uint64(src[5*srcStride:])
	g, h := order.Uint64(src[6*srcStride:]), order.Uint64(src[7*srcStride:])
	const halves, quarters, eighths = 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff
	e, a = exchange(e, a, halves, 32)
	f, b = exchange(f, b, halves, 32)
	g, c = exchange(g, c, halves, 32)
	h, d = exchange(h, d, halves, 32)
	c, a = exchange(c, a, quarters, 16)
	d, b = exchange(d, b, quarters, 16)
	g, e = exchange(g, e, quarters, 16)
	h, f = exchange(h, f, quarters, 16)
	b, a = exchange(b, a, eighths, 8)
	d, c = exchange(d, c, eighths, 8)
	f, e = exchange(f, e, eighths, 8)
	h, g = exchange(h, g, eighths, 8)
	order.PutUint64(dst, a)
	order.PutUint64(dst[dstStride:], b)
	order.PutUint64(dst[2*dstStride:], c)
	order.PutUint64(dst[3*dstStride:], d)
	order.PutUint64(dst[4*dstStride:], e)
	order.PutUint64(dst[5*dstStride:], f)
	order.PutUint64(dst[6*dstStride:], g)
	order.PutUint64(dst[7*dstStride:], h)
}
