package hdlbuild

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// Comments, strings, escaped names, based literals, words, comparisons and single marks.
	hdlToken = regexp.MustCompile(`(?s)//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|\\\S+|(?:\d[\d_]*[ \t]*)?'(?:[sS]?[bodhBODH][ \t]*[\da-fA-FxXzZ?_]+|[zZ]\b)|` +
		"`?" + `[\w$]+|[=!]=[=?]?|[<>]=|::|\S`)
	zLiteral    = regexp.MustCompile(`^([\d_ \t]*)'(?:([sS]?)([bodhBODH])[ \t]*)?([\da-fA-FxXzZ?_]*[zZ][\da-fA-FxXzZ?_]*)$`)
	casePragmas = strings.NewReplacer("full_case", "         ", "parallel_case", "             ")
)

// Words that start a statement in which z keeps its meaning.
var continuousStarts = []string{
	"assign", "wire", "tri", "tri0", "tri1", "triand", "trior", "wand", "wor", "parameter", "localparam", "defparam",
}

// token is a word or mark of HDL text, and where it lies.
type token struct {
	text       string
	start, end int
}

// edit replaces a token.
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
	s.pullUpRegisters()
	return s
}

func (s *scanned) at(n int) string {
	if n < 0 || n >= len(s.tokens) {
		return ""
	}
	return s.tokens[n].text
}

func (s *scanned) replace(t token, with string) { s.edits = append(s.edits, edit{t, with}) }

func (s *scanned) edited() string {
	slices.SortFunc(s.edits, func(a, b edit) int { return a.start - b.start })
	var out strings.Builder
	copied := 0
	for _, e := range s.edits {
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

// pullUpRegisters turns a z that is assigned to a variable into 1, the level that a released output
// reads. Verilator resolves z only in continuous assignments: it refuses `q <= 1'bz`.
func (s *scanned) pullUpRegisters() {
	depth, continuous, assigning := 0, false, false
	for n, t := range s.tokens {
		switch t.text {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			depth = max(depth-1, 0)
		case ";", "begin", "end":
			continuous, assigning = false, false
		case "=", "<=":
			assigning = assigning || depth == 0 && !continuous
		default:
			continuous = continuous || slices.Contains(continuousStarts, t.text)
			if assigning && !continuous && !isComparison(s.at(n-1)) && !isComparison(s.at(n+1)) {
				if parts := zLiteral.FindStringSubmatch(t.text); parts != nil {
					s.replace(t, pulledUp(parts[1], parts[2], parts[3], parts[4]))
				}
			}
		}
	}
}

func isComparison(text string) bool {
	return strings.HasPrefix(text, "==") || strings.HasPrefix(text, "!=")
}

// pulledUp returns a literal with ones for its z bits, which include those that a leading z extends to.
func pulledUp(size, signed, base, digits string) string {
	if base == "" {
		return size + "'1"
	}
	digits = strings.ToLower(strings.ReplaceAll(digits, "_", ""))
	bitsPerDigit := map[string]int{"b": 1, "o": 3, "h": 4}[strings.ToLower(base)]
	if bitsPerDigit == 0 { // a decimal z stands alone
		base, bitsPerDigit = "b", 1
	}
	ones := string("137f"[bitsPerDigit-1])
	if digits[0] == 'z' {
		width := 32
		if size == "" && strings.Trim(digits, "z") == "" {
			return "'1"
		} else if size != "" {
			width = literalWidth(size)
		}
		if missing := width - len(digits)*bitsPerDigit; missing > 0 {
			digits = strings.Repeat(ones, (missing+bitsPerDigit-1)/bitsPerDigit) + digits
		}
		if top := width % bitsPerDigit; top != 0 && len(digits) == width/bitsPerDigit+1 {
			digits = string("137"[top-1]) + digits[1:]
		}
	}
	return size + "'" + signed + base + strings.ReplaceAll(digits, "z", ones)
}

func literalWidth(size string) (width int) {
	const widest = 1 << 16 // Verilator's own limit
	for _, c := range size {
		if c >= '0' && c <= '9' {
			width = min(width*10+int(c-'0'), widest)
		}
	}
	return width
}
