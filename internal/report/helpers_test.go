package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/ref"
)

const (
	hostileName = `<script>&"`
	period      = 26_315_789 // ps
	divergence  = 1024 * period
)

var chipNames = []string{"pt6530", "pt6523"}

// simulate stands in for a run: test i behaves the same whichever shard it falls to.
// With a nil shard it runs all n tests. failing maps a test to the check that it breaks.
func simulate(n int, shard *result.Shard, failing map[int]string) *result.Report {
	r := &result.Report{Command: "run", Seconds: 1.5, Shard: shard, Waivers: []result.Waiver{{Check: "do.delay", Reason: "slow pad"}}}
	for _, name := range chipNames {
		r.Chips = append(r.Chips, result.Chip{
			Name: name, Title: "A driver", Device: "rtl/top.v", Profile: "datasheet", FoscHz: 38e3,
			Notes: []string{"por_n is tied high"}, Unjudged: []string{"KS3"},
			Facts: []ref.Fact{{Grade: "assumed", Text: "A frame is 384T."}, {Grade: "sister", Text: "COM1 is first."}},
			Coverage: result.Coverage{Items: []result.PlanItem{{
				Name: "bias", Section: "Output waveforms", Checks: []string{"glass.segment"},
				Bins: []result.Bin{{Name: "half"}, {Name: "third"}, {Name: "off"}, {Name: "never-reached"}},
			}}},
		})
	}
	for i := range n {
		if shard != nil && i%shard.Count != shard.Index-1 {
			continue
		}
		chip := &r.Chips[i*len(r.Chips)/n]
		chip.Coverage.Items[0].Bins[i%3].Hits++
		chip.Choices.Merge(ref.Choices{NewData: ref.Range{Min: float64(i), Max: float64(i), Count: 1}})
		r.Waivers[0].Hits += i % 2
		test := result.Test{Index: i, Chip: chip.Name, Name: fmt.Sprintf("random-%d", i), File: "random.tb", Verdict: result.Pass, Seconds: 0.002}
		test.Add(result.Totals{Cycles: 2000, PinCycles: 160_000, Comparisons: 150_000 + int64(i%1000)})
		if check := failing[i]; check != "" {
			fail(&test, check)
		}
		r.Tests = append(r.Tests, test)
	}
	for i := range r.Chips {
		r.Chips[i].Coverage.Sum()
	}
	r.Conclude()
	for _, cause := range r.Causes {
		leader := &r.Tests[cause.Tests[0]]
		leader.Mismatch.Plot = samplePlot
		leader.Shrunk = &result.Shrunk{Text: "power on\nshow D80\nwrite\n", File: leader.Name + ".shrunk.tb", Command: "cosim run"}
	}
	return r
}

func fail(test *result.Test, check string) {
	test.Verdict, test.Rerun = result.Fail, "cosim run --test "+test.Name
	test.Waveform, test.Script = test.Name+".vcd", test.Name+".tb"
	test.Mismatch = &result.Mismatch{
		Check: check, Pin: "S27", TimePs: divergence, Cycle: 1024, Line: 4, Expected: "VSS", Seen: "VLCD1",
		Why: "S27 during COM2, first half: D80 is 1, written by line 3",
	}
}

// samplePlot has the largest glass, and one wrong, one unjudged and one invalid stretch.
var samplePlot = func() *result.Plot {
	plot := &result.Plot{
		FromPs: divergence - 896*period, ToPs: divergence + 448*period, PeriodPs: period,
		Transfers: []result.Transfer{{StartPs: divergence - 100*period, EndPs: divergence - 90*period, Line: 3, Text: "write frame 0: D80"}},
	}
	segment := result.Trace{Name: "S27", Kind: result.LevelTrace}
	for at := plot.FromPs; at < plot.ToPs; at += 64 * period {
		level := uint8(len(segment.Points) % 4)
		segment.Points = append(segment.Points, result.Point{AtPs: at, Seen: level, Allowed: 1 << level})
	}
	segment.Points[0].Seen, segment.Points[0].Allowed = 4, 15
	segment.Points[14] = result.Point{AtPs: divergence, Seen: 2, Allowed: 1, Wrong: true}
	write := plot.Transfers[0]
	plot.Traces = []result.Trace{
		segment,
		{Name: "CE", Kind: result.InputTrace, Points: []result.Point{{AtPs: plot.FromPs}, {AtPs: write.StartPs, Seen: 3}, {AtPs: write.EndPs}}},
		{Name: "DO", Kind: result.LogicTrace, Points: []result.Point{{AtPs: plot.FromPs, Seen: 3, Allowed: 8}}},
	}
	for i := range 76 * 4 {
		plot.Grid = append(plot.Grid, result.Cell{Segment: i/4 + 1, Common: i%4 + 1, Bit: i + 1, Lit: i%3 == 0, Unknown: i >= 300, Wrong: i == 105})
	}
	return plot
}()

// hostileReport has text where markup would do harm, in every place that users control.
func hostileReport() *result.Report {
	const markup = `</script><img src=x onerror="document.title='ran'"><!--]]>`
	r := simulate(4, nil, map[int]string{0: "glass.segment", 1: "glass.segment"})
	first, plot := &r.Tests[0], *samplePlot
	plot.Transfers = []result.Transfer{{StartPs: divergence - 200*period, Text: markup}}
	first.Mismatch.Plot, first.Mismatch.Why, first.Shrunk.Text, first.Rerun = &plot, markup, markup, markup
	first.Name, first.Waveform, first.Log = hostileName, "a #1?.vcd", "\x00\x1b[31m\xff\uFFFE"+markup
	first.Warnings = []result.Warning{{Name: "host.setup", Text: markup, Count: 2}}
	r.Tests[1].Name, r.Tests[2].Name = markup, hostileName
	r.Tests[3].Verdict, r.Tests[3].Error = result.Error, markup
	r.Waivers[0].Reason, r.Chips[0].Device, r.Chips[0].Facts[0].Text = markup, markup, markup
	r.Conclude()
	return r
}

// save writes a report, and a file for each attachment that holds its own name.
func save(t *testing.T, r *result.Report) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out dir")
	must(t, Write(dir, r))
	for i := range r.Tests {
		for _, name := range attachments(&r.Tests[i]) {
			if !strings.ContainsAny(*name, `/?`) {
				must(t, os.WriteFile(filepath.Join(dir, *name), []byte(r.Tests[i].Name), 0o666))
			}
		}
	}
	return dir
}

func contents(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(data)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, clip(text, 2000))
		}
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	wantText(t, err.Error(), parts...)
}
