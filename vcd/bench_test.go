package vcd_test

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// writeClockedDump writes about 200 MB: a clock, a small counter and, now and then, a wide vector.
func writeClockedDump(b *testing.B, path string) {
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	var header vcd.Header
	for i, width := range []int{1, 4, 150} {
		header.Add(vcd.Var{Scope: []string{"tb"}, Name: fmt.Sprint("s", i), Width: width})
	}
	w := vcd.NewWriter(file, header)
	pattern := []byte(strings.Repeat("1101001", 30))
	for half := range int64(9_500_000) {
		time := half * 31_250
		w.WriteUint(time, 0, uint64(half%2))
		if half%8 == 1 {
			w.WriteUint(time, 1, uint64(half/8%16))
		}
		if half%64 == 1 {
			w.Write(vcd.Change{Time: time, Signal: 2, Value: pattern[half%7:][:150]})
		}
	}
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkReader reports how many times as fast as GTKWave's vcd2fst the reader gets through a file.
func BenchmarkReader(b *testing.B) {
	testenv.Need(b, "vcd2fst")
	path := filepath.Join(b.TempDir(), "dump.vcd")
	writeClockedDump(b, path)
	start := time.Now()
	if out, err := exec.Command("vcd2fst", path, path+".fst").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	reference := time.Since(start)

	for b.Loop() {
		b.SetBytes(readFile(b, path))
	}
	b.ReportMetric(reference.Seconds()*float64(b.N)/b.Elapsed().Seconds(), "x-vcd2fst")
}

func readFile(b *testing.B, path string) (size int64) {
	file, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	r, err := vcd.NewReader(file)
	for err == nil {
		_, err = r.Next()
	}
	if err != io.EOF {
		b.Fatal(err)
	}
	size, _ = file.Seek(0, io.SeekCurrent)
	return size
}
