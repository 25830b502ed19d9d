package header

import (
	"slices"
	"strings"
)

// preprocessor handles `ifdef and macros without arguments. It leaves other directives in place, and reads no included file.
type preprocessor struct {
	macros   map[string]tokens
	branches []branch
	work     int
}

// branch is an open `ifdef. Settled says that no later arm of it can be taken.
type branch struct{ active, settled bool }

func newPreprocessor(defines []string) *preprocessor {
	p := &preprocessor{macros: map[string]tokens{}}
	for _, define := range defines {
		name, value := cutSetting(define)
		p.macros[name] = scanVerilog("-D "+name, value)
	}
	return p
}

func (p *preprocessor) active() bool {
	return len(p.branches) == 0 || p.branches[len(p.branches)-1].active
}

// expand appends what is left of ts to out.
func (p *preprocessor) expand(out, ts tokens, depth int) (_ tokens, err error) {
	for n := 0; n < len(ts) && err == nil; n++ {
		t, name := ts[n], ""
		if p.work++; depth > maxDepth || p.work > maxWork {
			return nil, t.errorf("macros nest deeper than %d, or the text is past %d words; name only the top module's file", maxDepth, maxWork)
		}
		if ts.is(n, "`ifdef", "`ifndef", "`elsif", "`undef") && n+1 < len(ts) {
			n++
			name = ts[n].text
		}
		_, defined := p.macros[name]
		switch open := len(p.branches) - 1; {
		case t.text == "`ifdef" || t.text == "`ifndef":
			taken := defined == (t.text == "`ifdef")
			p.branches = append(p.branches, branch{taken && p.active(), taken || !p.active()})
		case open >= 0 && (t.text == "`else" || t.text == "`elsif"):
			b := &p.branches[open]
			b.active = !b.settled && (defined || t.text == "`else")
			b.settled = b.settled || b.active
		case open >= 0 && t.text == "`endif":
			p.branches = p.branches[:open]
		case !p.active():
		case t.text == "`undef":
			delete(p.macros, name)
		case t.text[0] != '`':
			out = append(out, t)
		default:
			out, err = p.directive(out, t, depth)
		}
	}
	return out, err
}

func (p *preprocessor) directive(out tokens, t token, depth int) (tokens, error) {
	if words := strings.Fields(t.text); words[0] == "`define" && len(words) > 1 {
		p.macros[words[1]] = scanVerilog(t.file, strings.Join(slices.DeleteFunc(words[2:], func(w string) bool { return w == `\` }), " "))
		return out, nil
	}
	body, known := p.macros[t.text[1:]]
	if !known {
		return append(out, t), nil
	}
	body = slices.Clone(body)
	for i := range body {
		body[i].file, body[i].line = t.file, t.line
	}
	return p.expand(out, body, depth+1)
}
