// Package vcd reads and writes value change dumps (IEEE 1364, clause 18) as a stream, in memory
// that depends on the number of variables and not on the dump's length.
//
// The [Reader] takes what real tools write: line breaks mean nothing, scope and variable kinds are
// open sets, and values may be nine-valued logic, reals or strings.
package vcd

import (
	"fmt"
	"strings"
)

// Limits on a dump. Past them a [Reader] returns a [SyntaxError].
const (
	maxWidth     = 1 << 24      // bits in a variable
	maxToken     = maxWidth + 1 // bytes between white space
	maxName      = 1 << 16      // bytes in a declaration
	maxDepth     = 1 << 10      // nested scopes
	maxVars      = 1 << 22
	maxPathBytes = 1 << 30 // in the paths of all variables together
)

// Header holds a dump's declarations.
type Header struct {
	Timescale Timescale
	Vars      []Var // in the order declared
	Signals   int   // the number of distinct values of Var.Signal

	// The text of these commands, with single spaces and at most 64 KiB of each.
	Version, Date, Comment string
}

// Add declares v as a new signal and returns its index. To declare an alias, append to Vars.
func (h *Header) Add(v Var) int {
	v.Signal = h.Signals
	h.Signals++
	h.Vars = append(h.Vars, v)
	return v.Signal
}

// Var is one $var declaration. A vector dumped bit by bit is several Vars of one Name.
type Var struct {
	// Scope names the enclosing scopes, outermost first, without the unnamed ones.
	// Vars may share the slice.
	Scope []string

	// Name has no range, bit index or escaping backslash. The index of an array element stays:
	// "mem[3] [7:0]" and an 8-bit "mem[3]" are both named "mem[3]".
	Name string

	Kind  string // "wire", "reg", "real", "string" or any other word
	Width int

	// MSB and LSB are the indexes of a value's leftmost and rightmost bits, so MSB is the smaller
	// in an ascending range. Unless HasRange, a Reader sets them to Width-1 and 0.
	MSB, LSB int
	HasRange bool

	Signal int // counts from 0; aliases share it
}

// Path returns the scopes and the name, joined by dots.
func (v Var) Path() string {
	if len(v.Scope) == 0 {
		return v.Name
	}
	return strings.Join(v.Scope, ".") + "." + v.Name
}

// Range returns "[7:0]" or "[3]", or "" if none was declared.
func (v Var) Range() string {
	switch {
	case !v.HasRange:
		return ""
	case v.MSB == v.LSB:
		return fmt.Sprintf("[%d]", v.MSB)
	}
	return fmt.Sprintf("[%d:%d]", v.MSB, v.LSB)
}

// Kind tells what a [Change] holds.
type Kind uint8

// The kinds of [Change].
const (
	Bits    Kind = iota // characters of 01xzuwlh- in either case, leftmost bit first; see [Extend]
	Real                // a number as text
	String              // text with C escapes; see [Unescape]
	DumpOff             // recording stops: the x values that follow say nothing of the design
	DumpOn              // recording resumes: every signal's present value follows
)

// Change is one value record, or a mark where recording stops or resumes.
type Change struct {
	Time   int64 // in ticks of the timescale; 0 before the first time stamp
	Signal int   // -1 for DumpOff and DumpOn
	Kind   Kind
	Value  []byte // as written, without its b, r or s
}

// SyntaxError reports a dump that cannot be read, and what to do about it.
type SyntaxError struct {
	Line    int // counts from 1
	Message string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }
