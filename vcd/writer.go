package vcd

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Writer writes a dump. After the first error it writes nothing, and Flush returns that error.
// It is not safe for concurrent use.
type Writer struct {
	out     *bufio.Writer
	signals []Var // the first declaration of each
	time    int64 // -1 before the first time stamp
	value   []byte
	err     error
}

// NewWriter writes the declarations of h to w. An empty Var.Kind means "wire". White space in names
// becomes "_", and a name that could be taken for a keyword is escaped with a backslash.
func NewWriter(w io.Writer, h Header) *Writer {
	writer := &Writer{out: bufio.NewWriterSize(w, 64<<10), signals: make([]Var, h.Signals), time: -1}
	for _, command := range [][2]string{
		{"date", h.Date}, {"version", h.Version}, {"comment", h.Comment}, {"timescale", h.Timescale.String()},
	} {
		if text := command[1]; text != "" {
			fmt.Fprintf(writer.out, "$%s %s $end\n", command[0], defuseEnd(text))
		}
	}
	var open []string
	for _, v := range h.Vars {
		writer.enter(open, v.Scope)
		open = v.Scope
		writer.declare(v)
	}
	writer.enter(open, nil)
	writer.out.WriteString("$enddefinitions $end\n")
	return writer
}

func (w *Writer) enter(from, to []string) {
	for len(from) > 0 && len(to) > 0 && from[0] == to[0] {
		from, to = from[1:], to[1:]
	}
	for range from {
		w.out.WriteString("$upscope $end\n")
	}
	for _, name := range to {
		fmt.Fprintf(w.out, "$scope module %s $end\n", escapeName(name))
	}
}

func (w *Writer) declare(v Var) {
	if v.Kind == "" {
		v.Kind = "wire"
	}
	if v.Signal < 0 || v.Signal >= len(w.signals) || v.Width < 0 || v.Width > maxWidth {
		w.fail("%s has signal %d of %d and width %d; declare it with Header.Add", v.Path(), v.Signal, len(w.signals), v.Width)
		return
	}
	if v.Holds() == Real && v.Width == 0 {
		v.Width = 64
	}
	if w.signals[v.Signal].Kind == "" {
		w.signals[v.Signal] = v
	}
	reference := strings.TrimSpace(escapeName(v.Name) + " " + v.Range())
	fmt.Fprintf(w.out, "$var %s %d %s %s $end\n", escapeName(v.Kind), v.Width, appendCode(nil, v.Signal), reference)
}

func defuseEnd(text string) string { return strings.ReplaceAll(text, "$end", "_end") }

func escapeName(name string) string {
	word := []byte(defuseEnd(name))
	for i, c := range word {
		if c <= ' ' {
			word[i] = '_'
		}
	}
	switch {
	case len(word) == 0:
		return "_"
	case word[0] == '$', word[0] == '\\', word[0] == '[':
		return `\` + string(word)
	}
	return string(word)
}

func appendCode(dst []byte, signal int) []byte {
	const first, count = '!', '~' - '!' + 1
	for ; signal >= 0; signal = signal/count - 1 {
		dst = append(dst, byte(first+signal%count))
	}
	return dst
}

func (w *Writer) fail(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf("vcd: "+format, args...)
	}
}

// Advance writes a time stamp unless it is the present one. The other methods do so themselves;
// call it to mark where a dump ends.
func (w *Writer) Advance(time int64) {
	if time < max(w.time, 0) {
		w.fail("time runs backwards, from %d to %d", max(w.time, 0), time)
	}
	if w.err == nil && time > w.time {
		w.time = time
		w.out.Write(append(strconv.AppendInt(append(w.out.AvailableBuffer(), '#'), time, 10), '\n'))
	}
}

// Write writes a change in the form that a [Reader] returns.
func (w *Writer) Write(c Change) {
	if w.Advance(c.Time); w.err != nil {
		return
	}
	line := w.out.AvailableBuffer()
	switch {
	case c.Kind == DumpOff:
		w.out.WriteString("$dumpoff $end\n")
		return
	case c.Kind == DumpOn:
		w.out.WriteString("$dumpon $end\n")
		return
	case c.Signal < 0 || c.Signal >= len(w.signals) || w.signals[c.Signal].Kind == "":
		w.fail("signal %d is not declared", c.Signal)
		return
	case !wellFormed(c):
		w.fail("%.40q is not a value for %s", c.Value, w.signals[c.Signal].Path())
		return
	case c.Kind == Bits && len(c.Value) == 1 && w.signals[c.Signal].Width == 1:
		line = append(line, c.Value[0])
	default:
		line = append(append(append(line, "brs"[c.Kind]), c.Value...), ' ')
	}
	w.out.Write(append(appendCode(line, c.Signal), '\n'))
}

func wellFormed(c Change) bool {
	if c.Kind == Bits {
		return skipLevels(c.Value, 0) == len(c.Value)
	}
	for _, b := range c.Value {
		if b <= ' ' {
			return false
		}
	}
	return c.Kind == Real || c.Kind == String
}

// WriteUint sets a logic signal to a number.
func (w *Writer) WriteUint(time int64, signal int, value uint64) {
	w.value = strconv.AppendUint(w.value[:0], value, 2)
	w.Write(Change{time, signal, Bits, w.value})
}

// WriteReal sets a signal of kind "real".
func (w *Writer) WriteReal(time int64, signal int, value float64) {
	w.value = strconv.AppendFloat(w.value[:0], value, 'g', -1, 64)
	w.Write(Change{time, signal, Real, w.value})
}

// WriteString sets a signal of kind "string" to any text.
func (w *Writer) WriteString(time int64, signal int, text string) {
	w.value = appendEscaped(w.value[:0], text)
	w.Write(Change{time, signal, String, w.value})
}

// Flush writes what is buffered and returns the first error, if there was one.
func (w *Writer) Flush() error {
	if w.err != nil {
		return w.err
	}
	return w.out.Flush()
}
