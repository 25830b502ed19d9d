package hdlbuild

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// options is a Design with its file lists read.
type options struct {
	Design
	libraries  []string // -v files, whose modules are never the top
	extensions []string // +libext+
	verilog    bool     // a file list asked for plain Verilog
	ignored    []string // flags in file lists that have no meaning here
}

var (
	simpleName     = regexp.MustCompile(`^[A-Za-z_][\w$]*$`)
	parameterValue = regexp.MustCompile(`^("[^"\\\n]*"|-?\d*'[sS]?[bodhBODH][\da-fA-FxXzZ_]+|'[01]|-?\d[\d_]*(\.\d+)?([eE][-+]?\d+)?)$`)
)

// Flatten returns the design with its file lists read into it, for another tool. Each define is there
// once, and each parameter is NAME=V with V as Verilog text.
func Flatten(design Design) (Design, error) {
	o, err := readOptions(design)
	o.Sources = append(o.Sources, o.libraries...)
	return o.Design, err
}

func readOptions(design Design) (options, error) {
	o := options{Design: Design{Chip: design.Chip, Log: design.Log}}
	lists := listReader{options: &o}
	for _, list := range design.FileLists {
		if err := lists.read(list, false, 0); err != nil {
			return o, err
		}
	}
	// What is given directly comes last, and so wins.
	o.Sources = append(o.Sources, design.Sources...)
	o.Defines = append(o.Defines, design.Defines...)
	o.Parameters = append(o.Parameters, design.Parameters...)
	o.IncludeDirs = append(slices.Clone(design.IncludeDirs), o.IncludeDirs...)
	if design.Top != "" {
		o.Top = design.Top
	}
	if len(o.Sources) == 0 {
		return o, errors.New("no HDL source given; name the clone's .v or .sv files")
	}
	for _, path := range o.Sources {
		if err := checkLanguage(path); err != nil {
			return o, err
		}
	}
	var err error
	if o.Defines, err = lastSettings("-D", o.Defines); err != nil {
		return o, err
	}
	if o.Parameters, err = lastSettings("-G", o.Parameters); err != nil {
		return o, err
	}
	for n, parameter := range o.Parameters {
		if o.Parameters[n], err = asVerilog(parameter); err != nil {
			return o, err
		}
	}
	return o, nil
}

func checkLanguage(path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".vhd", ".vhdl":
		return fmt.Errorf("%s: VHDL cannot be lock-stepped, because Verilator does not read it; write a testbench with `cosim export`, run that in a VHDL simulator, and judge its dump with `cosim check`", path)
	case ".c", ".cc", ".cpp", ".cxx", ".o", ".a", ".so":
		return fmt.Errorf("%s: a clone is Verilog or SystemVerilog alone; leave out C and C++ files", path)
	case ".tb":
		return fmt.Errorf("%s: a script is no source; give each one its own --bench", path)
	case ".vcd", ".fst", ".sr", ".csv":
		return fmt.Errorf("%s: a dump or a capture is no source; judge it with `cosim check`", path)
	case ".wasm":
		return fmt.Errorf("%s: already built; give either one .wasm file or HDL sources", path)
	}
	return nil
}

// lastSettings checks NAME[=V] settings and keeps the last for each name.
func lastSettings(flag string, settings []string) ([]string, error) {
	var kept []string
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		if !simpleName.MatchString(name) || strings.ContainsAny(value, "\r\n\x00") {
			return nil, fmt.Errorf("%s %q: write NAME or NAME=VALUE, on one line", flag, setting)
		}
		kept = slices.DeleteFunc(kept, func(old string) bool { return old == name || strings.HasPrefix(old, name+"=") })
		kept = append(kept, setting)
	}
	return kept, nil
}

// asVerilog returns NAME=V with a V that means the same to -G and in the wrapper's text.
func asVerilog(parameter string) (string, error) {
	name, value, hasValue := strings.Cut(parameter, "=")
	if !hasValue {
		value = "1"
	}
	if n, err := strconv.ParseInt(value, 0, 64); err == nil {
		value = strconv.FormatInt(n, 10)
		if n != int64(int32(n)) {
			value = fmt.Sprintf("64'sh%x", uint64(n))
		}
	}
	if !parameterValue.MatchString(value) {
		return "", fmt.Errorf(`-G %q: the value must be a number such as 12 or 8'h42, or a string in double quotes`, parameter)
	}
	return name + "=" + value, nil
}
