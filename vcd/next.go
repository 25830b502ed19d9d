package vcd

import (
	"encoding/binary"
	"math/bits"
)

// Each of these has one byte in all eight lanes of a word.
const (
	lanes01 = 0x0101010101010101
	lanes21 = 0x21 * lanes01
	lanes30 = 0x30 * lanes01
	lanes76 = 0x76 * lanes01
	lanes80 = 0x80 * lanes01
)

// lookahead is how far the fast path reads from the start of a record.
const lookahead = 40

// Next returns the next change, repeats of a value included, or [io.EOF] after the last. The change
// is the Reader's own, valid until the next call and not to be altered. Value records cost no allocation.
func (r *Reader) Next() (*Change, error) {
	// Time stamps and logic values that lie wholly in the buffer are read here, eight bytes at a
	// time. All else, errors included, is left to readRecord. Lengths are guessed and then checked,
	// not measured, so that the processor can start on a record before it has finished the last.
	for {
		buf, pos := r.buf, r.pos
		for pos+lookahead <= len(buf) {
			record := (*[lookahead]byte)(buf[pos:])
			from, to, code := pos, pos+1, pos+1
			if first := record[0]; first == '#' {
				digits := uint(r.digits) & 31
				lead := (digits-1)&7 + 1 // before the whole groups of eight
				word := (binary.LittleEndian.Uint64(record[1:]) ^ lanes30) << ((64 - 8*lead) & 63)
				time, other := decimal(word), word|(word+lanes76)
				for at := lead; at < digits; at += 8 {
					word = binary.LittleEndian.Uint64(record[1+at&31:]) ^ lanes30
					time, other = time*1e8+decimal(word), other|word|(word+lanes76)
				}
				if other&lanes80 != 0 || record[1+digits] > ' ' || int64(time) < r.change.Time {
					break
				}
				r.change.Time = int64(time)
				pos += int(digits) + 2
				continue
			} else if !isLevel[first] {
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
			slot, next := &r.codes.short[byte(word)], code+2
			if byte(word>>8) > ' ' {
				spaces := (word - lanes21) &^ word & lanes80
				if spaces == 0 || spaces&0x80 != 0 {
					break
				}
				slot, next = r.codes.find(word&((spaces^(spaces-1))>>8)), code+bits.TrailingZeros64(spaces)/8+1
			}
			if slot == nil || slot.packed == 0 {
				break
			}
			if pos = next; !slot.skipped {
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

// decimal returns the number whose eight digits are the bytes of word, the first in the lowest.
func decimal(word uint64) uint64 {
	word = word * (10<<8 + 1) >> 8 & 0x00FF00FF00FF00FF
	word = word * (100<<16 + 1) >> 16 & 0x0000FFFF0000FFFF
	return word * (10000<<32 + 1) >> 32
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
