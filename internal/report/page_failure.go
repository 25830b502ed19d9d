package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

// maxGridCells is over ten times the largest chip's glass.
const maxGridCells = 4096

// failureView is one cause, told through the test that leads it.
type failureView struct {
	*result.Test
	Number    int
	Size      int    // of the cause, in tests
	Account   string // the message, without what the page sets apart
	Followers capped[string]
	Plot      *plotData
	Grid      *gridView
}

func failureViews(r *result.Report) capped[failureView] {
	causes := capAt(maxCauses, r.Causes)
	views := capped[failureView]{More: causes.More}
	plots := 0
	for i, cause := range causes.Shown {
		leader := &r.Tests[cause.Tests[0]]
		bare := *leader
		bare.Rerun, bare.Shrunk = "", nil
		view := failureView{Test: leader, Number: i + 1, Size: len(cause.Tests), Account: bare.Message()}
		followers := capAt(maxFollowers, cause.Tests[1:])
		view.Followers.More = followers.More
		for _, test := range followers.Shown {
			view.Followers.Shown = append(view.Followers.Shown, r.Tests[test].Name)
		}
		if plot := leader.Mismatch.Plot; plot != nil && plots < maxPlots {
			plots++
			view.Plot, view.Grid = newPlotData(leader.Mismatch), newGridView(plot.Grid)
		}
		views.Shown = append(views.Shown, view)
	}
	return views
}

// plotData is what page/plot.js reads. Its times are picoseconds from the divergence, which a float holds exactly.
type plotData struct {
	Origin    int64          `json:"origin"`
	Cycle     int64          `json:"cycle"`
	Pin       string         `json:"pin"`
	From      int64          `json:"from"`
	To        int64          `json:"to"`
	Period    int64          `json:"period"`
	Traces    []plotTrace    `json:"traces"`
	Transfers []plotTransfer `json:"transfers"`
}

type plotTrace struct {
	Name string           `json:"name"`
	Kind result.TraceKind `json:"kind"`
	// Points holds pairs: the time since the last point, and seen | wrong<<3 | allowed<<4.
	Points []int64 `json:"points"`
}

type plotTransfer struct {
	Start int64  `json:"start"`
	End   int64  `json:"end"`
	Text  string `json:"text"`
}

func newPlotData(m *result.Mismatch) *plotData {
	plot, origin := m.Plot, m.TimePs
	data := &plotData{
		Origin: origin, Cycle: m.Cycle, Pin: m.Pin, From: plot.FromPs - origin, To: plot.ToPs - origin, Period: plot.PeriodPs,
		Traces: []plotTrace{}, Transfers: []plotTransfer{},
	}
	for _, trace := range plot.Traces {
		points, last := make([]int64, 0, 2*len(trace.Points)), origin
		for _, point := range trace.Points {
			state := int64(min(point.Seen, 4)) | int64(point.Allowed&15)<<4
			if point.Wrong {
				state |= 1 << 3
			}
			points, last = append(points, point.AtPs-last, state), point.AtPs
		}
		data.Traces = append(data.Traces, plotTrace{trace.Name, trace.Kind, points})
	}
	for _, transfer := range plot.Transfers {
		end, text := transfer.EndPs, clip(transfer.Text, maxLineBytes)
		if end == 0 {
			end = plot.ToPs
		}
		if transfer.Line > 0 {
			text = fmt.Sprintf("line %d: %s", transfer.Line, text)
		}
		data.Transfers = append(data.Transfers, plotTransfer{transfer.StartPs - origin, end - origin, text})
	}
	return data
}

// gridView is the glass: a column for each segment pin and a row for each common.
type gridView struct {
	Segments []int
	Rows     []gridRow
	Wrong    capped[string]
}

type gridRow struct {
	Common int
	Cells  []gridCell // the zero cell where the two have no segment
}

type gridCell struct{ Class, Title string }

func newGridView(cells []result.Cell) *gridView {
	var segments, commons []int
	for _, cell := range cells {
		segments, commons = append(segments, cell.Segment), append(commons, cell.Common)
	}
	slices.Sort(segments)
	slices.Sort(commons)
	segments, commons = slices.Compact(segments), slices.Compact(commons)
	if len(cells) == 0 || len(segments)*len(commons) > maxGridCells {
		return nil
	}
	grid := &gridView{Segments: segments}
	for _, common := range commons {
		grid.Rows = append(grid.Rows, gridRow{common, make([]gridCell, len(segments))})
	}
	var wrong []string
	for _, cell := range cells {
		row, _ := slices.BinarySearch(commons, cell.Common)
		column, _ := slices.BinarySearch(segments, cell.Segment)
		name := fmt.Sprintf("D%d (S%d, COM%d)", cell.Bit, cell.Segment, cell.Common)
		states := []string{"unlit"}
		if cell.Unknown {
			states[0] = "unknown"
		} else if cell.Lit {
			states[0] = "lit"
		}
		if cell.Wrong {
			states, wrong = append(states, "wrong"), append(wrong, name)
		}
		grid.Rows[row].Cells[column] = gridCell{strings.Join(states, " "), name + ": " + strings.Join(states, ", driven ")}
	}
	grid.Wrong = capAt(8, wrong)
	return grid
}
