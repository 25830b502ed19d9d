package vcd

import (
	"encoding/binary"
	"io"
	"math/bits"
)

// Reader reads a dump's changes in order. It is not safe for concurrent use.
//
// It refuses a dump with more than 4,194,304 variables or 1 GiB of paths, a variable wider than
// 16,777,216 bits, a word longer than that, or scopes nested more than 1,024 deep.
type Reader struct {
	scanner
	change    Change // its Time is the present time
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
	reader := &Reader{scanner: scanner{src: r}}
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
	for i := range r.codes.slots {
		if slot := &r.codes.slots[i]; slot.packed != 0 {
			slot.skipped = r.skipped[slot.signal]
		}
	}
}

// Each of these has one byte in all eight lanes of a word.
const (
	lanes01 = 0x0101010101010101
	lanes21 = 0x21 * lanes01
	lanes30 = 0x30 * lanes01
	lanes76 = 0x76 * lanes01
	lanes80 = 0x80 * lanes01
)

// lookahead is how far the fast path reads from the start of a record, or the end of a vector.
const lookahead = 24

var powersOfTen = [8]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7}

// Next returns the next change, repeats of a value included, or [io.EOF] after the last. The change
// is the Reader's own, valid until the next call and not to be altered. Value records cost no allocation.
func (r *Reader) Next() (*Change, error) {
	// Time stamps and logic values that lie wholly in the buffer are read here, eight bytes at a
	// time. All else, errors included, is left to readRecord.
	for {
		buf, pos := r.buf, r.pos
		for pos+lookahead <= len(buf) {
			first, from, to, code := buf[pos], pos, pos+1, pos+1
			if first == '#' {
				stamp := (*[lookahead]byte)(buf[pos:])
				time, length := leadingDigits(binary.LittleEndian.Uint64(stamp[1:]))
				if length == 8 && stamp[9] > ' ' {
					low, more := leadingDigits(binary.LittleEndian.Uint64(stamp[9:]))
					if more == 8 {
						time, length = time*1e8+low, 16
						for ; length < 18 && stamp[1+length]-'0' <= 9; length++ {
							time = time*10 + uint64(stamp[1+length]-'0')
						}
					} else {
						time, length = time*powersOfTen[more&7]+low, 8+more
					}
				}
				if length == 0 || stamp[1+length] > ' ' || int64(time) < r.change.Time {
					break
				}
				r.change.Time = int64(time)
				pos += length + 2
				continue
			}
			if !isLevel[first] {
				if first <= ' ' {
					pos++
					continue
				}
				if first != 'b' {
					break
				}
				from, to = pos+1, skipLevels(buf, pos+1)
				if code = to + 1; code+8 > len(buf) || buf[to] > ' ' {
					break
				}
			}
			word := binary.LittleEndian.Uint64(buf[code:])
			spaces := (word - lanes21) &^ word & lanes80
			if spaces == 0 || spaces&0x80 != 0 {
				break
			}
			slot := r.codes.find(word & ((spaces ^ (spaces - 1)) >> 8))
			if slot == nil {
				break
			}
			pos = code + bits.TrailingZeros64(spaces)/8 + 1
			if !slot.skipped {
				r.pos = pos
				r.change.Signal, r.change.Kind, r.change.Value = int(slot.signal), Bits, buf[from:to:to]
				return &r.change, nil
			}
		}
		r.pos = pos
		if r.err != nil {
			return nil, r.err
		}
		wanted, err := r.readRecord()
		if err != nil {
			r.stop(err)
		} else if wanted {
			return &r.change, nil
		}
	}
}

// leadingDigits returns the number that the low bytes of word spell, and how many digits it has.
func leadingDigits(word uint64) (uint64, int) {
	word ^= lanes30
	length := bits.TrailingZeros64(((word+lanes76)|word)&lanes80) / 8
	word <<= uint(64 - 8*length)
	word = word * (10<<8 + 1) >> 8 & 0x00FF00FF00FF00FF
	word = word * (100<<16 + 1) >> 16 & 0x0000FFFF0000FFFF
	return word * (10000<<32 + 1) >> 32, length
}

// skipLevels returns the index of the first byte from pos on that is not a logic level.
func skipLevels(buf []byte, pos int) int {
	for ; pos+8 <= len(buf); pos += 8 {
		if other := binary.LittleEndian.Uint64(buf[pos:])&^lanes01 ^ lanes30; other != 0 {
			pos += bits.TrailingZeros64(other) / 8
			break
		}
	}
	for pos < len(buf) && isLevel[buf[pos]] {
		pos++
	}
	return pos
}
