package regress

import (
	"fmt"
	"hash/fnv"
	"io/fs"
	"regexp"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/generate"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
	"github.com/lcdcosim/lcdcosim/testbenches"
)

// Case is one test of a run. A generated test is written only when it is needed, so a run can have very many.
type Case struct {
	Name string
	// Seed is that of the clone's registers, and of a generated test.
	Seed uint64

	chip    *ref.Chip
	written *script.Test // nil for a generated test
	bench   string       // the user's file that holds it
}

// Test returns the case's script.
func (c Case) Test() (*script.Test, error) {
	if c.written != nil {
		return c.written, nil
	}
	return script.One(c.chip, c.Name+".tb", generate.Script(c.chip, c.Seed))
}

// Cases returns a chip's tests: the suite or the user's scripts, then the generated ones, less any that the patterns leave out.
func Cases(chip *ref.Chip, s *config.Settings) ([]Case, error) {
	var cases []Case
	selected := selector(s.Tests)
	add := func(file *script.File, bench string) error {
		tests, err := file.Tests(chip)
		for _, test := range tests {
			// Each test starts from other register values, so that a missing reset has many chances to show.
			hash := fnv.New32a()
			hash.Write([]byte(test.Name))
			seed := generate.Seed(s.Seed, int(hash.Sum32()>>1)+1)
			if test.HasSeed {
				seed = test.Seed
			}
			if selected(test.Name) {
				cases = append(cases, Case{test.Name, seed, chip, test, bench})
			}
		}
		return err
	}
	for _, path := range s.Bench {
		file, err := script.Load(path)
		if err == nil {
			err = add(file, path)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(s.Bench) == 0 {
		names, _ := fs.Glob(testbenches.Files, "*.tb")
		for _, name := range names {
			text, _ := testbenches.Files.ReadFile(name)
			file, err := script.Parse("testbenches/"+name, string(text))
			if err == nil {
				err = add(file, "")
			}
			if err != nil {
				return nil, fmt.Errorf("the bundled suite does not fit %s; use --bench: %w", chip.Name, err)
			}
		}
	}
	for n := range s.Random {
		seed := generate.Seed(s.Seed, n)
		if name := fmt.Sprint("random-", seed); selected(name) {
			cases = append(cases, Case{Name: name, Seed: seed, chip: chip})
		}
	}
	return cases, nil
}

// selector matches whole names, with * for any text. A name also selects its variants, such as NAME/DT=0.
func selector(patterns []string) func(string) bool {
	if len(patterns) == 0 {
		return func(string) bool { return true }
	}
	var alternatives []string
	for _, pattern := range patterns {
		alternatives = append(alternatives, strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "\uFFFD")), `\*`, ".*"))
	}
	return regexp.MustCompile(`^(?:` + strings.Join(alternatives, "|") + `)(?:/\w+=\d+)?$`).MatchString
}
