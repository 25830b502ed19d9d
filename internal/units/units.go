// Package units reads and prints times and frequencies as engineers write them.
package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Split separates "1.5 us" into its number and its unit, in lower case. The number is finite and not negative.
func Split(text string) (value float64, unit string, ok bool) {
	text = strings.TrimSpace(text)
	end := len(text)
	for end > 0 && (text[end-1] < '0' || text[end-1] > '9') && text[end-1] != '.' {
		end--
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(text[:end], "_", ""), 64)
	return value, strings.ToLower(strings.TrimSpace(text[end:])), err == nil && value >= 0
}

var picosecondsIn = map[string]float64{
	"fs": 1e-3, "ps": 1, "ns": 1e3, "us": 1e6, "µs": 1e6, "μs": 1e6, "ms": 1e9, "s": 1e12,
}

// ParseDuration reads a time such as "1.5us" and returns picoseconds.
func ParseDuration(text string) (int64, error) {
	value, unit, ok := Split(text)
	scale, known := picosecondsIn[unit]
	if ok && value == 0 && unit == "" {
		return 0, nil
	}
	if !ok || !known {
		return 0, fmt.Errorf("%q is not a time; write a number and ps, ns, us, ms or s, as in 1.5us", text)
	}
	if value*scale > 1e18 {
		return 0, fmt.Errorf("%q is past the limit of 1000000s; use a shorter time", text)
	}
	return int64(math.Round(value * scale)), nil
}

var hertzIn = map[string]float64{"": 1, "hz": 1, "k": 1e3, "khz": 1e3, "m": 1e6, "mhz": 1e6, "g": 1e9, "ghz": 1e9}

// ParseFrequency reads a frequency such as "38kHz" and returns hertz.
func ParseFrequency(text string) (float64, error) {
	value, unit, ok := Split(text)
	hertz := value * hertzIn[unit]
	if !ok || hertz < 1 || hertz > 100e9 {
		return 0, fmt.Errorf("%q is not a frequency from 1Hz to 100GHz; write a number and Hz, kHz or MHz, as in 38kHz", text)
	}
	return hertz, nil
}

// FormatTime prints picoseconds in the largest unit that keeps a whole part, to the nanosecond at least.
func FormatTime(picoseconds int64) string {
	for _, unit := range []struct {
		name     string
		size     float64
		decimals int
	}{{"s", 1e12, 9}, {"ms", 1e9, 6}, {"us", 1e6, 3}, {"ns", 1e3, 3}} {
		if value := float64(picoseconds) / unit.size; math.Abs(value) >= 1 {
			return trimmed(value, unit.decimals) + unit.name
		}
	}
	return strconv.FormatInt(picoseconds, 10) + "ps"
}

// FormatFrequency prints hertz as "38.8 kHz".
func FormatFrequency(hertz float64) string {
	if hertz >= 1e6 {
		return trimmed(hertz/1e6, 3) + " MHz"
	}
	return trimmed(hertz/1e3, 1) + " kHz"
}

func trimmed(value float64, decimals int) string {
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', decimals, 64), "0"), ".")
}

// Ranges prints ascending numbers as "D1 D5 D9-12".
func Ranges(prefix string, numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); {
		last := i
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := prefix + strconv.Itoa(numbers[i])
		if last > i {
			part += "-" + strconv.Itoa(numbers[last])
		}
		parts = append(parts, part)
		i = last + 1
	}
	return strings.Join(parts, " ")
}

// ParseRange reads "D9-12", "D9-D12" or "D9", in any letter case. The prefix may be left out.
func ParseRange(prefix, text string) (first, last int, ok bool) {
	from, to, isRange := strings.Cut(strings.ToUpper(text), "-")
	if !isRange {
		to = from
	}
	first, firstErr := strconv.Atoi(strings.TrimPrefix(from, prefix))
	last, lastErr := strconv.Atoi(strings.TrimPrefix(to, prefix))
	return first, last, firstErr == nil && lastErr == nil && first <= last
}

// Count prints "1 test" or "1,234 tests".
func Count[N int | int64](n N, noun string) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}
