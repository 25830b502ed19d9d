package guest

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// rewriter changes a module's code before it is compiled: see meter.go and anchor.go.
type rewriter struct {
	typeParams []uint64 // the number of parameters of each type
	params     []uint64 // and of each function
	pages      uint64   // of memory at the start
	fuel       uint64   // index of the countdown among the globals; a scratch global follows it
}

// rewrite returns the module ready to compile, without its custom sections.
func rewrite(sections []section) ([]byte, error) {
	wasm := []byte(wasmHeader)
	var w rewriter
	var hasGlobals, hasExports bool
	for _, s := range sections {
		r := &reader{rest: s.body}
		switch s.id {
		case customSection:
			continue
		case importSection:
			checkImports(r)
		case typeSection:
			w.readTypes(r)
		case functionSection:
			w.readFunctions(r)
		case memorySection:
			if r.count() > 0 {
				r.byte() // whether it has a maximum
				w.pages = r.number()
			}
		case tableSection:
			checkTables(r)
		case globalSection:
			hasGlobals = true
			w.fuel = r.count()
			s.body = append(binary.AppendUvarint(nil, w.fuel+2), r.rest...)
			s.body = append(appendSigned(append(s.body, typeI64, 1, opI64Const), fuelBudget), opEnd)
			s.body = append(s.body, typeI32, 1, opI32Const, 0, opEnd)
		case exportSection:
			hasExports = true
			count := r.count()
			s.body = append(binary.AppendUvarint(nil, count+1), r.rest...)
			s.body = binary.AppendUvarint(append(appendName(s.body, fuelExport), kindGlobal), w.fuel)
		case codeSection:
			s.body = w.code(r)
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

func (w *rewriter) readTypes(r *reader) {
	for range r.count() {
		r.byte()
		w.typeParams = append(w.typeParams, uint64(len(r.sized())))
		r.sized()
	}
}

func (w *rewriter) readFunctions(r *reader) {
	for range r.count() {
		index := r.number()
		if index >= uint64(len(w.typeParams)) {
			r.fail(errors.New("a function has no type"))
			return
		}
		w.params = append(w.params, w.typeParams[index])
	}
}

// body is a function's code, decoded.
type body struct {
	groups       uint64 // of local variables with one type
	declarations []byte // of those groups
	variables    uint64 // parameters and locals
	steps        []step
}

// step is one instruction.
type step struct {
	op      byte
	operand uint64
	code    []byte
	after   []byte // code to add
}

func (w *rewriter) code(r *reader) []byte {
	if r.count() != uint64(len(w.params)) {
		r.fail(errors.New("its functions and their code differ in number"))
	}
	out := binary.AppendUvarint(make([]byte, 0, len(r.rest)+len(r.rest)/4), uint64(len(w.params)))
	var b body
	var code []byte
	for _, params := range w.params {
		function := &reader{rest: r.sized()}
		if w.decode(function, params, &b); function.err != nil {
			r.fail(function.err)
			break
		}
		w.meter(&b)
		w.anchor(&b)
		code = append(binary.AppendUvarint(code[:0], b.groups), b.declarations...)
		for _, s := range b.steps {
			code = append(append(code, s.code...), s.after...)
		}
		out = appendSized(out, code)
	}
	return out
}

// decode starts the steps with an empty block, which stands for the function's entry.
func (w *rewriter) decode(r *reader, params uint64, b *body) {
	const maxVariables, maxSteps, maxNesting = 1 << 20, 1 << 23, 1 << 16
	*b = body{groups: r.count(), variables: params, steps: append(b.steps[:0], step{op: opBlock})}
	before := r.rest
	consumed := func() []byte { return slices.Clip(before[:len(before)-len(r.rest)]) }
	for range b.groups {
		b.variables += min(r.number(), maxVariables)
		r.byte()
	}
	b.declarations = consumed()
	for depth := 1; depth > 0 && r.err == nil; {
		before = r.rest
		op, operand := r.instruction()
		b.steps = append(b.steps, step{op: op, operand: operand, code: consumed()})
		switch {
		case op >= opBlock && op <= opIf:
			depth++
		case op == opEnd:
			depth--
		case (op == opGlobalGet || op == opGlobalSet) && operand >= w.fuel, op >= opLocalGet && op <= opLocalTee && operand >= b.variables:
			r.fail(errors.New("it uses a variable that it does not declare"))
		}
		if depth > maxNesting || b.variables >= maxVariables || len(b.steps) > maxSteps {
			r.fail(errors.New("a function is too large"))
		}
	}
	if len(r.rest) > 0 {
		r.fail(errors.New("code follows the end of a function"))
	}
}
