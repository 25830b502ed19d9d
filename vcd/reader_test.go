package vcd_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lcdcosim/lcdcosim/vcd"
)

// dump is all that a Reader says of its input.
type dump struct {
	vcd.Header
	Changes   []string
	Values    int
	End       int64
	Truncated bool
}

func (d dump) String() string { return fmt.Sprintf("%s; end %d", strings.Join(d.Changes, ", "), d.End) }

func read(in io.Reader) (dump, error) {
	r, err := vcd.NewReader(in)
	if err != nil {
		return dump{}, err
	}
	return drain(r)
}

func drain(r *vcd.Reader) (dump, error) {
	d := dump{Header: r.Header()}
	for {
		c, err := r.Next()
		if err != nil {
			d.End, d.Truncated = r.Time(), r.Truncated()
			if err == io.EOF {
				err = nil
			}
			return d, err
		}
		kind := []string{"b", "r", "s", "off", "on"}[c.Kind]
		d.Changes = append(d.Changes, fmt.Sprintf("%d:%d=%s%s", c.Time, c.Signal, kind, c.Value))
		if c.Signal >= 0 {
			d.Values++
		}
	}
}

func mustRead(t *testing.T, in io.Reader) dump {
	t.Helper()
	d, err := read(in)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

const declarations = `$var wire 1 ! a $end $var wire 4 # v $end $var real 64 $end r $end
$var string 0 long_code s $end $var wire 1 #1 b $end $enddefinitions $end
`

// padding keeps the records before it far enough from the end for the fast path.
var padding = strings.Repeat(" ", 64)

func TestRecords(t *testing.T) {
	for body, want := range map[string]string{
		"1! #5 0! #5 U! -#1":                        "0:0=b1, 5:0=b0, 5:0=bU, 5:4=b-; end 5",
		"b1x # B0 #\r\nb # b1\n\n  #1 1 !":          "0:1=b1x, 0:1=b0, 0:1=b, 0:4=b1, 0:0=b1; end 0",
		`r1.5e3 $end sa\040b long_code s long_code`: `0:2=r1.5e3, 0:3=sa\040b, 0:3=s; end 0`,
		"$dumpvars 1! #3.0 $comment 0! #1 $end z!":  "0:0=b1, 3:0=bz; end 3",
		"#1 $dumpoff x! $end #2 $dumpon 1! $end":    "1:-1=off, 1:0=bx, 2:-1=on, 2:0=b1; end 2",
		"#9223372036854775807":                      "; end 9223372036854775807",
	} {
		d := mustRead(t, strings.NewReader(declarations+body+padding))
		if d.String() != want || d.Truncated {
			t.Errorf("%q: got %q (truncated: %v), want %q", body, d, d.Truncated, want)
		}
	}
}

func TestTimeStampsOfEveryLength(t *testing.T) {
	const digits = "1928374650918273645"
	for n := range len(digits) {
		d := mustRead(t, strings.NewReader(declarations+"#"+strings.Repeat("0", n+1)+"\n#"+digits[:n+1]+"\n"+padding))
		if fmt.Sprint(d.End) != digits[:n+1] {
			t.Errorf("#%s read as %d", digits[:n+1], d.End)
		}
	}
}

func TestNamesAndRanges(t *testing.T) {
	for declaration, want := range map[string]string{
		"wire 8 ! a [7:0]":       "a|[7:0]",
		"wire 8 ! a[0:7]":        "a|[0:7]",
		"wire 8 ! a [ 3 : -4 ]":  "a|[3:-4]",
		"wire 1 ! a [3]":         "a|[3]",
		`wire 1 ! \a[3]`:         "a|[3]",
		"wire 8 ! mem[3]":        "mem[3]|",
		"wire 8 ! mem [3] [7:0]": "mem[3]|[7:0]",
		`wire 8 ! \mem[3] [7:0]`: "mem[3]|[7:0]",
		"wire 8 ! a[1:0][3:0]":   "a|",
		"wire 1 ! a[x]":          "a[x]|",
		"real 1 ! a[2]":          "a[2]|",
		"string 0 ! a[1:50]":     "a|",
		"wire 1 ! Channel 0":     "Channel 0|",
		"wire 1 ! $signal$4":     "$signal$4|",
	} {
		v := mustRead(t, strings.NewReader("$var "+declaration+" $end $enddefinitions $end")).Vars[0]
		if got := v.Name + "|" + v.Range(); got != want {
			t.Errorf("%q: got %q, want %q", declaration, got, want)
		}
	}
}

func TestScopesAndAliases(t *testing.T) {
	d := mustRead(t, strings.NewReader(`VCD info: dumpfile opened
		$scope module $end $scope odd_kind top $end $var wire 1 ! a $end $upscope $end $upscope $end $upscope $end
		$scope module top $end $scope begin g[0] $end $var wire 1 ? b $end $upscope $end $var wire 1 ! c $end #0`))
	var got []string
	for _, v := range d.Vars {
		got = append(got, fmt.Sprint(v.Path(), "=", v.Signal))
	}
	if want := []string{"top.a=0", "top.g[0].b=1", "top.c=0"}; !slices.Equal(got, want) || d.Signals != 2 {
		t.Errorf("got %q and %d signals, want %q and 2", got, d.Signals, want)
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	many := strings.Repeat("1!\n", 100_000) // more than one buffer
	for _, test := range []struct{ text, want string }{
		{"", "line 1: no VCD declarations"},
		{"$scope module a $end\n$var wire 1", "line 2: the dump ends within its declarations"},
		{"$date $end\nwords here", `line 2: "words" where a declaration`},
		{"$timescale 1 lightyear $end", "line 1: bad timescale"},
		{"$var wire 99999999999 ! a $end", "line 1: $var has width"},
		{"$var wire 1 ! a\n$var wire 1 ? b $end", "line 2: the $var before this is incomplete"},
		{strings.Repeat("$scope module a $end\n", 2000), "line 1025: scopes nested past"},
		{declarations + "#10\n" + many + "#9\n" + many, "line 100004: time runs backwards, from #10 to #9"},
		{declarations + "#10\n#9\n", "line 4: time runs backwards"},
		{declarations + "#1.5\n", "line 3: the time stamp \"#1.5\" is not a whole number"},
		{declarations + "#-1\n", "line 3: the time stamp \"#-1\" is not a number"},
		{declarations + "#9223372036854775808\n", "past the limit of 63 bits"},
		{declarations + "#1000000000000000000\n#9999999999999999999\n" + many, "line 4: the time stamp"},
		{declarations + "#10\n#1:\n" + many, "line 4: the time stamp"},
		{declarations + "1?\n" + many, `line 3: no $var declares the code "?"`},
		{declarations + "b102 #\n" + many, `line 3: the vector "b102"`},
		{declarations + "pD 6 0 <0\n", "$dumpports"},
		{declarations + declarations, "line 3: $var after the declarations"},
		{declarations + "b" + strings.Repeat("0", 17<<20), "line 3: a word longer than the limit"},
	} {
		_, err := read(strings.NewReader(test.text))
		if _, ok := errors.AsType[*vcd.SyntaxError](err); !ok || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.60q: got %v, want %q", test.text, err, test.want)
		}
	}
}

func TestEndOfInput(t *testing.T) {
	for _, test := range []struct {
		tail, want string
		truncated  bool
	}{
		{"0!", "100:0=b0; end 100", false},
		{"b1010 #", "100:1=b1010; end 100", false}, // too wide for the signal of code #1
		{"#200", "; end 200", false},
		{"$dumpall $end", "; end 100", false},
		{"b1 #", "100:1=b1; end 100", true},
		{"#20", "; end 100", true},
		{"#", "; end 100", true},
		{"0", "; end 100", true},
		{"b10", "; end 100", true},
		{"b10 ", "; end 100", true},
		{"sa long", "; end 100", true},
		{"$dum", "; end 100", true},
		{"$comment a\n", "; end 100", true},
	} {
		d := mustRead(t, strings.NewReader(declarations+"#100\n"+test.tail))
		if d.String() != test.want || d.Truncated != test.truncated {
			t.Errorf("%q: got %q, truncated %v; want %q, %v", test.tail, d, d.Truncated, test.want, test.truncated)
		}
	}
}

func TestFailingSource(t *testing.T) {
	failing := func(err error) io.Reader {
		return io.MultiReader(strings.NewReader(declarations+"#1 1! 0!"), iotest.ErrReader(err))
	}
	if d := mustRead(t, failing(io.ErrUnexpectedEOF)); d.String() != "1:0=b1; end 1" || !d.Truncated {
		t.Errorf("a cut stream gave %q, truncated %v", d, d.Truncated)
	}
	if _, err := read(failing(io.ErrClosedPipe)); err != io.ErrClosedPipe {
		t.Errorf("got %v, want the source's error", err)
	}
}

func TestSelect(t *testing.T) {
	r, err := vcd.NewReader(strings.NewReader(declarations + "1! b1 # sa long_code $dumpoff #4 0! b0 #" + padding + "#5 1!"))
	if err != nil {
		t.Fatal(err)
	}
	r.Select([]int{1})
	const want = "0:1=b1, 0:-1=off, 4:1=b0; end 5"
	if d, err := drain(r); err != nil || d.String() != want {
		t.Errorf("got %q, %v; want %q", d, err, want)
	}
}

func TestNextDoesNotAllocate(t *testing.T) {
	r, err := vcd.NewReader(strings.NewReader(declarations + strings.Repeat("#1 1! b10 # r1 $end sa long_code\n", 50_000)))
	if err != nil {
		t.Fatal(err)
	}
	allocations := testing.AllocsPerRun(4, func() {
		for range 40_000 {
			if _, err := r.Next(); err != nil {
				t.Fatal(err)
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations a run", allocations)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(declarations + "#12345678900 #12345678901 1! b10xz # r1 $end sa long_code $dumpoff $end" + padding)
	f.Add("$timescale 1.5 ns $end $scope module a $end $var wire 2 ! \\a[1] [0:1] $end #1.0 b1 !")
	f.Fuzz(func(t *testing.T, text string) {
		fast, fastErr := read(strings.NewReader(text))
		slow, slowErr := read(iotest.OneByteReader(strings.NewReader(text)))
		if got, want := fmt.Sprint(fast, fast.Truncated, fastErr), fmt.Sprint(slow, slow.Truncated, slowErr); got != want {
			t.Errorf("fast path: %s\nslow path: %s", got, want)
		}
	})
}
