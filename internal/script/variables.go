package script

import (
	"slices"
	"strings"
)

// longerVariables returns the variables of the loops in body whose names begin with that of the loop around it.
func longerVariables(outer line, body []line) (longer []string) {
	for _, l := range body {
		if l.keyword() == "for" && len(l.words) > 1 && len(l.words[1]) > len(outer.words[1]) && hasPrefixFold(l.words[1], outer.words[1]) {
			longer = append(longer, "$"+l.words[1])
		}
	}
	return longer
}

// substitute puts value for name. A name needs no end, as in $delayT, so it yields to any longer one that fits.
func substitute(text, name, value string, longer []string) string {
	var out strings.Builder
	for at := strings.IndexByte(text, '$'); at >= 0; at = strings.IndexByte(text, '$') {
		out.WriteString(text[:at])
		text = text[at:]
		if hasPrefixFold(text, name) && !slices.ContainsFunc(longer, func(other string) bool { return hasPrefixFold(text, other) }) {
			out.WriteString(value)
			text = text[len(name):]
		} else {
			out.WriteByte('$')
			text = text[1:]
		}
	}
	return out.String() + text
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}
