// Package wavefile opens a simulator's dump or a logic analyser's capture, whatever its format, as
// one stream of timed changes.
package wavefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// Options supply what a file leaves out.
type Options struct {
	// SampleRate is in hertz. It serves a capture that states none, and a dump without a timescale.
	SampleRate float64
}

// File is an open dump or capture. A capture has one 1-bit variable a channel, and its ticks are
// picoseconds, or samples if its rate is unknown. Errors name the file, the place and the remedy.
type File struct {
	Name   string // the path, or "standard input"
	Format string // "vcd", "fst", "csv", "saleae-csv", "sigrok-csv" or "sr"; ".gz" follows if compressed

	// IsCapture is true if the file shows that it comes from a logic analyser. A VCD need not show it.
	IsCapture    bool
	SamplePeriod int64    // in picoseconds; 0 if neither the file nor the options say
	Notes        []string // what was assumed or left out, for the user; complete after Open

	ctx      context.Context
	options  Options
	header   vcd.Header
	changes  changeReader
	cleanups []func()
}

type changeReader interface {
	Next() (*vcd.Change, error)
	Select(signals []int)
	Time() int64
	Truncated() bool
}

// Open reads the head of the file at path, or of standard input if path is "-". The format is told
// from the content. Reading stops with ctx's error when ctx ends. The caller must call Close.
func Open(ctx context.Context, path string, options Options) (*File, error) {
	f := &File{Name: path, ctx: ctx, options: options}
	if path == "-" {
		f.Name = "standard input"
	}
	if rate := options.SampleRate; rate != 0 && !(rate >= minRate && rate <= maxRate) {
		return nil, fmt.Errorf("a sample rate of %g Hz is outside the limits of 1 Hz to 1 THz; correct --sample-rate", rate)
	}
	if err := f.open(path); err != nil {
		f.Close()
		return nil, f.describe(err)
	}
	return f, nil
}

// Header returns the file's variables and timescale.
func (f *File) Header() vcd.Header { return f.header }

// Tick returns the length of a tick in femtoseconds, or an error with the remedy if it is unknown.
func (f *File) Tick() (int64, error) {
	switch length := f.header.Timescale.Femtoseconds(); {
	case length != 0:
		return length, nil
	case f.options.SampleRate != 0:
		return int64(math.Round(1e15 / f.options.SampleRate)), nil
	case f.IsCapture:
		return 0, fmt.Errorf("%s: the capture does not state its sample rate; give it, as in --sample-rate 10MHz", f.Name)
	}
	return 0, fmt.Errorf("%s: the dump has no $timescale; add one, or give its ticks a second, as in --sample-rate 1GHz for 1ns", f.Name)
}

// Next is [vcd.Reader.Next]. A capture yields each channel's first level, and then only changes.
func (f *File) Next() (*vcd.Change, error) {
	change, err := f.changes.Next()
	if err != nil && err != io.EOF {
		return nil, f.describe(err)
	}
	return change, err
}

// Select is [vcd.Reader.Select].
func (f *File) Select(signals []int) { f.changes.Select(signals) }

// Time is [vcd.Reader.Time].
func (f *File) Time() int64 { return f.changes.Time() }

// Truncated is [vcd.Reader.Truncated].
func (f *File) Truncated() bool { return f.changes.Truncated() }

// Close releases the file, and ends the converter if one is running. It may be called twice.
func (f *File) Close() {
	for _, cleanup := range slices.Backward(f.cleanups) {
		cleanup()
	}
	f.cleanups = nil
}

func (f *File) onClose(cleanup func()) { f.cleanups = append(f.cleanups, cleanup) }

func (f *File) notef(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

func (f *File) describe(err error) error {
	if f.ctx.Err() != nil {
		return f.ctx.Err()
	}
	if syntax, ok := errors.AsType[*vcd.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d: %s", f.Name, syntax.Line, syntax.Message)
	}
	return fmt.Errorf("%s: %w", f.Name, err)
}

func errorAt(line int, format string, args ...any) error {
	return &vcd.SyntaxError{Line: line, Message: fmt.Sprintf(format, args...)}
}

// OpenAtRate is Open, given the text of --sample-rate, which may be empty.
func OpenAtRate(ctx context.Context, path, sampleRate string) (*File, error) {
	var options Options
	if sampleRate != "" {
		var err error
		if options.SampleRate, err = units.ParseFrequency(sampleRate); err != nil {
			return nil, fmt.Errorf("--sample-rate: %w", err)
		}
	}
	return Open(ctx, path, options)
}
