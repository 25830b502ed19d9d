package checker

import (
	"slices"
	"sort"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/ref"
)

// These keep a plot small, however busy the bus is.
const (
	plotCyclesBefore = 900 // a whole key scan
	plotSamplesASide = 1500
	plotWrongPins    = 4
)

// Plot returns the waveforms around the divergence, for the HTML report.
func (h *History) Plot() *result.Plot {
	index := func(at ref.Time) int {
		return max(sort.Search(len(h.samples), func(i int) bool { return h.samples[i].at > at })-1, 0)
	}
	middle := index(h.divergence)
	window := h.samples[max(index(h.divergence-plotCyclesBefore*h.period), middle-plotSamplesASide):]
	until := h.until
	if end := middle + plotSamplesASide; end < len(h.samples) {
		window, until = window[:len(window)-(len(h.samples)-end)], h.samples[end].at
	}
	from := max(window[0].at, h.divergence-plotCyclesBefore*h.period)
	plot := &result.Plot{FromPs: int64(from), ToPs: int64(until), PeriodPs: int64(h.period), Grid: h.grid(h.samples[middle:])}

	trace := func(name string, kind result.TraceKind, point func(*sample) result.Point) {
		t := result.Trace{Name: name, Kind: kind}
		var last result.Point
		for i := range window {
			if p := point(&window[i]); i == 0 || p != last {
				last, p.AtPs = p, int64(max(window[i].at, from))
				t.Points = append(t.Points, p)
			}
		}
		plot.Traces = append(plot.Traces, t)
	}
	outputs := func(pins []ref.Pin, kind result.TraceKind) {
		for _, pin := range pins {
			trace(h.roles[pin], kind, func(s *sample) result.Point {
				p := result.Point{Seen: uint8(s.seen.Level(pin)), Wrong: s.wrong.Has(pin)}
				for _, level := range s.allowed.Levels(pin) {
					p.Allowed |= 1 << level
				}
				return p
			})
		}
	}
	glass, logic := h.plottedPins(window)
	outputs(glass, result.LevelTrace)
	for _, in := range h.inputs() {
		// Of the slow inputs, only those that are active somewhere in the window earn a row.
		active := slices.ContainsFunc(window, func(s sample) bool { return (s.inputs^ref.Idle)&in.pin != 0 })
		if active || in.pin&(ref.CE|ref.CL|ref.DI) != 0 {
			trace(in.name, result.InputTrace, func(s *sample) result.Point {
				return result.Point{Seen: uint8(min(s.inputs&in.pin, 1)) * uint8(ref.High)}
			})
		}
	}
	outputs(logic, result.LogicTrace)
	plot.Transfers = describeTransfers(slices.DeleteFunc(slices.Clone(h.transfers), func(t ref.Transfer) bool {
		return t.End < from || t.Start > until
	}))
	return plot
}

// plottedPins picks the lead pin, a few more wrong segments and the commons; then KS and DO.
func (h *History) plottedPins(window []sample) (glass, logic []ref.Pin) {
	var wrong ref.PinSet
	for i := range window {
		wrong = wrong.Or(window[i].wrong)
	}
	var commons []ref.Pin
	for pin := range h.outputs.All() {
		switch role := h.roles[pin]; {
		case pin >= ref.KS1 || strings.HasPrefix(role, "KS"):
			logic = append(logic, pin)
		case pin == h.lead:
			glass = slices.Insert(glass, 0, pin)
		case strings.HasPrefix(role, "COM"):
			commons = append(commons, pin)
		case wrong.Has(pin) && len(glass) < plotWrongPins:
			glass = append(glass, pin)
		}
	}
	slices.SortFunc(commons, func(a, b ref.Pin) int { return strings.Compare(h.roles[a], h.roles[b]) })
	return append(glass, commons...), logic
}

func (h *History) grid(samples []sample) (cells []result.Cell) {
	for _, cell := range h.glass {
		if !h.outputs.Has(cell.Pin) {
			continue
		}
		wrong := slices.ContainsFunc(samples, func(s sample) bool {
			return s.wrong.Has(cell.Pin) && (s.common < 0 || int(s.common) == cell.Common)
		})
		cells = append(cells, result.Cell{
			Segment: int(cell.Pin) + 1, Common: cell.Common + 1, Bit: cell.Bit,
			Lit: cell.Lit && cell.Known, Unknown: !cell.Known, Wrong: wrong,
		})
	}
	return cells
}
