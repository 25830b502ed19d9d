package wavefile

import (
	"bytes"
	"strconv"
	"strings"
	"time"
)

// instant is a time too far from zero, or too exact, for a float64 or for picoseconds alone.
type instant struct {
	seconds     int64
	picoseconds int64 // from 0 to a second
}

func (a instant) before(b instant) bool {
	return a.seconds < b.seconds || a.seconds == b.seconds && a.picoseconds < b.picoseconds
}

// parseInstant reads a decimal, with a point or a comma and perhaps an exponent, in units of 10^exponent s.
func parseInstant(cell []byte, exponent int) (at instant, ok bool) {
	negative := len(cell) > 0 && cell[0] == '-'
	if negative || len(cell) > 0 && cell[0] == '+' {
		cell = cell[1:]
	}
	if mark := bytes.IndexAny(cell, "eE"); mark >= 0 {
		more, err := strconv.ParseInt(string(cell[mark+1:]), 10, 8)
		if err != nil {
			return instant{}, false
		}
		cell, exponent = cell[:mark], exponent+int(more)
	}
	point := bytes.IndexAny(cell, ".,")
	if point < 0 {
		point = len(cell)
	}
	place := point + exponent // of the next digit, counting units as 1 and tenths as 0
	for i, c := range cell {
		if i == point {
			continue
		}
		digit := int64(c - '0')
		switch ok = true; {
		case digit > 9 || place > 15 && digit > 0:
			return instant{}, false
		case place > 15:
		case place > 0:
			at.seconds += digit * powersOfTen[place-1]
		case place > -12:
			at.picoseconds += digit * powersOfTen[place+11]
		case place == -12 && digit >= 5:
			at.picoseconds++
		}
		place--
	}
	if negative {
		at = instant{-at.seconds - 1, 1e12 - at.picoseconds}
	}
	return instant{at.seconds + at.picoseconds/1e12, at.picoseconds % 1e12}, ok
}

var powersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14}

func isNumber(cell []byte) bool {
	_, ok := parseInstant(cell, -12)
	return ok
}

func isTime(cell []byte) bool {
	_, isDate := parseDate(cell)
	return isDate || isNumber(cell)
}

// parseWhole reads a whole number, also as a spreadsheet may have written it again: 62.0 or 6.2E+01.
func parseWhole(cell []byte) (int64, bool) {
	if number, err := strconv.ParseInt(string(cell), 10, 60); err == nil {
		return number, true
	}
	at, ok := parseInstant(cell, 0)
	return at.seconds, ok && at.picoseconds == 0
}

// parseDate reads an ISO 8601 date and time, with or without a zone.
func parseDate(cell []byte) (instant, bool) {
	text := strings.Replace(strings.ToUpper(string(cell)), " ", "T", 1)
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05"} {
		if at, err := time.Parse(layout, text); err == nil {
			return instant{at.Unix(), int64(at.Nanosecond()) * 1000}, true
		}
	}
	return instant{}, false
}
