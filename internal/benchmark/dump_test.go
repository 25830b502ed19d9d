package benchmark

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

const dumpSize = 200e6

// dumpStep keeps glass, bus and keys all at work.
const dumpStep = "flip all\nwrite\npress KD9\nwait request\nrelease all\nread\nwait 20 frames"

// dumper makes real Verilator dumps of a bundled clone, through `cosim export`.
type dumper struct{ dir, cosim string }

func (d dumper) dump(b *testing.B, repeats int) (size float64) {
	writeFile(b, filepath.Join(d.dir, "load.tb"), fmt.Appendf(nil, "power on\nshow random 1\nrepeat %d\n%s\nend\n", repeats, dumpStep))
	rtl := must(filepath.Glob(testenv.Root(b, "hdl", "*.v")))(b)
	command(b, d.dir, d.cosim, append([]string{"export", "--chip", "pt6530", "--bench", "load.tb", "-o", "tb.v", "--vcd", "dump.vcd"}, rtl...)...)
	command(b, d.dir, "verilator", append([]string{"--binary", "--timing", "--trace", "-j", "2", "-Wno-fatal", "--top-module", "cosim_tb", "tb.v"}, rtl...)...)
	command(b, d.dir, filepath.Join(d.dir, "obj_dir", "Vcosim_tb"))
	return float64(must(os.Stat(filepath.Join(d.dir, "dump.vcd")))(b).Size())
}

// lengthen plays the dump so many times over, with a gap between the copies.
func (d dumper) lengthen(b *testing.B, times int) (size float64) {
	path := filepath.Join(d.dir, "dump.vcd")
	const endOfHeader = "$enddefinitions $end"
	header, body, _ := strings.Cut(string(must(os.ReadFile(path))(b)), endOfHeader)
	err := atomicfile.Write(path, func(w io.Writer) error {
		io.WriteString(w, header+endOfHeader)
		var offset, now int64
		for range times {
			for line := range strings.Lines(body) {
				if ticks, isTime := strings.CutPrefix(line, "#"); isTime {
					now = offset + must(strconv.ParseInt(strings.TrimSpace(ticks), 10, 64))(b)
					line = "#" + strconv.FormatInt(now, 10) + "\n"
				}
				io.WriteString(w, line)
			}
			offset = now + 2
			fmt.Fprintf(w, "#%d\n$dumpoff $end\n#%d\n$dumpon $end\n", now+1, offset)
		}
		return nil // the buffer keeps any error for the flush
	})
	if err != nil {
		b.Fatal(err)
	}
	return float64(must(os.Stat(path))(b).Size())
}

// measure returns a command's best time, and its peak memory in MB. GNU time reads the peak, because a
// child of this process would be charged with the parent's.
func (d dumper) measure(b *testing.B, rounds int, args ...string) (seconds, megabytes float64) {
	seconds = math.Inf(1)
	for range rounds {
		_, took := command(b, d.dir, "time", append([]string{"-o", "peak", "-f", "%M"}, args...)...)
		kilobytes := must(strconv.ParseFloat(strings.TrimSpace(string(must(os.ReadFile(filepath.Join(d.dir, "peak")))(b))), 64))(b)
		seconds, megabytes = min(seconds, took.Seconds()), max(megabytes, kilobytes*1024/1e6)
	}
	return seconds, megabytes
}

func BenchmarkDump(b *testing.B) {
	testenv.Need(b, "verilator", "vcd2fst", "time", "make", "g++")
	dir := b.TempDir()
	d := dumper{dir, filepath.Join(dir, "cosim")}
	command(b, testenv.Root(b), "go", "build", "-o", d.cosim, "./cmd/cosim")
	const trial = 20
	repeats := int(math.Ceil(trial * dumpSize / d.dump(b, trial)))
	size := d.dump(b, repeats)
	for _, length := range []struct{ times, rounds int }{{1, 3}, {10, 1}} {
		if length.times > 1 {
			size = d.lengthen(b, length.times)
		}
		rival, _ := d.measure(b, length.rounds, "vcd2fst", "dump.vcd", "dump.fst")
		for _, args := range [][]string{{"info"}, {"check", "--chip", "pt6530"}} {
			b.Run(fmt.Sprintf("%s/%.0fMB", args[0], size/1e6), func(b *testing.B) {
				seconds, megabytes := d.measure(b, length.rounds, append(append([]string{d.cosim}, args...), "dump.vcd")...)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(rival/seconds, "x-vcd2fst")
				b.ReportMetric(megabytes, "MB-peak")
			})
		}
	}
}
