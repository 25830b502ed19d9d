package wavefile_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/internal/wavefile"
)

// contents is all that a File yields. Times are in picoseconds where the tick is known.
type contents struct {
	*wavefile.File
	changes []string
	end     int64
}

func (c contents) String() string {
	return fmt.Sprintf("%s end %d", strings.Join(c.changes, " "), c.end)
}

func read(path string, rate float64) (contents, error) {
	f, err := wavefile.Open(context.Background(), path, wavefile.Options{SampleRate: rate})
	if err != nil {
		return contents{}, err
	}
	defer f.Close()
	scale := max(1, f.Header().Timescale.Femtoseconds()/1000)
	names := map[int]string{}
	for _, v := range f.Header().Vars {
		names[v.Signal] = v.Name
	}
	c := contents{File: f}
	for {
		change, err := f.Next()
		if err == io.EOF {
			c.end = f.Time() * scale
			return c, nil
		}
		if err != nil {
			return c, err
		}
		c.changes = append(c.changes, fmt.Sprintf("%d:%s=%s", change.Time*scale, names[change.Signal], change.Value))
	}
}

func mustRead(t *testing.T, path string, rate float64) contents {
	t.Helper()
	c, err := read(path, rate)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// save writes a file whose name says nothing of its format.
func save[T string | []byte](t *testing.T, data T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "my input")
	if err := os.WriteFile(path, []byte(data), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	w.Write(data)
	w.Close()
	return out.Bytes()
}

func wantError(t *testing.T, path, want string) {
	t.Helper()
	if _, err := read(path, 0); err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want the path and %q", err, want)
	}
}

const (
	smallDump   = "$timescale 1ns $end\n$var wire 1 ! a $end\n$enddefinitions $end\n#0\n0!\n#2\n1!\n#3\n"
	smallResult = "0:a=0 2000:a=1 end 3000"
)

func TestEncodingsOfADump(t *testing.T) {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(smallDump)
	if err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string]string{
		"BOM and CRLF":   "\uFEFF" + strings.ReplaceAll(smallDump, "\n", "\r\n"),
		"UTF-16":         wide,
		"gzip":           string(gzipped([]byte(smallDump))),
		"gzipped UTF-16": string(gzipped([]byte(wide))),
		"log line first": "META samplerate: 1000\n" + smallDump,
	} {
		if c := mustRead(t, save(t, data), 0); c.String() != smallResult || c.IsCapture || c.Truncated() {
			t.Errorf("%s: got %s, capture %v, truncated %v", name, c, c.IsCapture, c.Truncated())
		}
	}
}

func TestCutGzipIsReadUpToTheCut(t *testing.T) {
	for _, format := range []struct {
		head, row string
		rows      int
	}{
		{smallDump, "#%d\n%d!\n", 100}, {smallDump, "#%d\n%d!\n", 5000},
		{"Time [ns],a\n", "%d,%d\n", 100}, {"Time [ns],a\n", "%d,%d\n", 5000},
	} {
		text := []byte(format.head)
		for i := range format.rows {
			text = fmt.Appendf(text, format.row, 10+i*7, i%2)
		}
		packed := gzipped(text)
		whole, cut := mustRead(t, save(t, packed), 0), mustRead(t, save(t, packed[:len(packed)*3/4]), 0)
		if n := len(cut.changes); !cut.Truncated() || n < format.rows/4 || !slices.Equal(cut.changes, whole.changes[:n]) {
			t.Errorf("%s: %d of %d changes, truncated %v", cut.Format, n, len(whole.changes), cut.Truncated())
		}
		packed[len(packed)-6]++ // in the checksum
		wantError(t, save(t, packed), "invalid checksum; the file is damaged")
	}
}

func TestOtherFilesAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		"":                          "the file is empty",
		"GHDLwave\n\x10\x00":        "run ghdl with --vcd",
		"<SALEAE>\x00\x00":          "Saleae's binary export",
		"\x28\xB5\x2F\xFD\x00":      "zstd -dc",
		"\x7FELF\x02\x01\x00\x00":   "binary file of unknown format",
		"module top;\nendmodule\n":  "neither VCD declarations nor rows",
		"PK\x03\x04 and no archive": "the file is damaged",
		smallDump + "#1\n":          ":9: time runs backwards",
	} {
		wantError(t, save(t, data), want)
	}
	wantError(t, t.TempDir(), "this is a folder")
	wantError(t, filepath.Join(t.TempDir(), "absent"), "check the path")
}

func TestFST(t *testing.T) {
	testenv.Need(t, "vcd2fst", "fst2vcd")
	for _, packing := range []string{"--fourpack", "--compress"} {
		path := save(t, smallDump)
		if out, err := exec.Command("vcd2fst", packing, path, path+".fst").CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		data, err := os.ReadFile(path + ".fst")
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range []string{save(t, data), save(t, gzipped(data))} {
			if c := mustRead(t, path, 0); c.String() != smallResult || !strings.HasPrefix(c.Format, "fst") {
				t.Errorf("%s: got %s as %s", packing, c, c.Format)
			}
		}
		wantError(t, save(t, data[:60]), "fst2vcd could not convert")
	}
}

func TestFSTWithoutTheConverter(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	wantError(t, save(t, "\x00\x00\x00\x00\x00\x00\x00\x01\x49\x00"), "this is an FST dump, and fst2vcd is not on PATH")
}

func TestCancelBreaksAWaitingRead(t *testing.T) {
	in, out, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	os.Stdin = in
	go io.WriteString(out, smallDump+strings.Repeat("\n", 10_000))
	ctx, cancel := context.WithCancel(t.Context())
	f, err := wavefile.Open(ctx, "-", wavefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	go cancel()
	for err == nil {
		_, err = f.Next()
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestDumpsFromAnalysersAreCaptures(t *testing.T) {
	c := mustRead(t, save(t, "$version libsigrok 0.5.2 $end $comment\n Acquisition with 1/8 channels at 8 MHz\n$end\n"+smallDump), 0)
	if !c.IsCapture || c.SamplePeriod != 125_000 {
		t.Errorf("capture %v, period %d", c.IsCapture, c.SamplePeriod)
	}
}

func TestTickNeedsARate(t *testing.T) {
	for _, text := range []string{"a,b\n0,1\n1,1\n", strings.TrimPrefix(smallDump, "$timescale 1ns $end")} {
		path := save(t, text)
		if _, err := mustRead(t, path, 0).Tick(); err == nil || !strings.Contains(err.Error(), "--sample-rate") {
			t.Errorf("%q: got %v", text, err)
		}
		if tick, err := mustRead(t, path, 1e12).Tick(); tick != 1000 || err != nil {
			t.Errorf("%q: got %d, %v", text, tick, err)
		}
	}
}

func TestFormatTicks(t *testing.T) {
	for want, time := range map[string][2]int64{
		"#15": {15, 0}, "0s": {0, 1}, "999fs": {999, 1}, "1.05ps": {1050, 1}, "100ns": {10, 1e7}, "20000000s": {2e7, 1e15},
	} {
		if got := wavefile.FormatTicks(time[0], time[1]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
