package header

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// constants evaluates the whole-number expressions in ranges. A parameter is read only if a range needs it.
type constants struct {
	declared, overrides map[string]tokens
	work                int
}

// bounds evaluates a port's range.
func (c *constants) bounds(port token, left, right tokens) (msb, lsb int, err error) {
	msb, leftOK := c.evaluate(left, 0)
	lsb, rightOK := c.evaluate(right, 0)
	if !leftOK || !rightOK {
		return 0, 0, port.errorf("cannot work out the range of port %s; write it with numbers and parameters of the same header", port.spelling())
	}
	if max(msb-lsb, lsb-msb) >= maxWidth {
		return 0, 0, port.errorf("port %s is past the limit of %d bits; check its range", port.spelling(), maxWidth)
	}
	return msb, lsb, nil
}

var operatorsByPrecedence = [][]string{{"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}, {"**"}}

func (c *constants) evaluate(ts tokens, depth int) (value int, ok bool) {
	if c.work += len(ts); len(ts) == 0 || depth > maxDepth || c.work > maxWork {
		return 0, false
	}
	for _, operators := range operatorsByPrecedence {
		if n := lastOperator(ts, operators); n > 0 {
			left, leftOK := c.evaluate(ts[:n], depth+1)
			right, rightOK := c.evaluate(ts[n+1:], depth+1)
			result := apply(float64(left), ts[n].text, float64(right))
			return int(result), leftOK && rightOK && math.Abs(result) <= math.MaxInt32
		}
	}
	switch {
	case ts.is(0, "-"):
		value, ok = c.evaluate(ts[1:], depth+1)
		return -value, ok
	case ts.is(0, "$clog2"):
		value, ok = c.evaluate(ts[1:], depth+1)
		return bits.Len(uint(max(value-1, 0))), ok
	case ts.is(0, "("):
		inside, after := ts.bracketed()
		value, ok = c.evaluate(inside, depth+1)
		return value, ok && len(after) == 0
	case len(ts) > 1:
		return 0, false
	case c.overrides[ts[0].text] != nil:
		return c.evaluate(c.overrides[ts[0].text], depth+1)
	case ts[0].isName():
		return c.evaluate(c.declared[ts[0].text], depth+1)
	}
	return number(ts[0].text)
}

// lastOperator finds the last binary one outside brackets, or returns 0.
func lastOperator(ts tokens, operators []string) (last int) {
	for n := ts.index(operators...); n < len(ts); n += 1 + ts[n+1:].index(operators...) {
		if n > 0 && !slices.ContainsFunc(operatorsByPrecedence, func(level []string) bool { return ts.is(n-1, level...) }) {
			last = n
		}
	}
	return last
}

// apply uses floats, in which an overflow or a division by zero shows in the result.
func apply(left float64, operator string, right float64) float64 {
	switch operator {
	case "<<":
		return left * math.Pow(2, right)
	case ">>":
		return left / math.Pow(2, right)
	case "+":
		return left + right
	case "-":
		return left - right
	case "*":
		return left * right
	case "/":
		return left / right
	case "%":
		return math.Mod(left, right)
	}
	return math.Pow(left, right)
}

func number(text string) (int, bool) {
	digits, base := strings.ToLower(strings.ReplaceAll(text, "_", "")), 10
	if _, based, ok := strings.Cut(digits, "'"); ok && len(based) > 1 {
		based = strings.TrimPrefix(based, "s")
		digits, base = strings.TrimSpace(based[1:]), map[byte]int{'b': 2, 'o': 8, 'd': 10, 'h': 16}[based[0]]
	}
	value, err := strconv.ParseInt(digits, base, 32)
	return int(value), err == nil
}
