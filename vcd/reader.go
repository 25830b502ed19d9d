package vcd

import "io"

// Reader reads a dump's changes in order. It is not safe for concurrent use.
//
// It refuses a dump with more than 4,194,304 variables or 1 GiB of paths, a variable wider than
// 16,777,216 bits, a word longer than that, or scopes nested more than 1,024 deep.
type Reader struct {
	scanner
	change    Change // its Time is the present time
	digits    int    // in the last time stamp, and so most likely in the next
	codes     codeTable
	header    Header
	skipped   []bool // by signal
	value     []byte // outlives a refill of the buffer between a value and its code
	truncated bool
	err       error
}

// NewReader reads the declarations from r, which needs no buffering. If r ends with
// [io.ErrUnexpectedEOF], as a cut gzip stream does, the dump counts as truncated.
func NewReader(r io.Reader) (*Reader, error) {
	reader := &Reader{scanner: scanner{src: r}, digits: 1}
	parser := headerParser{scanner: &reader.scanner, codes: map[string]int{}}
	if err := parser.parse(); err != nil {
		return nil, err
	}
	reader.header, reader.codes.signals = parser.header, parser.codes
	reader.codes.index()
	reader.skipped = make([]bool, reader.header.Signals)
	return reader, nil
}

// Header returns the declarations. The caller must not change their slices.
func (r *Reader) Header() Header { return r.header }

// Time returns the latest time stamp read. At the end this is the dump's last, which may come
// after its last change.
func (r *Reader) Time() int64 { return r.change.Time }

// Truncated reports, once Next has returned [io.EOF], whether the dump stops within a record.
// The changes at its last time are then incomplete and should not be relied on.
//
// A last record with no white space after it is kept if it is well formed. It counts as a cut only
// if its code is also the start of another code that could have taken the value.
func (r *Reader) Truncated() bool { return r.truncated }

// Select makes Next pass over the changes of all signals but these. [DumpOff] and [DumpOn] still
// come. It may be called at any time.
func (r *Reader) Select(signals []int) {
	for i := range r.skipped {
		r.skipped[i] = true
	}
	for _, signal := range signals {
		r.skipped[signal] = false
	}
	for _, slots := range [][]codeSlot{r.codes.short[:], r.codes.slots} {
		for i := range slots {
			if slot := &slots[i]; slot.packed != 0 {
				slot.skipped = r.skipped[slot.signal]
			}
		}
	}
}
