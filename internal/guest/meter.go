package guest

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// Go cannot interrupt compiled WebAssembly, and wazero's own check leaves the guest at every loop
// header, which makes it four times slower. So Load adds a countdown to the module itself: each
// function entry and loop header takes the size of its code from a global, and traps below zero.
// The verdict on a hung clone thus depends on the work done, not on the machine or its load.
const (
	fuelExport = "cosim_fuel"
	fuelBudget = 1 << 32 // for each call into the guest; roughly bytes of code executed
	baseCharge = 16      // added to each charge, since even an empty loop takes time
)

// Opcodes that metering reads or writes.
const (
	opUnreachable = 0x00
	opBlock       = 0x02
	opLoop        = 0x03
	opIf          = 0x04
	opEnd         = 0x0b
	opGlobalGet   = 0x23
	opGlobalSet   = 0x24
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

// meter returns the module with the countdown added and without its custom sections.
func meter(sections []section) ([]byte, error) {
	wasm := []byte(wasmHeader)
	var m meterer
	var hasGlobals, hasExports bool
	for _, s := range sections {
		r := &reader{rest: s.body}
		switch s.id {
		case customSection:
			continue
		case importSection:
			checkImports(r)
		case tableSection:
			checkTables(r)
		case globalSection:
			hasGlobals = true
			m.fuel = r.count()
			s.body = append(binary.AppendUvarint(nil, m.fuel+2), r.rest...)
			s.body = append(appendSigned(append(s.body, typeI64, 1, opI64Const), fuelBudget), opEnd)
			s.body = append(s.body, typeI32, 1, opI32Const, 0, opEnd)
		case exportSection:
			hasExports = true
			count := r.count()
			s.body = append(binary.AppendUvarint(nil, count+1), r.rest...)
			s.body = binary.AppendUvarint(append(appendName(s.body, fuelExport), kindGlobal), m.fuel)
		case codeSection:
			s.body = m.code(r)
		}
		if r.err != nil {
			return nil, r.err
		}
		wasm = appendSection(wasm, s)
	}
	if !hasGlobals || !hasExports {
		return nil, errors.New("it has no harness")
	}
	return wasm, nil
}

func checkImports(r *reader) {
	for range r.count() {
		module, name := r.sized(), r.sized()
		if r.byte() != kindFunction || string(module) != "wasi_snapshot_preview1" {
			r.fail(fmt.Errorf("it imports %.40q from %.40q", name, module))
			return
		}
		r.number()
	}
}

// checkTables bounds function tables, which the memory limit does not cover.
func checkTables(r *reader) {
	const maxEntries = 1 << 20
	var entries uint64
	for range r.count() {
		r.byte() // element type
		hasMax := r.byte()&1 != 0
		if entries += min(r.number(), maxEntries); entries >= maxEntries {
			r.fail(errors.New("its function table is too large"))
		}
		if hasMax {
			r.number()
		}
	}
}

type meterer struct {
	fuel uint64 // index of the countdown among the globals; a scratch global follows it
}

// charge is a place in a function's code where fuel is taken.
type charge struct {
	offset   int
	cost     uint64
	byLength bool // the next instruction copies or fills as many bytes as the top of the stack says
}

func (m meterer) code(r *reader) []byte {
	count := r.count()
	out := binary.AppendUvarint(make([]byte, 0, len(r.rest)+len(r.rest)/4), count)
	var metered []byte
	for range count {
		body := r.sized()
		charges, err := m.findCharges(body)
		if err != nil {
			r.fail(err)
			break
		}
		metered = metered[:0]
		copied := 0
		for _, c := range charges {
			metered = m.appendCharge(append(metered, body[copied:c.offset]...), c)
			copied = c.offset
		}
		metered = append(metered, body[copied:]...)
		out = appendSized(out, metered)
	}
	return out
}

// findCharges bills each instruction to the innermost loop around it, or else to the function.
func (m meterer) findCharges(body []byte) ([]charge, error) {
	const maxLocals, maxNesting = 1 << 20, 1 << 16
	r := &reader{rest: body}
	var locals uint64
	for range r.count() {
		if locals += min(r.number(), maxLocals); locals >= maxLocals {
			r.fail(errors.New("a function has too many variables"))
		}
		r.byte()
	}
	offset := func() int { return len(body) - len(r.rest) }
	charges := []charge{{offset: offset(), cost: baseCharge}}
	payers := []int{0} // for each open block, the index of the charge that covers it
	for len(payers) > 0 && r.err == nil {
		start, payer := offset(), payers[len(payers)-1]
		op, operand := r.instruction()
		charges[payer].cost += uint64(offset() - start)
		switch op {
		case opBlock, opIf:
			payers = append(payers, payer)
		case opLoop:
			payers = append(payers, len(charges))
			charges = append(charges, charge{offset: offset(), cost: baseCharge})
		case opEnd:
			payers = payers[:len(payers)-1]
		case opGlobalGet, opGlobalSet:
			if operand >= m.fuel {
				r.fail(errors.New("it uses a global that it does not declare"))
			}
		case opMisc:
			if operand == miscMemoryInit || operand == miscMemoryCopy || operand == miscMemoryFill {
				charges = append(charges, charge{offset: start, byLength: true})
			}
		}
		if len(payers) > maxNesting {
			r.fail(errors.New("its blocks nest too deeply"))
		}
	}
	if len(r.rest) > 0 {
		r.fail(errors.New("code follows the end of a function"))
	}
	return charges, r.err
}

func (m meterer) appendCharge(out []byte, c charge) []byte {
	global := func(op byte, index uint64) { out = binary.AppendUvarint(append(out, op), index) }
	if c.byLength {
		global(opGlobalSet, m.fuel+1)
		global(opGlobalGet, m.fuel+1)
		global(opGlobalGet, m.fuel)
		global(opGlobalGet, m.fuel+1)
		out = append(out, opI64ExtendU)
	} else {
		global(opGlobalGet, m.fuel)
		out = appendSigned(append(out, opI64Const), c.cost)
	}
	out = append(out, opI64Sub)
	global(opGlobalSet, m.fuel)
	global(opGlobalGet, m.fuel)
	return append(out, opI64Const, 0, opI64LtS, opIf, typeNone, opUnreachable, opEnd)
}
