package guest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
)

// Kind says why a clone stopped.
type Kind uint8

// The kinds of Failure. The harness knows those up to OutOfMemory by number.
const (
	Trapped       Kind = iota // a WebAssembly trap, or a fatal error in Verilator's runtime
	Finished                  // $finish
	Stopped                   // $stop
	Asserted                  // $error, $fatal or a failed assertion, which Verilator reports alike
	Unsettled                 // a combinational loop that oscillates
	FileAccess                // $readmemh, $writememh and the like
	OutOfMemory               // past MemoryLimit
	StackOverflow             // calls or local variables too large for the stack
	Hung                      // an evaluation that does not end
)

var kindTexts = [...]struct{ name, event, remedy string }{
	Trapped:       {"trap", "crashed", "run it in another simulator to find the statement, or build it again with `cosim build`"},
	Finished:      {"$finish", "called $finish", "a chip never ends, so keep testbench code out of the clone"},
	Stopped:       {"$stop", "called $stop", "a chip never stops, so keep testbench code out of the clone"},
	Asserted:      {"assertion", "raised an error of its own", "fix the cause, or the $error, $fatal or assertion"},
	Unsettled:     {"not settling", "does not settle", "look for a combinational loop; `verilator --lint-only` names them as UNOPTFLAT"},
	FileAccess:    {"file access", "tried to use a file", "a clone has no file access, so write the contents into the HDL, as a case statement or an initial block"},
	OutOfMemory:   {"memory limit", fmt.Sprintf("needs more than the memory limit of %d MiB", MemoryLimit>>20), "look for a huge array, or a queue or string that keeps growing"},
	StackOverflow: {"stack overflow", "overflowed its stack", "look for endless recursion, or a huge variable inside a function or task"},
	Hung:          {"endless loop", "hangs in an endless loop", "look for a while, for or forever loop that waits for a signal or a # delay, since no time passes inside one"},
}

// String returns a short name, such as "$finish" or "endless loop".
func (k Kind) String() string { return kindTexts[k].name }

// Failure is the error of a clone that cannot go on.
type Failure struct {
	Kind    Kind
	At      int64  // simulated time
	Message string // the clone's own words, starting with file:line where that is known; may be empty
}

// Error gives the event, the time, the clone's message and a remedy.
func (f *Failure) Error() string {
	texts := kindTexts[f.Kind]
	text := fmt.Sprintf("the clone %s at %s", texts.event, formatTime(f.At))
	if f.Message != "" {
		text += ": " + strings.TrimSuffix(f.Message, ".")
	}
	return text + "; " + texts.remedy
}

func formatTime(ps int64) string {
	if ps < 1e9 {
		return fmt.Sprintf("%.3f µs", float64(ps)/1e6)
	}
	return fmt.Sprintf("%.6f ms", float64(ps)/1e9)
}

// explain finds the reason for a trap.
func (i *Instance) explain(trap error) *Failure {
	failure := &Failure{Kind: Trapped, Message: firstLine(trap)}
	if shared := i.bytes(i.shared); len(shared) > 0 {
		failure.At = int64(binary.LittleEndian.Uint64(shared[sharedNow:]))
		message, _, _ := bytes.Cut(shared[sharedMessage:sharedQueue], []byte{0})
		if kind := binary.LittleEndian.Uint32(shared[sharedFailure:]); kind <= uint32(OutOfMemory) && (kind > 0 || len(message) > 0) {
			failure.Kind, failure.Message = Kind(kind), string(message)
		}
	}
	switch {
	case int64(i.fuel.Get()) < 0:
		failure.Kind, failure.Message = Hung, ""
	case failure.Kind == Stopped:
		if text := i.log.assertion(failure.Message); text != "" {
			failure.Kind, failure.Message = Asserted, text
		}
	case failure.Message == "stack overflow":
		failure.Kind, failure.Message = StackOverflow, ""
	case failure.Message == "out of bounds memory access":
		// Verilator checks every index, and the stack lies at the bottom of memory.
		failure.Kind = StackOverflow
	}
	failure.Message = strings.ToValidUTF8(failure.Message, "\uFFFD")
	return failure
}

// firstLine drops wazero's prefix and its stack trace, which has only function numbers.
func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return strings.TrimPrefix(line, "wasm error: ")
}
