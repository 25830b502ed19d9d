package header

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

type token struct {
	text string
	file string
	line int
}

type tokens []token

var (
	verilogToken = regexp.MustCompile(`//.*|/\*(?s:.*?)\*/|\(\*\s*[A-Za-z_](?s:.*?)\*\)|"(?:\\.|[^"\\\n])*"|` +
		"`define\\b(?:\\\\\n|.)*|" + `\d*\s?'[sS]?[bodhBODH]\s*\w+|\\\S+|` + "[`$]?" + `\w[\w$]*|\*\*|<<|>>|\S`)
	vhdlToken  = regexp.MustCompile(`--.*|/\*(?s:.*?)\*/|"[^"\n]*"|'.'|\\[^\\\n]+\\|\w+|\*\*|:=|\S`)
	identifier = regexp.MustCompile(`^(?:[A-Za-z_]|\\.)`)
)

func scanVerilog(file, text string) tokens { return scan(file, text, verilogToken, "//", "/*", "(*") }

// scanVHDL folds letter case, as the language does.
func scanVHDL(file, text string) tokens {
	all := scan(file, text, vhdlToken, "--", "/*")
	for i := range all {
		if all[i].text[0] != '\\' {
			all[i].text = strings.ToLower(all[i].text)
		}
	}
	return all
}

func scan(file, text string, pattern *regexp.Regexp, comments ...string) (all tokens) {
	line, counted := 1, 0
	for _, at := range pattern.FindAllStringIndex(text, -1) {
		line, counted = line+strings.Count(text[counted:at[0]], "\n"), at[0]
		if word := text[at[0]:at[1]]; !slices.Contains(comments, word[:min(len(word), 2)]) {
			all = append(all, token{word, file, line})
		}
	}
	return all
}

func (t token) isName() bool { return identifier.MatchString(t.text) }

// spelling drops the mark of a Verilog escaped name. A VHDL extended name keeps both of its marks.
func (t token) spelling() string {
	if strings.HasSuffix(t.text, `\`) {
		return t.text
	}
	return strings.TrimPrefix(t.text, `\`)
}

func (t token) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", t.file, t.line, fmt.Sprintf(format, args...))
}

// is reports whether token n exists and is one of the words.
func (ts tokens) is(n int, words ...string) bool {
	return n >= 0 && n < len(ts) && slices.Contains(words, ts[n].text)
}

// index returns the place of the first of the words outside brackets, or the length.
func (ts tokens) index(words ...string) int {
	depth := 0
	for n := range ts {
		switch {
		case depth == 0 && ts.is(n, words...):
			return n
		case ts.is(n, "(", "[", "{"):
			depth++
		case ts.is(n, ")", "]", "}"):
			depth--
		}
	}
	return len(ts)
}

// cut splits at the first of the words outside brackets.
func (ts tokens) cut(words ...string) (before, after tokens) {
	n := ts.index(words...)
	return ts[:n], ts[min(n+1, len(ts)):]
}

// split leaves out empty parts.
func (ts tokens) split(separator string) (parts []tokens) {
	for len(ts) > 0 {
		var part tokens
		if part, ts = ts.cut(separator); len(part) > 0 {
			parts = append(parts, part)
		}
	}
	return parts
}

// bracketed returns what the bracket at the start holds, and what follows it.
func (ts tokens) bracketed() (inside, after tokens) { return ts[1:].cut(")", "]") }
