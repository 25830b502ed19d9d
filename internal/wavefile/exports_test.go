package wavefile_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/internal/wavefile/wavetest"
)

// wantSameChanges lets the changes of one time come in any order.
func wantSameChanges(t *testing.T, got, want contents) {
	t.Helper()
	a, b := slices.Sorted(slices.Values(got.changes)), slices.Sorted(slices.Values(want.changes))
	if len(b) == 0 || !slices.Equal(a, b) {
		t.Errorf("%s: %d changes, %.200s\nwant %d, %.200s", got.Name, len(a), got, len(b), want)
	}
}

func TestRealCaptureInEveryFormat(t *testing.T) {
	path := testenv.Shared(t, "captures", "lc75853n_head_unit.vcd")
	whole, capture := mustRead(t, path, 0), wavetest.Load(t, path)
	for _, format := range wavetest.Formats {
		if format.Dense {
			continue // 111 million rows; TestShortCaptureInEveryFormat has it
		}
		t.Run(format.File, func(t *testing.T) {
			rate := 0.0
			if format.NeedsRate {
				rate = float64(capture.Rate)
			}
			wantSameChanges(t, mustRead(t, format.Write(t, capture), rate), whole)
		})
	}
}

// shortCapture has samples of two bytes, and more of them than fit in a buffer.
func shortCapture(rate int64) wavetest.Capture {
	c := wavetest.Capture{Names: strings.Fields("0 1 CE CL DI DO a b c d"), Rate: rate, Samples: 40_000}
	for i := range int64(199) {
		c.Rows = append(c.Rows, wavetest.Row{Sample: i * i, Levels: uint64(i*i*37+5) % 1024})
	}
	return c
}

func TestShortCaptureInEveryFormat(t *testing.T) {
	capture := shortCapture(8e6)
	want := mustRead(t, wavetest.Formats[0].Write(t, capture), 0)
	for _, format := range wavetest.Formats[1:] {
		wantSameChanges(t, mustRead(t, format.Write(t, capture), 8e6), want)
	}
}

func sigrokExport(t *testing.T, session, format string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "export")
	if out, err := exec.Command("sigrok-cli", "-i", session, "-O", format, "-o", path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

func TestSigrokExports(t *testing.T) {
	testenv.Need(t, "sigrok-cli")
	sr := wavetest.Formats[len(wavetest.Formats)-1]
	session := sr.Write(t, shortCapture(24e6)) // a period that sigrok rounds
	want := mustRead(t, session, 0)
	for _, format := range []string{
		"srzip", "csv", "csv:label=channel", "csv:label=off", "csv:time=true", "csv:time=true:dedup=true:label=channel",
		"csv:time=true:label=off:trigger=true", "csv:value=;", "csv:header=false:label=channel", "csv:header=false:label=channel:time=true",
	} {
		rate := 0.0
		if strings.Contains(format, "header=false") {
			rate = 24e6
		}
		got := mustRead(t, sigrokExport(t, session, format), rate)
		if wantSameChanges(t, got, want); got.end != want.end {
			t.Errorf("%s ends at %d, want %d", format, got.end, want.end)
		}
	}
	// sigrok's own reading of a session is the outside reference; at this rate its VCD is exact.
	session = sr.Write(t, shortCapture(10e6))
	wantSameChanges(t, mustRead(t, session, 0), mustRead(t, sigrokExport(t, session, "vcd"), 0))
}

func TestFilesOfRealAnalysers(t *testing.T) {
	shared := func(name string) string { return testenv.Shared(t, "captures", "formats", name) }
	wantError(t, shared("analyzer_export_not_raw.csv"), "not the raw channels")
	wantSameChanges(t, mustRead(t, shared("cap1_digital_iso.csv"), 0), mustRead(t, shared("cap1_digital.csv"), 0))
	for _, name := range []string{"spi_default.csv", "spi_time_channel.csv", "spi_time_dedup.csv"} {
		wantSameChanges(t, mustRead(t, shared(name), 0), mustRead(t, shared("spi_0x5a_cpol0_cpha0_trigger_none_ok.sr"), 0))
	}
	for name, want := range map[string]struct{ channels, end int64 }{ // from the sizes and rates in SOURCES.tsv
		"bh1750_hresolutionmode.sr":       {2, 100_000 * 2e6},
		"incremental_8ch_short_analog.sr": {8, 100 * 1e6},
		"unconnected.sr":                  {3, 500 * 1e5},
		"nrf24l01-communication.sr":       {10, 138_090_333_333},
		"no-samplerate.sr":                {2, 24576},
	} {
		if c := mustRead(t, shared(name), 0); int64(c.Header().Signals) != want.channels || c.end != want.end {
			t.Errorf("%s: %d channels until %d, want %v", name, c.Header().Signals, c.end, want)
		}
	}
}
