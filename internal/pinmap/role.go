package pinmap

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
)

// role is a key of the pin map: one pin, or a group of them.
type role struct {
	key     string
	dir     Direction
	names   []string // the conventional spellings
	aliases []string // the datasheets' own, tried last
	meaning string

	input    ref.Inputs // of the first member
	output   ref.Pin    // of the first member
	members  []string   // a group's pins, each of which is a key too
	codes    *Codes
	optional bool
}

func (r role) pinWidth() int {
	if r.codes != nil {
		return r.codes.Width
	}
	return 1
}

func (r role) pins() int { return max(len(r.members), 1) }

func numbered(prefix string, first, last int) (names []string) {
	for n := first; n <= last; n++ {
		names = append(names, fmt.Sprint(prefix, n))
	}
	return names
}

// Clocks says which clock ports a design must have.
type Clocks struct{ Osc, Clk bool }

func rolesOf(chip *ref.Chip, clocks Clocks, seg, com *Codes) (roles []role) {
	add := func(has bool, r role) {
		if r.names == nil {
			r.names = []string{r.key}
		}
		if has {
			roles = append(roles, r)
		}
	}
	// The Princeton datasheets call CL "CLK", which is free for it only where no fast clock is in play.
	clAliases := []string{"clk"}
	if clocks.Clk {
		clAliases = nil
	}
	keys := chip.HasKeys()
	firstOwnLine := ref.KeyLines - chip.Pins().And(ref.Pins(ref.KS1, ref.KeyLines)).Len()
	add(true, role{key: "osc", dir: In, optional: !clocks.Osc, meaning: "rises once per T; a design with one fast clock needs --clock and --osc-divide instead"})
	add(clocks.Clk, role{key: "clk", dir: In, aliases: []string{"clock"}, meaning: "the fast clock"})
	add(true, role{key: "por_n", dir: In, input: ref.PowerGood, optional: !chip.HasVDET, meaning: "low while the supply is under VDET"})
	add(chip.HasRES, role{key: "res_n", dir: In, input: ref.ResN, aliases: []string{"/res", "nres", "resn"}, meaning: "/RES"})
	add(chip.HasINH, role{key: "inh_n", dir: In, input: ref.InhN, aliases: []string{"/inh", "ninh", "inhn"}, meaning: "/INH"})
	add(true, role{key: "ce", dir: In, input: ref.CE, meaning: "chip enable"})
	add(true, role{key: "cl", dir: In, input: ref.CL, aliases: clAliases, meaning: "bus clock"})
	add(true, role{key: "di", dir: In, input: ref.DI, aliases: []string{"din"}, meaning: "bus data in"})
	add(keys, role{key: "ki", dir: In, input: ref.KI1, members: numbered("ki", 1, ref.KeyColumns), meaning: "KI1 to KI5, KI1 lowest"})
	add(true, role{key: "seg", dir: Out, output: ref.S1, members: numbered("s", 1, chip.Segments), codes: seg, aliases: []string{"sg"},
		meaning: fmt.Sprintf("S1 to S%d, %d bits each, S1 lowest", chip.Segments, seg.Width)})
	add(true, role{key: "com", dir: Out, output: ref.COM1, members: numbered("com", 1, chip.Commons), codes: com,
		meaning: fmt.Sprintf("COM1 to COM%d, %d bits each, COM1 lowest", chip.Commons, com.Width)})
	add(keys, role{key: "ks", dir: Out, output: ref.KS1 + ref.Pin(firstOwnLine), members: numbered("ks", firstOwnLine+1, ref.KeyLines),
		aliases: []string{"ko"}, meaning: fmt.Sprintf("KS%d to KS6, KS%[1]d lowest", firstOwnLine+1)})
	add(keys, role{key: "do", dir: Out, output: ref.DO, names: []string{"dout", "do"}, meaning: "1 released, 0 pulled low"})
	add(true, role{key: "osc_running", dir: Out, output: ref.OscRunning, optional: true, meaning: "1 while the oscillator has to run"})
	for function := ref.COM1; function < ref.DO; function++ {
		pin, shared := chip.SharedPin(function)
		r := role{key: strings.ToLower(function.String()), dir: Out, output: function, optional: true, names: []string{},
			meaning: fmt.Sprintf("%v on a port of its own, not on %v", function, pin)}
		if function < ref.KS1 {
			r.codes = com
		}
		add(shared, r)
	}
	return roles
}

// member returns the role of a group's n-th pin.
func (r role) member(n int) role {
	m := role{key: r.members[n], dir: r.dir, input: r.input << n, output: r.output + ref.Pin(n), codes: r.codes, names: r.members[n : n+1]}
	m.meaning = strings.ToUpper(m.key)
	digits := strings.TrimLeft(m.key, "abcdefghijklmnopqrstuvwxyz")
	for _, alias := range append([]string{r.key}, r.aliases...) {
		m.aliases = append(m.aliases, alias+digits)
	}
	return m
}

var (
	outputAffixes = []string{"_o", "o_", "_out", "out_", "_io", "io_"}
	drivenName    = regexp.MustCompile(`(?i)^(?:` + strings.Join(outputAffixes, "|") + `)?(?:(?:seg|sg|com|ks|ko)\d*|s\d+)(?:` + strings.Join(outputAffixes, "|") + `)?$`)
)

// IsDrivenName reports whether a name is the convention's for segment, common or KS pins, which a chip never releases.
func IsDrivenName(name string) bool { return drivenName.MatchString(name) }

// candidates returns the names of the ports that fit the role best. The exact spelling beats another
// letter case, that beats an affix, and the convention beats the datasheets' names.
func (r role) candidates(ports []Port) []string {
	affixes := []string{"_i", "i_", "_in", "in_"}
	if r.dir == Out {
		affixes = outputAffixes
	}
	affixed := func(names []string) (all []string) {
		for _, name := range names {
			for _, affix := range affixes {
				if affix[0] == '_' {
					all = append(all, name+affix)
				} else {
					all = append(all, affix+name)
				}
			}
			if strings.HasSuffix(name, "_n") {
				all = append(all, name+"i")
			}
		}
		return all
	}
	for tier, spellings := range [][]string{r.names, r.names, affixed(r.names), affixed(r.names), r.aliases, affixed(r.aliases)} {
		var found []string
		for _, port := range ports {
			name, _ := arrayName(port.Name)
			spelled := name
			if exactCase := tier == 0 || tier == 2; !exactCase {
				spelled = strings.ToLower(name)
			}
			if port.Dir&r.dir != 0 && slices.Contains(spellings, spelled) && !slices.Contains(found, name) {
				found = append(found, name)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}
