package wavefile

import (
	"fmt"
	"math/big"
	"strings"
)

// FormatTicks prints a time exactly, as "1.5us", however long or fine it is. tick is in
// femtoseconds; if it is 0 the time is printed as in a dump, "#15".
func FormatTicks(ticks, tick int64) string {
	if tick == 0 {
		return fmt.Sprint("#", ticks)
	}
	if ticks == 0 {
		return "0s"
	}
	digits := new(big.Int).Mul(big.NewInt(ticks), big.NewInt(tick)).String()
	units := []string{"fs", "ps", "ns", "us", "ms", "s"}
	unit := min((len(digits)-1)/3, len(units)-1)
	point := len(digits) - 3*unit
	return digits[:point] + strings.TrimRight("."+digits[point:], ".0") + units[unit]
}
