package hdlbuild

import (
	"slices"
	"strings"
)

// assignment is one target and its value, by token numbers.
type assignment struct {
	name       string // the variable assigned
	target     string // the same with any subscripts
	value, end int    // the value's first token, and the comma or semicolon after it
	z          []int  // literals with z in the value
	continuous bool
	constant   bool // a parameter, which a continuous assignment may use
	inout      bool // the target is an inout of its module
	alone      bool // see isAlone
	module     int
}

func (s *scanned) assignments() (all []assignment) {
	var current assignment
	var inouts []string
	depth, patternDepth, declaringInout := 0, 0, false
	for n, t := range s.tokens {
		switch t.text {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			if depth = max(depth-1, 0); depth < patternDepth {
				patternDepth = 0
			}
		case "endmodule":
			inouts, depth = nil, 0
			current.module++
		case "input", "output", "inout":
			declaringInout = t.text == "inout"
		case "return":
			current.value = n + 1
		case "inside": // what follows are patterns
			patternDepth = depth + 1
		case "=", "<=":
			if depth == 0 && current.value == 0 {
				current.value = n + 1
				current.name, current.target = s.targetBefore(n)
				current.inout = slices.Contains(inouts, current.name)
			}
		case ",", ";", "begin", "end":
			if t.text == "," && depth > 0 {
				break
			}
			if current.value > 0 {
				current.end = n
				all = append(all, current)
			}
			current.value, current.z = 0, nil
			if t.text != "," {
				current, declaringInout = assignment{module: current.module}, false
			}
		default:
			switch {
			case depth == 0 && (t.text == "assign" || slices.Contains(netTypes, t.text)):
				current.continuous = true
				current.alone = s.isAlone(n)
			case depth == 0 && (t.text == "parameter" || t.text == "localparam"):
				current.constant = true
			case declaringInout:
				inouts = append(inouts, t.text)
			case current.value > 0 && patternDepth == 0 && hasZ(t.text) && !s.isCompared(n):
				current.z = append(current.z, n)
			}
		}
	}
	return all
}

// targetBefore returns what is assigned by the = at token n.
func (s *scanned) targetBefore(n int) (name, target string) {
	const longest = 256 // tokens
	for depth, first := 0, n-1; first >= max(n-longest, 0); first-- {
		name = s.at(first)
		target = name + target
		if name == "]" {
			depth++
		} else if name == "[" {
			depth--
		} else if depth == 0 {
			break
		}
	}
	return name, target
}

// isAlone says whether the statement at token n is the whole body of a generate if, for or case, so
// that no other can be put after it.
func (s *scanned) isAlone(n int) bool {
	return slices.Contains([]string{")", ":", "else"}, s.at(n-1))
}

func (s *scanned) isCompared(n int) bool {
	return slices.ContainsFunc([]string{s.at(n - 1), s.at(n + 1)}, func(text string) bool {
		return strings.HasPrefix(text, "==") || strings.HasPrefix(text, "!=")
	})
}

// pullsDown overlooks inputs, such as the key inputs, whose pull-downs meet no z of the design's.
func (s *scanned) pullsDown() bool {
	inputs, declaringInput := map[string]bool{}, false
	for n, t := range s.tokens {
		switch t.text {
		case "input", "output", "inout", ";":
			declaringInput = t.text == "input"
		case "endmodule":
			clear(inputs)
		case "tri0":
			if !declaringInput {
				return true
			}
		case "pulldown":
			open := slices.IndexFunc(s.tokens[n:], func(t token) bool { return t.text == "(" })
			if !inputs[s.at(n+open+1)] {
				return true
			}
		default:
			inputs[t.text] = inputs[t.text] || declaringInput
		}
	}
	return false
}
