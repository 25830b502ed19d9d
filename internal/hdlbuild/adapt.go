package hdlbuild

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var (
	// Comments, strings, escaped names, based literals, words, comparisons and single marks.
	hdlToken = regexp.MustCompile(`(?s)//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|\\\S+|(?:\d[\d_]*[ \t]*)?'(?:[sS]?[bodhBODH][ \t]*[\da-fA-FxXzZ?_]+|[zZ]\b)|` +
		"`?" + `[\w$]+|[=!]=[=?]?|[<>]=|::|\S`)
	casePragmas = strings.NewReplacer("full_case", "         ", "parallel_case", "             ")
)

// token is a word or mark of HDL text, and where it lies.
type token struct {
	text       string
	start, end int
}

// edit replaces a token, or with an empty one inserts.
type edit struct {
	token
	with string
}

// scanned is an HDL file split into tokens, without regard to the preprocessor.
type scanned struct {
	text   string
	tokens []token // without comments
	edits  []edit
}

// scan also plans the edits that let Verilator simulate ordinary RTL as hardware behaves. No edit
// moves a line.
func scan(text string) *scanned {
	s := &scanned{text: text}
	for _, at := range hdlToken.FindAllStringIndex(text, -1) {
		t := token{text[at[0]:at[1]], at[0], at[1]}
		if !strings.HasPrefix(t.text, "//") && !strings.HasPrefix(t.text, "/*") {
			s.tokens = append(s.tokens, t)
		} else if plain := casePragmas.Replace(t.text); plain != t.text {
			if strings.Contains(plain, "verilator") {
				plain = strings.Repeat("\n", strings.Count(plain, "\n")) + " "
			}
			s.replace(t, plain)
		}
	}
	s.escapeDo()
	s.dropCaseChecks()
	return s
}

func (s *scanned) at(n int) string {
	if n < 0 || n >= len(s.tokens) {
		return ""
	}
	return s.tokens[n].text
}

func (s *scanned) replace(t token, with string) { s.edits = append(s.edits, edit{t, with}) }

func (s *scanned) has(words ...string) bool {
	return slices.ContainsFunc(s.tokens, func(t token) bool { return slices.Contains(words, t.text) })
}

// edited returns the text with the planned edits and some more, none of which may overlap.
func (s *scanned) edited(more []edit) string {
	edits := slices.Concat(s.edits, more)
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var out strings.Builder
	copied := 0
	for _, e := range edits {
		out.WriteString(s.text[copied:e.start])
		out.WriteString(e.with)
		copied = e.end
	}
	return out.String() + s.text[copied:]
}

// escapeDo lets a signal have the datasheet's name DO in a file that also uses SystemVerilog, where
// it is a keyword. The keyword is followed by a statement, and the name never is.
func (s *scanned) escapeDo() {
	for n, t := range s.tokens {
		if next := s.at(n + 1); t.text == "do" && next != "" && (strings.Contains(",;)}[=<>&|^?:!", next[:1]) || next == "or" || s.at(n-1) == ".") {
			s.replace(t, `\do `)
		}
	}
}

// dropCaseChecks removes unique and priority, as scan does the pragmas of like meaning. With
// assertions on, Verilator makes a violation fatal, and random start values cause one before reset.
func (s *scanned) dropCaseChecks() {
	for n, t := range s.tokens {
		if (t.text == "unique" || t.text == "unique0" || t.text == "priority") && slices.Contains([]string{"case", "casez", "casex", "if"}, s.at(n+1)) {
			s.replace(t, strings.Repeat(" ", len(t.text)))
		}
	}
}
