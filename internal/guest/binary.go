package guest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

const wasmHeader = "\x00asm\x01\x00\x00\x00"

// Section identifiers of the WebAssembly binary format.
const (
	customSection   = 0
	typeSection     = 1
	importSection   = 2
	functionSection = 3
	tableSection    = 4
	memorySection   = 5
	globalSection   = 6
	exportSection   = 7
	codeSection     = 10
)

type section struct {
	id   byte
	body []byte
}

var errTruncated = errors.New("it ends in mid-record")

func splitSections(wasm []byte) ([]section, error) {
	rest, ok := bytes.CutPrefix(wasm, []byte(wasmHeader))
	if !ok {
		return nil, errors.New("not a WebAssembly module, so not a clone; make one from HDL with `cosim build`")
	}
	if len(wasm) > MaxModuleSize {
		return nil, damaged(fmt.Errorf("it is larger than the limit of %d MiB", MaxModuleSize>>20))
	}
	const maxSections = 1024
	var sections []section
	for r := (reader{rest: rest}); len(r.rest) > 0; {
		sections = append(sections, section{r.byte(), r.sized()})
		if len(sections) > maxSections {
			r.fail(fmt.Errorf("it has more than %d sections", maxSections))
		}
		if r.err != nil {
			return nil, damaged(r.err)
		}
	}
	return sections, nil
}

func appendSection(wasm []byte, s section) []byte {
	return appendSized(append(wasm, s.id), s.body)
}

func appendSized(out, body []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(body))), body...)
}

func appendName(out []byte, name string) []byte { return appendSized(out, []byte(name)) }

// appendSigned appends a number that is not negative as signed LEB128.
func appendSigned(out []byte, n uint64) []byte {
	for ; n >= 0x40; n >>= 7 {
		out = append(out, byte(n)|0x80)
	}
	return append(out, byte(n))
}

// reader decodes the binary format. After an error it is empty and returns zeros.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
	r.rest = nil
}

func (r *reader) take(n uint64) []byte {
	if n > uint64(len(r.rest)) {
		r.fail(errTruncated)
		return nil
	}
	taken := r.rest[:n:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) byte() byte {
	if b := r.take(1); b != nil {
		return b[0]
	}
	return 0
}

// number reads LEB128. It also skips a signed number, whose value is then meaningless.
func (r *reader) number() uint64 {
	var n uint64
	for shift := 0; shift < 70; shift += 7 {
		b := r.byte()
		n |= uint64(b&0x7f) << shift
		if b < 0x80 {
			return n
		}
	}
	r.fail(errors.New("a number is too long"))
	return 0
}

// count reads the length of a list whose items take at least a byte each.
func (r *reader) count() uint64 {
	n := r.number()
	if n > uint64(len(r.rest)) {
		r.fail(errTruncated)
		return 0
	}
	return n
}

func (r *reader) sized() []byte { return r.take(r.number()) }
