// Package config reads cosim.toml. docs/own-clone.md describes every key.
package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
	"github.com/lcdcosim/lcdcosim/internal/tomlfile"
	"github.com/lcdcosim/lcdcosim/ref"
)

// FileName is what a bare command looks for in the working folder.
const FileName = "cosim.toml"

const version = 1

// Settings say what to judge and how. The zero value judges the bundled clones with the bundled suite.
type Settings struct {
	Version int `toml:"version"`
	// Chip is a built-in chip's name or the path of a description.
	Chip string `toml:"chip"`

	// Sources are HDL files, folders of them, or one .wasm.
	Sources     []string `toml:"sources"`
	Top         string   `toml:"top"`
	Defines     []string `toml:"defines"`    // NAME or NAME=VALUE
	Parameters  []string `toml:"parameters"` // NAME=VALUE
	IncludeDirs []string `toml:"include_dirs"`
	FileLists   []string `toml:"file_lists"` // as Verilator's -f

	Clock     string `toml:"clock"`      // the fast clock, as "16MHz"
	OscDivide int    `toml:"osc_divide"` // T in fast clocks
	Fosc      string `toml:"fosc"`       // as "38kHz"; the chip's typical by default
	Profile   string `toml:"profile"`    // "datasheet", the default, or "exact"

	Bench       []string `toml:"bench"`  // .tb files to run in place of the bundled suite
	Tests       []string `toml:"tests"`  // run only the tests that these patterns name
	Random      int      `toml:"random"` // generated tests to add for each chip
	Seed        uint64   `toml:"seed"`   // of the generated tests and of registers without an initial value
	Jobs        int      `toml:"jobs"`   // tests at once; one a core by default
	Shard       string   `toml:"shard"`  // "I/N"
	MinCoverage float64  `toml:"min_coverage"`
	ShrinkTime  string   `toml:"shrink_time"` // for each cause of failure, as "10s"; "0" does not shrink
	Out         string   `toml:"out"`         // the folder for reports

	Scope      string `toml:"scope"`       // of the chip's pins in a dump
	SampleRate string `toml:"sample_rate"` // of a capture that states none, as "10MHz"
	StrictHost bool   `toml:"strict_host"` // a warning about the host fails a check

	Pins       map[string]string `toml:"pins"`
	Levels     Levels            `toml:"levels"`
	Tie        map[string]uint64 `toml:"tie"`
	Allowances Allowances        `toml:"allowances"`
	Waivers    []Waiver          `toml:"waiver"`
}

// Levels are a clone's binary codes for VSS, VLCD2, VLCD1 and VLCD.
type Levels struct {
	Seg []string `toml:"seg"`
	Com []string `toml:"com"`
}

// Waiver excuses one check, for a reason that every report shows.
type Waiver struct {
	Check  string `toml:"check"`
	Reason string `toml:"reason"`
}

// Load reads a settings file, checks it, and makes its paths relative to the working folder.
func Load(path string) (Settings, error) {
	var s Settings
	text, err := textfile.Read(path)
	if err != nil {
		return s, err
	}
	if err := tomlfile.Decode(path, text, "docs/own-clone.md lists the keys and `cosim init` writes an example", &s); err != nil {
		return s, err
	}
	if s.Version > version {
		return s, fmt.Errorf("%s: version %d is newer than this cosim reads; upgrade cosim", tomlfile.Place(path, text, "version"), s.Version)
	}
	if _, err := s.check(); err != nil {
		return s, fmt.Errorf("%s: %w", tomlfile.Place(path, text, err.key), err)
	}
	dir := filepath.Dir(path)
	rebase := func(file *string) {
		if *file = filepath.FromSlash(strings.ReplaceAll(*file, `\`, "/")); *file != "" && !filepath.IsAbs(*file) {
			*file = filepath.Join(dir, *file)
		}
	}
	for _, files := range [][]string{s.Sources, s.IncludeDirs, s.FileLists, s.Bench} {
		for i := range files {
			rebase(&files[i])
		}
	}
	rebase(&s.Out)
	if info, err := os.Stat(filepath.Join(dir, s.Chip)); err == nil && !info.IsDir() {
		rebase(&s.Chip)
	}
	return s, nil
}

// PinSpec returns the pin map.
func (s *Settings) PinSpec() pinmap.Spec {
	return pinmap.Spec{Pins: s.Pins, SegLevels: s.Levels.Seg, ComLevels: s.Levels.Com, Ties: s.Tie}
}

// HDLFiles returns the sources, with each folder replaced by the Verilog files in it and each pattern by its matches.
func (s *Settings) HDLFiles() (files []string, err error) {
	for _, source := range s.Sources {
		entries, err := os.ReadDir(source)
		if err != nil {
			matches, _ := filepath.Glob(source)
			if _, err := os.Stat(source); err == nil || matches == nil {
				matches = []string{source}
			}
			files = append(files, matches...)
			continue
		}
		before := len(files)
		for _, entry := range entries {
			if !entry.IsDir() && slices.Contains([]string{".v", ".sv"}, strings.ToLower(filepath.Ext(entry.Name()))) {
				files = append(files, filepath.Join(source, entry.Name()))
			}
		}
		if len(files) == before {
			return nil, fmt.Errorf("%s: the folder has no .v or .sv file; name the sources", source)
		}
	}
	return files, nil
}

// LoadChip returns the chip, which the settings must name.
func (s *Settings) LoadChip() (*ref.Chip, error) {
	if s.Chip == "" {
		return nil, errors.New("which chip is this? Add --chip NAME, or chip = \"NAME\" to cosim.toml; `cosim chips` lists the names")
	}
	return ref.LoadChip(s.Chip)
}

// Chips returns the chip that the settings name, or else all built-in ones.
func (s *Settings) Chips() ([]*ref.Chip, error) {
	if s.Chip == "" {
		return ref.Chips(), nil
	}
	chip, err := ref.LoadChip(s.Chip)
	if err != nil {
		return nil, err
	}
	return []*ref.Chip{chip}, nil
}

// HasClone reports whether the settings name a clone of the user's.
func (s *Settings) HasClone() bool { return len(s.Sources)+len(s.FileLists) > 0 }
