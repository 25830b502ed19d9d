package hdlbuild

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

const maxFiles = 10000

// Verilator sees every path below one of these, numbered, in the work folder. So it meets no space,
// which it mishandles, and no machine path gets into a module or a cache key.
const (
	copyPrefix = "cosim.src"
	linkPrefix = "cosim.dir"
)

var (
	stagedDir  = regexp.MustCompile(`cosim\.(?:src|dir)\d+/`)
	unsafeName = regexp.MustCompile(`[^\w.+-]`)
)

// sourceFile is a listed or included file.
type sourceFile struct {
	path     string   // as the user knows it
	staged   string   // in the work folder
	source   *scanned // its edits point its includes at staged files
	declares []string
	uses     []string // packages, its included files' among them
}

// sourceSet holds the text that will be compiled, so an edit during a build cannot poison the cache.
type sourceSet struct {
	options
	tristate   tristate
	files      []*sourceFile
	modules    []string // declared in files
	byPath     map[string]*sourceFile
	arguments  []string // the listed files, for Verilator
	searchDirs []string // where Verilator may find more: modules, and includes named by a macro
}

func gather(design Design) (*sourceSet, error) {
	options, err := readOptions(design)
	if err != nil {
		return nil, err
	}
	s := &sourceSet{options: options, byPath: map[string]*sourceFile{}, searchDirs: slices.Clone(options.IncludeDirs)}
	var listed []*sourceFile
	for _, path := range s.Sources {
		file, err := s.add(path)
		if err != nil {
			return nil, err
		}
		listed = append(listed, file)
	}
	for _, file := range packagesFirst(listed) {
		s.arguments = append(s.arguments, file.staged)
	}
	for _, path := range s.libraries {
		file, err := s.add(path)
		if err != nil {
			return nil, err
		}
		s.arguments = append(s.arguments, "-v", file.staged)
	}
	s.searchDirs = append(s.searchDirs, ".")
	return s, nil
}

func (s *sourceSet) add(path string) (*sourceFile, error) {
	identity, err := filepath.Abs(path)
	if err != nil {
		return nil, textfile.Describe(path, err)
	}
	if file := s.byPath[identity]; file != nil {
		return file, nil
	}
	if len(s.files) == maxFiles {
		return nil, fmt.Errorf("%s: a design can have at most %d files; list only the clone's own", path, maxFiles)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: a folder; name the files in it, as in %s", path, filepath.Join(path, "*.v"))
	}
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	file := &sourceFile{path: path, staged: fmt.Sprintf("%s%d/%s", copyPrefix, len(s.files), unsafeName.ReplaceAllString(filepath.Base(path), "_"))}
	s.files, s.byPath[identity] = append(s.files, file), file
	source := scan(string(text))
	for n, t := range source.tokens {
		switch next := source.at(n + 1); {
		case t.text == "`include" && next != "":
			if err := s.include(file, source, source.tokens[n+1]); err != nil {
				return nil, err
			}
		case t.text == "module":
			s.modules = append(s.modules, next)
		case t.text == "package":
			file.declares = append(file.declares, next)
		case next == "::" && !slices.Contains(file.uses, t.text):
			file.uses = append(file.uses, t.text)
		}
	}
	file.source = source
	s.tristate.note(source)
	return file, nil
}

// include points an `include at a staged copy. A file that is missing may be in a dead `ifdef, so
// that is left for Verilator to report.
func (s *sourceSet) include(from *sourceFile, source *scanned, name token) error {
	beside := filepath.Dir(from.path)
	if len(name.text) < 2 || name.text[0] != '"' {
		if !slices.Contains(s.searchDirs, beside) {
			s.searchDirs = append(s.searchDirs, beside)
		}
		return nil
	}
	wanted := strings.ReplaceAll(name.text[1:len(name.text)-1], `\`, "/")
	for _, dir := range append(slices.Clone(s.IncludeDirs), beside, ".") {
		path := wanted
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, wanted)
		}
		if !isFile(path) {
			continue
		}
		file, err := s.add(path)
		if err != nil {
			return err
		}
		from.declares, from.uses = union(from.declares, file.declares), union(from.uses, file.uses)
		source.replace(name, `"`+file.staged+`"`)
		break
	}
	return nil
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// packagesFirst drops repeats, and moves a package before its first user, as Verilator needs and a
// shell's *.sv does not give.
func packagesFirst(listed []*sourceFile) (ordered []*sourceFile) {
	homes := map[string]*sourceFile{}
	for _, file := range slices.Backward(listed) {
		for _, name := range file.declares {
			homes[name] = file
		}
	}
	seen := map[*sourceFile]bool{nil: true}
	var visit func(*sourceFile)
	visit = func(file *sourceFile) {
		if seen[file] {
			return
		}
		seen[file] = true
		for _, name := range file.uses {
			visit(homes[name])
		}
		ordered = append(ordered, file)
	}
	for _, file := range listed {
		visit(file)
	}
	return ordered
}
