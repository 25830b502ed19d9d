package vcd

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
)

// readRecord reads one record of any kind, across refills of the buffer. It reports whether
// r.change is one for the caller.
func (r *Reader) readRecord() (wanted bool, err error) {
	word, err := r.token()
	if err != nil {
		return false, err
	}
	kind := Bits
	switch word[0] {
	case '#':
		return false, r.readTime(word)
	case '$':
		return r.readCommand(word)
	case 'b', 'B':
		if skipLevels(word, 1) < len(word) {
			return false, r.errorf("the vector %.40q has bits other than 01xzuwlh-; %s", word, remedyDamaged)
		}
	case 'r', 'R':
		kind = Real
	case 's', 'S':
		kind = String
	case 'p':
		return false, r.errorf("%.40q is a port record of extended VCD; dump with $dumpvars instead of $dumpports", word)
	default:
		if !isLevel[word[0]] {
			return false, r.errorf("%.40q is not a time stamp, a value or a command; %s", word, remedyDamaged)
		}
	}

	var code []byte
	scalar := isLevel[word[0]]
	if scalar {
		r.value, code = append(r.value[:0], word[0]), word[1:]
	} else {
		r.value = append(r.value[:0], word[1:]...)
	}
	if len(code) == 0 {
		if code, err = r.token(); err != nil {
			return false, cutIfEOF(err)
		}
	}
	signal, declared := r.codes.signals[string(code)]
	if !declared {
		return false, r.errorf("no $var declares the code %.40q; %s", code, remedyDamaged)
	}
	r.change.Signal, r.change.Kind, r.change.Value = signal, kind, r.value
	if r.atEnd() && r.startsAnotherCode(string(code), scalar) {
		r.truncated = true
	}
	return !r.skipped[signal], nil
}

const remedyDamaged = "the dump is damaged here: write it again"

func (r *Reader) readTime(word []byte) error {
	digits, fraction, _ := bytes.Cut(word[1:], []byte("."))
	if len(digits) == 0 || len(bytes.Trim(fraction, "0")) > 0 {
		return r.errorf("the time stamp %.40q is not a whole number; dump with a finer timescale", word)
	}
	var time int64
	for _, c := range digits {
		digit := int64(c - '0')
		if digit > 9 {
			return r.errorf("the time stamp %.40q is not a number; %s", word, remedyDamaged)
		}
		if time > (math.MaxInt64-digit)/10 {
			return r.errorf("the time stamp %.40q is past the limit of 63 bits; dump with a coarser timescale", word)
		}
		time = time*10 + digit
	}
	if time < r.change.Time {
		return r.errorf("time runs backwards, from #%d to #%d; check that only one run wrote to the file", r.change.Time, time)
	}
	r.change.Time, r.digits = time, min(len(digits), 19) // 19 digits cannot overflow 64 bits
	return nil
}

func (r *Reader) readCommand(word []byte) (wanted bool, err error) {
	switch string(word) {
	case "$dumpvars", "$dumpall", "$end", "$enddefinitions":
		return false, nil
	case "$dumpoff":
		r.change = Change{Time: r.change.Time, Signal: -1, Kind: DumpOff}
		return true, nil
	case "$dumpon":
		r.change = Change{Time: r.change.Time, Signal: -1, Kind: DumpOn}
		return true, nil
	case "$var", "$scope", "$timescale":
		return false, r.errorf("%s after the declarations have ended; check that only one run wrote to the file", word)
	}
	_, err = r.text()
	return false, cutIfEOF(err)
}

func cutIfEOF(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

// startsAnotherCode reports whether the present change could be for a code of which only the start
// was written.
func (r *Reader) startsAnotherCode(start string, scalar bool) bool {
	longer := map[int]bool{}
	for code, signal := range r.codes.signals {
		if len(code) > len(start) && strings.HasPrefix(code, start) {
			longer[signal] = true
		}
	}
	for _, v := range r.header.Vars {
		fits := r.change.Kind != Bits || v.Width == 1 && len(r.value) == 1 || !scalar && v.Width >= len(r.value)
		if longer[v.Signal] && v.Holds() == r.change.Kind && fits {
			return true
		}
	}
	return false
}

// stop ends the reading. A bad record that runs up to the end of the input is a cut, not an error.
func (r *Reader) stop(err error) {
	_, malformed := errors.AsType[*SyntaxError](err)
	if errors.Is(err, io.ErrUnexpectedEOF) || malformed && r.atEnd() {
		r.truncated, err = true, io.EOF
	}
	r.err, r.pos = err, len(r.buf)
}
