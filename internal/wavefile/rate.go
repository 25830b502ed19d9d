package wavefile

import (
	"errors"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
)

const minRate, maxRate = 1, 1e12 // hertz

var (
	rateForm   = regexp.MustCompile(`^([0-9.,e+]+) *([kmg]?)(?:hz)?$`)
	rateScale  = map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
	errTooLong = errors.New("the capture is longer than the limit of 100 days; check its sample rate and its times")
)

// maxTime is 100 days in picoseconds.
const maxTime = 100 * 86400 * 1e12

// parseRate reads a rate as sigrok writes it: "16 MHz", "500 kHz" or a bare number. Zero means unknown.
func parseRate(text string) (hertz float64, ok bool) {
	match := rateForm.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if match == nil {
		return 0, false
	}
	number, err := strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64)
	hertz = math.Round(number * rateScale[match[2]])
	if err != nil || hertz > maxRate {
		return 0, false
	}
	return hertz, true
}

// chooseRate settles the sample rate between the file and the options. It is 0 if neither has one.
func (f *File) chooseRate(stated float64) float64 {
	rate := f.options.SampleRate
	if stated != 0 {
		if rate != 0 && math.Round(rate) != stated {
			f.notef("--sample-rate is not used: the file states %.0f Hz", stated)
		}
		rate = stated
	}
	if rate != 0 {
		f.SamplePeriod = int64(math.Round(1e12 / rate))
	}
	return rate
}

// sampleTime returns when a sample was taken, to the nearest picosecond, so that a period that is
// not whole does not add up to a drift. With no rate it returns the sample's number.
func sampleTime(sample int64, rate float64) (int64, error) {
	if rate == 0 {
		return sample, nil
	}
	if float64(sample)/rate > maxTime/1e12 {
		return 0, errTooLong
	}
	millihertz := uint64(math.Round(rate * 1e3))
	high, low := bits.Mul64(uint64(sample), 1e15)
	time, rest := bits.Div64(high, low, millihertz)
	if 2*rest >= millihertz {
		time++
	}
	return int64(time), nil
}
