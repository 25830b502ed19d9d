package vcd

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Timescale is the length of a dump's tick. The zero value means that the dump gives none.
type Timescale struct {
	count int64
	unit  int // index into timeUnits
}

var (
	timeUnits     = []string{"fs", "ps", "ns", "us", "ms", "s"}
	timescaleForm = regexp.MustCompile(`^(\d+(?:\.\d*)?) ?([fpnum]?s)(?:ec)?$`)
)

// ParseTimescale reads text such as "1ps", "244 ns" or "62.5ns": any whole number of femtoseconds
// up to 9,000 s.
func ParseTimescale(text string) (Timescale, error) {
	plain := strings.NewReplacer("µ", "u", "μ", "u").Replace(strings.ToLower(strings.TrimSpace(text)))
	if match := timescaleForm.FindStringSubmatch(plain); match != nil {
		count, _ := new(big.Rat).SetString(match[1])
		unit := slices.Index(timeUnits, match[2])
		for ; !count.IsInt() && unit > 0; unit-- {
			count.Mul(count, big.NewRat(1000, 1))
		}
		longest := big.NewRat(9e18/Timescale{1, unit}.Femtoseconds(), 1)
		if count.IsInt() && count.Sign() > 0 && count.Cmp(longest) <= 0 {
			return Timescale{count.Num().Int64(), unit}, nil
		}
	}
	return Timescale{}, fmt.Errorf("bad timescale %.40q; write a number and a unit from fs to s, such as 1ns", text)
}

// Femtoseconds returns the length of a tick, or 0 if the timescale is absent.
func (t Timescale) Femtoseconds() int64 {
	length := t.count
	for range t.unit {
		length *= 1000
	}
	return length
}

// String returns the timescale as "1ps" or "244ns", or "" if it is absent.
func (t Timescale) String() string {
	if t.count == 0 {
		return ""
	}
	return strconv.FormatInt(t.count, 10) + timeUnits[t.unit]
}
