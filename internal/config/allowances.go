package config

import (
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Allowances override those of the datasheet profile. An empty string keeps the default;
// docs/chips.md gives each default and meaning.
type Allowances struct {
	FramePhase   string `toml:"frame_phase,omitempty"`   // "any" or "com1"
	NewData      string `toml:"new_data,omitempty"`      // "1 half-slot + 4T"
	GlassControl string `toml:"glass_control,omitempty"` // "1 half-slot + 4T"
	KeysControl  string `toml:"keys_control,omitempty"`  // "4T"
	Skew         string `toml:"skew,omitempty"`          // "0.5T"
	ScanStart    string `toml:"scan_start,omitempty"`    // "4T"
	RequestTime  string `toml:"request_time,omitempty"`  // "2T"
	KISample     string `toml:"ki_sample,omitempty"`     // "100%": the last share of the slot
	LateRelease  string `toml:"late_release,omitempty"`  // "either" or "none"
	SA           string `toml:"sa,omitempty"`            // "either" or "scan-start"
	DODelay      string `toml:"do_delay,omitempty"`      // "1.5us"
	HalfLevel    string `toml:"half_level,omitempty"`    // "either", "VLCD1" or "VLCD2"
}

// allowanceParser keeps the first error.
type allowanceParser struct{ err *keyError }

func (p *allowanceParser) fail(key, text, want string) {
	if p.err == nil {
		p.err = badKey(key, "is %q; write %s", text, want)
	}
}

func (a Allowances) apply() (*ref.Allowances, *keyError) {
	var p allowanceParser
	out := ref.DatasheetAllowances()
	out.AnyPhase = p.choice("frame_phase", a.FramePhase, "any", "com1") == 0
	out.EarlyRelease = p.choice("late_release", a.LateRelease, "either", "none") == 0
	out.EitherSA = p.choice("sa", a.SA, "either", "scan-start") == 0
	half := p.choice("half_level", a.HalfLevel, "either", "VLCD1", "VLCD2")
	out.HalfLevelVLCD1, out.HalfLevelVLCD2 = half != 2, half != 1
	p.span("new_data", a.NewData, &out.NewData)
	p.span("glass_control", a.GlassControl, &out.GlassControl)
	// Past these bounds a window would swallow the slot or the standby time next to it.
	p.cycles("keys_control", a.KeysControl, 200, &out.KeysControl)
	p.cycles("skew", a.Skew, 4, &out.Skew)
	p.cycles("scan_start", a.ScanStart, 200, &out.ScanStart)
	p.cycles("request_time", a.RequestTime, 25, &out.RequestTime)
	if a.KISample != "" {
		percent, unit, ok := units.Split(a.KISample)
		if out.SampleZone = percent / 100; !ok || unit != "%" || percent > 100 {
			p.fail("ki_sample", a.KISample, `the last share of the slot, from "0%" to "100%"`)
		}
	}
	if a.DODelay != "" {
		delay, err := units.ParseDuration(a.DODelay)
		if out.DODelay = ref.Time(delay); err != nil || out.DODelay > ref.Millisecond {
			p.fail("do_delay", a.DODelay, `a time up to 1ms, as in "1.5us"`)
		}
	}
	return out, p.err
}

// choice returns the place of text among the options; the first is the default.
func (p *allowanceParser) choice(key, text string, options ...string) int {
	for i, option := range options {
		if text == "" || strings.EqualFold(text, option) {
			return i
		}
	}
	p.fail(key, text, strings.Join(options, " or "))
	return 0
}

func (p *allowanceParser) cycles(key, text string, most float64, into *float64) {
	if text == "" {
		return
	}
	value, unit, ok := units.Split(text)
	if *into = value; !ok || unit != "t" || value > most {
		p.fail(key, text, fmt.Sprintf("a time from 0T to %gT", most))
	}
}

func (p *allowanceParser) span(key, text string, into *ref.Span) {
	if text == "" {
		return
	}
	*into = ref.Span{}
	for term := range strings.SplitSeq(text, "+") {
		switch value, unit, ok := units.Split(term); {
		case ok && unit == "t" && value <= 10_000:
			into.Cycles += value
		case ok && strings.TrimSuffix(unit, "s") == "half-slot" && value <= 100:
			into.HalfSlots += value
		default:
			p.fail(key, text, `up to 100 half-slots and 10000T, as in "1 half-slot + 4T"`)
		}
	}
}

// AllowanceNotes tells a report's reader if the verdict rests on other allowances than the default ones.
func (s *Settings) AllowanceNotes(v *Values) []string {
	if v.Allowances == nil || *v.Allowances == *ref.DatasheetAllowances() {
		return nil
	}
	text, _ := toml.Marshal(s.Allowances)
	return []string{"the allowances differ from the defaults: " + strings.ReplaceAll(strings.TrimSpace(string(text)), "\n", ", ")}
}
