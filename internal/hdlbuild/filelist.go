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

// Limits on file lists, which can name each other.
const (
	maxListDepth = 32
	maxLists     = 4096
)

var (
	// A comment, or a word with any quoted parts. A comment mark inside a word is part of a path.
	listToken   = regexp.MustCompile(`(?s)/\*.*?\*/|(?://|#)[^\n]*|(?:"[^"\n]*"|\\[ "]|\S)+`)
	listEscapes = strings.NewReplacer(`\"`, `"`, `\ `, " ", `"`, "")
	variable    = regexp.MustCompile(`\$(?:\w+|\{\w+\}|\(\w+\))`)
)

// valueFlags are common Verilator flags that mean nothing here and take the next word.
var valueFlags = []string{
	"CFLAGS", "LDFLAGS", "MAKEFLAGS", "Mdir", "o", "j", "prefix", "threads", "timescale", "timescale-override",
	"x-assign", "x-initial", "trace-depth", "trace-max-array", "trace-max-width", "trace-threads", "unroll-count",
	"unroll-stmts", "output-split", "output-split-cfuncs", "error-limit", "converge-limit", "inline-mult", "compiler", "clk",
}

// listReader reads Verilator's -f files, which are not passed on: they could name another top
// module or output folder, and the cache has to know every file in them.
type listReader struct {
	*options
	count int
}

// read takes paths from the list's own folder first if beside is set (-F), and otherwise from the
// working directory first (-f).
func (r *listReader) read(path string, beside bool, depth int) error {
	if r.count++; depth > maxListDepth || r.count > maxLists {
		return fmt.Errorf("%s: file lists nest more than %d deep or number more than %d; check for a list that names itself", path, maxListDepth, maxLists)
	}
	text, err := textfile.Read(path)
	if err != nil {
		return err
	}
	words, err := listWords(string(text))
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	locate := func(name string) string {
		places := []string{name, filepath.Join(filepath.Dir(path), name)}
		if beside {
			slices.Reverse(places)
		}
		if filepath.IsAbs(name) {
			return name
		}
		if !exists(places[0]) && exists(places[1]) {
			return places[1]
		}
		return places[0]
	}
	for ; len(words) > 0; words = words[1:] {
		word := words[0]
		flag := strings.TrimLeft(word, "-")
		if flag == word || !takesValue(flag) {
			r.addWord(word, locate)
			continue
		}
		if words = words[1:]; len(words) == 0 {
			return fmt.Errorf("%s: %s is the last word; give its value", path, word)
		}
		switch value := words[0]; flag {
		case "f", "F":
			if err := r.read(locate(value), flag == "F", depth+1); err != nil {
				return err
			}
		case "y", "I":
			r.IncludeDirs = append(r.IncludeDirs, locate(value))
		case "v":
			r.libraries = append(r.libraries, locate(value))
		case "top", "top-module":
			r.Top = value
		case "language", "default-language":
			r.verilog = strings.HasPrefix(value, "1364")
		default:
			r.ignored = append(r.ignored, word)
		}
	}
	return nil
}

func takesValue(flag string) bool {
	return slices.Contains(valueFlags, flag) ||
		slices.Contains([]string{"f", "F", "y", "I", "v", "top", "top-module", "language", "default-language"}, flag)
}

func (r *listReader) addWord(word string, locate func(string) string) {
	plusList := func(prefix string) []string {
		return strings.FieldsFunc(word[len(prefix):], func(c rune) bool { return c == '+' })
	}
	switch {
	case strings.HasPrefix(word, "+incdir+"):
		for _, dir := range plusList("+incdir+") {
			r.IncludeDirs = append(r.IncludeDirs, locate(dir))
		}
	case strings.HasPrefix(word, "+define+"):
		r.Defines = append(r.Defines, plusList("+define+")...)
	case strings.HasPrefix(word, "+libext+"):
		r.extensions = append(r.extensions, plusList("+libext+")...)
	case strings.HasPrefix(word, "-I"):
		r.IncludeDirs = append(r.IncludeDirs, locate(word[2:]))
	case strings.HasPrefix(word, "-D"):
		r.Defines = append(r.Defines, word[2:])
	case strings.HasPrefix(word, "-G"):
		r.Parameters = append(r.Parameters, word[2:])
	case strings.HasPrefix(word, "-pvalue+"):
		r.Parameters = append(r.Parameters, word[len("-pvalue+"):])
	case strings.HasPrefix(word, "-"), strings.HasPrefix(word, "+"):
		r.ignored = append(r.ignored, word)
	case word != "":
		r.Sources = append(r.Sources, locate(word))
	}
}

func listWords(text string) (words []string, err error) {
	for _, token := range listToken.FindAllString(text, -1) {
		if strings.HasPrefix(token, "//") || strings.HasPrefix(token, "/*") || token[0] == '#' {
			continue
		}
		words = append(words, variable.ReplaceAllStringFunc(listEscapes.Replace(token), func(reference string) string {
			value, set := os.LookupEnv(strings.Trim(reference, "${}()"))
			if !set && err == nil {
				err = fmt.Errorf("the environment variable %s is not set; set it, or write the path out", reference)
			}
			return value
		}))
	}
	return words, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
