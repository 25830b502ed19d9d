package script

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// compiler turns lines into steps. It runs each statement once on a player without a bench, so that
// later statements are checked against the duty and the codes then in force.
type compiler struct {
	chip       *ref.Chip
	state      *player
	statements int
	powered    bool
	hasRead    bool
}

// block compiles lines, and returns how many statements playing them takes.
func (c *compiler) block(lines []line, depth int) (steps []step, executions int, err error) {
	for len(lines) > 0 {
		l := lines[0]
		if c.statements++; c.statements > maxStatements || depth > maxNesting {
			return nil, 0, l.errorf("past the limit of %d statements or %d nested loops; split the test", maxStatements, maxNesting)
		}
		var more []step
		cost := 1
		switch l.keyword() {
		case "end":
			err = l.errorf("`end` without a loop; remove it")
		case "repeat", "for", "if":
			var body []line
			if body, lines, err = cutBody(lines); err == nil {
				more, cost, err = c.compound(l, body, depth+1)
			}
		default:
			more, err = c.statement(l)
			lines = lines[1:]
		}
		if err != nil {
			return nil, 0, err
		}
		if steps, executions = append(steps, more...), executions+cost; executions > maxExecutions {
			return nil, 0, l.errorf("past the limit of %d statements run; repeat less", maxExecutions)
		}
	}
	return steps, executions, nil
}

// cutBody splits lines, which begin with a loop, into its body and what follows its `end`.
func cutBody(lines []line) (body, rest []line, err error) {
	depth := 0
	for i, l := range lines {
		switch l.keyword() {
		case "repeat", "for", "if":
			depth++
		case "end":
			if depth--; depth == 0 {
				return lines[1:i], lines[i+1:], nil
			}
		}
	}
	return nil, nil, lines[0].errorf("`%s` has no `end`; add one", lines[0].keyword())
}

func (c *compiler) compound(l line, body []line, depth int) ([]step, int, error) {
	switch l.keyword() {
	case "for":
		return c.forLoop(l, body, depth)
	case "if":
		if has, err := hasFeatures(c.chip, l, l.words[1:]); !has {
			return nil, 0, err
		}
		return c.block(body, depth)
	}
	times, err := strconv.Atoi(strings.Join(l.words[1:], " "))
	if err != nil || times < 1 || times > maxExecutions {
		return nil, 0, l.errorf("`repeat` needs a count from 1 to %d, as in `repeat 4`", maxExecutions)
	}
	steps, executions, err := c.block(body, depth)
	return []step{{line: l, times: times, body: steps}}, times * max(executions, 1), err
}

// forLoop writes the body out once for each value, with $NAME replaced.
func (c *compiler) forLoop(l line, body []line, depth int) (steps []step, executions int, err error) {
	if len(l.words) < 4 || !strings.EqualFold(l.words[2], "in") {
		return nil, 0, l.errorf("write `for NAME in VALUES`, as in `for key in KD1 KD30`")
	}
	name, longer := "$"+l.words[1], longerVariables(l, body)
	for _, value := range c.values(l.words[3:]) {
		lines := slices.Clone(body)
		for i := range lines {
			lines[i].words = strings.Fields(substitute(strings.Join(lines[i].words, " "), name, value, longer))
		}
		if c.statements++; c.statements > maxStatements {
			return nil, 0, l.errorf("past the limit of %d statements; split the test", maxStatements)
		}
		more, cost, err := c.block(lines, depth)
		if err != nil {
			return nil, 0, err
		}
		if steps, executions = append(steps, more...), executions+cost; executions > maxExecutions {
			break
		}
	}
	return steps, executions, nil
}

// values expands the lists that depend on the chip, and ranges such as 1..6.
func (c *compiler) values(words []string) (values []string) {
	count := func(prefix string, first, last int) {
		for n := first; n <= last && len(values) <= maxStatements; n++ {
			values = append(values, prefix+strconv.Itoa(n))
		}
	}
	for _, word := range words {
		name, isCodes := strings.CutPrefix(strings.ToLower(word), "codes:")
		first, last, isRange := units.ParseRange("", strings.Replace(word, "..", "-", 1))
		switch {
		case isCodes:
			field, _ := c.chip.Field(name)
			count(field.Name+"=", 0, field.Codes-1)
		case name == "write-address":
			values = append(values, FormatAddress(c.chip.WriteAddress))
		case name == "later-frames":
			count("", 1, c.state.duty().Frames()-1)
		case name == "keys":
			count("KD", 1, ref.KeyCount)
		case name == "frames":
			count("", 0, c.state.duty().Frames()-1)
		case name == "orders":
			values = append(values, frameOrders(c.state.duty().Frames())...)
		case name == "foreign-addresses":
			for address := range 256 {
				if a := byte(address); a != c.chip.WriteAddress && (a != c.chip.ReadAddress || !c.chip.HasKeys()) {
					values = append(values, FormatAddress(a))
				}
			}
		case name == "near-addresses":
			values = append(values, nearAddresses(c.chip)...)
		case isRange && strings.Contains(word, ".."):
			count("", first, last)
		default:
			values = append(values, word)
		}
	}
	return values
}

// frameOrders lists every rotation of the frames, forwards and backwards: each comes first and last.
func frameOrders(frames int) (orders []string) {
	for _, stride := range []int{1, frames - 1} {
		for first := range frames {
			var order []string
			for i := range frames {
				order = append(order, strconv.Itoa((first+i*stride)%frames))
			}
			orders = append(orders, strings.Join(order, " "))
		}
	}
	return orders
}

// nearAddresses lists the foreign addresses that are one bit off the chip's own, and its own reversed.
func nearAddresses(chip *ref.Chip) (addresses []string) {
	near := map[byte]bool{0x00: true, 0xFF: true}
	own := []byte{chip.WriteAddress}
	if chip.HasKeys() {
		own = append(own, chip.ReadAddress)
	}
	for _, address := range own {
		var reversed byte
		for bit := range 8 {
			near[address^1<<bit] = true
			reversed = reversed<<1 | address>>bit&1
		}
		near[reversed], near[address+1], near[address+2] = true, true, true
	}
	for _, address := range slices.Sorted(maps.Keys(near)) {
		if !slices.Contains(own, address) {
			addresses = append(addresses, FormatAddress(address))
		}
	}
	return addresses
}

func (c *compiler) statement(l line) ([]step, error) {
	statement, ok := statementsByKeyword[l.keyword()]
	if !ok {
		return nil, l.errorf("unknown statement %q; use one of %s", l.words[0], strings.Join(slices.Sorted(maps.Keys(statementsByKeyword)), ", "))
	}
	if statement.needsKeys && !c.chip.HasKeys() {
		return nil, l.errorf("%s has no keys; remove this line, or put `needs keys` in the test", c.chip.Title)
	}
	run, err := statement.parse(c, lowered(l.words[1:]))
	if err != nil {
		return nil, l.errorf("%v; write `%s`", err, statement.usage)
	}
	if statement.pure {
		run(c.state)
	}
	return []step{{line: l, run: run}}, nil
}

func lowered(words []string) []string {
	return strings.Fields(strings.ToLower(strings.Join(words, " ")))
}
