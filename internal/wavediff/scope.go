package wavediff

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/vcd"
)

// scopes lists the paths of a file's scopes, in the order declared.
func (s *side) scopes() []string {
	var paths []string
	seen := map[string]bool{}
	var previous []string
	for _, v := range s.file.Header().Vars {
		depth := 0
		for depth < min(len(previous), len(v.Scope)) && v.Scope[depth] == previous[depth] {
			depth++
		}
		for previous = v.Scope; depth < len(v.Scope); depth++ {
			if path := strings.Join(v.Scope[:depth+1], "."); !seen[path] {
				seen[path], paths = true, append(paths, path)
			}
		}
	}
	return paths
}

// enter sets the scope to compare. Its last parts will do, in any letter case, if they fit only one.
func (s *side) enter(scope string) error {
	if scope == "" {
		return nil
	}
	all := s.scopes()
	found := []string{scope}
	if !slices.Contains(all, scope) {
		suffix := "." + strings.ToLower(strings.Trim(strings.ReplaceAll(scope, "/", "."), "."))
		found = slices.DeleteFunc(slices.Clone(all), func(path string) bool {
			return !strings.HasSuffix("."+strings.ToLower(path), suffix)
		})
	}
	switch len(found) {
	case 0:
		return fmt.Errorf("%s has no scope %q; choose from: %s", s.file.Name, scope, firstFew(all))
	case 1:
		s.prefix = found[0] + "."
		return nil
	}
	return fmt.Errorf("%s has more than one scope %q; choose from: %s", s.file.Name, scope, firstFew(found))
}

func firstFew(names []string) string {
	const most = 6
	switch {
	case len(names) == 0:
		return "none"
	case len(names) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// pattern is one argument of --ignore.
type pattern struct {
	text  string
	whole *regexp.Regexp
	used  bool
}

// newPattern takes brackets as they are, since signals' names are full of them.
func newPattern(text string) (*pattern, error) {
	expression := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(text))
	if strings.Contains(text, ".") {
		expression = `(?:.*\.)?` + expression // the last parts of a path will do
	}
	whole, err := regexp.Compile("(?i)^" + expression + "$")
	if err != nil {
		return nil, fmt.Errorf("--ignore %q is not a pattern; write a name or a path, with * and ? as wild cards", text)
	}
	return &pattern{text: text, whole: whole}, nil
}

func (p *pattern) matches(v vcd.Var, fromScope string) bool {
	matched := slices.ContainsFunc([]string{v.Name, fromScope, v.Path()}, func(name string) bool {
		return p.whole.MatchString(name) || strings.HasSuffix(p.text, "]") && p.whole.MatchString(name+v.Range())
	})
	p.used = p.used || matched
	return matched
}
