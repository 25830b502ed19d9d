package hdlbuild

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

// text returns what Verilator reads in place of a file.
func (s *sourceSet) text(file *sourceFile) string {
	return file.source.edited(s.tristate.edits(file.source))
}

func (s *sourceSet) hash() string {
	h := sha256.New()
	fmt.Fprintf(h, "%d %d %s %q %q\n", recipe, guest.Format, harnessHash(), verilatorFlags, compileFlags)
	fmt.Fprintf(h, "%q %q %q %q %q %t %q\n", s.Top, s.Chip, s.Defines, s.Parameters, s.extensions, s.verilog, s.arguments)
	for _, file := range s.files {
		text := s.text(file)
		fmt.Fprintf(h, "%s %d\n%s", file.staged, len(text), text)
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}

func (s *sourceSet) writeCopies(work string) error {
	for _, file := range s.files {
		if err := atomicfile.WriteBytes(filepath.Join(work, file.staged), []byte(s.text(file))); err != nil {
			return err
		}
	}
	return nil
}

// stage fills the work folder, and returns the arguments that make Verilator read it.
func (s *sourceSet) stage(work string) ([]string, error) {
	if err := s.writeCopies(work); err != nil {
		return nil, err
	}
	flags := slices.Clone(verilatorFlags)
	for n, dir := range s.searchDirs {
		target, err := filepath.Abs(dir)
		if err != nil {
			return nil, textfile.Describe(dir, err)
		}
		link := fmt.Sprint(linkPrefix, n)
		if os.Symlink(target, filepath.Join(work, link)) != nil {
			link = target // Windows allows links only to some users
		}
		flags = append(flags, "-I"+link)
	}
	for _, define := range s.Defines {
		flags = append(flags, "-D"+define)
	}
	for _, extension := range s.extensions {
		flags = append(flags, "+libext+"+extension)
	}
	if s.verilog {
		flags = append(flags, plainVerilogFlags...)
	}
	return append(flags, s.arguments...), nil
}

// userPaths rewrites a tool's message with the paths that the user knows.
func (s *sourceSet) userPaths(message string) string {
	var pairs []string
	for _, file := range s.files {
		pairs = append(pairs, file.staged, file.path)
	}
	for n, dir := range s.searchDirs {
		pairs = append(pairs, fmt.Sprint(linkPrefix, n, "/"), filepath.Clean(dir)+string(filepath.Separator))
	}
	return strings.NewReplacer(pairs...).Replace(message)
}
