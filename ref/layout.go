package ref

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
)

const (
	maxFrameBits   = 1024
	maxDDBits      = 4
	maxControlBits = 31
)

type dutyDescription struct {
	When       string
	Commons    int
	CommonPins []int `toml:"common_pins"`
	HalfSlot   int   `toml:"half_slot"`
	Frames     []string
}

func (b *chipBuilder) duties(d *description) {
	c := b.chip
	if !b.require(len(d.Duty) == 1 || len(d.Duty) == 2, "[[duty]]", "found %d [[duty]] tables; give one or two", len(d.Duty)) {
		return
	}
	for _, described := range d.Duty {
		if c.Duties = append(c.Duties, b.duty(described)); b.err != nil {
			return
		}
	}
	for i, duty := range c.Duties {
		duty.when = b.condition("when", d.Duty[i].When)
		var carried Control
		for _, f := range duty.frames {
			carried |= f.control
		}
		b.require(carried == c.allControl(), d.Duty[i].Frames[0], "the frames of %v lack a control bit that the other duty has; add it", duty)
	}
	if len(c.Duties) == 2 {
		first, second := c.Duties[0].when, c.Duties[1].when
		b.require(first.mask != 0 && first.mask == second.mask && first.value != second.value, "[[duty]]",
			`two duties need opposite conditions, as in when = "DT=0" and when = "DT=1"`)
	}
	b.require(!c.ShortFrames || len(c.Duties) == 1 && len(c.Duties[0].frames) == 1, "short_frames",
		"short_frames needs a chip with a single frame; remove it")
}

func (b *chipBuilder) duty(d dutyDescription) *Duty {
	c := b.chip
	duty := &Duty{Commons: d.Commons, HalfSlot: d.HalfSlot}
	b.within("half_slot", d.HalfSlot, 8, 100_000)
	b.require(len(d.Frames) > 0, "[[duty]]", "a duty has no frames; list them")
	b.require(d.Commons == c.Commons+len(d.CommonPins) && d.Commons <= maxCommons, "[[duty]]",
		"a duty has %d commons, but the chip has %d and common_pins lists %d; make them add up, to %d at most",
		d.Commons, c.Commons, len(d.CommonPins), maxCommons)
	for _, segment := range d.CommonPins {
		b.within("common_pins", segment, 1, c.Segments)
		duty.commonPins = append(duty.commonPins, Pin(segment-1))
	}
	if b.err != nil {
		return duty
	}
	for pin := range Pins(S1, c.Segments).All() {
		if slices.Contains(duty.commonPins, pin) {
			continue
		}
		for common := range d.Commons {
			if c.lastCommonFirst {
				common = d.Commons - 1 - common
			}
			duty.cells = append(duty.cells, cell{pin, uint8(common)})
		}
	}
	duty.Bits = len(duty.cells)
	carried := make([]int, duty.Bits)
	for _, text := range d.Frames {
		f := b.frame(text, carried)
		if !b.require(!slices.ContainsFunc(duty.frames, func(other frame) bool { return other.dd == f.dd }), text,
			"two frames have the same direction data; give each its own DD=") {
			return duty
		}
		duty.frames = append(duty.frames, f)
	}
	for bit, times := range carried {
		b.require(times == 1, d.Frames[0], "D%d is in %d frames of %v; put each of D1 to D%d in exactly one", bit+1, times, duty, duty.Bits)
	}
	return duty
}

var (
	displayWord   = regexp.MustCompile(`^D\d`)
	fillerWord    = regexp.MustCompile(`^([0X])(?:\*(\d{1,3}))?$`)
	directionWord = regexp.MustCompile(`^DD=([01]{1,` + strconv.Itoa(maxDDBits) + `})$`)
	controlWord   = regexp.MustCompile(`^[A-Z][A-Z0-9_]*$`)
)

// frame reads a layout such as "D1-42 0*4 SC DR DD=00", and counts each display bit in carried.
func (b *chipBuilder) frame(text string, carried []int) (f frame) {
	c := b.chip
	hasDirection := false
	for word := range strings.FieldsSeq(strings.ToUpper(text)) {
		filler, direction := fillerWord.FindStringSubmatch(word), directionWord.FindStringSubmatch(word)
		switch {
		case displayWord.MatchString(word):
			first, last, ok := units.ParseRange("D", word)
			if b.require(ok && first >= 1 && last <= len(carried), text, "bad display bits %q; this duty has D1-%d", word, len(carried)) {
				for bit := first - 1; bit < last; bit++ {
					f.places = append(f.places, place{placeDisplay, bit})
					carried[bit]++
				}
			}
		case filler != nil:
			count, err := strconv.Atoi(filler[2])
			if err != nil {
				count = 1
			}
			kind := map[string]placeKind{"0": placeZero, "X": placeIgnored}[filler[1]]
			f.places = append(f.places, slices.Repeat([]place{{kind: kind}}, count)...)
		case direction != nil && !hasDirection:
			hasDirection = true
			for _, digit := range direction[1] {
				f.places = append(f.places, place{placeDirection, int(digit - '0')})
				f.dd = f.dd<<1 | int(digit-'0')
			}
		case controlWord.MatchString(word):
			if !slices.Contains(c.ControlBits, word) {
				c.ControlBits = append(c.ControlBits, word)
			}
			bit := slices.Index(c.ControlBits, word)
			b.require(f.control>>bit&1 == 0, text, "%s is twice in one frame; remove one", word)
			f.places = append(f.places, place{placeControl, bit})
			f.control |= 1 << bit
		default:
			b.require(false, text, "cannot read %q in a frame; use D1-42, 0*4, X, a control bit's name or one DD=01", word)
		}
		if !b.require(len(f.places) <= maxFrameBits && len(c.ControlBits) <= maxControlBits, text,
			"past the limit of %d bits a frame or %d control bits; shorten the frame", maxFrameBits, maxControlBits) {
			break
		}
	}
	b.require(len(f.places) > 0, "frames", "a frame is empty; list its bits")
	return f
}
