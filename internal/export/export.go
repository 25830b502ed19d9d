// Package export writes tests as one self-contained Verilog or VHDL testbench, whose dump `cosim check` judges.
// The testbench is package lockstep's host and key matrix over again, and keeps the same time to the picosecond.
package export

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Options say what to write, beyond the settings.
type Options struct {
	Language string // "verilog" or "vhdl"; by default as File's ending, or else as the sources'
	File     string // where the caller will put the testbench; empty if it has no name yet
	VCD      string // the dump that it writes; "dump.vcd" by default
	// CheckFlags go into the `cosim check` line of the head comment, after the chip and the clocks.
	CheckFlags []string
	Log        io.Writer // told when the clone is compiled to learn its ports; may be nil
}

// Testbench is the text of a testbench, and how to use it.
type Testbench struct {
	Text  []byte
	Tests int
	// Recipes simulate it, one for each simulator. Check then judges the dump.
	Recipes []Recipe
	Check   string
}

// benchName is the top module or entity. The testbench's other names that meet the clone's start with "cosim_" too.
const benchName = "cosim_tb"

//go:embed *.tmpl
var templates embed.FS

// page is what a template is filled from.
type page struct {
	*lockstep.Board
	Testbench
	Wiring    *wiring
	Listings  []listing
	VCD       string
	Steps     int // in all tests
	Timers    int // the most in one test
	Bits      int // the most in one transfer
	NameBytes int
}

// Generate returns the testbench for the clone and the tests that the settings name.
func Generate(ctx context.Context, s *config.Settings, opts Options) (*Testbench, error) {
	values, err := s.Values()
	if err != nil {
		return nil, err
	}
	chip, err := s.LoadChip()
	if err != nil {
		return nil, err
	}
	files, err := sourceFiles(s)
	if err != nil {
		return nil, err
	}
	lang, err := chooseLanguage(opts, files)
	if err != nil {
		return nil, err
	}
	opts.VCD = cmp.Or(opts.VCD, "dump.vcd")
	if err := refuseToOverwrite(opts, slices.Concat(files, s.FileLists, s.Bench, []string{s.Chip, config.FileName})); err != nil {
		return nil, err
	}
	board := regress.NewBoard(chip, s, &values)
	p := page{Board: &board, VCD: opts.VCD, NameBytes: maxNameBytes}
	if err := p.list(ctx, s, lang); err != nil {
		return nil, err
	}
	clone, err := findClone(ctx, s, &board, files, opts.Log)
	if err != nil {
		return nil, err
	}
	if p.Wiring, err = wire(clone, &board, s.Parameters, lang); err != nil {
		return nil, fmt.Errorf("%s, as %s: %w", clone.Name, chip.Name, err)
	}
	p.Tests, p.Check = len(p.Listings), checkCommand(s, opts)
	p.Recipes = lang.recipes(job{s, files, cmp.Or(opts.File, benchName+lang.ending()), opts.VCD, p.Wiring})
	p.Text, err = p.render(lang)
	return &p.Testbench, err
}

func (p *page) render(lang language) ([]byte, error) {
	name := "bench" + lang.ending() + ".tmpl"
	t, err := template.New(name).Funcs(template.FuncMap{
		"comment": lang.comment, "quote": lang.quote, "time": lang.time,
		"half": func(t ref.Time) ref.Time { return t / 2 }, "last": func(n int) int { return n - 1 },
	}).ParseFS(templates, name)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = t.Execute(&text, p)
	return text.Bytes(), err
}

func chooseLanguage(opts Options, files []string) (language, error) {
	byName := map[string]language{"verilog": verilog{}, "v": verilog{}, "systemverilog": verilog{}, "sv": verilog{}, "vhdl": vhdl{}, "vhd": vhdl{}}
	named, byEnding := byName[strings.ToLower(opts.Language)], byName[strings.TrimPrefix(strings.ToLower(filepath.Ext(opts.File)), ".")]
	switch {
	case named == nil && opts.Language != "":
		return nil, fmt.Errorf("--lang %q is unknown; use verilog or vhdl", opts.Language)
	case named != nil && byEnding != nil && named != byEnding:
		return nil, fmt.Errorf("%s: the ending contradicts --lang %s; change one of them", opts.File, opts.Language)
	case named != nil || byEnding != nil:
		return cmp.Or(named, byEnding), nil
	case slices.ContainsFunc(files, header.IsVHDL):
		return vhdl{}, nil
	}
	return verilog{}, nil
}

// refuseToOverwrite guards the inputs against the testbench and its dump.
func refuseToOverwrite(opts Options, inputs []string) error {
	if filepath.Clean(opts.File) == filepath.Clean(opts.VCD) {
		return errors.New("the dump would overwrite the testbench; give --vcd or -o another name")
	}
	for _, output := range []struct{ flag, path string }{{"-o", opts.File}, {"--vcd", opts.VCD}} {
		target, err := os.Stat(output.path)
		if err != nil {
			continue
		}
		for _, path := range inputs {
			if input, err := os.Stat(path); err == nil && os.SameFile(input, target) {
				return fmt.Errorf("%s is one of the inputs, and would be overwritten; give %s another name", output.path, output.flag)
			}
		}
	}
	// A file that the sources only include or list is not among the inputs, and `-o rtl/*.v` takes a source out of them.
	if info, err := os.Stat(opts.File); err == nil && info.Mode().IsRegular() && info.Size() > 0 && isHDL(opts.File) && !isExported(opts.File) {
		return fmt.Errorf("%s exists and is not a testbench from `cosim export`; give -o another name, or delete it first", opts.File)
	}
	return nil
}
