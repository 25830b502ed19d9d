package generate

import (
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/script"
)

func (g *generator) powerUp() {
	pin := g.resetPinName()
	held := pin != "" && g.chance(25)
	if held {
		g.say("%s low", pin)
	}
	g.say("power on")
	if g.chance(50) {
		g.busStyle()
	}
	g.chooseControl(40)
	g.chooseData()
	if g.chance(40) {
		// Frames come in any order and at any pace, and the reset must outlast all but the last.
		if g.chip.HasKeys() && g.chance(40) {
			g.say("press %s", g.keys())
			g.say("read")
		}
		for _, frame := range g.frameOrder() {
			g.say("write %s", frame)
			g.say("wait %s", g.cycles(0, 250))
		}
	}
	g.say("write")
	if held {
		g.watch()
		g.say("%s high", pin)
	}
	g.watch()
}

func (g *generator) frameOrder() []string {
	order := make([]string, g.duty().Frames())
	for i := range order {
		j := g.between(0, i)
		order[i] = order[j]
		order[j] = fmt.Sprint(i)
	}
	return order
}

// chooseControl changes each field with the given chance. It leans away from a dark display, which shows little.
func (g *generator) chooseControl(percent int) {
	var settings []string
	for _, field := range g.chip.Fields {
		code := g.between(0, field.Codes-1)
		darkens := g.chip.Dark(field.With(0, code))
		if darkens && g.chance(50) {
			code, darkens = 0, false
		}
		wakes := !darkens && g.chip.Dark(field.With(0, field.Code(g.control)))
		if code != field.Code(g.control) && (g.chance(percent) || wakes) {
			g.control = field.With(g.control, code)
			settings = append(settings, fmt.Sprintf("%s=%d", field.Name, code))
		}
	}
	if settings != nil {
		g.say("set %s", strings.Join(settings, " "))
	}
}

func (g *generator) chooseData() {
	switch first := g.between(1, g.duty().Bits); g.between(1, 10) {
	case 1:
		g.say("show %s", pick(g, []string{"all", "none"}))
	case 2:
		g.say("flip D%d-%d", first, min(first+g.between(0, 8), g.duty().Bits))
	case 3:
		g.say("flip all")
	default:
		g.say("show random %d", g.between(0, 99999))
	}
}

func (g *generator) newData() {
	g.chooseData()
	order := g.frameOrder()
	if g.chance(30) {
		order = order[:g.between(1, len(order))]
	}
	g.say("write %s", strings.Join(order, " "))
	g.watch()
}

func (g *generator) newControl() {
	before := g.duty()
	if g.chooseControl(50); g.duty() != before || g.chance(30) {
		g.say("write")
	} else {
		g.say("write 0")
	}
	g.watch()
}

func (g *generator) busStyle() {
	switch g.between(1, 8) {
	case 1, 2, 3:
		g.say("bus idle %s", pick(g, []string{"low", "high", "high", "mixed"}))
	case 4, 5:
		g.say("bus speed %s", pick(g, []string{"max", "max", "0.1T", "0.37T", "1.1T"}))
	case 6:
		g.say("bus hold %s", pick(g, []string{"0T", g.cycles(0, 5), g.cycles(5, 150)}))
	case 7:
		g.say("bus gap %s", pick(g, []string{"0T", g.cycles(0, 5), g.cycles(5, 80)}))
	default:
		g.say("bus tight %s", pick(g, []string{"on", "off"}))
	}
	if g.chance(50) {
		g.newData()
	}
}

// foreignAddress is mostly one bit off one of the chip's own.
func (g *generator) foreignAddress() string {
	own := []byte{g.chip.WriteAddress, g.chip.WriteAddress}
	if g.chip.HasKeys() {
		own[1] = g.chip.ReadAddress
	}
	for {
		address := pick(g, own) ^ 1<<g.between(0, 7)
		if g.chance(15) {
			address = byte(g.between(0, 255))
		}
		if address != own[0] && address != own[1] {
			return script.FormatAddress(address)
		}
	}
}

func (g *generator) bits() string {
	return fmt.Sprintf("%b*%d", g.between(0, 255), g.between(1, 24))
}

func (g *generator) foreignTraffic() {
	g.chooseData()
	for range g.between(1, 4) {
		switch g.between(1, 5) {
		case 1:
			g.say("raw %s %s", g.foreignAddress(), g.bits())
		case 2:
			g.say("clock %s", g.bits())
		default:
			g.say("write to %s", g.foreignAddress())
		}
	}
	g.watch()
}

func (g *generator) refreshBurst() {
	for range g.between(2, 6) {
		g.chooseData()
		g.say("write")
		g.say("wait %s", g.cycles(0, 40))
	}
	g.watch()
}

func (g *generator) shortFrame() {
	g.chooseData()
	g.say("write last %d", g.between(8, g.duty().Bits))
	g.watch()
	g.say("write")
}

func (g *generator) badFrame() {
	g.say("raw %s %s", script.FormatAddress(g.chip.WriteAddress), g.bits())
	g.say("write")
	g.watch()
}

func (g *generator) powerCycle() {
	g.say("power off")
	if g.chance(30) {
		g.say("write")
	}
	g.say("wait %s", g.cycles(0, 150))
	g.powerUp()
}

func (g *generator) resetPinName() string {
	switch {
	case g.chip.HasRES:
		return "res"
	case g.chip.HasINH:
		return "inh"
	}
	return ""
}

func (g *generator) resetPin() {
	pin := g.resetPinName()
	if g.chance(30) {
		g.chooseData()
		g.say("after %s %s low", g.cycles(0, 3), pin) // in mid-transfer
		g.say("write")
		g.say("wait 3T")
	} else {
		g.say("%s low", pin)
	}
	g.say("wait %s", pick(g, []string{g.cycles(0, 8), g.cycles(8, 300), g.cycles(70, 300)}))
	switch g.between(1, 4) {
	case 1:
		g.newData()
	case 2:
		g.newControl()
	}
	g.say("%s high", pin)
	g.watch()
}
