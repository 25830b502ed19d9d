package guest

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// LogLimit is the most output of one Instance that reaches Setup.Log, in bytes.
const LogLimit = 64 << 10

// logWriter passes on the clone's output up to LogLimit. It always keeps the end, because Verilator
// prints the text of a failed assertion just before it stops.
type logWriter struct {
	out     io.Writer
	written int
	tail    []byte
}

const tailSize = 2048

func (w *logWriter) Write(text []byte) (int, error) {
	if len(w.tail) > 2*tailSize {
		w.tail = append(w.tail[:0], w.tail[len(w.tail)-tailSize:]...)
	}
	w.tail = append(w.tail, text[max(0, len(text)-tailSize):]...)
	// An error from the log is not the clone's, so it must not change what the clone does.
	if room := LogLimit - w.written; w.out != nil && room >= 0 && len(text) > 0 {
		w.out.Write(text[:min(len(text), room)])
		if w.written += len(text); w.written > LogLimit {
			fmt.Fprintf(w.out, "\n(the clone's output is cut off after %d KiB)\n", LogLimit>>10)
		}
	}
	return len(text), nil
}

// assertion returns the last report printed about place ("file:line"), or "" if there is none.
func (w *logWriter) assertion(place string) string {
	start := -1
	for _, severity := range []string{"%Error: ", "%Fatal: "} {
		if n := bytes.LastIndex(w.tail, []byte(severity+place+": ")); n >= 0 {
			start = max(start, n+len(severity))
		}
	}
	if start < 0 {
		return ""
	}
	// The first two scopes of every path are Verilator's and the generated wrapper's.
	return strings.Replace(strings.TrimSpace(string(w.tail[start:])), " in TOP.cosim_wrapper.", " in ", 1)
}
