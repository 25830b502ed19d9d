package hdlbuild

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
)

const modelDir = "cosim.model"

var verilatorFlags = []string{
	"--prefix", "Vclone", "-Mdir", modelDir, "-O3", "--relative-includes", "--assert",
	"--no-timing", "--timescale", "1ns/1ps",
	// An x is as random as a register without an initial value, so a design that relies on one shows.
	"--x-initial", "unique", "--x-assign", "unique",
	"-Wno-fatal", "-Wno-lint", "-Wno-style",
	// These are errors by default, but other tools accept the code. -Wfuture is for versions without one.
	"-Wno-BLKANDNBLK", "-Wno-PROCASSWIRE", "-Wfuture-CONTASSREG", "-Wno-CONTASSREG", "-Wfuture-ENUMVALUE", "-Wno-ENUMVALUE",
}

var (
	plainVerilogFlags = []string{"+1364-2005ext+v", "+1364-2005ext+V"}
	unrollFlags       = []string{"--unroll-count", "65536", "--unroll-stmts", "1000000"}

	topCandidate = regexp.MustCompile(`\.\.\. Top module '(.+)'`)
	wrapperPlace = regexp.MustCompile(regexp.QuoteMeta(wrapperFile) + `:(\d+):`)
	sourcePlace  = regexp.MustCompile(`(VL_(?:FINISH|STOP|FATAL|WARN)_MT\(\s*")[^"\n]*/`)
)

// flags turns off optimisations of later versions that would hide from analyse what it looks for,
// and with it a greater gain.
func (v versions) flags() (flags []string) {
	if v.verilator >= 5044 {
		flags = append(flags, "--inline-cfuncs", "0", "--inline-cfuncs-product", "0")
	}
	if v.verilator >= 5050 {
		flags = append(flags, "-fno-inline-cfuncs", "-fno-ico-change-detect")
	}
	return flags
}

// elaborate finds the top module and its ports.
func (b *builder) elaborate(ctx context.Context) (topModule, error) {
	if len(b.ignored) > 0 {
		b.logf("ignoring %s in the file lists", strings.Join(b.ignored, " "))
	}
	output, err := b.dumpTree(ctx)
	if err != nil && !b.verilog && slices.ContainsFunc(b.files, isDotV) && strings.Contains(output, "syntax error") {
		// A .v file may use SystemVerilog, or may use its keywords as names.
		b.flags = append(b.flags, plainVerilogFlags...)
		if plain, plainErr := b.dumpTree(ctx); plainErr == nil || b.progress(plain) > b.progress(output) {
			output, err = plain, plainErr
		}
	}
	if err != nil {
		return topModule{}, b.explain(output, err)
	}
	for _, message := range messages(output, "%Warning-MODDUP") {
		first, _, _ := strings.Cut(message, "\n")
		b.logf("%s; the first one is used", b.userPaths(first))
	}
	return readTop(filepath.Join(b.dir, "cosim.tree"), b.versions.verilator >= jsonVerilator)
}

func isDotV(file *sourceFile) bool { return strings.EqualFold(filepath.Ext(file.path), ".v") }

// dumpTree has Verilator write the elaborated design, choosing among top modules if need be.
func (b *builder) dumpTree(ctx context.Context) (string, error) {
	args := []string{"--xml-only", "--xml-output", "cosim.tree"}
	if b.versions.verilator >= jsonVerilator {
		args = []string{"--json-only", "--json-only-output", "cosim.tree", "--json-only-meta-output", "cosim.meta"}
	}
	args = slices.Concat(args, b.flags, []string{"-Werror-MULTITOP"})
	for _, parameter := range b.Parameters {
		args = append(args, "-G"+parameter)
	}
	top := b.Top
	if top == "" {
		output, err := run(ctx, b.dir, b.tools.verilator, args...)
		if err == nil {
			return output, nil
		}
		candidates := topCandidates(output)
		if top = ChooseTop(candidates, b.Chip); top == "" && len(candidates) > 1 && slices.Contains(b.modules, b.Chip) {
			top = b.Chip // a sister chip's module may be built on it
		}
		if top == "" {
			return output, err
		}
	}
	return run(ctx, b.dir, b.tools.verilator, append(args, "--top-module", top)...)
}

func topCandidates(output string) (names []string) {
	for _, match := range topCandidate.FindAllStringSubmatch(output, -1) {
		names = append(names, match[1])
	}
	slices.Sort(names)
	return names
}

// ChooseTop returns the one candidate that is named after the chip, or else "".
func ChooseTop(candidates []string, chip string) string {
	if chip == "" {
		return ""
	}
	if slices.Contains(candidates, chip) {
		return chip
	}
	contains := func(name, chip string) bool { return strings.Contains(strings.ToLower(name), strings.ToLower(chip)) }
	for _, matches := range []func(name, chip string) bool{strings.EqualFold, contains} {
		if found := slices.DeleteFunc(slices.Clone(candidates), func(name string) bool { return !matches(name, chip) }); len(found) == 1 {
			return found[0]
		}
	}
	return ""
}

// verilate returns the C++ of the wrapped design as one text.
func (b *builder) verilate(ctx context.Context, top topModule) (string, error) {
	args := slices.Concat([]string{"--cc", "--top-module", wrapperModule}, b.flags, []string{wrapperFile})
	attempt := func(probing bool) (string, error) {
		if err := atomicfile.WriteBytes(filepath.Join(b.dir, wrapperFile), []byte(wrapper(top, b.Parameters, probing))); err != nil {
			return "", err
		}
		return run(ctx, b.dir, b.tools.verilator, args...)
	}
	for probing := b.tristate.pulledDown; probing; {
		output, _ := attempt(true) // any other error comes up again below
		probing = dropPullUps(top, output)
	}
	for {
		output, err := attempt(false)
		switch {
		case !b.tristate.keepsDrivenZ() && strings.Contains(output, "multiple combinational drivers"):
			b.tristate.shared, b.tristate.contended = true, true
			if err := b.writeCopies(b.dir); err != nil {
				return "", err
			}
		case err == nil:
			return readModel(filepath.Join(b.dir, modelDir))
		case strings.Contains(output, "%Error-BLKLOOPINIT") && !slices.Contains(args, unrollFlags[0]):
			args = append(args, unrollFlags...) // `memory[i] <= 0` in a loop works only unrolled
		default:
			return "", b.explain(output, err)
		}
	}
}

// dropPullUps leaves alone those ports whose pull-up Verilator objects to, as it does where the
// design has a pull-down. It reports whether there were any.
func dropPullUps(top topModule, output string) (dropped bool) {
	for _, message := range messages(output, "%Error") {
		for _, match := range wrapperPlace.FindAllStringSubmatch(message, -1) {
			line, _ := strconv.Atoi(match[1])
			if n := line - firstPortLine; n >= 0 && n < len(top.ports) && !top.ports[n].noPullUp && strings.Contains(message, "pull") {
				top.ports[n].noPullUp, dropped = true, true
			}
		}
	}
	return dropped
}

func readModel(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", fmt.Errorf("reading Verilator's output: %w", err)
	}
	var model strings.Builder
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".cpp" {
			continue
		}
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return "", fmt.Errorf("reading Verilator's output: %w", err)
		}
		model.Write(text)
	}
	// A module names a source by its base name alone, as Verilator's own assertion texts do.
	text := strings.ReplaceAll(model.String(), "\r\n", "\n")
	return stagedDir.ReplaceAllString(sourcePlace.ReplaceAllString(text, "$1"), ""), nil
}
