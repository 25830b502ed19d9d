package mutate

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Yosys's scripts have no dependable quoting, so no text of the user's gets into one. Files and folders
// get numbered names in the workspace, and the top module, defines and parameters go into Verilog files.
const (
	definesFile = "cosim.defines"
	topFile     = "cosim.top"
	topWrapper  = "cosim_top"
)

var (
	stagedName   = regexp.MustCompile(`cosim\.(?:src\d+|dir\d+/[^\s:|']+)`)
	includeLine  = regexp.MustCompile("`include[ \t]*\"[^\"\n]+\"")
	packageStart = regexp.MustCompile(`(?m)^\s*package\s+\w+\s*;`)
)

// staged is a design as copied into a workspace.
type staged struct {
	*design
	work   workspace
	listed []string          // staged names, in the order to read them
	links  []string          // to the folders that are searched
	paths  map[string]string // from staged names and links to the user's paths
	names  map[string]string // from absolute paths to staged names
}

func (w workspace) stage(d *design) (*staged, error) {
	s := &staged{design: d, work: w, paths: map[string]string{}, names: map[string]string{}}
	var packages, others []string
	dirs := append(slices.Clone(d.dirs), ".")
	for _, path := range d.files {
		name, err := s.add(path)
		if err != nil {
			return nil, err
		}
		if slices.Contains(packages, name) || slices.Contains(others, name) {
			continue
		}
		if text, _ := d.read(path); packageStart.Match(text) {
			packages = append(packages, name)
		} else {
			others = append(others, name)
		}
		if !slices.Contains(dirs, filepath.Dir(path)) {
			dirs = append(dirs, filepath.Dir(path))
		}
	}
	s.listed = append(packages, others...)
	for n, dir := range dirs {
		// Without the link, Yosys names the module or file that it cannot find.
		link := fmt.Sprint("cosim.dir", n)
		if target, err := filepath.Abs(dir); err == nil && os.Symlink(target, w.path(link)) == nil {
			s.links, s.paths[link] = append(s.links, link), dir
		}
	}
	if err := w.write(definesFile, d.definesText()); err != nil {
		return nil, err
	}
	return s, w.write(topFile, d.topText())
}

// add copies a file, and those that it includes by name, as UTF-8 with plain line ends.
func (s *staged) add(path string) (string, error) {
	identity, err := filepath.Abs(path)
	if name := s.names[identity]; name != "" || err != nil {
		return name, err
	}
	text, err := s.read(path)
	if err != nil {
		return "", err
	}
	name := fmt.Sprint("cosim.src", len(s.names))
	s.names[identity], s.paths[name] = name, path
	copied := includeLine.ReplaceAllStringFunc(string(text), func(line string) string {
		wanted := strings.ReplaceAll(strings.Split(line, `"`)[1], `\`, "/")
		for _, dir := range append(slices.Clone(s.dirs), filepath.Dir(path), ".") {
			found := wanted
			if !filepath.IsAbs(wanted) {
				found = filepath.Join(dir, wanted)
			}
			if info, missing := os.Stat(found); err == nil && missing == nil && info.Mode().IsRegular() {
				found, err = s.add(found)
				return "`include \"" + found + `"`
			}
		}
		return line // it may be in a dead `ifdef
	})
	if err != nil {
		return "", err
	}
	return name, s.work.write(name, copied+"\n")
}

func (in *inputs) definesText() string {
	var text strings.Builder
	for _, define := range in.defines {
		name, value, _ := strings.Cut(define, "=")
		fmt.Fprintf(&text, "`define %s %s\n\n", name, value)
	}
	return text.String()
}

// topText returns a module that makes Yosys elaborate the top module with its parameters.
func (d *design) topText() string {
	var overrides []string
	for _, parameter := range d.parameters {
		name, value, _ := strings.Cut(parameter, "=")
		overrides = append(overrides, fmt.Sprintf(`.\%s (%s)`, name, value))
	}
	parameters := ""
	if overrides != nil {
		parameters = "#(" + strings.Join(overrides, ", ") + ")"
	}
	return fmt.Sprintf("module %s;\n\\%s %s clone();\nendmodule\n", topWrapper, d.top, parameters)
}

// readCommands returns the commands that elaborate the design. With plain, .v files are not SystemVerilog.
func (s *staged) readCommands(plain bool) string {
	var script strings.Builder
	search := ""
	for _, link := range s.links {
		fmt.Fprintf(&script, "verilog_defaults -add -I%s\n", link)
		search += " -libdir " + link
	}
	for _, name := range slices.Concat([]string{definesFile, topFile}, s.listed) {
		language := "-sv"
		if plain && strings.EqualFold(filepath.Ext(s.paths[name]), ".v") {
			language = ""
		}
		fmt.Fprintf(&script, "read_verilog -defer -noblackbox %s %s\n", language, name)
	}
	fmt.Fprintf(&script, "hierarchy -check -top %s%s\ndelete %[1]s\nhierarchy -auto-top\n", topWrapper, search)
	return script.String()
}

// userPath returns the path by which the user knows a staged file, or "".
func (s *staged) userPath(name string) string {
	if link, rest, ok := strings.Cut(name, "/"); ok && s.paths[link] != "" {
		return filepath.Join(s.paths[link], rest)
	}
	return s.paths[name]
}

// line returns the text of a line of one of the user's files.
func (s *staged) line(path string, n int) string {
	text, _ := s.read(path)
	for line := range strings.Lines(string(text)) {
		if n--; n == 0 {
			return strings.ToValidUTF8(strings.Join(strings.Fields(line), " "), "\uFFFD")
		}
	}
	return ""
}
