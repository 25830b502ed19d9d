package dumpcheck

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/ref"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// maxPortWidth passes over memories, which cannot be pins.
const maxPortWidth = 1 << 12

// scope is one level of a dump's hierarchy, with the variables of one name joined into a port.
type scope struct {
	path  string
	depth int
	ports []pinmap.Port
	vars  [][]vcd.Var // by port
}

func scopesOf(header vcd.Header) []*scope {
	var scopes []*scope
	byPath := map[string]*scope{}
	byName := map[[2]string]int{}
	for _, v := range header.Vars {
		if v.Holds() != vcd.Bits || v.Width > maxPortWidth || v.Width < 1 {
			continue
		}
		if (pinmap.Port{MSB: v.MSB, LSB: v.LSB}).Width() != v.Width {
			v.MSB, v.LSB = v.Width-1, 0 // a packed array gives the range of its outer dimension
		}
		path := strings.Join(v.Scope, ".")
		s := byPath[path]
		if s == nil {
			s = &scope{path: path, depth: len(v.Scope)}
			byPath[path], scopes = s, append(scopes, s)
		}
		port, known := byName[[2]string{path, v.Name}]
		if !known {
			byName[[2]string{path, v.Name}] = len(s.ports)
			s.ports, s.vars = append(s.ports, pinmap.Port{Name: v.Name, Dir: pinmap.InOut, MSB: v.MSB, LSB: v.LSB}), append(s.vars, []vcd.Var{v})
			continue
		}
		p := &s.ports[port]
		if high, low := max(p.MSB, p.LSB, v.MSB, v.LSB), min(p.MSB, p.LSB, v.MSB, v.LSB); high-low < maxPortWidth && high-low >= 0 {
			p.MSB, p.LSB, s.vars[port] = high, low, append(s.vars[port], v)
		}
	}
	return scopes
}

func (s *scope) signals(name string) (signals []int) {
	for port, p := range s.ports {
		if p.Name == name {
			for _, v := range s.vars[port] {
				signals = append(signals, v.Signal)
			}
		}
	}
	return signals
}

func (s *scope) same(a, b string) bool {
	return s.signals(a) != nil && slices.Equal(s.signals(a), s.signals(b))
}

func (s *scope) options(clocks pinmap.Clocks) pinmap.Options {
	return pinmap.Options{Clocks: clocks, Partial: true, Same: s.same}
}

// findScope returns the scope that is asked for, or else the one that has most of the chip's pins.
// Of equals it takes the outermost, since a wrapper may change what its core puts out.
func findScope(scopes []*scope, wanted string, chip *ref.Chip, spec pinmap.Spec, clocks pinmap.Clocks) (*scope, error) {
	if len(scopes) == 0 {
		return nil, fmt.Errorf("it has no logic signal; dump the design's ports")
	}
	candidates := scopes
	if wanted != "" {
		if candidates = scopesNamed(scopes, wanted); candidates == nil {
			return nil, fmt.Errorf("there is no scope %q; use one of %s", wanted, scopeNames(scopes))
		}
	}
	scores, flaws := map[*scope]int{}, map[*scope]int{}
	for _, s := range candidates {
		if scores[s] = pinmap.Score(chip, s.ports, spec, s.options(clocks)); scores[s] >= busPins {
			// A testbench may use a pin's name for something else, such as all six KS lines.
			if _, err := pinmap.Resolve(chip, s.ports, spec, s.options(clocks)); err != nil {
				flaws[s] = 1
			}
		}
	}
	better := func(a, b *scope) int { return cmp.Or(scores[b]-scores[a], flaws[a]-flaws[b], a.depth-b.depth) }
	candidates = slices.SortedStableFunc(slices.Values(candidates), better)
	best := candidates[0]
	rivals := slices.DeleteFunc(candidates, func(s *scope) bool { return better(best, s) != 0 })
	if len(rivals) > 1 && scores[best] >= busPins && !sameOutputs(rivals, chip, spec, clocks) {
		return nil, fmt.Errorf("scopes %s fit %s equally well; choose one with --scope", scopeNames(rivals), chip.Title)
	}
	return best, nil
}

// busPins counts CE, CL and DI, without which a scope is no candidate.
const busPins = 3

// sameOutputs reports whether the scopes are only aliases of one device.
func sameOutputs(scopes []*scope, chip *ref.Chip, spec pinmap.Spec, clocks pinmap.Clocks) bool {
	var first map[int]bool
	for _, s := range scopes {
		pins, err := pinmap.Resolve(chip, s.ports, spec, s.options(clocks))
		if err != nil {
			return false
		}
		signals := map[int]bool{}
		for _, output := range pins.Outputs {
			for _, v := range s.vars[output.Bits[0].Port] {
				signals[v.Signal] = true
			}
		}
		if first == nil {
			first = signals
		} else if !maps.Equal(first, signals) {
			return false
		}
	}
	return true
}

// scopesNamed matches the whole path, or else its end, in any letter case.
func scopesNamed(scopes []*scope, wanted string) (found []*scope) {
	wanted = strings.Trim(strings.ReplaceAll(wanted, "/", "."), ".")
	for _, s := range scopes {
		if s.path == wanted {
			return []*scope{s}
		}
		if strings.HasSuffix("."+strings.ToLower(s.path), "."+strings.ToLower(wanted)) {
			found = append(found, s)
		}
	}
	return found
}

func scopeNames(scopes []*scope) string {
	const most = 12
	var names []string
	for _, s := range scopes[:min(len(scopes), most)] {
		names = append(names, s.path)
	}
	if len(scopes) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}
