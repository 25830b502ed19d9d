package wavefile

import (
	"errors"
	"io"
	"strings"
	"unicode"

	"github.com/lcdcosim/lcdcosim/vcd"
)

const maxChannels = 1024

// rowReader yields a capture's levels, '0' or '1' for each channel, at times that never decrease.
// It may leave out rows that change nothing. The last error is io.EOF, or io.ErrUnexpectedEOF after
// a cut, and comes with the time at which the capture ends.
type rowReader interface {
	readRow(levels []byte) (time int64, err error)
}

// capture turns rows into changes.
type capture struct {
	rows      rowReader
	levels    []byte
	previous  []byte
	skipped   []bool
	channel   int // the next to look at in levels
	change    vcd.Change
	truncated bool
	err       error
}

// startCapture makes f a capture. Its times are picoseconds if timed, and else sample numbers.
func (f *File) startCapture(names []string, timed bool, rows rowReader) {
	f.IsCapture = true
	for _, name := range names {
		name = strings.Join(strings.FieldsFunc(name, unicode.IsControl), " ")
		f.header.Add(vcd.Var{Name: name, Kind: "wire", Width: 1})
	}
	if timed {
		f.header.Timescale, _ = vcd.ParseTimescale("1ps")
	} else {
		f.notef("the capture does not state its sample rate, so its times are only counts; give it with --sample-rate")
	}
	n := len(names)
	f.changes = &capture{rows: rows, levels: make([]byte, n), previous: make([]byte, n), skipped: make([]bool, n), channel: n}
}

func (c *capture) Next() (*vcd.Change, error) {
	for c.err == nil {
		for c.channel < len(c.levels) {
			i := c.channel
			c.channel++
			if c.levels[i] != c.previous[i] {
				c.previous[i] = c.levels[i]
				if !c.skipped[i] {
					c.change.Signal, c.change.Value = i, c.previous[i:i+1:i+1]
					return &c.change, nil
				}
			}
		}
		c.channel = 0
		var time int64
		time, c.err = c.rows.readRow(c.levels)
		c.change.Time = max(c.change.Time, time)
		if errors.Is(c.err, io.ErrUnexpectedEOF) {
			c.truncated, c.err = true, io.EOF
		}
	}
	return nil, c.err
}

func (c *capture) Select(signals []int) {
	for i := range c.skipped {
		c.skipped[i] = true
	}
	for _, signal := range signals {
		c.skipped[signal] = false
	}
}

func (c *capture) Time() int64     { return c.change.Time }
func (c *capture) Truncated() bool { return c.truncated }
