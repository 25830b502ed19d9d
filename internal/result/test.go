package result

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
)

// Test is the outcome of one script, or of one dump.
type Test struct {
	Index   int     `json:"index"` // its place in the whole run, across shards
	Chip    string  `json:"chip"`
	Name    string  `json:"name"`
	File    string  `json:"file,omitempty"`    // the script that line numbers refer to
	Bundled bool    `json:"bundled,omitempty"` // from the suite or the generator, not the user's own
	Verdict Verdict `json:"verdict"`
	Totals
	Seconds float64 `json:"seconds"`

	Mismatch *Mismatch `json:"mismatch,omitempty"` // set whenever the verdict is Fail
	Error    string    `json:"error,omitempty"`
	Warnings []Warning `json:"warnings,omitempty"`
	Log      string    `json:"log,omitempty"` // what the clone printed

	Rerun  string  `json:"rerun,omitempty"` // the command that runs just this test
	Shrunk *Shrunk `json:"shrunk,omitempty"`
	// Waveform and Script name the failure's files in the report's folder.
	Waveform string `json:"waveform,omitempty"`
	Script   string `json:"script,omitempty"`
}

// MaxSavedFailures keeps a broken clone in a long run from filling the disk. Every cause's leader is saved besides.
const MaxSavedFailures = 100

// Shrunk is a short script that fails in the same way as its test.
type Shrunk struct {
	Text    string `json:"text"`
	File    string `json:"file,omitempty"` // in the report's folder
	Command string `json:"command"`
}

// Warning counts one kind of doubtful behaviour that is no mismatch.
type Warning struct {
	Name    string `json:"name"`
	Text    string `json:"text"` // of the first
	Count   int    `json:"count"`
	FirstPs int64  `json:"first_ps"`
}

// Warnings tallies by name.
type Warnings []Warning

// Add counts a warning, and keeps the text and the time of the first of its name.
func (w *Warnings) Add(atPs int64, name, text string) {
	w.Merge([]Warning{{Name: name, Text: text, Count: 1, FirstPs: atPs}})
}

// Merge adds the counts of other warnings.
func (w *Warnings) Merge(others []Warning) {
	for _, other := range others {
		if i := slices.IndexFunc(*w, func(old Warning) bool { return old.Name == other.Name }); i >= 0 {
			(*w)[i].Count += other.Count
		} else {
			*w = append(*w, other)
		}
	}
}

// Mismatch is the first divergence of a test, and a summary of what followed.
type Mismatch struct {
	Check    string `json:"check"`
	Pin      string `json:"pin"` // by its role at the time: S41 or KS1
	TimePs   int64  `json:"time_ps"`
	Cycle    int64  `json:"cycle"`
	Line     int    `json:"line,omitempty"` // the script line that was running
	Expected string `json:"expected"`
	Seen     string `json:"seen"`
	Why      string `json:"why"`
	// OtherPins went wrong at the same moment, as in "S1-40 COM2".
	OtherPins string     `json:"other_pins,omitempty"`
	Transfers []Transfer `json:"transfers,omitempty"`
	Aftermath *Aftermath `json:"aftermath,omitempty"`
	// Plot is kept only for the test that leads its cause.
	Plot *Plot `json:"plot,omitempty"`
}

// SameCause reports whether two mismatches are likely to come from one bug. Which of the segments, commons
// or key lines shows a bug first depends on the data, so only the kind of pin counts.
func (m *Mismatch) SameCause(other *Mismatch) bool {
	return m.Check == other.Check && pinKind(m.Pin) == pinKind(other.Pin)
}

// BrokeTiming reports whether a wrong T would explain the mismatch.
func (m *Mismatch) BrokeTiming() bool {
	return m.Check == string(ref.CheckFrameTiming) || m.Check == string(ref.CheckScanSlots)
}

func pinKind(pin string) string {
	for len(pin) > 0 && pin[len(pin)-1] >= '0' && pin[len(pin)-1] <= '9' {
		pin = pin[:len(pin)-1]
	}
	return pin
}

// Transfer is one decoded pulse of CE.
type Transfer struct {
	StartPs int64  `json:"start_ps"`
	EndPs   int64  `json:"end_ps"` // 0 while under way
	Line    int    `json:"line,omitempty"`
	Text    string `json:"text"`
}

// Aftermath sums up all mismatches of a test, the first included.
type Aftermath struct {
	Episodes int      `json:"episodes"` // unbroken stretches of mismatch
	Cycles   int64    `json:"cycles"`
	Pins     string   `json:"pins"`
	Checks   []string `json:"checks"`
}

// Plot is a window of waveforms around a divergence.
type Plot struct {
	FromPs    int64      `json:"from_ps"`
	ToPs      int64      `json:"to_ps"`
	PeriodPs  int64      `json:"period_ps"`
	Traces    []Trace    `json:"traces"` // in the order to draw them
	Transfers []Transfer `json:"transfers,omitempty"`
	Grid      []Cell     `json:"grid,omitempty"`
}

// TraceKind says how to draw a trace.
type TraceKind string

// The kinds of trace.
const (
	LevelTrace TraceKind = "level" // a segment or a common, at four levels
	LogicTrace TraceKind = "logic" // KS or DO, at levels 0 and 3
	InputTrace TraceKind = "input" // at levels 0 and 3, with nothing expected
)

// Trace is one pin's history. Each point holds until the next.
type Trace struct {
	Name   string    `json:"name"`
	Kind   TraceKind `json:"kind"`
	Points []Point   `json:"points"`
}

// Point is a change of a trace.
type Point struct {
	AtPs    int64 `json:"t"`
	Seen    uint8 `json:"seen"`              // 0 VSS to 3 VLCD; 4 is X, Z or an invalid code
	Allowed uint8 `json:"allowed,omitempty"` // bit n for level n; 15 is not judged
	Wrong   bool  `json:"wrong,omitempty"`
}

// Cell is one segment of the glass at the divergence.
type Cell struct {
	Segment int  `json:"segment"` // 27 for S27
	Common  int  `json:"common"`  // 2 for COM2
	Bit     int  `json:"bit"`     // 80 for D80
	Lit     bool `json:"lit,omitempty"`
	Unknown bool `json:"unknown,omitempty"`
	Wrong   bool `json:"wrong,omitempty"` // at some time in the plot
}

var unsafeInFileName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// FileStem names the test's files. The index keeps it unique across shards.
func (t *Test) FileStem() string {
	name := strings.Trim(unsafeInFileName.ReplaceAllString(t.Chip+"-"+t.Name, "-"), "-")
	return fmt.Sprintf("%03d-%s", t.Index, name[:min(len(name), 80)])
}
