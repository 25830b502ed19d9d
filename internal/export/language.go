package export

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/ref"
)

// language spells the parts of a testbench that its template does not hold.
type language interface {
	ending() string
	recipes(job) []Recipe

	// Users' text passes through one of these.
	comment(text string) string
	quote(text string) string
	canName(name string) bool
	name(name string) string
	literal(value string) (string, bool)

	time(ref.Time) string
	integer(uint32) string
	hex(digits string) string
	binary(digits string) string

	declare(*scope, net) error
	// part selects bits of a port, counted from its right end.
	part(port header.Port, low, width int) string
	// sense reads a part as plain logic.
	sense(part string, width int, pulledUp bool) string
	invert(value string) string
	equal(a, b string) string
	never() string
	assign(target, value string) string
	associate(formal, actual string) string
}

// net is a port, or all the elements of a port that is an unpacked array.
type net struct {
	header.Port
	elements []string // as "[3]", in the order declared
	pulledUp bool
}

var (
	simpleName  = regexp.MustCompile(`^[A-Za-z_][\w$]*$`)
	elementName = regexp.MustCompile(`^(.+?)((?:\[-?\d+\])+)$`)
)

// splitElement splits "seg[3]" into "seg" and "[3]".
func splitElement(port string) (name, element string) {
	if m := elementName.FindStringSubmatch(port); m != nil {
		return m[1], m[2]
	}
	return port, ""
}

// declaredIndex turns a place counted from a port's right end into an index of its range.
func declaredIndex(port header.Port, place int) int {
	if port.MSB < port.LSB {
		return port.LSB - place
	}
	return port.LSB + place
}

// printable puts "?" for line breaks, other control characters and anything above highest.
func printable(text string, highest rune) string {
	return strings.Map(func(c rune) rune {
		if c > highest || !unicode.IsPrint(c) {
			return '?'
		}
		return c
	}, text)
}
