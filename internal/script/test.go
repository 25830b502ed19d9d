package script

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
)

// Test is one test, fitted to a chip. It can be played any number of times, also at once.
type Test struct {
	Name string
	File string
	// Seed, if HasSeed, fixes the clone's random initial state.
	Seed    uint64
	HasSeed bool
	// NoDiodes says that the keys have none, so that chords give ghost keys.
	NoDiodes bool

	chip  *ref.Chip
	steps []step
}

// step is a statement ready to run, or a `repeat` with its body.
type step struct {
	line  line
	run   func(*player)
	times int
	body  []step
}

// compile handles a test's heading lines, and returns one test for each code of an `each` field.
func (s section) compile(chip *ref.Chip) ([]*Test, error) {
	test := Test{Name: s.name, File: s.start.file, chip: chip}
	var body []line
	var each *line
	for _, l := range s.lines {
		args := l.words[1:]
		switch l.keyword() {
		case "needs":
			if has, err := hasFeatures(chip, l, args); !has {
				return nil, err
			}
		case "each":
			if len(args) != 1 || each != nil {
				return nil, l.errorf("a test takes one `each` with one control field, as in `each DT`")
			}
			each = &l
		case "seed":
			var err error
			if test.Seed, err = strconv.ParseUint(strings.Join(args, " "), 10, 64); err != nil {
				return nil, l.errorf("`seed` needs a whole number, as in `seed 7`")
			}
			test.HasSeed = true
		case "diodes":
			state := strings.ToLower(strings.Join(args, " "))
			if test.NoDiodes = state == "off"; !test.NoDiodes && state != "on" {
				return nil, l.errorf("write `diodes on` or `diodes off`")
			}
		default:
			body = append(body, l)
		}
	}
	var field ref.Field
	if each != nil {
		field, _ = chip.Field(each.words[1])
	}
	var tests []*Test
	for code := range max(field.Codes, 1) {
		variant, lines := test, body
		if field.Codes > 0 {
			setting := fmt.Sprintf("%s=%d", field.Name, code)
			variant.Name += "/" + setting
			lines = append([]line{{each.file, each.number, []string{"set", setting}}}, body...)
		}
		c := compiler{chip: chip, state: newPlayer(chip, Timing{}, nil)}
		var err error
		if variant.steps, _, err = c.block(lines, 0); err != nil {
			return nil, err
		}
		if !c.powered {
			return nil, s.start.errorf("test %q never powers the chip, so nothing would be compared; add `power on`", s.name)
		}
		tests = append(tests, &variant)
	}
	return tests, nil
}

// hasFeatures reports whether the chip has every named feature or control field.
func hasFeatures(chip *ref.Chip, l line, names []string) (bool, error) {
	features := map[string]bool{
		"keys": chip.HasKeys(), "vdet": chip.HasVDET, "res": chip.HasRES, "inh": chip.HasINH,
		"short-frames": chip.ShortFrames, "frames": chip.Duties[0].Frames() > 1,
	}
	for _, name := range names {
		has, isFeature := features[strings.ToLower(strings.TrimPrefix(name, "/"))]
		if _, isField := chip.Field(name); !isFeature && !isField && len(name) > 3 {
			return false, l.errorf("unknown feature %q; use keys, vdet, res, inh, frames, short-frames or a control field", name)
		} else if !has && !isField {
			return false, nil
		}
	}
	return true, nil
}

// Play runs the test on a bench. It ends with enough time for the last change to show on every common.
func (t *Test) Play(timing Timing, bench Bench) {
	p := newPlayer(t.chip, timing, bench)
	bench.Wait(LeadInCycles*timing.Period + 1)
	bench.Change(0, p.power(false))
	bench.Wait(powerCycles * timing.Period)
	if p.play(t.steps) {
		bench.Wait(p.resolve(span{frames: 1, halfSlots: 3}))
	}
}

// Heading returns the lines that set the test's board up, with its seed if seeded.
func (t *Test) Heading(seed uint64, seeded bool) (lines []string) {
	if seeded {
		lines = append(lines, fmt.Sprintf("seed %d", seed))
	}
	if t.NoDiodes {
		lines = append(lines, "diodes off")
	}
	return lines
}

// Statements returns the test as text for its chip, one statement a line. A `repeat` is written out if
// that gives at most unroll lines, and is otherwise kept.
func (t *Test) Statements(unroll int) []string { return statements(t.steps, unroll) }

func statements(steps []step, unroll int) (lines []string) {
	for _, s := range steps {
		text := strings.Join(s.line.words, " ")
		if s.run != nil {
			lines = append(lines, text)
			continue
		}
		body := statements(s.body, unroll)
		if len(body)*s.times <= unroll {
			lines = append(lines, slices.Repeat(body, s.times)...)
			continue
		}
		lines = append(lines, text)
		for _, inner := range body {
			lines = append(lines, "  "+inner)
		}
		lines = append(lines, "end")
	}
	return lines
}
