package dumpcheck

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/result"
)

// A dump with no reset leaves the scanner's state unknown, but not for ever.
func TestStartingWithoutAReset(t *testing.T) {
	writeAll := func(length int) func(h *host) {
		return func(h *host) {
			for _, dd := range []string{"00", "01", "10"} {
				h.transfer(0x42, strings.Repeat("0", length-2)+dd)
			}
		}
	}
	for _, c := range []struct {
		name, outputs string
		play          func(h *host)
		verdict       result.Verdict
		want          string
	}{
		{"standby", "b1111 k 1o", writeAll(56), result.Pass, ""},
		{"KS stuck low", "b0 k 1o", writeAll(56), result.Fail, "KS"},
		{"KS at X", "bx k 1o", writeAll(56), result.Fail, "shows no reset"},
		{"DO at X", "b1111 k 1o", func(h *host) { writeAll(56)(h); h.set(1e3, "xo") }, result.Fail, "expected released, seen X"},
		{"after a stray read", "b0 k 1o", func(h *host) { writeAll(56)(h); h.transfer(0x43, strings.Repeat("0", 32)) }, result.Pass, "KS3-6: never judged"},
		{"DO never low", "b1111 k 1o", func(h *host) { writeAll(56)(h); h.transfer(0x43, strings.Repeat("0", 32)) }, result.Pass, "DO is never low"},
		{"only a reset is judged", "b1111 k 1o", func(h *host) { h.set(1, "0p"); h.set(200e3, "1p"); writeAll(55)(h) }, result.Error, "next to nothing"},
		{"never powered", "b1111 k 1o", func(h *host) { h.set(1, "0p"); writeAll(56)(h) }, result.Pass, "before the supply was up"},
	} {
		h := &host{setUp: 20e3, hold: 2e3, low: 20e3, ceWait: 2e3, ceSetUp: 2e3, ceHold: 2e3}
		h.WriteString("$timescale 1ns $end $var wire 1 c ce $end $var wire 1 l cl $end $var wire 1 d di $end $var wire 1 p por_n $end " +
			"$var wire 4 k ks $end $var wire 1 o do $end $enddefinitions $end #0 0c 0l 0d 1p " + c.outputs + "\n")
		c.play(h)
		h.set(1e9, "")
		path := filepath.Join(t.TempDir(), "late.vcd")
		if err := os.WriteFile(path, []byte(h.String()), 0o666); err != nil {
			t.Fatal(err)
		}
		report := check(t, path, config.Settings{Chip: "lc75853", Fosc: "38kHz"})
		said := append(report.Chips[0].Notes, report.Error)
		if test := report.Tests[0]; test.Mismatch != nil {
			said = append(said, test.Headline())
		}
		for _, w := range report.Tests[0].Warnings {
			said = append(said, w.Text)
		}
		if text := strings.Join(said, "\n"); report.Verdict != c.verdict || !strings.Contains(text, c.want) {
			t.Errorf("%s: got %s, want %s and %q in\n%s", c.name, report.Verdict, c.verdict, c.want, text)
		}
	}
}
