package dissect

import (
	"encoding/binary"
	"slices"
)

const groupColumns = 8

// group is up to eight neighbouring timeslots of a stream, one after another.
type group struct {
	octets               []byte
	first, count, stride int
}

func (g *group) column(column int) []byte { return g.octets[(column-g.first)*g.stride:][:g.count] }

// separate takes the columns from first on. The last group overlaps the one before when the width is not a multiple of eight.
func (g *group) separate(interleaved []byte, width, first int) {
	const cacheLine = 64 // a stride of a power of two would put every column into one cache set
	columns, rows := min(width, groupColumns), 0
	g.first, g.count = min(first, width-columns), len(interleaved)/width
	g.stride = g.count + cacheLine
	g.octets = slices.Grow(g.octets[:0], columns*g.stride)[:columns*g.stride]
	for ; columns == groupColumns && rows+8 <= g.count; rows += 8 {
		transposeSquare(g.octets[rows:], g.stride, interleaved[rows*width+g.first:], width)
	}
	if width == 1 {
		rows = copy(g.octets, interleaved)
	}
	for row := rows; row < g.count; row++ {
		for column, octet := range interleaved[row*width+g.first:][:columns] {
			g.octets[column*g.stride+row] = octet
		}
	}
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
