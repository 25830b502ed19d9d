package hdlbuild

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

func adapted(text string) string {
	source := scan(text)
	var t tristate
	t.note(source)
	return source.edited(t.edits(source))
}

// adaptations are pairs of a text and what Verilator gets; "" if that is the same.
var adaptations = [][2]string{
	{"output do, x; assign do = a; m u(.do(do)); @(do or a)", `output \do , x; assign \do  = a; m u(.\do (\do )); @(\do  or a)`},
	{"do begin end while (a); do x++; while (b); // do;\n$display(\"do;\");", ""},
	{"unique case (a) // synopsys full_case\nq.unique();", "       case (a) // synopsys          \nq.unique();"},
	{"q <= a ? 4'hz : 'z; r = 6'bz0; s = 5'hz; t = 8'b0000_z001;", "q <= a ? 4'hf : '1; r = 6'b111110; s = 5'h1f; t = 8'b00001001;"},
	{"casez (a) 2'b1z: q = 0; 2'bzz: if (a <= 1) q = 1; endcase", ""},
	{"localparam P = 4'b10zz; casez (a) P: q = a inside {(2'b1z), 2'bz0}; endcase", ""},
	{"q = a inside {1} ? 0 : 1'bz; return 2'bzz;", "q = a inside {1} ? 0 : 1'b1; return 2'b11;"},
	{"assign a = e ? 0 : 1'bz;", "assign a = e ? 0 : 1'b1;"},
	{"assign a = e ? 0 : 1'bz; assign b = a === 1'bz;", `assign a = e ? 0 : 1'bz; pullup(\a ); assign b = a === 1'bz;`},
	{"inout a; if (P) assign a = 1'bz;", ""},
	{"pulldown (a); assign a = e ? 1 : 1'bz;", ""},
}

func TestAdapt(t *testing.T) {
	for _, pair := range adaptations {
		want := pair[1]
		if want == "" {
			want = pair[0]
		}
		if got := adapted(pair[0]); got != want {
			t.Errorf("%s\nbecame %s\nwant   %s", pair[0], got, want)
		}
	}
}

func FuzzAdapt(f *testing.F) {
	for _, pair := range adaptations {
		f.Add(pair[0])
	}
	f.Add("inout [1:0] g; assign g[0] = do, g[1] = 'bz; bufif1 b (o, 0, e); /* verilator full_case\n*/")
	f.Fuzz(func(t *testing.T, text string) {
		if got := adapted(text); strings.Count(got, "\n") != strings.Count(text, "\n") {
			t.Errorf("lines moved in %q", got)
		}
	})
}

func TestChooseTop(t *testing.T) {
	for candidates, want := range map[string]string{
		"pt6523 PT6523 tb_pt6523": "pt6523",
		"PT6523 tb_pt6523":        "PT6523",
		"my_Pt6523_top other":     "my_Pt6523_top",
		"pt6523_a pt6523_b":       "",
		"a b":                     "",
	} {
		if got := ChooseTop(strings.Fields(candidates), "pt6523"); got != want {
			t.Errorf("chose %q of %s", got, candidates)
		}
	}
}

func TestFileLists(t *testing.T) {
	dir := writeFiles(t,
		"a.f", "# note\r\n+incdir+${HERE}/x+$(HERE)/y -DA=1 +define+B+C=2 --top-module chip\r\n-F sub/b.f -CFLAGS -O2 $HERE//one.v\r\n",
		"sub/b.f", "two\\ words.v -v cells.v +libext+.vlib -GN=0x10 -DA=3",
		"unset.f", "$NOT_SET_ANYWHERE/a.v",
		"cut.f", "a.v -y",
	)
	t.Setenv("HERE", dir)
	got, err := readOptions(Design{FileLists: in(dir, "a.f")})
	if err != nil {
		t.Fatal(err)
	}
	want := options{
		Design: Design{
			Sources: append(in(dir, "sub/two words.v"), dir+"//one.v"), Top: "chip", IncludeDirs: []string{dir + "/x", dir + "/y"},
			Defines: []string{"B", "C=2", "A=3"}, Parameters: []string{"N=16"},
		},
		libraries: in(dir, "sub/cells.v"), extensions: []string{".vlib"}, ignored: []string{"-CFLAGS"},
	}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(options{})); diff != "" {
		t.Error(diff)
	}
	_, err = readOptions(Design{FileLists: in(dir, "unset.f")})
	wantError(t, err, "unset.f", "NOT_SET_ANYWHERE")
	_, err = readOptions(Design{FileLists: in(dir, "cut.f")})
	wantError(t, err, "cut.f", "-y")
}

// Whichever Verilator is installed, the other format gets no real test.
func TestBothDumpFormats(t *testing.T) {
	fromXML, xmlErr := parseXML([]byte(`<verilator_xml><netlist><module name="chip">
		<var name="P" dtype_id="1"/><var name="ki" dtype_id="1" dir="input"/><var name="seg" dtype_id="2" dir="output"/>
		</module><typetable><basicdtype id="1" name="logic" left="0" right="4"/>
		<unpackarraydtype id="2" sub_dtype_id="3"><range><const name="32'sh0"/><const name="32'shffffffff"/></range></unpackarraydtype>
		<structdtype id="3"><memberdtype id="4" sub_dtype_id="1"/><memberdtype id="5" sub_dtype_id="6"/></structdtype>
		<basicdtype id="6" name="logic"/></typetable></netlist></verilator_xml>`))
	fromJSON, jsonErr := parseJSON([]byte(`{"type":"NETLIST","modulesp":[{"type":"MODULE","name":"chip","stmtsp":[
		{"type":"VAR","name":"P","dtypep":"(A)","direction":"NONE"},{"type":"VAR","name":"ki","dtypep":"(A)","direction":"INPUT"},
		{"type":"VAR","name":"seg","dtypep":"(B)","direction":"OUTPUT"}]}],"miscsp":[{"type":"TYPETABLE","typesp":[
		{"type":"BASICDTYPE","addr":"(A)","dtypep":"(A)","keyword":"logic","range":"0:4"},
		{"type":"UNPACKARRAYDTYPE","addr":"(B)","dtypep":"(B)","declRange":"[0:-1]","refDTypep":"(C)"},
		{"type":"STRUCTDTYPE","addr":"(C)","packed":true,"membersp":[{"type":"MEMBERDTYPE","refDTypep":"(A)"},{"type":"MEMBERDTYPE","dtypep":"(D)"}]},
		{"type":"BASICDTYPE","addr":"(D)","keyword":"logic"}]}]}`))
	if xmlErr != nil || jsonErr != nil {
		t.Fatal(xmlErr, jsonErr)
	}
	want := []guest.Port{{Name: "ki", LSB: 4}, {Name: "seg[-1]", Dir: guest.Output, MSB: 5}, {Name: "seg[0]", Dir: guest.Output, MSB: 5}}
	for _, netlist := range []*node{fromXML, fromJSON} {
		top, err := findTop(netlist)
		if diff := cmp.Diff(want, top.flatPorts()); diff != "" || err != nil || top.name != "chip" {
			t.Error(top.name, err, diff)
		}
	}
}
