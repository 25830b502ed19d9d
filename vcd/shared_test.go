package vcd_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

func TestDumpsOfRealTools(t *testing.T) {
	table, err := os.ReadFile(testenv.Shared(t, "vcd", "EXPECTED.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(row, "\t")
		t.Run(fields[0], func(t *testing.T) {
			text, err := os.ReadFile(testenv.Shared(t, "vcd", fields[0]))
			if err != nil {
				t.Fatal(err)
			}
			whole := mustRead(t, bytes.NewReader(text))
			got := fmt.Sprint(whole.Timescale, " ", len(whole.Vars), whole.End, whole.Values)
			if want := strings.TrimPrefix(strings.Join(fields[1:5], " "), "-"); got != want || whole.Truncated {
				t.Errorf("timescale, vars, last time, changes: got %q, want %q; truncated: %v", got, want, whole.Truncated)
			}
			// One byte at a time nothing takes the fast path.
			slow := mustRead(t, iotest.OneByteReader(bytes.NewReader(text)))
			if diff := cmp.Diff(whole.String(), slow.String()); diff != "" {
				t.Errorf("the fast and the slow path differ:\n%s", diff)
			}
			bare := mustRead(t, bytes.NewReader(bytes.TrimSpace(text)))
			if diff := cmp.Diff(whole.String(), bare.String()); diff != "" {
				t.Errorf("without the last line break:\n%s", diff)
			}
		})
	}
}
