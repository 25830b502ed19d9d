package export

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/ref"
)

type verilog struct{}

var (
	escapableName  = regexp.MustCompile("^[!#-_a-~]+$") // preprocessors act on quotes and grave accents even there
	verilogLiteral = regexp.MustCompile(`^("[ !#-\[\]-~]*"|-?\d*'[sS]?[bodhBODH][\da-fA-FxXzZ_]+|'[01]|-?\d[\d_]*(\.\d+)?([eE][-+]?\d+)?)$`)
	// laterKeywords came with SystemVerilog, and are likely enough as names in older code.
	laterKeywords = strings.Fields(`alias assert assume before bind bit break byte checker class clocking const context continue cover
		cross dist do enum expect export extern final global import inside int interface let local logic new null package packed
		priority program property pure rand ref return sequence soft static string strong struct super this type union unique
		until var virtual void weak with`)
	keywords = strings.Fields(`always and assign begin buf case cell config default design disable edge else end event for force fork
		function if include initial inout input instance integer join large library medium module nand nor not or output parameter
		pulldown pullup real reg release repeat signed small table task time tri use wait while wire xnor xor`)
)

func (verilog) ending() string             { return ".v" }
func (verilog) comment(text string) string { return printable(text, unicode.MaxRune) }

func (verilog) quote(text string) string {
	var quoted strings.Builder
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' || c == '`' {
			fmt.Fprintf(&quoted, `\%03o`, c)
		} else {
			quoted.WriteByte(c)
		}
	}
	return `"` + quoted.String() + `"`
}

func (verilog) canName(name string) bool {
	return escapableName.MatchString(name) && !strings.Contains(name, "//") && !strings.Contains(name, "/*")
}

func (verilog) name(name string) string {
	if simpleName.MatchString(name) && !slices.Contains(keywords, name) && !slices.Contains(laterKeywords, name) {
		return name
	}
	return `\` + name + " "
}

func (verilog) literal(value string) (string, bool) {
	if n, err := strconv.ParseInt(value, 0, 64); err == nil {
		if value = strconv.FormatInt(n, 10); n != int64(int32(n)) {
			value = fmt.Sprintf("64'sh%x", uint64(n))
		}
	}
	return value, verilogLiteral.MatchString(value)
}

func (verilog) time(t ref.Time) string {
	if t < 1<<31 {
		return fmt.Sprintf("%d", int64(t))
	}
	return fmt.Sprintf("64'd%d", int64(t))
}

func (verilog) integer(n uint32) string     { return fmt.Sprintf("'h%02X", n) }
func (verilog) hex(digits string) string    { return fmt.Sprintf("%d'h%s", 4*len(digits), digits) }
func (verilog) binary(digits string) string { return fmt.Sprintf("%d'b%s", len(digits), digits) }

func (v verilog) declare(s *scope, n net) error {
	text := "wire "
	if n.pulledUp {
		text = "tri1 "
	}
	if n.MSB != 0 || n.LSB != 0 {
		text += fmt.Sprintf("[%d:%d] ", n.MSB, n.LSB)
	}
	text += v.name(n.Name)
	if n.elements != nil {
		indexes := func(element string) []string { return strings.Split(strings.Trim(element, "[]"), "][") }
		lasts := indexes(n.elements[len(n.elements)-1])
		for dimension, first := range indexes(n.elements[0]) {
			text += fmt.Sprintf(" [%s:%s]", first, lasts[dimension])
		}
	}
	s.Declarations = append(s.Declarations, text+";")
	return nil
}

func (v verilog) part(port header.Port, low, width int) string {
	name, element := splitElement(port.Name)
	switch name = v.name(name) + element; width {
	case port.Width():
		return name
	case 1:
		return fmt.Sprintf("%s[%d]", name, declaredIndex(port, low))
	}
	return fmt.Sprintf("%s[%d:%d]", name, declaredIndex(port, low+width-1), declaredIndex(port, low))
}

func (verilog) sense(part string, _ int, _ bool) string { return part }
func (verilog) invert(value string) string              { return "~" + value }
func (verilog) equal(a, b string) string                { return a + " === " + b }
func (verilog) never() string                           { return "1'b0" }
func (verilog) assign(target, value string) string      { return "assign " + target + " = " + value + ";" }
func (v verilog) associate(formal, actual string) string {
	return "." + v.name(formal) + "(" + actual + ")"
}
