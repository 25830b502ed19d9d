// Package regress runs many tests on clones, in parallel, and turns the outcomes into a report.
package regress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/lcdcosim/lcdcosim/hdl"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
	"github.com/lcdcosim/lcdcosim/ref"
)

// source is a clone's module and the chip that it is to be judged against.
type source struct {
	chip *ref.Chip
	name string // for messages
	wasm []byte
}

// sources returns the user's clone, or the bundled ones if the settings name none.
func sources(ctx context.Context, s *config.Settings, log io.Writer) ([]source, error) {
	if s.HasClone() {
		one, err := userSource(ctx, s, log)
		return []source{one}, err
	}
	chips, err := BundledChips(s)
	var bundled []source
	for _, chip := range chips {
		wasm, _ := hdl.Module(chip.Name)
		bundled = append(bundled, source{chip, "bundled clone", wasm})
	}
	return bundled, err
}

// BundledChips returns the chips whose bundled clones stand in when the settings name no clone.
func BundledChips(s *config.Settings) ([]*ref.Chip, error) {
	if s.Top != "" || len(s.Defines)+len(s.Parameters)+len(s.IncludeDirs) > 0 {
		return nil, errors.New("--top, -D, -G and -I need HDL files to apply to; name the sources")
	}
	chips, err := s.Chips()
	for _, chip := range chips {
		if _, ok := hdl.Module(chip.Name); !ok {
			return nil, fmt.Errorf("%s: there is no bundled clone of %q; name your clone's files", s.Chip, chip.Name)
		}
	}
	return chips, err
}

func userSource(ctx context.Context, s *config.Settings, log io.Writer) (src source, err error) {
	if !slices.ContainsFunc(s.Sources, guest.IsModule) {
		if src.chip, err = s.LoadChip(); err != nil {
			return src, err
		}
		if src.wasm, err = Build(ctx, s, src.chip, log); err != nil {
			return src, err
		}
		info, err := guest.ReadInfo(src.wasm)
		src.name = "module " + info.Top
		return src, err
	}
	if len(s.Sources)+len(s.FileLists) > 1 {
		return src, errors.New("a .wasm is a whole clone; give it alone, or give only HDL files")
	}
	src.name = s.Sources[0]
	var info guest.Info
	if src.wasm, info, err = readModule(src.name); err != nil {
		return src, err
	}
	src.chip, err = (&config.Settings{Chip: cmp.Or(s.Chip, info.Chip)}).LoadChip()
	return src, err
}

func readModule(path string) ([]byte, guest.Info, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, guest.Info{}, textfile.Describe(path, err)
	}
	defer file.Close()
	wasm, err := io.ReadAll(io.LimitReader(file, guest.MaxModuleSize+1))
	if err != nil {
		return nil, guest.Info{}, textfile.Describe(path, err)
	}
	info, err := guest.ReadInfo(wasm)
	if err != nil {
		return nil, info, fmt.Errorf("%s: %w", path, err)
	}
	return wasm, info, nil
}

// Design returns the HDL that the settings name.
func Design(s *config.Settings, chip string) (hdlbuild.Design, error) {
	files, err := s.HDLFiles()
	return hdlbuild.Design{
		Sources: files, Top: s.Top, Chip: chip, Defines: s.Defines, Parameters: s.Parameters,
		IncludeDirs: s.IncludeDirs, FileLists: s.FileLists,
	}, err
}

// Build compiles that design, or finds it in the cache.
func Build(ctx context.Context, s *config.Settings, chip *ref.Chip, log io.Writer) ([]byte, error) {
	design, err := Design(s, chip.Name)
	if err != nil {
		return nil, err
	}
	design.Log = log
	built, err := hdlbuild.Build(ctx, design)
	return built.Wasm, err
}

// NewBoard wires a chip up as the settings say.
func NewBoard(chip *ref.Chip, s *config.Settings, v *config.Values) lockstep.Board {
	return lockstep.Board{
		Chip: chip, Pins: s.PinSpec(), Period: v.PeriodFor(chip), Clock: v.Clock, Divided: s.OscDivide > 0,
		Allowances: v.Allowances, Waived: v.Waived,
	}
}

// BuildChecked is Build, and then a check that the ports fit the chip.
func BuildChecked(ctx context.Context, s *config.Settings, log io.Writer) ([]byte, error) {
	values, err := s.Values()
	if err != nil {
		return nil, err
	}
	if !s.HasClone() || slices.ContainsFunc(s.Sources, guest.IsModule) {
		return nil, errors.New("there is nothing to build; name the clone's Verilog or SystemVerilog files")
	}
	src, err := userSource(ctx, s, log)
	if err != nil {
		return nil, err
	}
	info, err := guest.ReadInfo(src.wasm)
	if err != nil {
		return nil, err
	}
	// The clocks' frequencies matter only to a run, so here the ports may say which style the design is.
	ports, board := lockstep.Ports(info), NewBoard(src.chip, s, &values)
	if _, err = pinmap.Resolve(src.chip, ports, board.Pins, pinmap.Options{Clocks: board.Clocks()}); err != nil {
		if _, otherwise := pinmap.Resolve(src.chip, ports, board.Pins, pinmap.Options{Clocks: pinmap.NewDraft(src.chip, ports, board.Pins).Clocks}); otherwise != nil {
			return nil, fmt.Errorf("%s, as %s: %w", src.name, src.chip.Name, err)
		}
	}
	return src.wasm, nil
}
