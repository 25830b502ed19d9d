package mutate

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

// inputs are a design's files and options. Of two defines or parameters of one name, the later counts.
type inputs struct {
	files, dirs, defines, parameters []string
}

const maxListDepth = 32

var (
	listToken    = regexp.MustCompile(`(?s)/\*.*?\*/|(?://|#)[^\n]*|(?:"[^"\n]*"|\\[ "]|\S)+`)
	listEscapes  = strings.NewReplacer(`\"`, `"`, `\ `, " ", `"`, "")
	listVariable = regexp.MustCompile(`\$(?:\w+|\{\w+\}|\(\w+\))`)
)

func readInputs(s *config.Settings) (in inputs, err error) {
	for _, list := range s.FileLists {
		if err := in.readList(list, false, 0); err != nil {
			return in, err
		}
	}
	files, err := s.HDLFiles()
	return inputs{
		files: slices.Concat(in.files, files), dirs: slices.Concat(s.IncludeDirs, in.dirs),
		defines: slices.Concat(in.defines, s.Defines), parameters: slices.Concat(in.parameters, s.Parameters),
	}, err
}

// readList takes from a Verilator file list what Yosys needs. A build has already found the list sound.
func (in *inputs) readList(path string, beside bool, depth int) error {
	if depth > maxListDepth {
		return fmt.Errorf("%s: file lists nest more than %d deep; check for a list that names itself", path, maxListDepth)
	}
	text, err := textfile.Read(path)
	if err != nil {
		return err
	}
	locate := func(name string) string {
		if near := filepath.Join(filepath.Dir(path), name); !filepath.IsAbs(name) && exists(near) && (beside || !exists(name)) {
			return near
		}
		return name
	}
	flag := "" // the word before
	for _, word := range listWords(string(text)) {
		switch flag {
		case "-f", "-F":
			err = in.readList(locate(word), flag == "-F", depth+1)
		case "-y", "-I":
			in.dirs = append(in.dirs, locate(word))
		case "-o", "-top", "-top-module":
		default:
			in.addWord(word, locate)
		}
		if flag = strings.Replace(word, "--", "-", 1); err != nil {
			return err
		}
	}
	return nil
}

func (in *inputs) addWord(word string, locate func(string) string) {
	switch parts := strings.FieldsFunc(word, func(c rune) bool { return c == '+' }); {
	case strings.HasPrefix(word, "+incdir+"):
		for _, dir := range parts[1:] {
			in.dirs = append(in.dirs, locate(dir))
		}
	case strings.HasPrefix(word, "+define+"):
		in.defines = append(in.defines, parts[1:]...)
	case strings.HasPrefix(word, "-I") && word != "-I":
		in.dirs = append(in.dirs, locate(word[2:]))
	case strings.HasPrefix(word, "-D"):
		in.defines = append(in.defines, word[2:])
	case strings.HasPrefix(word, "-G"):
		in.parameters = append(in.parameters, word[2:])
	case strings.HasPrefix(word, "-pvalue+"):
		in.parameters = append(in.parameters, word[len("-pvalue+"):])
	case isFile(locate(word)): // any other word is a flag, or a flag's value
		in.files = append(in.files, locate(word))
	}
}

func listWords(text string) (words []string) {
	for _, token := range listToken.FindAllString(text, -1) {
		if !strings.HasPrefix(token, "//") && !strings.HasPrefix(token, "/*") && token[0] != '#' {
			words = append(words, listVariable.ReplaceAllStringFunc(listEscapes.Replace(token), func(reference string) string {
				return os.Getenv(strings.Trim(reference, "${}()"))
			}))
		}
	}
	return words
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
