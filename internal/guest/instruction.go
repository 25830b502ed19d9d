package guest

import "fmt"

// Instructions behind the opMisc prefix.
const (
	miscLastTruncation = 7
	miscMemoryInit     = 8
	miscDataDrop       = 9
	miscMemoryCopy     = 10
	miscMemoryFill     = 11
)

// instruction reads one instruction, and returns its opcode and its first operand if that is an
// index. It knows WebAssembly 2.0 without vectors and table changes, which no clone uses.
func (r *reader) instruction() (op byte, operand uint64) {
	switch op = r.byte(); {
	case op <= 0x01, op == 0x05, op == opEnd, op == 0x0f, // unreachable, nop, else, end, return
		op == 0x1a, op == 0x1b, // drop, select
		op >= 0x45 && op <= 0xc4: // arithmetic
	case op >= opBlock && op <= opIf,
		op == 0x0c, op == 0x0d, op == 0x10, // br, br_if, call
		op >= 0x20 && op <= opGlobalSet, // variables
		op >= 0x3f && op <= opI64Const:  // memory.size, memory.grow, integer constants
		operand = r.number()
	case op == 0x11, op >= 0x28 && op <= 0x3e: // call_indirect, loads and stores
		r.number()
		r.number()
	case op == 0x0e: // br_table
		for range r.count() + 1 {
			r.number()
		}
	case op == 0x43: // f32.const
		r.take(4)
	case op == 0x44: // f64.const
		r.take(8)
	case op == opMisc:
		switch operand = r.number(); {
		case operand <= miscLastTruncation:
		case operand == miscDataDrop, operand == miscMemoryFill:
			r.number()
		case operand == miscMemoryInit, operand == miscMemoryCopy:
			r.number()
			r.number()
		default:
			r.fail(fmt.Errorf("it uses the unsupported instruction %#x %d", op, operand))
		}
	default:
		r.fail(fmt.Errorf("it uses the unsupported instruction %#x", op))
	}
	return op, operand
}
