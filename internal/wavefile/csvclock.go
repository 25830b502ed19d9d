package wavefile

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strings"
)

// timeColumn is how a table gives each row's time.
type timeColumn int

const (
	noColumn      timeColumn = iota // each row is a sample
	numberColumn                    // decimals, in some unit of time
	dateColumn                      // ISO 8601
	sampleColumn                    // sample numbers
	roundedColumn                   // sigrok's whole numbers, from which the sample numbers follow
)

// rowClock gives the rows of a table their times.
type rowClock struct {
	column   timeColumn
	rate     float64
	exponent int     // the column's unit is 10^exponent s
	step     float64 // what a roundedColumn adds for each sample
	first    int64   // the value of sample 0 in a sampleColumn or roundedColumn
	origin   instant // time 0 in a numberColumn or dateColumn
	samples  int64   // so far, where rows stand for samples
	time     int64
}

var (
	timeLabel     = regexp.MustCompile(`^(?:t|time.*|samples?|sample ?(?:#|no\.?|number|index)|(?:milli|micro|nano|pico)?seconds)$`)
	unitInLabel   = regexp.MustCompile(`(?:^|[\[(_ /])(s|secs?|seconds|[mnpuµμ]s|(?:milli|micro|nano|pico)seconds)[\])]?$`)
	unitExponents = map[string]int{"ms": -3, "milliseconds": -3, "us": -6, "µs": -6, "μs": -6, "microseconds": -6,
		"ns": -9, "nanoseconds": -9, "ps": -12, "picoseconds": -12}
)

func (h *tableHead) hasTimeColumn() bool {
	width := len(h.rows[0])
	if width == 1 || width == len(h.channels) {
		return false
	}
	label := strings.ToLower(h.label(0))
	return timeLabel.MatchString(label) || h.anyCell(0, func(cell []byte) bool { return parseLevel(cell) == 0 })
}

func (f *File) newRowClock(head *tableHead) (*rowClock, error) {
	c := &rowClock{rate: f.chooseRate(head.rate)}
	if !head.hasTimeColumn() {
		return c, nil
	}
	label, firstCell := strings.ToLower(head.label(0)), head.rows[0][0]
	unit := unitInLabel.FindStringSubmatch(label)
	if unit != nil {
		c.exponent = unitExponents[unit[1]]
	}
	whole := !head.anyCell(0, func(cell []byte) bool {
		_, ok := parseWhole(cell)
		return !ok || !head.sigrok && bytes.ContainsAny(cell, ".,eE")
	})
	first, _ := parseWhole(firstCell)
	date, isDate := parseDate(firstCell)
	stopped := len(head.rows) > 2 && !head.anyCell(0, func(cell []byte) bool { return string(cell) != "0" })

	switch {
	case isDate:
		c.column, c.origin = dateColumn, date
		f.notef("times count from the first row, at %s", firstCell)
	case stopped && head.sigrok:
		return nil, errorAt(head.firstLine, "every time is 0, as sigrok writes when it does not know the sample rate; export without time=true and dedup=true")
	case strings.HasPrefix(label, "sample") && unit == nil:
		c.column, c.first = sampleColumn, min(first, 0)
	case whole && c.rate != 0 && (unit == nil || head.sigrok && strings.HasSuffix(label, "seconds")):
		c.undoRounding(first, unit != nil)
	case whole && unit == nil:
		c.column, c.first = sampleColumn, min(first, 0) // in a unit that only the sample rate can tell
	default:
		c.column = numberColumn
		if whole && head.sigrok {
			f.notef("sigrok rounds the sample period down in its time column; give --sample-rate for exact times")
		}
		// A start before a trigger, or in calendar time, moves to 0. Any other stays as the analyser shows it.
		if start, ok := parseInstant(firstCell, c.exponent); ok && (start.before(instant{}) || start.seconds > 1e6) {
			c.origin = start
			f.notef("times count from the first row, at %s", firstCell)
		}
	}
	if c.column == sampleColumn && c.first < 0 {
		f.notef("times count from the first row, at %s", firstCell)
	}
	return c, nil
}

// undoRounding prepares for sigrok's time column, whose unit is the largest of s, ms, µs... that
// is no longer than the sample period. libsigrok 0.5 rounds the period down and adds it up, starting
// at one period, which runs 1.6% slow at 24 MHz. Later versions start at 0 and round each time down.
func (c *rowClock) undoRounding(first int64, unitKnown bool) {
	for !unitKnown && math.Pow10(-c.exponent) < c.rate {
		c.exponent -= 3
	}
	c.column, c.step = roundedColumn, math.Pow10(-c.exponent)/c.rate
	if period := int64(c.step); period > 0 && first == period {
		c.step, c.first = float64(period), period
	}
}

func (c *rowClock) hasColumn() bool { return c.column != noColumn }

// timed reports whether the times are picoseconds, and not mere counts.
func (c *rowClock) timed() bool {
	return c.rate != 0 || c.column == numberColumn || c.column == dateColumn
}

// advance returns the time of the row that starts with cell.
func (c *rowClock) advance(cell []byte) (time int64, err error) {
	if c.column == numberColumn || c.column == dateColumn {
		time, err = c.instantTime(cell)
	} else {
		time, err = c.countedTime(cell)
	}
	if err != nil {
		return 0, err
	}
	if time < c.time {
		return 0, fmt.Errorf("time runs backwards, to %.40s; sort the rows by time, or export the capture again", cell)
	}
	c.time = time
	return time, nil
}

func (c *rowClock) instantTime(cell []byte) (int64, error) {
	at, ok := parseInstant(cell, c.exponent)
	if c.column == dateColumn {
		at, ok = parseDate(cell)
	}
	switch {
	case !ok:
		return 0, fmt.Errorf("%.40q is not a time; remove the row, or export the capture again", cell)
	case at.before(c.origin):
		return -1, nil
	case at.seconds-c.origin.seconds > maxTime/1e12:
		return 0, errTooLong
	}
	return (at.seconds-c.origin.seconds)*1e12 + at.picoseconds - c.origin.picoseconds, nil
}

func (c *rowClock) countedTime(cell []byte) (int64, error) {
	sample := c.samples
	if c.hasColumn() {
		count, ok := parseWhole(cell)
		if !ok {
			return 0, fmt.Errorf("%.40q is not a whole number like the times before it; name the unit in the header, as in Time [s]", cell)
		}
		if sample = count - c.first; sample < 0 {
			return -1, nil
		}
	}
	if c.column == roundedColumn {
		// The first sample not before the rounded time; the slack covers the division's own error.
		exact := math.Ceil(float64(sample)/c.step - 1e-4)
		if exact/c.rate > maxTime/1e12 {
			return 0, errTooLong
		}
		sample = int64(exact)
	}
	c.samples = sample + 1
	return sampleTime(sample, c.rate)
}

// end returns when the capture ends: as sigrok has it, after the last sample's period.
func (c *rowClock) end() int64 {
	if c.column == noColumn || c.column == roundedColumn {
		if time, err := sampleTime(c.samples, c.rate); err == nil {
			return time
		}
	}
	return c.time
}
