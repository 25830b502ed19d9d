package script

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/ref"
)

var testTiming = Timing{Period: 20 * ref.Microsecond, Interval: 160 * ref.Nanosecond, DOSettle: 2 * ref.Microsecond}

// recorder is a bench that writes down what it is asked to do.
type recorder struct {
	calls []string
	lines int
}

func (r *recorder) note(format string, args ...any) {
	r.calls = append(r.calls, fmt.Sprintf(format, args...))
}

func (r *recorder) Line(int) bool                   { r.lines++; return r.lines < 1000 }
func (r *recorder) Wait(span ref.Time)              { r.note("wait %v", span) }
func (r *recorder) Align(span ref.Time)             { r.note("align %v", span) }
func (r *recorder) Change(delay ref.Time, c Change) { r.note("in %v press %v", delay, c.Press) }
func (r *recorder) Disconnect(int)                  {}
func (r *recorder) Expect(e Expectation)            { r.note("expect %v", e) }
func (r *recorder) WaitLow(pin ref.Pin, limit ref.Time, required bool) {
	r.note("until %v %v %v", pin, limit, required)
}
func (r *recorder) Transfer(t *Transfer) { r.note("%s %s", digits(t.Address), digits(t.Data)) }

func digits(bits []bool) string {
	return strings.NewReplacer("true", "1", "false", "0", " ", "", "[", "", "]", "").Replace(fmt.Sprint(bits))
}

func chipNamed(t testing.TB, name string) *ref.Chip {
	chip, err := ref.LoadChip(name)
	if err != nil {
		t.Fatal(err)
	}
	return chip
}

func TestStatements(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("0", n) }
	for text, want := range map[string][]string{
		"set S0=0 S1 = 1, DR=1\nshow D1 D5 D9-D12\nwrite 0":  {"01000010 100010001111" + zeros(34) + "01000001" + "00"},
		"SET p=2\nShow\tD126\nWRITE 2 0 to 0x44":             {"00100010 " + zeros(41) + "1" + zeros(12) + "10", "00100010 " + zeros(50) + "100000"},
		"raw 43H 10*2 1_1":                                   {"11000010 101011"},
		"wait 700T\nwait 20ms\nwait 2 frames":                {"wait 14ms", "wait 20ms", "wait 15.36ms"},
		"wait 1 scan - 1 pass+0.5 slots":                     {"wait 7.02ms"},
		"after 1 half-slot press KD1 kd29-30":                {"in 1.28ms press KD1 KD29-30"},
		"wait request or 2T":                                 {"wait 2us", "until DO 40us false"},
		"for n in 1..2\nrepeat 2\nwait $nT\nend\nend":        {"wait 20us", "wait 20us", "wait 40us", "wait 40us"},
		"for k in 1\nfor kk in 2\nwait $KT + $kkT\nend\nend": {"wait 60us"},
		"if inh\ninh low\nend\nif keys K\nalign 1T\nend":     {"align 20us"},
	} {
		test, err := One(chipNamed(t, "lc75853"), "t.tb", "power on # a comment\n"+text)
		if err != nil {
			t.Fatal(err)
		}
		var r recorder
		test.Play(testTiming, &r)
		// Five calls open every test and power it, and one ends it.
		if diff := cmp.Diff(want, r.calls[5:len(r.calls)-1]); diff != "" {
			t.Errorf("%s\n%s", text, diff)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing":                   "t.tb: no statement",
		"wait 1T":                     "t.tb:1: test \"t\" never powers the chip",
		"write\npower on":             "t.tb:1: the chip has not been powered",
		"power on\n\nfrobnicate":      "t.tb:3: unknown statement \"frobnicate\"; use one of after,",
		"power on\nshow D127":         "t.tb:2: \"D127\" is not a display bit of LC75853N, D1 to D126; write `show",
		"power on\nset DT=1":          "no control bit \"DT\"",
		"power on\nset P=4":           "P takes a value from 0 to 3",
		"power on\nwrite 3":           "has 0 to 2",
		"power on\npress KD31":        "not a key",
		"power on\nwait 3":            "not a time",
		"power on\nwait -3T":          "negative",
		"power on\nwait 1e30T":        "past the limit",
		"power on\nres low":           "has no /RES",
		"power on\nbus speed 100ns":   "under the 160ns",
		"power on\nexpect keys KD1":   "no `read` comes before",
		"power on\nrepeat 2\nwait 1T": "t.tb:2: `repeat` has no `end`",
		"power on\nend":               "without a loop",
		"test a\npower on\ntest a":    "t.tb:3: there is already a test",
		"needs teeth":                 "unknown feature",
		"repeat 99999\nrepeat 99999\npower on\nend\nend":               "past the limit",
		strings.Repeat("repeat 1\n", 40) + strings.Repeat("end\n", 40): "nested loops",
	} {
		if _, err := One(chipNamed(t, "lc75853"), "t.tb", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestTestsFitTheChip(t *testing.T) {
	file, err := Parse("t.tb", "test <a> & b\neach DT\npower on\ntest keys\nneeds keys\npower on")
	if err != nil {
		t.Fatal(err)
	}
	for chip, want := range map[string][]string{"pt6530": {"<a> & b/DT=0", "<a> & b/DT=1", "keys"}, "pt6523": {"<a> & b"}} {
		tests, err := file.Tests(chipNamed(t, chip))
		var names []string
		for _, test := range tests {
			names = append(names, test.Name)
		}
		if err != nil || !slices.Equal(names, want) {
			t.Errorf("%s: got %q, %v", chip, names, err)
		}
	}
}

// TestWaveformKeepsBusTiming checks the host against the datasheets' minimum intervals, in every style.
func TestWaveformKeepsBusTiming(t *testing.T) {
	const least = 160 * ref.Nanosecond
	for _, style := range []Transfer{{Half: least}, {Half: least, Idle: IdleHigh}, {Half: least, Idle: IdleMixed}, {Half: 3 * least, Valid: least}} {
		style.Address, style.Data, style.DataHalf = []bool{true, false}, []bool{false, true, true}, style.Half
		var now, rose, moved, clocked ref.Time = least, 0, 0, 0
		var pins ref.Inputs
		var sampled []bool
		for _, edge := range style.AppendEdges(nil) {
			now += edge.Delay
			changed := (pins ^ edge.Value) & edge.Mask
			pins ^= changed
			if changed&(ref.CL|ref.CE) != 0 {
				if now-clocked < least {
					t.Errorf("%+v: edges %v apart", style, now-clocked)
				}
				clocked = now
			}
			if changed&ref.DI != 0 {
				if moved = now; now-rose < least {
					t.Errorf("%+v: hold %v", style, now-rose)
				}
			}
			if changed&pins&ref.CL != 0 {
				if rose, sampled = now, append(sampled, pins&ref.DI != 0, pins&ref.CE != 0); now-moved < least {
					t.Errorf("%+v: set-up %v", style, now-moved)
				}
			}
		}
		if got := digits(sampled); got != "10"+"00"+"01"+"11"+"11" || pins&ref.CE != 0 || (pins&ref.CL != 0) != (style.Idle == IdleHigh) {
			t.Errorf("%+v: sampled DI and CE %s, and ended at %b", style, got, pins)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("test a\neach DT\npower on\nfor k in codes:P\nset $k\nwrite 0 last 3\nend\nafter 1T + 2us press KD1\nread 3\nexpect keys none SA=1")
	f.Add("power on\nbus speed max\nrepeat 2\nflip stripes 3\nraw 42h 1*3\nclock 1\nwait scan or 1 slot\npoll\nend")
	chip := chipNamed(f, "pt6530")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Parse("f.tb", text)
		if err != nil {
			return
		}
		tests, _ := file.Tests(chip)
		for _, test := range tests {
			var first, again recorder
			test.Play(testTiming, &first)
			rewritten, err := One(chip, "g.tb", strings.Join(test.Statements(0), "\n"))
			if err != nil {
				t.Fatalf("its own statements do not parse: %v", err)
			}
			if rewritten.Play(testTiming, &again); !slices.Equal(first.calls, again.calls) {
				t.Fatal("its own statements play differently")
			}
		}
	})
}
