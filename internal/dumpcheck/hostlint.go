package dumpcheck

import (
	"fmt"

	"github.com/lcdcosim/lcdcosim/ref"
)

const (
	inhDelay      = 10 * ref.Microsecond
	slowestUpdate = 30 * ref.Millisecond
	// ceLinger is far longer than any host needs between its last clock and lowering CE.
	ceLinger = 2 * ref.Millisecond
	longAgo  = -ref.Never
)

// interval is a span on the bus for which the datasheets give a minimum.
type interval uint8

const (
	dataSetUp interval = iota
	dataHold
	ceWait
	ceSetUp
	ceHold
	pulseHigh
	pulseLow
	intervals
)

var intervalNames = [intervals]ref.Warning{
	dataSetUp: {Name: "data-setup", Text: "DI set-up before CL rises"},
	dataHold:  {Name: "data-hold", Text: "DI hold after CL rises"},
	ceWait:    {Name: "ce-wait", Text: "the wait from the last address clock to CE rising"},
	ceSetUp:   {Name: "ce-setup", Text: "CE set-up before the first data clock"},
	ceHold:    {Name: "ce-hold", Text: "CE hold after the last clock"},
	pulseHigh: {Name: "pulse-width", Text: "a high pulse on CL"},
	pulseLow:  {Name: "pulse-width", Text: "a low pulse on CL"},
}

// hostLint checks the host's timing. It reports only on transfers to the chip: another device may
// well be faster, and noise before power-up is no transfer at all.
type hostLint struct {
	chip       *ref.Chip
	warn       func(ref.Time, ref.Warning)
	resolution ref.Time

	inputs                           ref.Inputs
	clRose, clFell, diMoved, ceMoved ref.Time
	// The shortest of each interval in this transfer: in its address, and in its data.
	shortest [2][intervals]ref.Time

	wroteAt, updateBegan ref.Time
	updated              uint32 // the frames of the update under way
}

func newHostLint(chip *ref.Chip, warn func(ref.Time, ref.Warning)) hostLint {
	l := hostLint{chip: chip, warn: warn, inputs: ref.Idle, clRose: longAgo, clFell: longAgo, diMoved: longAgo, ceMoved: longAgo, wroteAt: longAgo}
	l.beginTransfer()
	return l
}

func (l *hostLint) beginTransfer() {
	for i := range intervals {
		l.shortest[0][i], l.shortest[1][i] = ref.Never, ref.Never
	}
}

func (l *hostLint) drive(at ref.Time, inputs ref.Inputs) {
	changed, selected := l.inputs^inputs, inputs&ref.CE != 0
	shortest := &l.shortest[min(inputs&ref.CE, 1)]
	measure := func(i interval, since ref.Time) { shortest[i] = min(shortest[i], at-since) }
	l.inputs = inputs
	if changed&ref.DI != 0 {
		measure(dataHold, l.clRose)
		l.diMoved = at
	}
	if changed&ref.CE != 0 {
		if selected {
			measure(ceWait, l.clRose)
		} else {
			measure(ceHold, l.clRose)
		}
		l.ceMoved = at
	}
	switch {
	case changed&inputs&ref.CL != 0:
		measure(dataSetUp, l.diMoved)
		measure(pulseLow, l.clFell)
		if selected {
			measure(ceSetUp, l.ceMoved)
		}
		l.clRose = at
	case changed&ref.CL != 0:
		measure(pulseHigh, l.clRose)
		l.clFell = at
	}
	if changed&inputs&ref.InhN != 0 && l.chip.HasINH && at-l.wroteAt+l.resolution < inhDelay {
		l.warn(at, ref.Warning{Name: "inh-timing", Text: fmt.Sprintf("/INH rose %v after a write, under the %v that it needs", at-l.wroteAt, inhDelay)})
	}
}

// shortestPulse is that of CL in the transfer under way.
func (l *hostLint) shortestPulse() ref.Time {
	return min(l.shortest[0][pulseHigh], l.shortest[0][pulseLow], l.shortest[1][pulseHigh], l.shortest[1][pulseLow])
}

func (l *hostLint) transfer(t *ref.Transfer) {
	defer l.beginTransfer()
	if t.Kind == ref.Other {
		return
	}
	for i, name := range intervalNames {
		shortest := l.shortest[0][i]
		if ignoresDI := t.Kind == ref.Read && interval(i) <= dataHold; !ignoresDI {
			shortest = min(shortest, l.shortest[1][i])
		}
		if shortest+l.resolution < l.chip.BusInterval {
			name.Text = fmt.Sprintf("%s was %v, under the datasheet's %v", name.Text, shortest, l.chip.BusInterval)
			l.warn(t.End, name)
		}
	}
	l.checkLinger(t.End, t.Start)
	if t.Kind == ref.Write {
		l.wroteAt = t.End
		l.checkUpdate(t)
	}
}

func (l *hostLint) checkLinger(at, ceRose ref.Time) {
	if idle := at - max(l.clRose, l.clFell, ceRose); idle > max(ceLinger, 8*max(l.clRose-l.clFell, l.clFell-l.clRose)) {
		l.warn(at, ref.Warning{Name: "ce-left-high", Text: fmt.Sprintf("CE stayed high for %v after the last clock, and a frame takes effect only when it falls", idle)})
	}
}

// checkUpdate times each run of frames that makes up one whole display.
func (l *hostLint) checkUpdate(t *ref.Transfer) {
	frame, frames := t.Frame()
	if frames < 2 {
		return
	}
	if l.updated == 0 || l.updated>>frame&1 != 0 {
		l.updated, l.updateBegan = 0, t.Start
	}
	if l.updated |= 1 << frame; l.updated == 1<<frames-1 {
		if l.updated = 0; t.End-l.updateBegan > slowestUpdate {
			l.warn(t.End, ref.Warning{Name: "slow-update", Text: fmt.Sprintf("sending all frames took %v; over %v the picture suffers", t.End-l.updateBegan, slowestUpdate)})
		}
	}
}

func (l *hostLint) finish(at ref.Time) {
	if l.inputs&ref.CE != 0 {
		l.checkLinger(at, l.ceMoved)
	}
}
