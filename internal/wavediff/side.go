package wavediff

import (
	"io"
	"strconv"

	"github.com/lcdcosim/lcdcosim/internal/wavefile"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// side reads one file a time step ahead of its present values.
type side struct {
	label  string
	file   *wavefile.File
	prefix string   // the compared scope and a dot, or nothing
	tick   int64    // femtoseconds, or 0
	scale  int64    // steps of the common time in a tick
	traces []*trace // by signal; nil if not wanted

	ahead     *vcd.Change // the first change after the staged step
	time      int64       // of the staged step
	changed   []*trace    // in the staged step
	stagedOff bool
	off       bool // within a $dumpoff gap
	hadGap    bool
	done      bool // nothing is staged, and nothing more will be
	cut       bool // done, because the file is truncated
}

// trace is the state of one signal.
type trace struct {
	now, staged value
	isStaged    bool
	isEvent     bool
	events      int64
	links       []*link
}

func newSide(label string, file *wavefile.File) *side {
	tick, _ := file.Tick() // whether it is needed depends on the other side
	return &side{label: label, file: file, tick: tick, scale: 1, traces: make([]*trace, file.Header().Signals)}
}

func (s *side) format(ticks int64) string { return wavefile.FormatTicks(ticks, s.tick) }

func (s *side) trace(v vcd.Var) *trace {
	if s.traces[v.Signal] == nil {
		s.traces[v.Signal] = &trace{isEvent: v.Kind == "event"}
	}
	return s.traces[v.Signal]
}

// start stages the first step.
func (s *side) start() error {
	var wanted []int
	for signal, t := range s.traces {
		if t != nil {
			wanted = append(wanted, signal)
		}
	}
	s.file.Select(wanted)
	if err := s.readAhead(); err != nil {
		return err
	}
	return s.stage()
}

func (s *side) readAhead() (err error) {
	if s.ahead, err = s.file.Next(); err == io.EOF {
		return nil
	}
	return err
}

// stage reads all changes of the next time.
func (s *side) stage() error {
	if s.ahead == nil {
		s.done, s.cut, s.time = true, s.file.Truncated(), s.file.Time()
		return nil
	}
	for s.time = s.ahead.Time; s.ahead != nil && s.ahead.Time == s.time; {
		s.stageChange(s.ahead)
		if err := s.readAhead(); err != nil {
			return err
		}
	}
	if s.ahead == nil && s.file.Truncated() && s.file.Time() == s.time {
		s.done, s.cut = true, true // the step may be incomplete
	}
	return nil
}

func (s *side) stageChange(change *vcd.Change) {
	if change.Signal < 0 {
		s.stagedOff = change.Kind == vcd.DumpOff
		s.hadGap = s.hadGap || s.stagedOff
		return
	}
	t := s.traces[change.Signal]
	if !t.isStaged {
		t.isStaged = true
		s.changed = append(s.changed, t)
	}
	if t.isEvent { // its value never changes, so count how often it fires
		t.events++
		t.staged = value{vcd.Real, strconv.AppendInt(t.staged.text[:0], t.events, 10)}
		return
	}
	t.staged.set(change)
}
