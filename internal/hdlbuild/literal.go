package hdlbuild

import (
	"regexp"
	"strings"
)

// zLiteral matches a number with z bits: its size, sign, base and digits.
var zLiteral = regexp.MustCompile(`^([\d_ \t]*)'(?:([sS]?)([bodhBODH])[ \t]*)?([\da-fA-FxXzZ?_]*[zZ][\da-fA-FxXzZ?_]*)$`)

func hasZ(text string) bool { return strings.Contains(text, "'") && zLiteral.MatchString(text) }

// floating returns a literal with x for its z bits.
var floating = strings.NewReplacer("z", "x", "Z", "x").Replace

// pulledUp returns a literal with ones for its z bits, which include those that a leading z extends to.
func pulledUp(literal string) string {
	parts := zLiteral.FindStringSubmatch(literal)
	size, signed, base, digits := parts[1], parts[2], parts[3], parts[4]
	if base == "" {
		return size + "'1"
	}
	digits = strings.ToLower(strings.ReplaceAll(digits, "_", ""))
	bitsPerDigit := map[string]int{"b": 1, "o": 3, "h": 4}[strings.ToLower(base)]
	if bitsPerDigit == 0 { // a decimal z stands alone
		base, bitsPerDigit = "b", 1
	}
	ones := string("137f"[bitsPerDigit-1])
	if digits[0] == 'z' {
		width := 32
		if size == "" && strings.Trim(digits, "z") == "" {
			return "'1"
		} else if size != "" {
			width = literalWidth(size)
		}
		if missing := width - len(digits)*bitsPerDigit; missing > 0 {
			digits = strings.Repeat(ones, (missing+bitsPerDigit-1)/bitsPerDigit) + digits
		}
		if top := width % bitsPerDigit; top != 0 && len(digits) == width/bitsPerDigit+1 {
			digits = string("137"[top-1]) + digits[1:]
		}
	}
	return size + "'" + signed + base + strings.ReplaceAll(digits, "z", ones)
}

func literalWidth(size string) (width int) {
	const widest = 1 << 16 // Verilator's own limit
	for _, c := range size {
		if c >= '0' && c <= '9' {
			width = min(width*10+int(c-'0'), widest)
		}
	}
	return width
}
