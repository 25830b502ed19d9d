package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// statement is one keyword of the language. Parse gets the words after it, in lower case.
type statement struct {
	parse     func(*compiler, []string) (func(*player), error)
	usage     string
	needsKeys bool
	pure      bool // it changes the player, and never touches the bench
}

var statementsByKeyword = map[string]statement{
	"power":   {parse: immediately("power"), usage: "power on|off"},
	"res":     {parse: immediately("res"), usage: "res low|high"},
	"inh":     {parse: immediately("inh"), usage: "inh low|high"},
	"press":   {parse: immediately("press"), usage: "press KD1 KD5-7", needsKeys: true},
	"release": {parse: immediately("release"), usage: "release KD1|all", needsKeys: true},
	"after":   {parse: parseAfter, usage: "after TIME press|release|res|inh|power ..."},
	"wait":    {parse: parseWait, usage: "wait TIME|request|scan [or TIME]"},
	"align":   {parse: parseAlign, usage: "align TIME"},
	"expect":  {parse: parseExpect, usage: "expect keys KD27 [SA=1]|SA=0|request|no request", needsKeys: true},
	"set":     {parse: parseSet, usage: "set S0=1 P=3", pure: true},
	"show":    {parse: parseShow, usage: "show D1 D9-12|all|none|stripes N|random N", pure: true},
	"flip":    {parse: parseFlip, usage: "flip D1 D9-12|all", pure: true},
	"bus":     {parse: parseBus, usage: "bus idle low|high|mixed, bus speed TIME|max, bus hold TIME, bus gap TIME or bus tight on|off", pure: true},
	"write":   {parse: parseWrite, usage: "write [FRAME...] [to 44H] [last BITS]"},
	"raw":     {parse: parseRaw, usage: "raw 42H 0110 1*8"},
	"clock":   {parse: parseClock, usage: "clock 0110 1*8"},
	"read":    {parse: parseRead(false), usage: "read [CLOCKS]", needsKeys: true},
	"poll":    {parse: parseRead(true), usage: "poll [CLOCKS]", needsKeys: true},
}

var changeKeywords = []string{"power", "res", "inh", "press", "release"}

func immediately(keyword string) func(*compiler, []string) (func(*player), error) {
	return func(c *compiler, args []string) (func(*player), error) {
		change, err := c.parseChange(keyword, args)
		return func(p *player) {
			p.bench.Change(0, change(p))
			if keyword == "power" {
				p.bench.Wait(powerCycles * p.timing.Period)
			}
		}, err
	}
}

func parseAfter(c *compiler, args []string) (func(*player), error) {
	at := slices.IndexFunc(args, func(word string) bool { return slices.Contains(changeKeywords, word) })
	if at < 0 {
		return nil, errors.New("the change is missing")
	}
	delay, err := c.parseSpan(args[:at])
	if err != nil {
		return nil, err
	}
	change, err := c.parseChange(args[at], args[at+1:])
	return func(p *player) { p.bench.Change(p.resolve(delay), change(p)) }, err
}

func (c *compiler) parseChange(keyword string, args []string) (func(*player) Change, error) {
	if keyword == "press" || keyword == "release" {
		keys, err := parseKeys(args)
		change := Change{Press: keys}
		if keyword == "release" {
			change = Change{Release: keys}
		}
		if !c.chip.HasKeys() {
			err = fmt.Errorf("%s has no keys", c.chip.Title)
		}
		return func(*player) Change { return change }, err
	}
	names := [2]string{"low", "high"}
	if keyword == "power" {
		names = [2]string{"off", "on"}
	}
	level := strings.Join(args, " ")
	high := level == names[1]
	switch {
	case !high && level != names[0]:
		return nil, fmt.Errorf("%q is neither %s nor %s", level, names[0], names[1])
	case keyword == "power":
		c.powered = c.powered || high
		return func(p *player) Change { return p.power(high) }, nil
	case keyword == "res" && c.chip.HasRES:
		return func(*player) Change { return drive(ref.ResN, high) }, nil
	case keyword == "inh" && c.chip.HasINH:
		return func(p *player) Change {
			p.inhibited = !high
			return drive(ref.InhN, high && p.powered)
		}, nil
	}
	return nil, fmt.Errorf("%s has no /%s pin, so the test wants `needs %s`", c.chip.Title, strings.ToUpper(keyword), keyword)
}

func drive(pin ref.Inputs, high bool) Change {
	if high {
		return Change{Raise: pin}
	}
	return Change{Lower: pin}
}

func parseKeys(words []string) (keys ref.Keys, err error) {
	if len(words) == 0 {
		return 0, errors.New("the keys are missing")
	}
	for _, word := range words {
		first, last, ok := units.ParseRange("KD", word)
		switch {
		case word == "all":
			keys = ref.AllKeys
		case word == "none":
		case !ok || first < 1 || last > ref.KeyCount:
			return 0, fmt.Errorf("%q is not a key from KD1 to KD%d", strings.ToUpper(word), ref.KeyCount)
		default:
			keys |= 1<<last - 1<<(first-1)
		}
	}
	return keys, nil
}

func parseWait(c *compiler, args []string) (func(*player), error) {
	if len(args) == 0 || args[0] != "request" && args[0] != "scan" {
		length, err := c.parseSpan(args)
		return func(p *player) { p.bench.Wait(p.resolve(length)) }, err
	}
	if !c.chip.HasKeys() {
		return nil, fmt.Errorf("%s has no keys", c.chip.Title)
	}
	// A scan under way, one whose passes disagree, and then the one that succeeds.
	limit, required := span{cycles: 3.5 * float64(c.chip.KeyRequest)}, len(args) == 1
	if !required {
		if args[1] != "or" {
			return nil, fmt.Errorf("unexpected %q", args[1])
		}
		var err error
		if limit, err = c.parseSpan(args[2:]); err != nil {
			return nil, err
		}
	}
	if args[0] == "scan" {
		return func(p *player) { p.bench.WaitLow(ref.KS6, p.resolve(limit), required) }, nil
	}
	return func(p *player) {
		p.lookAtDO()
		p.bench.WaitLow(ref.DO, p.resolve(limit), required)
	}, nil
}

func parseAlign(c *compiler, args []string) (func(*player), error) {
	grid, err := c.parseSpan(args)
	return func(p *player) { p.bench.Align(max(p.resolve(grid), 2)) }, err
}

func parseExpect(c *compiler, args []string) (func(*player), error) {
	if text := strings.Join(args, " "); text == "request" || text == "no request" {
		return func(p *player) {
			p.lookAtDO()
			p.bench.Expect(Expectation{Subject: AboutRequest, True: text == "request"})
		}, nil
	}
	var expectations []Expectation
	if n := len(args) - 1; n >= 0 && (args[n] == "sa=0" || args[n] == "sa=1") {
		expectations, args = []Expectation{{Subject: AboutSA, True: args[n] == "sa=1"}}, args[:n]
	}
	if len(args) > 0 || len(expectations) == 0 {
		if len(args) == 0 || args[0] != "keys" {
			return nil, errors.New("unknown expectation")
		}
		keys, err := parseKeys(args[1:])
		if err != nil {
			return nil, err
		}
		expectations = slices.Insert(expectations, 0, Expectation{Subject: AboutKeys, Keys: keys})
	}
	if !c.hasRead {
		return nil, errors.New("no `read` comes before this line")
	}
	return func(p *player) {
		for _, expectation := range expectations {
			p.bench.Expect(expectation)
		}
	}, nil
}
