package guest

import "encoding/binary"

// Go cannot interrupt compiled WebAssembly, and wazero's own check leaves the guest at every loop
// header, which makes it four times slower. So Load adds a countdown to the module itself: each
// function entry and loop header takes the size of its code from a global, and traps below zero.
// The verdict on a hung clone thus depends on the work done, not on the machine or its load.
const (
	fuelExport = "cosim_fuel"
	fuelBudget = 1 << 32 // for each call into the guest; roughly bytes of code executed
	baseCharge = 16      // added to each charge, since even an empty loop takes time
)

// meter bills each instruction to the innermost loop around it, or else to the function.
func (w *rewriter) meter(b *body) {
	costs := map[int]uint64{} // by the step after which they are taken
	var payers []int          // for each open block, the step that covers it
	for n, s := range b.steps {
		if len(payers) > 0 {
			costs[payers[len(payers)-1]] += uint64(len(s.code))
		}
		switch {
		case n == 0, s.op == opLoop:
			payers = append(payers, n)
			costs[n] = baseCharge
		case s.op == opBlock, s.op == opIf:
			payers = append(payers, payers[len(payers)-1])
		case s.op == opEnd:
			payers = payers[:len(payers)-1]
		case s.op == opMisc && (s.operand == miscMemoryInit || s.operand == miscMemoryCopy || s.operand == miscMemoryFill):
			// These cost their length, which is on top of the stack.
			length := appendIndexed(nil, opGlobalGet, w.fuel+1)
			code := append(appendIndexed(nil, opGlobalSet, w.fuel+1), length...)
			b.steps[n].code = append(w.appendCharge(code, append(length, opI64ExtendU)), s.code...)
		}
	}
	for n, cost := range costs {
		b.steps[n].after = w.appendCharge(nil, appendSigned([]byte{opI64Const}, cost))
	}
}

// appendCharge takes as much fuel as the code in amount computes.
func (w *rewriter) appendCharge(code, amount []byte) []byte {
	code = append(appendIndexed(code, opGlobalGet, w.fuel), amount...)
	code = appendIndexed(append(code, opI64Sub), opGlobalSet, w.fuel)
	return append(appendIndexed(code, opGlobalGet, w.fuel), opI64Const, 0, opI64LtS, opIf, typeNone, opUnreachable, opEnd)
}

func appendIndexed(code []byte, op byte, index uint64) []byte {
	return binary.AppendUvarint(append(code, op), index)
}
