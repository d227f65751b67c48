// Package dissect turns the units of a capture into records: TRAU frames and
// the events around them, in order of time.
//
// [Records] is the short way, for a loop over a capture; a [Decoder] is fed by
// hand. Nothing needs to be configured: the shape of the octets, the bit order,
// the subchannels and their rates are found from the bits. The records do not
// depend on how the input is cut into units, and memory does not grow with its
// length.
//
// A [Record] holds an event or a [trau.Frame], whose fields are read on demand.
//
// A receiver must decide at once, but an analyzer may look ahead. A frame is
// printed only when the frames around it rule out chance, and then from the
// first frame of its call on.
package dissect
