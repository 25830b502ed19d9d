package pinmap

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
)

// Options say how much of the chip must be found.
type Options struct {
	Clocks Clocks
	// Partial lets any pin be absent and any variable be spare, as in a dump.
	Partial bool
	// Same, if set, reports that two ports are aliases of one signal, so that they are no tie.
	Same func(a, b string) bool
}

// absent is the expression for a pin that the design does not have.
const absent = "none"

type resolver struct {
	chip  *ref.Chip
	ports []Port
	free  []Port // the ports, with no direction for those that the spec has taken
	opts  Options
	given map[string]string
	roles []role
	m     *Map
}

// Resolve finds the chip's pins among the ports. It reports all that is wrong at once.
func Resolve(chip *ref.Chip, ports []Port, spec Spec, opts Options) (*Map, error) {
	r, err := newResolver(chip, ports, spec, opts)
	if err != nil {
		return nil, err
	}
	var errs []error
	for _, role := range r.roles {
		errs = append(errs, r.resolve(role))
	}
	if !opts.Partial {
		errs = append(errs, r.tie(spec.Ties, errors.Join(errs...) == nil))
	}
	r.m.findRuns()
	return r.m, errors.Join(errs...)
}

func newResolver(chip *ref.Chip, ports []Port, spec Spec, opts Options) (*resolver, error) {
	seg, segErr := parseCodes("seg", spec.SegLevels)
	com, comErr := parseCodes("com", spec.ComLevels)
	if err := errors.Join(segErr, comErr); err != nil {
		return nil, err
	}
	r := &resolver{chip: chip, ports: ports, free: slices.Clone(ports), opts: opts, given: map[string]string{}, m: &Map{}}
	r.roles = rolesOf(chip, opts.Clocks, seg, com)
	known, groups := []string{"clk"}, []string{}
	for _, role := range r.roles {
		known, groups = append(append(known, role.key), role.members...), append(groups, role.key)
	}
	for _, typed := range slices.Sorted(maps.Keys(spec.Pins)) {
		key := CanonicalKey(typed)
		if !slices.Contains(known, key) {
			return nil, fmt.Errorf("%s has no pin %q to map; use %s, or a single pin such as s5", chip.Title, typed, strings.Join(groups, ", "))
		}
		r.given[key] = strings.TrimSpace(spec.Pins[typed])
		// A port that the spec drives or ties is not there for another input to match by name.
		bits, _ := evaluator{ports, 1}.list(r.given[key], 0)
		for _, bit := range bits {
			r.free[bit.Port].Dir &^= In
		}
	}
	for name := range spec.Ties {
		if port := (evaluator{ports, 1}).find(name); port >= 0 {
			r.free[port].Dir = 0
		}
	}
	return r, nil
}

// CanonicalKey returns the key of the pin map for any spelling of it, such as CE, dout or /RES.
func CanonicalKey(key string) string {
	key = strings.ToLower(strings.TrimSpace(key))
	if canonical, ok := map[string]string{"dout": "do", "/res": "res_n", "res": "res_n", "/inh": "inh_n", "inh": "inh_n"}[key]; ok {
		return canonical
	}
	return key
}

// lookUp returns the role's expression: the user's, or the name of the one port that fits; or "".
func (r *resolver) lookUp(role role) (expression string, given bool, err error) {
	if expression, given = r.given[role.key]; given {
		return expression, true, nil
	}
	found := role.candidates(r.free)
	if r.opts.Same != nil {
		found = slices.CompactFunc(found, r.opts.Same)
	}
	if len(found) > 1 {
		return "", false, fmt.Errorf("%s fit %s equally well; choose one with %s = %q under [pins] in cosim.toml",
			strings.Join(found, " and "), role.key, role.key, found[0])
	}
	return strings.Join(found, ""), false, nil
}

func (r *resolver) resolve(role role) error {
	expression, given, err := r.lookUp(role)
	if err != nil {
		return err
	}
	if given && strings.EqualFold(expression, absent) {
		if role.dir == In && !role.optional && !r.opts.Partial {
			return fmt.Errorf("%s = %q: the tests need this input (%s); add it to the design", role.key, absent, role.meaning)
		}
		return nil
	}
	var pins [][]Bit
	if expression != "" || given {
		if pins, err = r.evaluate(role, expression, given); err != nil {
			return err
		}
	}
	if role.members == nil {
		if pins != nil {
			r.add(role, pins[0])
		} else if !role.optional && !r.opts.Partial {
			return r.missing(role)
		}
		return nil
	}
	if !given {
		r.doubtOrder(role, expression)
	}
	return r.resolveMembers(role, pins)
}

// doubtOrder notes level codes in a vector that runs upwards, which people lay out in three ways.
func (r *resolver) doubtOrder(group role, name string) {
	port := evaluator{r.ports, 1}.find(name)
	if port < 0 || group.codes != &defaultCodes || r.m.Doubt != "" {
		return
	}
	if p := r.ports[port]; p.MSB < p.LSB {
		r.m.Doubt = fmt.Sprintf(`%s runs upwards, and %[1]s[%d] was taken as the low bit of %s: if it is the high bit, set %s = ["00", "10", "01", "11"] under [levels] in cosim.toml; if %[3]s is on the right, set %[4]s = "%[1]s[%[2]d:%[5]d]" under [pins]`,
			name, p.MSB, strings.ToUpper(group.members[0]), group.key, p.LSB)
	}
}

// resolveMembers takes each pin of a group from its own key, else from the group's expression, else from a port of its name.
func (r *resolver) resolveMembers(group role, pins [][]Bit) error {
	var firstErr error
	failed := 0
	for n, key := range group.members {
		if _, given := r.given[key]; !given && n < len(pins) {
			r.add(group.member(n), pins[n])
		} else if err := r.resolve(group.member(n)); err != nil {
			if failed++; firstErr == nil {
				firstErr = err
			}
		}
	}
	if _, isMissing := errors.AsType[missingError](firstErr); isMissing && failed == len(group.members) {
		return r.missing(group)
	}
	return firstErr
}

type missingError struct{ error }

func (r *resolver) missing(role role) error {
	var others []Port
	for _, port := range r.free {
		if port.Dir&role.dir != 0 {
			others = append(others, port)
		}
	}
	kind := map[Direction]string{In: "input", Out: "output"}[role.dir]
	return missingError{fmt.Errorf("missing %s port %s (%s); add it, or name its port with %s = \"...\" under [pins] in cosim.toml, which `cosim init` writes (%ss: %s)",
		kind, role.names[0], role.meaning, role.key, kind, PortNames(others))}
}

// evaluate returns the bits of each pin. A group that the user has mapped may include its shared functions.
func (r *resolver) evaluate(role role, expression string, given bool) ([][]Bit, error) {
	bits, err := evaluator{r.ports, role.pinWidth()}.list(expression, 0)
	if err != nil {
		return nil, fmt.Errorf("%s = %q: %w", role.key, expression, err)
	}
	for _, bit := range bits {
		if port := r.ports[bit.Port]; port.Dir&role.dir == 0 {
			return nil, fmt.Errorf("%s = %q: port %s goes the wrong way; name another", role.key, expression, port.Name)
		}
	}
	pins := slices.Collect(slices.Chunk(bits, role.pinWidth()))
	spare := len(pins) - role.pins()
	own := r.ownRoles(role)
	fits := len(bits)%role.pinWidth() == 0
	switch {
	case fits && spare == 0:
		return pins, nil
	case fits && spare < 0 && r.allGiven(role.members[min(len(pins), len(role.members)):]):
		return pins, nil
	case fits && spare > 0 && spare == len(own) && given:
		if role.key == "ks" {
			pins = slices.Concat(pins[spare:], pins[:spare])
		}
		for i, function := range own {
			r.add(function, pins[role.pins()+i])
		}
		return pins, nil
	case fits && spare > 0 && spare == len(own):
		return nil, fmt.Errorf("port %s is %d bits wide, not %d (%s); if it carries %s too, say so with %s = %q under [pins] in cosim.toml",
			expression, len(bits), role.pins()*role.pinWidth(), role.meaning, strings.ToUpper(own[0].key), role.key, expression)
	}
	return nil, fmt.Errorf("port %s is %d bits wide, but %s of %s needs %d (%s); check --chip, change the port, or describe it under [pins] and [levels] in cosim.toml",
		expression, len(bits), role.key, r.chip.Title, role.pins()*role.pinWidth(), role.meaning)
}

// ownRoles returns the shared functions that belong with a group.
func (r *resolver) ownRoles(group role) (own []role) {
	for _, role := range r.roles {
		if _, shared := r.chip.SharedPin(role.output); shared && group.members != nil && strings.HasPrefix(role.key, group.key) {
			own = append(own, role)
		}
	}
	return own
}

func (r *resolver) allGiven(keys []string) bool {
	return len(keys) > 0 && !slices.ContainsFunc(keys, func(key string) bool { return r.given[key] == "" })
}

func (r *resolver) add(role role, bits []Bit) {
	m := r.m
	switch {
	case role.key == "osc":
		m.Osc = &bits[0]
	case role.key == "clk":
		m.Clk = &bits[0]
	case role.dir == In:
		m.Inputs = append(m.Inputs, Input{role.input, bits[0]})
	case !m.Present.Has(role.output):
		m.Outputs, m.Present = append(m.Outputs, Output{role.output, bits, role.codes}), m.Present.With(role.output)
		if _, shared := r.chip.SharedPin(role.output); shared {
			m.Own = m.Own.With(role.output)
		}
	}
}
