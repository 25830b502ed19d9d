// Package wavetest writes a capture again in each format that logic analysers export, for tests.
package wavetest

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lcdcosim/lcdcosim/vcd"
)

// Capture holds the levels of up to 64 channels.
type Capture struct {
	Names   []string
	Rate    int64 // in hertz
	Rows    []Row // the first is sample 0
	Samples int64 // more than the last row's sample
}

// Row gives the levels from one sample on, with the first channel in bit 0.
type Row struct {
	Sample int64
	Levels uint64
}

// Load reads a VCD of 1-bit signals that start at time 0, taking each tick as a sample.
func Load(t testing.TB, path string) Capture {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader, err := vcd.NewReader(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	c := Capture{Rate: 1e15 / reader.Header().Timescale.Femtoseconds(), Rows: []Row{{}}}
	for _, v := range reader.Header().Vars {
		c.Names = append(c.Names, v.Name)
	}
	for {
		change, err := reader.Next()
		if err == io.EOF {
			c.Samples = reader.Time() + 1
			return c
		}
		if err != nil {
			t.Fatal(err)
		}
		if last := c.Rows[len(c.Rows)-1]; change.Time > last.Sample {
			c.Rows = append(c.Rows, Row{change.Time, last.Levels})
		}
		levels := &c.Rows[len(c.Rows)-1].Levels
		*levels = *levels&^(1<<change.Signal) | uint64(change.Value[0]&1)<<change.Signal
	}
}

// Format is one way to export a capture.
type Format struct {
	File      string // a name for the file, which also serves for a subtest
	NeedsRate bool   // the file counts samples and does not state the rate
	Dense     bool   // the file has a line for every sample, so it suits only short captures
	Encode    func(Capture) []byte
}

// Formats lists the exports of Saleae Logic and sigrok.
var Formats = []Format{
	{File: "logic2.csv", Encode: func(c Capture) []byte {
		return c.table("Time [s]", ",", func(n int64) string { return c.seconds(n, 9) })
	}},
	{File: "logic2_iso.csv", Encode: func(c Capture) []byte {
		start := time.Date(2021, 12, 31, 23, 59, 58, 123456700, time.UTC)
		return c.table("Time [s]", ",", func(n int64) string {
			return start.Add(time.Duration(n * 1e9 / c.Rate)).Format("2006-01-02T15:04:05.000000000-07:00")
		})
	}},
	{File: "logic1_triggered.csv", Encode: func(c Capture) []byte {
		return c.table("Time[s]", ", ", func(n int64) string { return c.seconds(n-c.Samples/3, 15) })
	}},
	{File: "logic1_samples.csv", NeedsRate: true, Encode: func(c Capture) []byte {
		return c.table("Sample", ", ", func(n int64) string { return fmt.Sprint(n) })
	}},
	{File: "spreadsheet.csv", Encode: func(c Capture) []byte {
		text := c.table(`"Time [s]"`, ";", func(n int64) string {
			return strings.Replace(fmt.Sprintf("%.11E", float64(n)/float64(c.Rate)), ".", ",", 1)
		})
		return append([]byte("\uFEFF"), bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))...)
	}},
	{File: "sigrok_dedup.csv", Encode: func(c Capture) []byte {
		unit := int64(1)
		for unit < c.Rate {
			unit *= 1000
		}
		rows := c.table("Time", ",", func(n int64) string { return fmt.Sprint((n + 1) * (unit / c.Rate)) })
		return append(c.sigrokComments(), rows...)
	}},
	{File: "sigrok.csv", Dense: true, Encode: func(c Capture) []byte {
		text := append(c.sigrokComments(), strings.Repeat(",logic", len(c.Names))[1:]+"\n"...)
		return c.appendSamples(text, func(levels uint64) []byte { return append(c.appendCells(nil, ",", levels)[1:], '\n') })
	}},
	{File: "v1.sr", Encode: func(c Capture) []byte { return c.session(1) }},
	{File: "v2.sr", Encode: func(c Capture) []byte { return c.session(2) }},
}

// Write saves c in a temporary folder and returns the path.
func (f Format) Write(t testing.TB, c Capture) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), f.File)
	if err := os.WriteFile(path, f.Encode(c), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func (c Capture) seconds(sample int64, places int) string {
	return fmt.Sprintf("%.*f", places, float64(sample)/float64(c.Rate))
}

// table has a row for each change, and one for the last sample.
func (c Capture) table(label, separator string, timeCell func(sample int64) string) []byte {
	text := []byte(label + separator + strings.Join(c.Names, separator) + "\n")
	write := func(row Row) {
		text = append(c.appendCells(append(text, timeCell(row.Sample)...), separator, row.Levels), '\n')
	}
	for _, row := range c.Rows {
		write(row)
	}
	if last := c.Rows[len(c.Rows)-1]; last.Sample < c.Samples-1 {
		write(Row{c.Samples - 1, last.Levels})
	}
	return text
}

func (c Capture) appendCells(dst []byte, separator string, levels uint64) []byte {
	for channel := range c.Names {
		dst = append(append(dst, separator...), '0'+byte(levels>>channel&1))
	}
	return dst
}

func (c Capture) appendSamples(dst []byte, encode func(levels uint64) []byte) []byte {
	for i, row := range c.Rows {
		end := c.Samples
		if i+1 < len(c.Rows) {
			end = c.Rows[i+1].Sample
		}
		dst = append(dst, bytes.Repeat(encode(row.Levels), int(end-row.Sample))...)
	}
	return dst
}

func (c Capture) sigrokComments() []byte {
	return fmt.Appendf(nil, "; CSV generated by libsigrok 0.5.2\n; Channels (%d/%[1]d): %s\n; Samplerate: %g MHz\n",
		len(c.Names), strings.Join(c.Names, ", "), float64(c.Rate)/1e6)
}

func (c Capture) session(version int) []byte {
	unitSize := (len(c.Names) + 7) / 8
	metadata := fmt.Sprintf("[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\ntotal probes=%d\nsamplerate=%g MHz\n",
		8*unitSize, float64(c.Rate)/1e6)
	for channel, name := range c.Names {
		metadata += fmt.Sprintf("probe%d=%s\n", channel+1, name)
	}
	metadata += fmt.Sprintf("unitsize=%d\n", unitSize)
	samples := c.appendSamples(make([]byte, 0, int(c.Samples)*unitSize), func(levels uint64) (unit []byte) {
		for i := range unitSize {
			unit = append(unit, byte(levels>>(8*i)))
		}
		return unit
	})
	members := []Member{{"version", fmt.Append(nil, version)}}
	if version == 1 {
		return Zip(append(members, Member{"logic-1", samples}, Member{"metadata", []byte(strings.ReplaceAll(metadata, "=", " = "))})...)
	}
	members = append(members, Member{"metadata", []byte(metadata)})
	// A dozen chunks, so that the order of their numbers is not that of their names.
	size := (int(c.Samples)/12 + 1) * unitSize
	for i := 0; i*size < len(samples); i++ {
		members = append(members, Member{fmt.Sprint("logic-1-", i+1), samples[i*size : min((i+1)*size, len(samples))]})
	}
	return Zip(members...)
}

// Member is a file in a zip archive.
type Member struct {
	Name string
	Data []byte
}

// Zip returns an archive of the members.
func Zip(members ...Member) []byte {
	var out bytes.Buffer // never fails, so neither does the archive
	archive := zip.NewWriter(&out)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	for _, member := range members {
		w, _ := archive.Create(member.Name)
		w.Write(member.Data)
	}
	archive.Close()
	return out.Bytes()
}
