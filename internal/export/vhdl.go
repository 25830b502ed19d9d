package export

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/ref"
)

type vhdl struct{}

var (
	vhdlName    = regexp.MustCompile(`^(?:[A-Za-z](?:_?[A-Za-z\d])*|\\[ -\[\]-~]+\\)$`)
	vhdlLiteral = regexp.MustCompile(`^(?:[bBoOxX]?"[ !#-~]*"|'[ -~]'|[A-Za-z]\w*|\d+#[\da-fA-F_]+#|-?\d[\d_]*(?:\.\d+)?(?:[eE][-+]?\d+)?(?: [a-z]+)?)$`)
)

func (vhdl) ending() string                      { return ".vhd" }
func (vhdl) comment(text string) string          { return printable(text, '~') }
func (vhdl) canName(name string) bool            { return vhdlName.MatchString(name) }
func (vhdl) name(name string) string             { return name }
func (vhdl) literal(value string) (string, bool) { return value, vhdlLiteral.MatchString(value) }

func (vhdl) quote(text string) string {
	return `"` + strings.ReplaceAll(printable(text, '~'), `"`, `""`) + `"`
}

// time keeps each number within 32 bits.
func (vhdl) time(t ref.Time) string {
	switch {
	case t >= 1<<31:
		return fmt.Sprintf("%d ms + %d ps", int64(t/ref.Millisecond), int64(t%ref.Millisecond))
	case t%ref.Nanosecond == 0:
		return fmt.Sprintf("%d ns", int64(t/ref.Nanosecond))
	}
	return fmt.Sprintf("%d ps", int64(t))
}

func (vhdl) integer(n uint32) string  { return fmt.Sprintf("16#%02X#", n) }
func (vhdl) hex(digits string) string { return `x"` + digits + `"` }

func (vhdl) binary(digits string) string {
	if len(digits) == 1 {
		return "'" + digits + "'"
	}
	return `"` + digits + `"`
}

func isVector(port header.Port) bool { return port.VectorType != "" || port.Width() > 1 }

func vhdlRange(left, right int) string {
	if left < right {
		return fmt.Sprintf("(%d to %d)", left, right)
	}
	return fmt.Sprintf("(%d downto %d)", left, right)
}

func (v vhdl) declare(s *scope, n net) error {
	if n.elements != nil {
		return fmt.Errorf("port %s is an unpacked array, which VHDL cannot connect to; use --lang verilog", n.Name)
	}
	kind, weak := "std_logic", "'H'"
	if isVector(n.Port) {
		kind, weak = cmp.Or(n.VectorType, "std_logic_vector")+vhdlRange(n.MSB, n.LSB), "(others => 'H')"
	}
	s.Declarations = append(s.Declarations, fmt.Sprintf("signal %s : %s;", n.Name, kind))
	// An unresolved signal takes no second driver, so there sense has to stand in for the pull-up.
	if n.pulledUp && n.Dir == pinmap.InOut && n.VectorType != "std_ulogic_vector" {
		s.Statements = append(s.Statements, v.assign(n.Name, weak))
	}
	return nil
}

func (vhdl) part(port header.Port, low, width int) string {
	switch {
	case !isVector(port), width == port.Width() && width > 1:
		return port.Name
	case width == 1:
		return fmt.Sprintf("%s(%d)", port.Name, declaredIndex(port, low))
	}
	return port.Name + vhdlRange(declaredIndex(port, low+width-1), declaredIndex(port, low))
}

func (vhdl) sense(part string, width int, pulledUp bool) string {
	switch {
	case pulledUp:
		return "cosim_pulled_up(" + part + ")"
	case width > 1:
		part = "std_logic_vector(" + part + ")"
	}
	return "to_x01(" + part + ")"
}

func (vhdl) invert(value string) string             { return "not " + value }
func (vhdl) equal(a, b string) string               { return a + " = " + b }
func (vhdl) never() string                          { return "false" }
func (vhdl) assign(target, value string) string     { return target + " <= " + value + ";" }
func (vhdl) associate(formal, actual string) string { return formal + " => " + actual }
