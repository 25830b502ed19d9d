package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/ref"
)

// signature is in the first line of every testbench.
const signature = "written by `cosim export`"

func isHDL(path string) bool {
	return header.IsVHDL(path) || slices.Contains([]string{".v", ".sv", ".vh", ".svh"}, strings.ToLower(filepath.Ext(path)))
}

func isExported(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 64))
	return strings.Contains(string(start), signature)
}

// sourceFiles expands folders and patterns. It leaves out an earlier testbench, which `*.v` would take for the top module.
func sourceFiles(s *config.Settings) (files []string, err error) {
	for _, source := range s.Sources {
		if guest.IsModule(source) {
			return nil, fmt.Errorf("%s: a simulator cannot run a .wasm; name the clone's HDL files", source)
		}
		found, err := (&config.Settings{Sources: []string{source}}).HDLFiles()
		if err != nil { // a folder without Verilog
			entries, _ := os.ReadDir(source)
			for _, entry := range entries {
				if header.IsVHDL(entry.Name()) {
					found = append(found, filepath.Join(source, entry.Name()))
				}
			}
		}
		if found == nil {
			return nil, fmt.Errorf("%s: the folder has no Verilog or VHDL file; name the sources", source)
		}
		files = append(files, slices.DeleteFunc(found, isExported)...)
	}
	if len(files) == 0 && len(s.Sources) > 0 {
		return nil, errors.New("the sources are only testbenches from `cosim export`; name the clone's files")
	}
	return files, nil
}

// findClone returns the top unit's name and ports.
func findClone(ctx context.Context, s *config.Settings, board *lockstep.Board, files []string, log io.Writer) (header.Unit, error) {
	if len(files)+len(s.FileLists) == 0 {
		return conventionalClone(cmp.Or(s.Top, board.Chip.Name), board), nil
	}
	query := header.Query{Files: files, Top: s.Top, Prefer: board.Chip.Name, Defines: s.Defines, Parameters: s.Parameters}
	if slices.ContainsFunc(files, header.IsVHDL) {
		return header.Read(query)
	}
	noToolchain := hdlbuild.Available()
	var buildErr error
	if noToolchain == nil {
		var unit header.Unit
		unit, buildErr = buildClone(ctx, *s, board.Chip, files, log)
		// A module does not record which way an array runs, and a connection has to know.
		if buildErr == nil && slices.ContainsFunc(unit.Ports, func(p header.Port) bool { return elementName.MatchString(p.Name) }) {
			query.Top = unit.Name
			if unit, buildErr = header.Read(query); buildErr != nil {
				return unit, fmt.Errorf("a port is an unpacked array, so its header must be a simple one, in a file named as a source: %w", buildErr)
			}
		}
		if buildErr == nil || ctx.Err() != nil {
			return unit, buildErr
		}
	}
	if len(files) == 0 {
		return header.Unit{}, cmp.Or(buildErr, errors.New("reading a file list takes the tools that `cosim doctor` names; install them, or name the top module's file too"))
	}
	unit, err := header.Read(query)
	switch {
	case err != nil:
		return unit, cmp.Or(buildErr, fmt.Errorf("%w (with the tools that `cosim doctor` names, any header can be read)", err))
	case buildErr != nil && log != nil:
		// A design with vendor cells, say, is just what another simulator is for.
		fmt.Fprintf(log, "note: `cosim build` fails on these sources, so the ports are read from the header of %q alone\n", unit.Name)
	}
	return unit, nil
}

func buildClone(ctx context.Context, s config.Settings, chip *ref.Chip, files []string, log io.Writer) (header.Unit, error) {
	s.Sources = files
	wasm, err := regress.Build(ctx, &s, chip, log)
	if err != nil {
		return header.Unit{}, err
	}
	info, err := guest.ReadInfo(wasm)
	unit := header.Unit{Name: info.Top}
	for _, port := range lockstep.Ports(info) {
		unit.Ports = append(unit.Ports, header.Port{Port: port})
	}
	return unit, err
}

// conventionalClone has the ports that need no map.
func conventionalClone(name string, board *lockstep.Board) header.Unit {
	unit := header.Unit{Name: name}
	add := func(name string, direction pinmap.Direction, width int) {
		unit.Ports = append(unit.Ports, header.Port{Port: pinmap.Port{Name: name, Dir: direction, MSB: width - 1}})
	}
	for _, input := range conventionalInputs(board) {
		if input.name != "por_n" || board.Chip.HasVDET {
			add(input.name, pinmap.In, input.from.width)
		}
	}
	for _, group := range conventionalOutputs(board.Chip) {
		if group.pins[0] != ref.OscRunning {
			add(group.name, pinmap.Out, len(group.pins)*levelWidth(group.pins[0]))
		}
	}
	return unit
}
