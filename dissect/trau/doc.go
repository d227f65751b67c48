// Package trau decodes and encodes single, aligned TRAU frames: 320 bits at
// 16 kbit/s (3GPP TS 48.060, TS 48.061 §5.1) or 160 bits at 8 kbit/s
// (TS 48.061 §5.2).
//
// Everything that is known about a frame is data. A [Format] joins a figure of
// the specification to the [Item] list that places each [Field] in it. [Decode],
// [Builder] and every view of a frame read those tables, so they cannot
// disagree. The tables are shared: treat them as read-only.
//
// A [Frame] is a small value that holds its bits; fields are read on demand.
// A damaged frame is a result, not an error.
package trau
