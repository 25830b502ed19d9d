package pinmap

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	maxExpressionDepth = 16
	maxExpressionBits  = 1 << 16
)

var (
	braces   = regexp.MustCompile(`\{(\d{1,4})\.\.(\d{1,4})\}`)
	call     = regexp.MustCompile(`(?i)^(reverse|planes)\s*\((.*)\)$`)
	selector = regexp.MustCompile(`^(.*?)\s*\[\s*(-?\d{1,9})\s*(?::\s*(-?\d{1,9})\s*)?\]$`)
)

// evaluator turns an expression into bits: the first pin first, and each pin's lowest bit first.
type evaluator struct {
	ports    []Port
	pinWidth int
}

func (e evaluator) list(text string, depth int) ([]Bit, error) {
	terms, err := e.terms(text, depth)
	return slices.Concat(terms...), err
}

func (e evaluator) terms(text string, depth int) (terms [][]Bit, err error) {
	if depth > maxExpressionDepth {
		return nil, fmt.Errorf("nested deeper than the limit of %d; simplify it", maxExpressionDepth)
	}
	total := 0
	for _, term := range splitTerms(text) {
		bits, err := e.term(strings.TrimSpace(term), depth+1)
		if err != nil {
			return nil, err
		}
		if terms, total = append(terms, bits), total+len(bits); total > maxExpressionBits {
			return nil, fmt.Errorf("past the limit of %d bits; name only the pins' own", maxExpressionBits)
		}
	}
	return terms, nil
}

// splitTerms splits at the commas outside parentheses.
func splitTerms(text string) (terms []string) {
	open, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(':
			open++
		case c == ')':
			open--
		case c == ',' && open == 0:
			terms, start = append(terms, text[start:i]), i+1
		}
	}
	return append(terms, text[start:])
}

func (e evaluator) term(text string, depth int) ([]Bit, error) {
	if port := e.find(text); port >= 0 {
		return e.whole(port), nil
	}
	if strings.HasPrefix(text, "!") || strings.HasPrefix(text, "~") {
		bits, err := e.list(text[1:], depth)
		for i := range bits {
			bits[i].Invert = !bits[i].Invert
		}
		return bits, err
	}
	if m := call.FindStringSubmatch(text); m != nil {
		if strings.EqualFold(m[1], "planes") {
			return e.planes(m[2], depth)
		}
		bits, err := e.list(m[2], depth)
		return reverseGroups(bits, e.pinWidth), err
	}
	if at := braces.FindStringSubmatchIndex(text); at != nil {
		var names []string
		digits := text[at[2]:at[3]]
		for _, n := range between(number(digits), number(text[at[4]:at[5]])) {
			padding := 0
			if digits[0] == '0' {
				padding = len(digits)
			}
			names = append(names, fmt.Sprintf("%s%0*d%s", text[:at[0]], padding, n, text[at[1]:]))
		}
		return e.list(strings.Join(names, ","), depth)
	}
	if m := selector.FindStringSubmatch(text); m != nil {
		if port := e.find(m[1]); port >= 0 {
			return e.slice(port, m[2], m[3])
		}
	}
	if elements := e.elements(text); len(elements) > 0 {
		return elements, nil
	}
	return nil, fmt.Errorf("there is nothing named %q; use one of %s", text, PortNames(e.ports))
}

func (e evaluator) planes(text string, depth int) ([]Bit, error) {
	planes, err := evaluator{e.ports, 1}.terms(text, depth)
	if err != nil {
		return nil, err
	}
	if len(planes) != e.pinWidth {
		return nil, fmt.Errorf("planes() has %d vectors, but a level code has %d bits; make them agree, if need be under [levels]", len(planes), e.pinWidth)
	}
	var bits []Bit
	for pin := range planes[0] {
		for _, plane := range slices.Backward(planes) {
			if len(plane) != len(planes[0]) {
				return nil, errors.New("the vectors of planes() differ in width; slice them to one bit a pin")
			}
			bits = append(bits, plane[pin])
		}
	}
	return bits, nil
}

var channelName = regexp.MustCompile(`(?i)^(?:d|ch|channel)? ?(\d+)$`)

// find returns the port of that name, or else the only one that differs in letter case or, as
// D3 does from "Channel 3", in how an analyser names its channels; or -1.
func (e evaluator) find(name string) int {
	channel := channelName.FindStringSubmatch(name)
	for _, same := range []func(string) bool{
		func(port string) bool { return port == name },
		func(port string) bool { return strings.EqualFold(port, name) },
		func(port string) bool {
			other := channelName.FindStringSubmatch(port)
			return channel != nil && other != nil && channel[1] == other[1]
		},
	} {
		if found := filterPorts(e.ports, func(p Port) bool { return same(p.Name) }); len(found) == 1 {
			return found[0]
		}
	}
	return -1
}

func filterPorts(ports []Port, keep func(Port) bool) (indexes []int) {
	for i, port := range ports {
		if keep(port) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// whole returns a port's bits from its lowest index up, whichever way its range runs. One that holds
// a single value, such as a level code, is a number, and so has its high bit on the left.
func (e evaluator) whole(port int) []Bit {
	p := e.ports[port]
	bits := make([]Bit, p.Width())
	for i := range bits {
		bits[i] = Bit{Port: port, Index: i}
	}
	switch {
	case len(bits) == e.pinWidth:
		return bits
	case p.RisingElement > 0:
		return reverseGroups(bits, p.RisingElement)
	case p.MSB < p.LSB:
		return reverseGroups(bits, 1)
	}
	return bits
}

func reverseGroups(bits []Bit, width int) []Bit {
	groups := slices.Collect(slices.Chunk(bits, width))
	slices.Reverse(groups)
	return slices.Concat(groups...)
}

// elements returns the bits of an unpacked array, from its lowest element up.
func (e evaluator) elements(name string) (bits []Bit) {
	ports := filterPorts(e.ports, func(p Port) bool { base, isElement := arrayName(p.Name); return isElement && base == name })
	index := func(port int) int { return number(selector.FindStringSubmatch(e.ports[port].Name)[2]) }
	slices.SortFunc(ports, func(a, b int) int { return index(a) - index(b) })
	for _, port := range ports {
		bits = append(bits, e.whole(port)...)
	}
	return bits
}

// arrayName returns "seg" for the element "seg[3]", and any other name as it is.
func arrayName(name string) (string, bool) {
	if strings.HasSuffix(name, "]") {
		if m := selector.FindStringSubmatch(name); m != nil {
			return m[1], true
		}
	}
	return name, false
}

func (e evaluator) slice(port int, left, right string) (bits []Bit, err error) {
	p := e.ports[port]
	if right == "" {
		right = left
	}
	for _, end := range []int{number(left), number(right)} {
		if end < min(p.MSB, p.LSB) || end > max(p.MSB, p.LSB) {
			return nil, fmt.Errorf("%s has no bit %d; stay within [%d:%d]", p.Name, end, p.MSB, p.LSB)
		}
	}
	for _, index := range between(number(right), number(left)) {
		bits = append(bits, Bit{Port: port, Index: max(index-p.LSB, p.LSB-index)})
	}
	return bits, nil
}

// between counts from first to last, up or down.
func between(first, last int) (numbers []int) {
	for n := min(first, last); n <= max(first, last); n++ {
		numbers = append(numbers, n)
	}
	if first > last {
		slices.Reverse(numbers)
	}
	return numbers
}

// number reads digits that a pattern has already vetted.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// PortNames lists ports for a message.
func PortNames(ports []Port) string {
	const most = 24
	var names []string
	for _, port := range ports {
		if name, _ := arrayName(port.Name); len(names) <= most && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > most {
		names[most] = "..."
	}
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}
