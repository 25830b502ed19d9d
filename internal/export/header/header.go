// Package header reads the ports of a simple Verilog module or VHDL entity, with no outside tool.
// It refuses what it does not understand, and never guesses.
package header

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

// Unit is a module or an entity.
type Unit struct {
	Name  string
	Ports []Port
}

// Port is a port of a unit, or an element of one that is an unpacked array, in the order declared.
type Port struct {
	pinmap.Port
	// VectorType is the VHDL array type, as in "std_ulogic_vector". It is empty for a single bit and in Verilog.
	VectorType string
}

// Query says which unit is wanted.
type Query struct {
	Files      []string // all Verilog or all VHDL
	Top        string   // may be empty if only one unit is not instantiated
	Prefer     string   // the chip's name, which settles a tie as it does in a build
	Defines    []string // NAME[=V]
	Parameters []string // NAME[=V]
}

// Limits, far above real use.
const (
	maxDepth = 64 // of macros and expressions
	maxWork  = 1 << 23
	maxWidth = 1 << 16
)

// IsVHDL goes by a file's ending.
func IsVHDL(path string) bool {
	return slices.Contains([]string{".vhd", ".vhdl"}, strings.ToLower(filepath.Ext(path)))
}

// unitText is a unit that has been found but not yet read.
type unitText struct {
	name   token
	tokens tokens // from just after the name
	before tokens // in VHDL, all the text before it
}

// Read finds the top unit and reads its ports.
func Read(q Query) (Unit, error) {
	vhdl := slices.ContainsFunc(q.Files, IsVHDL)
	macros := newPreprocessor(q.Defines)
	var all tokens
	for _, path := range q.Files {
		if IsVHDL(path) != vhdl {
			continue
		}
		text, err := textfile.Read(path)
		if err != nil {
			return Unit{}, err
		}
		if vhdl {
			all = append(all, scanVHDL(path, string(text))...)
		} else if all, err = macros.expand(all, scanVerilog(path, string(text)), 0); err != nil {
			return Unit{}, err
		}
	}
	find, read, kind := findModules, readModule, "module"
	if vhdl {
		find, read, kind = findEntities, readEntity, "entity"
		q.Top = strings.ToLower(q.Top)
	}
	units, instantiated := find(all)
	top, err := q.choose(units, instantiated, kind)
	if err != nil {
		return Unit{}, err
	}
	values := &constants{overrides: map[string]tokens{}, declared: map[string]tokens{}}
	for _, parameter := range q.Parameters {
		name, value := cutSetting(parameter)
		if vhdl {
			name = strings.ToLower(name)
		}
		values.overrides[name] = scanVerilog("-G "+name, value)
	}
	ports, err := read(top, values)
	return Unit{top.name.spelling(), ports}, err
}

func cutSetting(setting string) (name, value string) {
	name, value, given := strings.Cut(setting, "=")
	if !given {
		value = "1"
	}
	return name, value
}

func (q Query) choose(units []unitText, instantiated map[string]bool, kind string) (unitText, error) {
	var tops []unitText
	var names []string
	for _, unit := range units {
		if name := unit.name.spelling(); name == q.Top || q.Top == "" && !instantiated[unit.name.text] {
			tops, names = append(tops, unit), append(names, name)
		}
	}
	preferred := slices.Index(names, hdlbuild.ChooseTop(names, q.Prefer))
	switch files := strings.Join(q.Files, ", "); {
	case len(tops) == 0 && q.Top != "":
		return unitText{}, fmt.Errorf("%s: there is no %s %q; check --top", files, kind, q.Top)
	case len(tops) == 0:
		return unitText{}, fmt.Errorf("%s: there is no top %s; name the file that has it, or choose one with --top", files, kind)
	case len(tops) > 1 && preferred < 0:
		return unitText{}, fmt.Errorf("%s could each be the top %s; choose one with --top", strings.Join(names, ", "), kind)
	}
	return tops[max(preferred, 0)], nil
}
