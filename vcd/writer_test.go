package vcd_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/vcd"
)

const awkwardText = "a \"b\"\\n\n$end µ"

func awkwardDump(t *testing.T) []byte {
	timescale, err := vcd.ParseTimescale("10 ns")
	if err != nil {
		t.Fatal(err)
	}
	header := vcd.Header{Timescale: timescale, Comment: "no $end here"}
	bit := header.Add(vcd.Var{Scope: []string{"top", "a test"}, Name: "$end", Width: 1})
	wide := header.Add(vcd.Var{Scope: []string{"top"}, Name: "two\nlines", Width: 70, MSB: 69, HasRange: true})
	level := header.Add(vcd.Var{Scope: []string{"top"}, Name: "$level", Kind: "real"})
	text := header.Add(vcd.Var{Scope: []string{"top"}, Name: "text", Kind: "string"})
	var out bytes.Buffer
	w := vcd.NewWriter(&out, header)
	w.WriteUint(0, bit, 1)
	w.Write(vcd.Change{Time: 5e9, Signal: wide, Value: []byte(strings.Repeat("10xz1", 14))})
	w.WriteReal(6e9, level, -0.25)
	w.WriteString(7e9, text, awkwardText)
	w.Advance(8e9)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func checkAwkwardDump(t *testing.T, text []byte) {
	d := mustRead(t, bytes.NewReader(text))
	var paths []string
	for _, v := range d.Vars {
		paths = append(paths, v.Path()+v.Range())
	}
	if want := []string{"top.a_test._end", "top.two_lines[69:0]", "top.$level", "top.text"}; !slices.Equal(paths, want) {
		t.Errorf("got %q, want %q", paths, want)
	}
	for _, want := range []string{"0:0=b1", "5000000000:1=b" + strings.Repeat("10xz1", 14), "6000000000:2=r-0.25"} {
		if !slices.Contains(d.Changes, want) {
			t.Errorf("no %s in %s", want, d)
		}
	}
	last := vcd.Unescape([]byte(d.Changes[len(d.Changes)-1]))
	if last != "7000000000:3=s"+awkwardText || d.End != 8e9 || d.Timescale.String() != "10ns" {
		t.Errorf("got %q, ending at %d in %s", last, d.End, d.Timescale)
	}
}

func TestWriterKeepsTextAsText(t *testing.T) { checkAwkwardDump(t, awkwardDump(t)) }

func TestGTKWaveReadsTheWriter(t *testing.T) {
	testenv.Need(t, "vcd2fst", "fst2vcd")
	path := filepath.Join(t.TempDir(), "dump.vcd")
	if err := os.WriteFile(path, awkwardDump(t), 0o666); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("vcd2fst", path, path+".fst").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	text, err := exec.Command("fst2vcd", path+".fst").Output()
	if err != nil {
		t.Fatal(err)
	}
	checkAwkwardDump(t, text)
}

func TestManySignalsKeepTheirCodes(t *testing.T) {
	var header vcd.Header
	for i := range 20_000 {
		header.Add(vcd.Var{Name: fmt.Sprint("s", i), Width: 16})
	}
	var out bytes.Buffer
	w := vcd.NewWriter(&out, header)
	var want []string
	for i := range header.Signals {
		w.WriteUint(0, i, uint64(i))
		want = append(want, fmt.Sprintf("0:%d=b%[1]b", i))
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(mustRead(t, &out).Changes, want) {
		t.Error("values came back under other signals")
	}
}

func TestWriterRefusesMisuse(t *testing.T) {
	for want, misuse := range map[string]func(*vcd.Writer){
		"time runs backwards":      func(w *vcd.Writer) { w.Advance(2); w.WriteUint(1, 0, 0) },
		"signal 1 is not declared": func(w *vcd.Writer) { w.WriteUint(0, 1, 0) },
		"is not a value for a":     func(w *vcd.Writer) { w.Write(vcd.Change{Value: []byte("2")}) },
	} {
		var header vcd.Header
		header.Add(vcd.Var{Name: "a", Width: 1})
		w := vcd.NewWriter(io.Discard, header)
		misuse(w)
		if err := w.Flush(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
