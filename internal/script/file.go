package script

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/textfile"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Limits, far above real use.
const (
	maxNesting    = 32
	maxStatements = 1_000_000   // in a test, with `for` written out
	maxExecutions = 100_000_000 // in a test, with `repeat` counted too
)

// File is the text of a script, split into tests but not yet fitted to a chip.
type File struct {
	name     string
	sections []section
}

type section struct {
	name  string
	start line
	lines []line
}

// line is one statement, split into words.
type line struct {
	file   string
	number int
	words  []string // as typed
}

func (l line) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", l.file, l.number, fmt.Sprintf(format, args...))
}

func (l line) keyword() string { return strings.ToLower(l.words[0]) }

// Load reads a script file.
func Load(path string) (*File, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, string(text))
}

// Parse splits a script into its tests. Without a `test` line, it is one test named after the file.
func Parse(name, text string) (*File, error) {
	file := &File{name: name}
	for i, raw := range strings.Split(text, "\n") {
		code, _, _ := strings.Cut(raw, "#")
		l := line{name, i + 1, strings.Fields(code)}
		switch {
		case len(l.words) == 0:
		case l.keyword() == "test":
			if len(l.words) == 1 {
				return nil, l.errorf("`test` needs a name, as in `test sleep`")
			}
			file.sections = append(file.sections, section{name: strings.Join(l.words[1:], " "), start: l})
		default:
			if len(file.sections) == 0 {
				stem := strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
				file.sections = append(file.sections, section{name: stem, start: l})
			}
			last := &file.sections[len(file.sections)-1]
			l.words = splitWords(code)
			if len(l.words) > 0 {
				last.lines = append(last.lines, l)
			}
		}
	}
	if len(file.sections) == 0 {
		return nil, fmt.Errorf("%s: no statement, so nothing would be compared; start with `power on` and `write`", name)
	}
	return file, nil
}

var punctuation = strings.NewReplacer(",", " ", "+", " + ", " =", "=", "= ", "=")

// splitWords lets commas separate words, and spaces stand around "=".
func splitWords(code string) []string {
	spaced := strings.Join(strings.Fields(code), " ")
	return strings.Fields(punctuation.Replace(punctuation.Replace(spaced)))
}

// Tests fits the script to a chip. It leaves out the tests that need what the chip lacks.
func (f *File) Tests(chip *ref.Chip) ([]*Test, error) {
	var tests []*Test
	named := map[string]bool{}
	for _, s := range f.sections {
		if named[s.name] {
			return nil, s.start.errorf("there is already a test named %q; rename one", s.name)
		}
		named[s.name] = true
		variants, err := s.compile(chip)
		if err != nil {
			return nil, err
		}
		tests = append(tests, variants...)
	}
	return tests, nil
}

// One parses a script that holds exactly one test for the chip.
func One(chip *ref.Chip, name, text string) (*Test, error) {
	file, err := Parse(name, text)
	if err != nil {
		return nil, err
	}
	tests, err := file.Tests(chip)
	if err != nil {
		return nil, err
	}
	if len(tests) != 1 {
		return nil, fmt.Errorf("%s: holds %d tests for %s, not one", name, len(tests), chip.Name)
	}
	return tests[0], nil
}
