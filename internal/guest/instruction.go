package guest

import "fmt"

// The codes that rewriting reads or writes.
const (
	opUnreachable = 0x00
	opBlock       = 0x02
	opLoop        = 0x03
	opIf          = 0x04
	opEnd         = 0x0b
	opDrop        = 0x1a
	opLocalGet    = 0x20
	opLocalTee    = 0x22
	opGlobalGet   = 0x23
	opGlobalSet   = 0x24
	opFirstLoad   = 0x28
	opLoadByte    = 0x2d
	opLastLoad    = 0x35
	opI32Const    = 0x41
	opI64Const    = 0x42
	opI64LtS      = 0x53
	opI64Sub      = 0x7d
	opI64ExtendU  = 0xad
	opMisc        = 0xfc
	typeI32       = 0x7f
	typeI64       = 0x7e
	typeNone      = 0x40
	kindFunction  = 0
	kindGlobal    = 3
)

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
		op == opDrop, op == 0x1b, // drop, select
		op >= 0x45 && op <= 0xc4: // arithmetic
	case op >= opBlock && op <= opIf,
		op == 0x0c, op == 0x0d, op == 0x10, // br, br_if, call
		op >= opLocalGet && op <= opGlobalSet, // variables
		op >= 0x3f && op <= opI64Const:        // memory.size, memory.grow, integer constants
		operand = r.number()
	case op == 0x11, op >= opFirstLoad && op <= 0x3e: // call_indirect, loads and stores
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
