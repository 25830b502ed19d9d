package mutate

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"

	"github.com/lcdcosim/lcdcosim/hdl"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
	"github.com/lcdcosim/lcdcosim/ref"
)

// design is a clone's HDL, and the chip that it is judged against.
type design struct {
	chip *ref.Chip
	name string // for messages
	top  string
	inputs
	read func(path string) ([]byte, error)
}

// findDesigns returns the user's clone, or the bundled ones if the settings name none.
func findDesigns(ctx context.Context, s *config.Settings, log io.Writer) ([]*design, error) {
	if s.HasClone() {
		d, err := userDesign(ctx, s, log)
		return []*design{d}, err
	}
	chips, err := regress.BundledChips(s)
	if err != nil {
		return nil, err
	}
	var rtl inputs
	names, _ := fs.Glob(hdl.Sources, "*.v")
	for _, name := range names {
		rtl.files = append(rtl.files, "hdl/"+name)
	}
	read := func(file string) ([]byte, error) { return hdl.Sources.ReadFile(path.Base(file)) }
	var bundled []*design
	for _, chip := range chips {
		bundled = append(bundled, &design{chip, "bundled clone", chip.Name, rtl, read})
	}
	return bundled, nil
}

// userDesign first builds the clone as `cosim run` does. That finds the top module, and reports bad
// sources, options and ports in the same words.
func userDesign(ctx context.Context, s *config.Settings, log io.Writer) (*design, error) {
	if i := slices.IndexFunc(s.Sources, guest.IsModule); i >= 0 {
		return nil, fmt.Errorf("%s: a built clone cannot be mutated; name its Verilog or SystemVerilog files", s.Sources[i])
	}
	chip, err := s.LoadChip()
	if err != nil {
		return nil, err
	}
	wasm, err := regress.BuildChecked(ctx, s, log)
	if err != nil {
		return nil, err
	}
	info, err := guest.ReadInfo(wasm)
	if err != nil {
		return nil, err
	}
	d := &design{chip: chip, name: "module " + info.Top, top: info.Top, read: textfile.Read}
	d.inputs, err = readInputs(s)
	return d, err
}
