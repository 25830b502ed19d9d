package vcd

import (
	"encoding/binary"
	"math/bits"
)

// codeTable finds a signal by its identifier code. Codes of up to seven bytes, which is all that
// simulators write, are also packed into integers in an open hash table for the fast path.
type codeTable struct {
	signals map[string]int
	short   [256]codeSlot // the codes of one byte
	slots   []codeSlot
	shift   uint
}

type codeSlot struct {
	packed  uint64 // 0 if the slot is free
	signal  int32
	skipped bool
}

// maxProbes keeps colliding codes from making a look-up slow: what does not fit stays in the map.
const maxProbes = 8

func (t *codeTable) index() {
	size := max(10, bits.Len(uint(2*len(t.signals))))
	t.slots, t.shift = make([]codeSlot, 1<<size+maxProbes), uint(64-size)
	for code, signal := range t.signals {
		if len(code) > 7 {
			continue
		}
		var padded [8]byte
		copy(padded[:], code)
		packed := binary.LittleEndian.Uint64(padded[:])
		if len(code) == 1 {
			t.short[code[0]] = codeSlot{packed: packed, signal: int32(signal)}
			continue
		}
		for at := range maxProbes {
			if slot := &t.slots[t.home(packed)+at]; slot.packed == 0 {
				*slot = codeSlot{packed: packed, signal: int32(signal)}
				break
			}
		}
	}
}

func (t *codeTable) home(packed uint64) int {
	return int(packed * 0x9E3779B97F4A7C15 >> (t.shift & 63))
}

// find returns the slot of a packed code, which must not be 0, or nil.
func (t *codeTable) find(packed uint64) *codeSlot {
	home := t.home(packed)
	for at := home; at < home+maxProbes; at++ {
		if slot := &t.slots[at]; slot.packed == packed {
			return slot
		}
	}
	return nil
}
