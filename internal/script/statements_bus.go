package script

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	maxClocks         = 100_000 // in one transfer
	defaultReadClocks = 32
)

func parseBus(c *compiler, args []string) (func(*player), error) {
	if len(args) < 2 {
		return nil, errors.New("the setting or its value is missing")
	}
	value := strings.Join(args[1:], " ")
	idle := slices.Index([]string{IdleLow: "low", IdleHigh: "high", IdleMixed: "mixed"}, value)
	switch {
	case args[0] == "idle" && idle >= 0:
		return func(p *player) { p.idle = Idle(idle) }, nil
	case args[0] == "tight" && (value == "on" || value == "off"):
		return func(p *player) { p.tight = value == "on" }, nil
	case args[0] == "speed" && value == "max":
		return func(p *player) { p.speed = span{} }, nil
	}
	length, err := c.parseSpan(args[1:])
	switch args[0] {
	case "speed":
		if err == nil && length == (span{time: length.time}) && length.time < c.chip.BusInterval {
			err = fmt.Errorf("%v is under the %v that %s needs", length.time, c.chip.BusInterval, c.chip.Title)
		}
		return func(p *player) { p.speed = length }, err
	case "hold":
		return func(p *player) { p.hold = length }, err
	case "gap":
		return func(p *player) { p.gap = length }, err
	}
	return nil, fmt.Errorf("unknown bus setting %q", strings.Join(args, " "))
}

func (c *compiler) needPower() error {
	if !c.powered {
		return errors.New("the chip has not been powered: put `power on` first")
	}
	return nil
}

func parseWrite(c *compiler, args []string) (func(*player), error) {
	address, last := c.chip.WriteAddress, 0
	var frames []int
	for i := 0; i < len(args); i++ {
		var err error
		switch hasValue := i+1 < len(args); {
		case args[i] == "to" && hasValue:
			i++
			address, err = parseAddress(args[i])
		case args[i] == "last" && hasValue:
			i++
			last, err = parseCount(args[i], "bits")
		default:
			frame, notNumber := strconv.Atoi(args[i])
			if duty := c.state.duty(); notNumber != nil || frame < 0 || frame >= duty.Frames() {
				err = fmt.Errorf("%q is not a frame: at %v %s has 0 to %d", args[i], duty, c.chip.Title, duty.Frames()-1)
			}
			frames = append(frames, frame)
		}
		if err != nil {
			return nil, err
		}
	}
	return func(p *player) {
		for _, frame := range frames {
			p.write(address, frame, last)
		}
		if frames == nil {
			for frame := range p.duty().Frames() {
				p.write(address, frame, last)
			}
		}
	}, c.needPower()
}

func parseRaw(c *compiler, args []string) (func(*player), error) {
	if len(args) == 0 {
		return nil, errors.New("the address is missing")
	}
	address, err := parseAddress(args[0])
	if err != nil {
		return nil, err
	}
	bits, err := parseBits(args[1:])
	if err != nil {
		return nil, err
	}
	c.hasRead = c.hasRead || address == c.chip.ReadAddress
	return func(p *player) {
		t := p.begin(address)
		if t.Data = append(t.Data, bits...); address == p.chip.ReadAddress && p.chip.HasKeys() {
			t.DataHalf = max(t.Half, p.timing.DOSettle)
		}
		p.bench.Transfer(t)
	}, c.needPower()
}

func parseClock(_ *compiler, args []string) (func(*player), error) {
	bits, err := parseBits(args)
	if len(args) == 0 {
		err = errors.New("the bits are missing")
	}
	return func(p *player) {
		t := p.begin(0)
		t.Address, t.NoCE = append(t.Address[:0], bits...), true
		p.bench.Transfer(t)
	}, err
}

func parseRead(ifRequest bool) func(*compiler, []string) (func(*player), error) {
	return func(c *compiler, args []string) (run func(*player), err error) {
		clocks := defaultReadClocks
		if len(args) > 0 {
			if clocks, err = parseCount(strings.Join(args, " "), "clocks"); err != nil {
				return nil, err
			}
		}
		c.hasRead = true
		return func(p *player) {
			if ifRequest {
				p.lookAtDO()
			}
			p.read(clocks, ifRequest)
		}, c.needPower()
	}
}

func parseCount(word, what string) (int, error) {
	n, err := strconv.Atoi(word)
	if err != nil || n < 1 || n > maxClocks {
		return 0, fmt.Errorf("%q is not a number of %s from 1 to %d", word, what, maxClocks)
	}
	return n, nil
}

// FormatAddress writes an address as the datasheets do.
func FormatAddress(address byte) string { return fmt.Sprintf("%02XH", address) }

func parseAddress(word string) (byte, error) {
	digits := strings.TrimSuffix(strings.TrimPrefix(word, "0x"), "h")
	address, err := strconv.ParseUint(digits, 16, 8)
	if err != nil || digits == word {
		return 0, fmt.Errorf("%q is not an address such as 42H or 0x42", word)
	}
	return byte(address), nil
}

// parseBits reads words such as 0110, 1010_0000 and 0*12, in wire order.
func parseBits(words []string) (bits []bool, err error) {
	for _, word := range words {
		digits, count, repeated := strings.Cut(strings.ReplaceAll(word, "_", ""), "*")
		times := 1
		if repeated {
			if times, err = parseCount(count, "repeats"); err != nil {
				return nil, err
			}
		}
		if digits == "" || strings.Trim(digits, "01") != "" {
			return nil, fmt.Errorf("%q is not a row of 0 and 1", word)
		}
		if len(bits)+len(digits)*times > maxClocks {
			return nil, fmt.Errorf("past the limit of %d bits a transfer", maxClocks)
		}
		for _, digit := range strings.Repeat(digits, times) {
			bits = append(bits, digit == '1')
		}
	}
	return bits, nil
}
