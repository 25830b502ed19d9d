package wavediff_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/internal/wavediff"
	"github.com/lcdcosim/lcdcosim/internal/wavefile"
)

func open(t *testing.T, path string) *wavefile.File {
	t.Helper()
	f, err := wavefile.Open(t.Context(), path, wavefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.Close)
	return f
}

// outcome compares two dumps and sums up the result in a line.
func outcome(t *testing.T, a, b string, options wavediff.Options) string {
	t.Helper()
	var files []*wavefile.File
	for _, text := range []string{a, b} {
		path := filepath.Join(t.TempDir(), "dump.vcd")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		files = append(files, open(t, path))
	}
	result, err := wavediff.Compare(files[0], files[1], options)
	if err != nil {
		return "error: " + err.Error()
	}
	parts := []string{fmt.Sprint("equal=", result.Equal)}
	for _, d := range result.Differences {
		parts = append(parts, fmt.Sprintf("%s@%s %s/%s x%d", d.Signal, d.Time, d.A, d.B, d.Count))
	}
	parts = append(append(parts, result.Mismatches...), result.Notes...)
	if len(result.OnlyA)+len(result.OnlyB) > 0 {
		parts = append(parts, fmt.Sprint("only ", result.OnlyA, result.OnlyB))
	}
	return strings.Join(parts, "; ") + "."
}

// dump puts declarations such as "wire 4 v bus[3:0]" before a body.
func dump(timescale, vars, body string) string {
	text := "$timescale " + timescale + " $end\n"
	for v := range strings.SplitSeq(vars, ",") {
		if name, isScope := strings.CutSuffix(v, ":"); isScope {
			text += "$scope module " + name + " $end\n"
		} else {
			text += "$var " + v + " $end\n"
		}
	}
	return text + "$enddefinitions $end\n" + body
}

func TestCompare(t *testing.T) {
	bus := func(body string) string { return dump("1ns", "wire 1 c clk,wire 4 v bus[3:0]", body+"\n") }
	one := func(declaration, body string) string { return dump("1ns", declaration, body+"\n") }
	base := bus("#0 0c bx v #10 1c b1 v #20 0c #30 1c b1010 v #40 0c #50 1c")
	late := bus("#0 0c bx v #10 1c #12 b1 v #20 0c #30 1c #33 b1010 v #40 0c #50 1c")
	type options = wavediff.Options
	for _, test := range []struct {
		name, a, b string
		options    options
		want       string
	}{
		{"codes, order, timescale, case, splitting, glitches", base,
			dump("500ps", "wire 1 0 BUS [0],wire 2 1 BUS [1:2],wire 1 3 BUS [3],wire 1 ! CLK",
				"#0 0! X3 #20 1! 10 b0 1 03 #25 00 10 #40 0! #60 00 b10 1 13 1! #80 0! #100 1!\n"), options{}, "equal=true."},
		{"wrong split bit", one("wire 2 v a", "#0 b10 v"), one("wire 1 0 a[0],wire 1 1 a[1]", "#0 10 01"), options{}, "equal=false; a@0s 10/01 x1."},
		{"short vectors", one("wire 4 v a", "#0 bz1 v #1 b1 v"), one("wire 4 v a[1:4]", "#0 bZZZ1 v #1 b0001 v"), options{}, "equal=true."},
		{"padding differs", one("wire 4 v a", "#0 bx v"), one("wire 4 v a", "#0 b0x v"), options{}, "equal=false; a@0s xxxx/000x x1."},
		{"late", base, late, options{}, "equal=false; bus@10ns 0001/xxxx x2."},
		{"within tolerance", base, late, options{Tolerance: 3000}, "equal=true."},
		{"just past tolerance", base, late, options{Tolerance: 2999}, "equal=false; bus@30ns 1010/0001 x1."},
		{"X does not care", base, late, options{XDontCare: true}, "equal=false; bus@30ns 1010/0001 x1."},
		{"Z does care", one("wire 1 ! a", "#0 z!"), one("wire 1 ! a", "#0 0!"), options{XDontCare: true}, "equal=false; a@0s z/0 x1."},
		{"ignored", base, late, options{Ignore: []string{"B?s*", "typo"}}, `equal=true; --ignore "typo" matches no signal.`},
		{"ignored with its range", base, late, options{Ignore: []string{"bus[?:?]"}}, "equal=true"},
		{"all ignored", base, late, options{Ignore: []string{"*"}}, "--ignore leaves nothing"},
		{"sampled", base, late, options{SampleOn: "clk"}, "equal=true."},
		{"sampled on a slower clock", base, bus("#0 0c #100 1c b1 v #200 0c #300 1c b1010 v #400 0c #500 1c"), options{SampleOn: "clk"}, "equal=true."},
		{"sampled before the edge", base, bus("#0 0c #9 b1 v #10 1c #20 0c #30 1c #40 0c #50 1c"), options{SampleOn: "clk"}, "equal=false; bus@10ns xxxx/0001 x2."},
		{"clock stops", base, bus("#0 0c #10 1c b1 v #50"), options{SampleOn: "clk"}, "equal=false; clk has 1 rising edge in B, and another at 30ns in A."},
		{"clock never runs", bus("#0 0c"), bus("#0 0c"), options{SampleOn: "clk"}, "clk never rises"},
		{"no such clock", base, base, options{SampleOn: "osc"}, `no 1-bit signal "osc"`},
		{"longer but idle", base, base + "#90\n", options{}, "equal=true; A ends at 50ns and B at 90ns"},
		{"longer and busy", base, base + "#60 0c\n", options{}, "equal=false; clk@60ns 1/0 x1; A ends at 50ns"},
		{"truncated", base, strings.TrimSuffix(bus("#0 0c #10 1c b1 v #20 0c #30 1c b10"), "\n"), options{}, "equal=true; B is truncated: the comparison stops before 30ns."},
		{"differs before the cut", base, strings.TrimSuffix(bus("#0 1c #10 b1 v #20 b1"), "\n"), options{}, "equal=false; clk@0s 0/1 x1; B is truncated"},
		{"gap", base, bus("#0 0c #5 $dumpoff xc bx v $end #40 $dumpon 0c b1010 v $end #50 1c"), options{}, "equal=true; B has $dumpoff gaps"},
		{"wrong after a gap", base, bus("#0 0c #5 $dumpoff xc $end #45 $dumpon 0c $end #50 1c"), options{}, "equal=false; bus@45ns 1010/xxxx x1;"},
		{"reals and strings", one("real 64 r r,string 0 s s", `#0 r1.50 r s\101 s`), one("real 1 r r,string 1 s s", "#0 r15e-1 r sA s"), options{}, "equal=true."},
		{"other reals and strings", one("real 64 r r,string 0 s s", "#0 r1 r sa s"), one("real 1 r r,string 1 s s", "#0 r2 r sA s"), options{}, `equal=false; r@0s 1/2 x1; s@0s "a"/"A" x1.`},
		{"events", one("event 1 ! e", "#0 1! #5 1!"), one("event 1 ! e", "#0 1! #5"), options{}, "equal=false; e@5ns 2/1 x1."},
		{"widths", one("wire 8 v a", "#0 b1 v"), one("wire 4 v a", "#0 b1 v"), options{}, "equal=false; a has width 8 in A and 4 in B, with 4 in common."},
		{"one name twice", one("wire 1 ! a,wire 1 ? a", "#0 0! 0?"), one("wire 1 ! a,wire 1 ? a", "#0 0! 1?"), options{}, "equal=false; a#2@0s 0/1 x1."},
		{"one side only", one("wire 1 ! a,wire 1 ! b", "#0 0!"), one("wire 1 ! a", "#0 0!"), options{}, "equal=true; only [b] []."},
		{"strict", one("wire 1 ! a,wire 1 ! b", "#0 0!"), one("wire 1 ! a", "#0 0!"), options{Strict: true}, "equal=false; only [b] []."},
		{"scopes", one("tb:,wire 1 ? z,dut:,wire 1 ! a", "#0 0!"), one("TOP:,u0:,wire 1 ! a", "#0 1!"), options{ScopeA: "tb.dut", ScopeB: "U0"}, "equal=false; a@0s 0/1 x1."},
		{"scopes not given", one("tb:,wire 1 ! a", "#0 0!"), one("TOP:,wire 1 ! a", "#0 0!"), options{}, "no signal in common; line them up with --scope-a (tb) and --scope-b (TOP)"},
		{"no such scope", base, base, options{ScopeB: "dut"}, `has no scope "dut"`},
		{"no values", bus(""), bus(""), options{}, "record no values"},
		{"one timescale missing", base, dump("", "wire 1 c clk", "#0 0c\n"), options{}, "has no $timescale"},
		{"time overflows", dump("1s", "wire 1 ! a", "#99999 0!\n"), dump("1fs", "wire 1 ! a", "#0 0!\n"), options{}, "past the limit of 63 bits"},
		{"widest vector", one("wire 16777216 v a", "#0 b1 v"), one("wire 16777216 v a", "#0 b01 v"), options{}, "equal=true."},
	} {
		if got := outcome(t, test.a, test.b, test.options); !strings.Contains(got, test.want) {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
		}
	}
}

func TestRealDumpsEqualThemselves(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Shared(t, "vcd"), "*", "*.vcd"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no dumps: %v", err)
	}
	for _, path := range paths {
		result, err := wavediff.Compare(open(t, path), open(t, path), wavediff.Options{Strict: true})
		if err != nil || !result.Equal {
			t.Errorf("%s: %+v, %v", path, result, err)
		}
	}
}
