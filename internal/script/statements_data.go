package script

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// These statements change what the host will write; nothing reaches the chip until `write`.

func parseSet(c *compiler, args []string) (func(*player), error) {
	if len(args) == 0 {
		return nil, errors.New("the setting is missing")
	}
	var mask, value ref.Control
	for _, arg := range args {
		if arg == "defaults" {
			// The duty stays, because changing it would lose the display data.
			for _, field := range c.chip.Fields {
				if c.chip.Duty(field.With(0, 0)) == c.chip.Duty(field.With(0, -1)) {
					mask, value = field.With(mask, -1), field.With(value, 0)
				}
			}
			continue
		}
		name, digits, _ := strings.Cut(arg, "=")
		field, ok := c.chip.Field(name)
		if !ok {
			return nil, fmt.Errorf("%s has no control bit %q, only %s", c.chip.Title, strings.ToUpper(name), strings.Join(c.chip.ControlBits, " "))
		}
		code, err := strconv.Atoi(digits)
		if err != nil || code < 0 || code >= 1<<field.Width() {
			return nil, fmt.Errorf("%s takes a value from 0 to %d, not %q", field.Name, 1<<field.Width()-1, digits)
		}
		mask, value = field.With(mask, -1), field.With(value, code)
	}
	return func(p *player) { p.control = p.control&^mask | value }, nil
}

func parseShow(c *compiler, args []string) (func(*player), error) {
	bits, err := c.parseDisplayBits(args)
	return func(p *player) { copy(p.lit, bits) }, err
}

func parseFlip(c *compiler, args []string) (func(*player), error) {
	bits, err := c.parseDisplayBits(args)
	return func(p *player) {
		for i, flip := range bits {
			p.lit[i] = p.lit[i] != flip
		}
	}, err
}

func (c *compiler) parseDisplayBits(args []string) ([]bool, error) {
	bits := make([]bool, mostBits(c.chip))
	if len(args) == 0 {
		return nil, errors.New("the display bits are missing")
	}
	if args[0] == "stripes" || args[0] == "random" {
		n, err := strconv.ParseUint(strings.Join(args[1:], " "), 10, 64)
		if err != nil || n == 0 && args[0] == "stripes" {
			return nil, fmt.Errorf("`%s` needs a whole number from 1 up, as in `%[1]s 4`", args[0])
		}
		random := rand.NewPCG(n, 0)
		for i := range bits {
			if args[0] == "random" {
				bits[i] = random.Uint64()&1 != 0
			} else {
				bits[i] = uint64(i)/n%2 == 0
			}
		}
		return bits, nil
	}
	for _, arg := range args {
		first, last, ok := units.ParseRange("D", arg)
		switch {
		case arg == "none":
			continue
		case arg == "all":
			first, last = 1, len(bits)
		case !ok || first < 1 || last > len(bits):
			return nil, fmt.Errorf("%q is not a display bit of %s, D1 to D%d", strings.ToUpper(arg), c.chip.Title, len(bits))
		}
		for bit := first; bit <= last; bit++ {
			bits[bit-1] = true
		}
	}
	return bits, nil
}

// Lit returns the D numbers that a `show` or `flip` statement names, or false for any other statement.
func Lit(chip *ref.Chip, statement string) (numbers []int, ok bool) {
	words := lowered(splitWords(statement))
	if len(words) == 0 || words[0] != "show" && words[0] != "flip" {
		return nil, false
	}
	bits, err := (&compiler{chip: chip}).parseDisplayBits(words[1:])
	for i, lit := range bits {
		if lit {
			numbers = append(numbers, i+1)
		}
	}
	return numbers, err == nil
}
