package dumpcheck

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/internal/wavefile/wavetest"
	"github.com/lcdcosim/lcdcosim/ref"
)

func headUnit(t *testing.T) string { return testenv.Shared(t, "captures", "lc75853n_head_unit.vcd") }

func decodeAll(t *testing.T, path string, settings config.Settings) (transfers []Decoded, summary Summary) {
	t.Helper()
	summary, err := Decode(t.Context(), path, settings, func(d *Decoded) error {
		transfers = append(transfers, *d)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return transfers, summary
}

func check(t *testing.T, path string, settings config.Settings) *result.Report {
	t.Helper()
	report, err := Check(t.Context(), path, settings)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestRealChip(t *testing.T) {
	settings := config.Settings{Chip: "lc75853"}
	transfers, summary := decodeAll(t, headUnit(t), settings)
	counts := map[ref.TransferKind]int{}
	var keys, litAt5s []int
	for _, d := range transfers {
		counts[d.Kind]++
		if keys = append(keys, d.Keys...); d.Seconds < 5 {
			litAt5s = d.Lit
		}
	}
	if diff := cmp.Diff(map[ref.TransferKind]int{ref.Write: 912, ref.Read: 8}, counts) +
		cmp.Diff([]int{25, 25, 25, 25, 20, 20, 20, 20}, keys) +
		cmp.Diff([]int{29, 31, 32, 33, 35, 36, 37, 39, 40, 42, 47, 48, 49, 51, 53, 55, 57, 86, 87, 95, 101, 102, 104}, litAt5s); diff != "" {
		t.Error(diff)
	}
	report := check(t, headUnit(t), settings)
	if fosc := report.Chips[0].EstimatedFoscHz; report.Verdict != result.Pass || math.Abs(fosc-38.8e3) > 100 || summary.Warnings != nil {
		t.Errorf("verdict %s, fosc %g, warnings %v", report.Verdict, fosc, summary.Warnings)
	}

	capture := wavetest.Load(t, headUnit(t))
	settings.Pins = map[string]string{}
	for i, name := range capture.Names {
		settings.Pins[name], capture.Names[i] = "D"+string(rune('0'+i)), "Channel "+string(rune('0'+i))
	}
	for _, format := range wavetest.Formats {
		if settings.SampleRate = ""; format.NeedsRate {
			settings.SampleRate = "10MHz"
		}
		if !format.Dense {
			path := format.Write(t, capture)
			again, _ := decodeAll(t, path, settings)
			if !slices.EqualFunc(transfers, again, func(a, b Decoded) bool { return a.Text == b.Text && a.EndPs-a.StartPs == b.EndPs-b.StartPs }) {
				t.Errorf("%s gives other transfers", format.File)
			}
			if verdict := check(t, path, settings).Verdict; verdict != result.Pass {
				t.Errorf("%s: %s", format.File, verdict)
			}
		}
	}
}

// withDO returns the capture with DO held at a level for a time.
func withDO(c wavetest.Capture, from, to ref.Time, high bool) wavetest.Capture {
	c.Rows = slices.Clone(c.Rows)
	index := func(at ref.Time) int {
		sample := int64(at / (ref.Second / ref.Time(c.Rate)))
		i, found := slices.BinarySearchFunc(c.Rows, sample, func(row wavetest.Row, sample int64) int { return int(row.Sample - sample) })
		if !found {
			c.Rows = slices.Insert(c.Rows, i, wavetest.Row{Sample: sample, Levels: c.Rows[i-1].Levels})
		}
		return i
	}
	do := uint64(1) << slices.Index(c.Names, "DO")
	for i, end := index(from), index(to); i < end; i++ {
		if c.Rows[i].Levels &^= do; high {
			c.Rows[i].Levels |= do
		}
	}
	return c
}

func TestRealChipWithDOAltered(t *testing.T) {
	const us, ms = ref.Microsecond, ref.Millisecond
	settings := config.Settings{Chip: "lc75853"}
	transfers, _ := decodeAll(t, headUnit(t), settings)
	first := slices.IndexFunc(transfers, func(d Decoded) bool { return d.Kind == ref.Read })
	began, ended, write := ref.Time(transfers[first].StartPs), ref.Time(transfers[first].EndPs), ref.Time(transfers[500].StartPs)
	capture := wavetest.Load(t, headUnit(t))
	// falls[n] is the n-th falling CL edge of the first read.
	falls, cl := []ref.Time{began}, uint64(1)<<slices.Index(capture.Names, "CL")
	for i, row := range capture.Rows[1:] {
		if at := ref.Time(row.Sample) * (ref.Second / ref.Time(capture.Rate)); at > began && at < ended && capture.Rows[i].Levels&^row.Levels&cl != 0 {
			falls = append(falls, at)
		}
	}
	for _, c := range []struct {
		check    ref.Check
		from, to ref.Time
		high     bool
	}{
		{ref.CheckDORelease, write + 100*us, write + 110*us, false},
		{ref.CheckRequestHold, began - 300*us, began - 290*us, true},
		{ref.CheckRequestClear, ended + 3*us, ended + 30*us, false},
		{ref.CheckRequestClear, ended + 900*ref.Nanosecond, ended + 1400*ref.Nanosecond, false},
		{ref.CheckRequestTime, ended + 4*ms, ended + 16*ms, false},
		{ref.CheckDODelay, falls[25], falls[25] + 2*us, false},
		{ref.CheckKeyData, falls[25], falls[26], false},
		{ref.CheckSleepAck, falls[31], falls[32], true},
	} {
		report := check(t, wavetest.Formats[0].Write(t, withDO(capture, c.from, c.to, c.high)), settings)
		if test := report.Tests[0]; report.Verdict != result.Fail || !strings.Contains(test.Headline(), string(c.check)) {
			t.Errorf("want %s, got %s %s", c.check, report.Verdict, test.Headline())
		}
	}
}

// resampled returns the capture as an analyser that many times slower would have taken it.
func resampled(c wavetest.Capture, factor int64) wavetest.Capture {
	slow := wavetest.Capture{Names: c.Names, Rate: c.Rate / factor, Samples: c.Samples/factor + 2}
	for _, row := range c.Rows {
		row.Sample = (row.Sample + factor - 1) / factor
		if n := len(slow.Rows); n > 0 && slow.Rows[n-1].Sample == row.Sample {
			slow.Rows = slow.Rows[:n-1]
		}
		slow.Rows = append(slow.Rows, row)
	}
	return slow
}

func TestASlowAnalyserIsNotTheChipsFault(t *testing.T) {
	settings, capture := config.Settings{Chip: "lc75853"}, wavetest.Load(t, headUnit(t))
	if verdict := check(t, wavetest.Formats[0].Write(t, resampled(capture, 10)), settings).Verdict; verdict != result.Pass {
		t.Errorf("at 1 MHz: %s", verdict)
	}
	for _, factor := range []int64{20, 100} {
		_, err := Check(t.Context(), wavetest.Formats[0].Write(t, resampled(capture, factor)), settings)
		if err == nil || !strings.Contains(err.Error(), "too slow for CL") {
			t.Errorf("%d times slower: %v", factor, err)
		}
	}
}

func TestLateRequestsDrawANote(t *testing.T) {
	settings, capture := config.Settings{Chip: "lc75853"}, wavetest.Load(t, headUnit(t))
	transfers, _ := decodeAll(t, headUnit(t), settings)
	for _, d := range transfers {
		if ended := ref.Time(d.EndPs); d.Kind == ref.Read {
			capture = withDO(capture, ended+2*ref.Microsecond, ended+40*ref.Millisecond, true)
		}
	}
	chip := check(t, wavetest.Formats[0].Write(t, capture), settings).Chips[0]
	if notes := strings.Join(chip.Notes, "\n"); chip.EstimatedFoscHz != 0 || !strings.Contains(notes, "no request came sooner than 40") {
		t.Errorf("fosc %g, notes %s", chip.EstimatedFoscHz, notes)
	}
}
