package main

import (
	"fmt"
	"maps"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/shell"
)

// settingFlags is the one way in for settings: cosim.toml first, then each flag that was given.
type settingFlags struct {
	cmd       *cobra.Command
	file      string
	pins      []string
	json      bool
	overrides []func(*cosim.Settings)
}

// bind adds a flag that replaces a setting.
func bind[T any](f *settingFlags, add func(name, short string, value T, usage string) *T, name, short, usage string, field func(*cosim.Settings) *T) {
	var zero T
	value := add(name, short, zero, usage)
	f.overrides = append(f.overrides, func(s *cosim.Settings) {
		if f.cmd.Flags().Changed(name) {
			*field(s) = *value
		}
	})
}

// bindList adds a repeatable flag whose values come after those of the file.
func (f *settingFlags) bindList(name, short, usage string, field func(*cosim.Settings) *[]string) {
	values := f.cmd.Flags().StringArrayP(name, short, nil, usage)
	f.overrides = append(f.overrides, func(s *cosim.Settings) { *field(s) = append(*field(s), *values...) })
}

// newSettingFlags adds the flags that say which chip it is, and how it is clocked and wired.
func newSettingFlags(cmd *cobra.Command) *settingFlags {
	f, set := &settingFlags{cmd: cmd}, cmd.Flags()
	set.SortFlags = false
	bind(f, set.StringP, "chip", "", "a built-in chip's `NAME`, or a description file", func(s *cosim.Settings) *string { return &s.Chip })
	set.StringVar(&f.file, "config", "", "settings `FILE`, or \"none\" (default "+config.FileName+" if there is one)")
	bind(f, set.StringP, "clock", "", "`FREQUENCY` of the clone's fast clock, as 16MHz", func(s *cosim.Settings) *string { return &s.Clock })
	bind(f, set.IntP, "osc-divide", "", "T is `N` fast clocks, and the clone has no osc", func(s *cosim.Settings) *int { return &s.OscDivide })
	bind(f, set.StringP, "fosc", "", "oscillator `FREQUENCY`, as 38kHz", func(s *cosim.Settings) *string { return &s.Fosc })
	set.StringArrayVar(&f.pins, "pin", nil, "map a pin, as CE=D3 or por_n='!rst' (`PIN=PORT`, repeatable)")
	return f
}

func (f *settingFlags) withDesign() *settingFlags {
	bind(f, f.cmd.Flags().StringP, "top", "", "the top `MODULE`, if there are several", func(s *cosim.Settings) *string { return &s.Top })
	f.bindList("define", "D", "define a macro (`NAME[=V]`)", func(s *cosim.Settings) *[]string { return &s.Defines })
	f.bindList("parameter", "G", "set a parameter of the top module (`NAME=V`)", func(s *cosim.Settings) *[]string { return &s.Parameters })
	f.bindList("include", "I", "look for included files and modules in `DIR`", func(s *cosim.Settings) *[]string { return &s.IncludeDirs })
	f.bindList("file-list", "f", "read sources and options from `LIST`, as Verilator does", func(s *cosim.Settings) *[]string { return &s.FileLists })
	return f
}

func (f *settingFlags) withTests() *settingFlags {
	set := f.cmd.Flags()
	bind(f, set.StringArrayP, "bench", "", "run this .tb `FILE` in place of the bundled suite (repeatable)", func(s *cosim.Settings) *[]string { return &s.Bench })
	bind(f, set.StringArrayP, "test", "", "keep only the tests of this `NAME`; * matches any text (repeatable)", func(s *cosim.Settings) *[]string { return &s.Tests })
	bind(f, set.IntP, "random", "", "add `N` generated tests for each chip", func(s *cosim.Settings) *int { return &s.Random })
	bind(f, set.Uint64P, "seed", "", "`SEED` of the generated tests and of uninitialised registers", func(s *cosim.Settings) *uint64 { return &s.Seed })
	return f
}

func (f *settingFlags) withJobs() *settingFlags {
	bind(f, f.cmd.Flags().IntP, "jobs", "j", "run `N` tests at once (default one a core)", func(s *cosim.Settings) *int { return &s.Jobs })
	return f
}

func (f *settingFlags) withProfile() *settingFlags {
	bind(f, f.cmd.Flags().StringP, "profile", "", "`NAME`: datasheet (the default) or exact", func(s *cosim.Settings) *string { return &s.Profile })
	return f
}

func (f *settingFlags) withReports() *settingFlags {
	set := f.cmd.Flags()
	bind(f, set.Float64P, "min-coverage", "", "fail if a chip's coverage is under `PERCENT`", func(s *cosim.Settings) *float64 { return &s.MinCoverage })
	bind(f, set.StringP, "out", "", "write the reports and each failure's files to `DIR`", func(s *cosim.Settings) *string { return &s.Out })
	return f.withJSON()
}

func (f *settingFlags) withJSON() *settingFlags {
	f.cmd.Flags().BoolVar(&f.json, "json", false, "print JSON on standard output")
	return f
}

func (f *settingFlags) withDump() *settingFlags {
	set := f.cmd.Flags()
	bind(f, set.StringP, "scope", "", "the `SCOPE` that holds the chip's pins, as tb.dut", func(s *cosim.Settings) *string { return &s.Scope })
	bind(f, set.StringP, "sample-rate", "", sampleRateUsage, func(s *cosim.Settings) *string { return &s.SampleRate })
	bind(f, set.BoolP, "strict-host", "", "exit 1 if there is a warning about the host", func(s *cosim.Settings) *bool { return &s.StrictHost })
	return f
}

// settings returns the file's settings with the flags applied. Sources, if any, replace the file's.
func (f *settingFlags) settings(sources []string) (s cosim.Settings, err error) {
	file := f.file
	if _, err := os.Stat(config.FileName); file == "" && err == nil {
		file = config.FileName
	}
	if file != "" && file != "none" {
		if s, err = cosim.LoadSettings(file); err != nil {
			return s, err
		}
	}
	if len(sources) > 0 || f.cmd.Flags().Changed("file-list") {
		s.Sources, s.FileLists = sources, nil
	}
	for _, override := range f.overrides {
		override(&s)
	}
	for _, pin := range f.pins {
		key, port, ok := strings.Cut(pin, "=")
		if !ok {
			return s, fmt.Errorf("--pin %q: write PIN=PORT, as in --pin CE=D3", pin)
		}
		if s.Pins == nil {
			s.Pins = map[string]string{}
		}
		maps.DeleteFunc(s.Pins, func(old, _ string) bool { return pinmap.CanonicalKey(old) == pinmap.CanonicalKey(key) })
		s.Pins[key] = port
	}
	return s, nil
}

// commandLine rebuilds this command for a shell, without the flags that select tests or say where results go.
func (f *settingFlags) commandLine(args []string) string {
	words := strings.Fields(f.cmd.CommandPath())
	f.cmd.Flags().Visit(func(flag *pflag.Flag) {
		switch flag.Name {
		case "bench", "test", "random", "seed", "shard", "jobs", "out", "json", "min-coverage", "verbose", "shrink-time":
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if flag.NoOptDefVal != "" {
				words = append(words, "--"+flag.Name+"="+value)
			} else {
				words = append(words, "--"+flag.Name, value)
			}
		}
	})
	for _, arg := range args {
		if strings.HasPrefix(arg, "-") && arg != "-" {
			arg = "./" + arg
		}
		words = append(words, arg)
	}
	return shell.Join(words...)
}
