package pinmap

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
)

// Score counts the chip's pins and groups that the ports seem to hold, to compare the scopes of a dump.
func Score(chip *ref.Chip, ports []Port, spec Spec, opts Options) (score int) {
	r, err := newResolver(chip, ports, spec, opts)
	if err != nil {
		return 0
	}
	for _, role := range r.roles {
		found := r.seems(role)
		for n := 0; n < len(role.members) && !found; n += max(len(role.members)-1, 1) {
			found = r.seems(role.member(n))
		}
		if found {
			score++
		}
	}
	return score
}

func (r *resolver) seems(role role) bool {
	expression, given, tie := r.lookUp(role)
	if !given {
		return expression != "" || tie != nil
	}
	_, err := evaluator{r.ports, role.pinWidth()}.list(expression, 0)
	return err == nil
}

// Draft is a first pin map for a design, for a person to check.
type Draft struct {
	Clocks Clocks
	Lines  []DraftLine
	Spare  []string // inputs that nothing drives
}

// Incomplete reports that some pin has no port, so that a spare input may well be that pin.
func (d Draft) Incomplete() bool {
	return slices.ContainsFunc(d.Lines, func(line DraftLine) bool { return line.Expression == "" && !line.Optional })
}

// DraftLine is one key of a draft. Expression is empty if nothing fits.
type DraftLine struct {
	Key, Expression, Meaning string
	Guessed, Optional        bool
	Unaided                  bool // the convention finds it, so the line need not be there
}

// looseNames are tried on the ports that the convention leaves over. A match is only a guess, and marked so.
var looseNames = map[string]*regexp.Regexp{
	"osc":   regexp.MustCompile(`osc`),
	"clk":   regexp.MustCompile(`cl(oc)?k`),
	"por_n": regexp.MustCompile(`por|vdet|rst|reset|pwr|power`),
	"res_n": regexp.MustCompile(`res|rst`),
	"inh_n": regexp.MustCompile(`inh`),
	"ce":    regexp.MustCompile(`(^|_)(ce|cs|chip_?en\w*)(_|$)`),
	"cl":    regexp.MustCompile(`(^|_)(cl|scl?k?)(_|$)`),
	"di":    regexp.MustCompile(`(^|_)(s?din?|mosi)(_|$)`),
	"ki":    regexp.MustCompile(`(^|_)ki|key|col`),
	"seg":   regexp.MustCompile(`seg|lcd`),
	"com":   regexp.MustCompile(`com`),
	"ks":    regexp.MustCompile(`(^|_)ks|scan|row`),
	"do":    regexp.MustCompile(`(^|_)(s?do(ut)?|miso)(_|$)`),
	"ks1":   regexp.MustCompile(`(^|_)k[so]1(_|$)`),
	"ks2":   regexp.MustCompile(`(^|_)k[so]2(_|$)`),
	"com4":  regexp.MustCompile(`(^|_)com4(_|$)`),
}

var (
	activeLow    = regexp.MustCompile(`(^|_)n(_|$)|_ni$|_b$|(rst|reset|res|por|inh)n|^n(rst|res|por|inh)|good|ok$`)
	outputEnable = regexp.MustCompile(`(^|_)(oe|en|pull|drive|low)(_|$)`)
	activeLowOut = regexp.MustCompile(`(^|_)no?$`)
)

// NewDraft takes what the spec says, matches ports by the convention, and guesses at the rest.
func NewDraft(chip *ref.Chip, ports []Port, spec Spec) Draft {
	named := func(key string) []int {
		return filterPorts(ports, func(p Port) bool { return p.Dir&In != 0 && looseNames[key].MatchString(strings.ToLower(p.Name)) })
	}
	hasCL := role{dir: In, names: []string{"cl"}}.candidates(ports) != nil || named("cl") != nil
	draft := Draft{Clocks: Clocks{Osc: named("osc") != nil}}
	draft.Clocks.Clk = !draft.Clocks.Osc || hasCL && slices.ContainsFunc(named("clk"), func(port int) bool {
		return !slices.Contains(named("osc"), port) && !slices.Contains(named("cl"), port)
	})
	r, err := newResolver(chip, ports, spec, Options{Clocks: draft.Clocks})
	if err != nil {
		return NewDraft(chip, ports, Spec{})
	}
	take := func(expression string) {
		bits, _ := evaluator{ports, 1}.list(expression, 0)
		for _, bit := range bits {
			r.free[bit.Port].Dir = 0
		}
	}
	for _, role := range r.roles {
		expression, given, _ := r.lookUp(role)
		unaided := expression != "" && !given
		if expression == "" && role.members != nil {
			expression = r.onePortAPin(role)
		}
		take(expression)
		draft.Lines = append(draft.Lines, DraftLine{Key: role.key, Expression: expression, Meaning: role.meaning, Optional: role.optional, Unaided: unaided})
	}
	// The most specific names go first, so that "osc_clk" is not taken for the fast clock, nor "com4" for the commons.
	for _, i := range slices.Concat(between(len(r.roles)-1, len(r.roles)-4), between(0, len(r.roles)-5)) {
		if line := &draft.Lines[i]; line.Expression == "" {
			line.Expression = r.guess(r.roles[i])
			line.Guessed = line.Expression != ""
			take(line.Expression)
		}
	}
	for _, port := range r.free {
		if name, _ := arrayName(port.Name); port.Dir == In && !slices.Contains(draft.Spare, name) {
			if _, known := idleLevel(port); !known {
				draft.Spare = append(draft.Spare, name)
			}
		}
	}
	return draft
}

func (r *resolver) onePortAPin(group role) string {
	var names []string
	for n := range group.members {
		name, _, _ := r.lookUp(group.member(n))
		if name == "" {
			return ""
		}
		names = append(names, name)
	}
	first, last := strings.TrimLeft(group.members[0], "skicom"), strings.TrimLeft(group.members[len(names)-1], "skicom")
	if before, after, _ := strings.Cut(names[0], first); before+last+after == names[len(names)-1] {
		return fmt.Sprintf("%s{%s..%s}%s", before, first, last, after)
	}
	return strings.Join(names, ", ")
}

func (r *resolver) guess(role role) string {
	pattern := looseNames[role.key]
	for _, port := range r.free {
		name, _ := arrayName(port.Name)
		lower := strings.ToLower(name)
		if pattern == nil || port.Dir&role.dir == 0 || !pattern.MatchString(lower) {
			continue
		}
		if _, err := r.evaluate(role, name, true); err != nil {
			continue
		}
		if strings.HasSuffix(role.key, "_n") && !activeLow.MatchString(lower) ||
			role.key == "do" && outputEnable.MatchString(lower) && !activeLowOut.MatchString(lower) {
			return "!" + name
		}
		return name
	}
	return ""
}
