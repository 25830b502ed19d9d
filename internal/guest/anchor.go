package guest

import "encoding/binary"

// anchor spares a function most of its bounds checks, without changing what it does.
//
// The model's state has fixed addresses, which clang writes as offsets from the constant 0. wazero
// checks every such access, since it remembers a check only for one and the same base value. So the
// zeros become one variable, and one read at the end of the initial memory, which cannot fail, covers
// them all. wazero loses track of a variable at a loop, so the read is repeated in and after each.
func (w *rewriter) anchor(b *body) {
	const worthwhile = 4 // loads
	isZero := func(s step) bool { return s.op == opI32Const && s.operand == 0 }
	loads := 0
	for n, s := range b.steps[1:] {
		if s.op >= opFirstLoad && s.op <= opLastLoad && isZero(b.steps[n]) {
			loads++
		}
	}
	if loads < worthwhile || w.pages == 0 || w.pages > MemoryLimit/pageSize {
		return
	}
	b.groups, b.declarations = b.groups+1, append(b.declarations, 1, typeI32)
	zero := appendIndexed(appendIndexed(nil, opLocalGet, b.variables), opLocalTee, b.variables)
	read := appendIndexed([]byte{opI32Const, 0}, opLocalTee, b.variables)
	read = append(binary.AppendUvarint(append(read, opLoadByte, 0), w.pages*pageSize-1), opDrop)
	var open []int // the steps that opened the blocks around this one
	lastLoop := -1
	for n := range b.steps[:len(b.steps)-1] {
		s := &b.steps[n]
		lost := n == 0 || s.op == opLoop
		switch {
		case isZero(*s):
			s.code = zero
		case s.op >= opBlock && s.op <= opIf:
			open = append(open, n)
			if s.op == opLoop {
				lastLoop = n
			}
		case s.op == opEnd:
			lost = lastLoop > open[len(open)-1] && b.steps[n+1].op != opEnd
			open = open[:len(open)-1]
		}
		if lost {
			s.after = append(s.after, read...)
		}
	}
}
