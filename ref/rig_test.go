package ref_test

import (
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/ref"
)

const period = 20 * ref.Microsecond

// rig drives an emulator. It lays its frames out from the sources by itself, so that a slip in a description shows.
type rig struct {
	*ref.Model
	t        *testing.T
	chip     *ref.Chip
	layout   layout
	now      ref.Time
	inputs   ref.Inputs
	keys     ref.Keys
	warnings []string
}

// layout is a row of the frame table in the chips' reference: each frame's last display bit, and the control bits.
type layout struct {
	chip, set string
	length    int
	lastBits  []int
	control   string
	commons   int
	halfSlot  ref.Time
	halfBias  string
}

const control853, control6530 = "S0 S1 K0 K1 P0 P1 SC DR", "S0 S1 K0 K1 P0 P1 P2 P3 SC DR DT"

var (
	lc75853     = layout{"lc75853", "", 56, []int{42, 84, 126}, control853, 3, 64, "DR"}
	pt6553      = layout{"pt6553", "", 56, []int{42, 84, 126}, control853, 3, 64, "DR"}
	pt6584      = layout{"pt6584", "", 72, []int{56, 112, 168, 220}, "S0 S1 K0 K1 P0 P1 P2 SC DR", 4, 64, "DR"}
	pt6530third = layout{"pt6530", "DT", 96, []int{78, 153, 228}, control6530, 3, 64, "DR"}
	pt6530      = layout{"pt6530", "", 96, []int{76, 152, 228, 300}, control6530, 4, 48, "DR"}
	pt6523      = layout{"pt6523", "", 160, []int{156}, "DR SC BU X", 3, 64, ""}
	keyed       = []layout{lc75853, pt6553, pt6584, pt6530third, pt6530}
	layouts     = append(keyed[:len(keyed):len(keyed)], pt6523)
)

func eachLayout(t *testing.T, layouts []layout, test func(*rig)) {
	for _, l := range layouts {
		t.Run(l.chip+l.set, func(t *testing.T) { test(newRig(t, l)) })
	}
}

func newRig(t *testing.T, l layout) *rig {
	chip, err := ref.LoadChip(l.chip)
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{t: t, chip: chip, layout: l, now: 1, inputs: ref.Idle}
	r.Model = ref.NewModel(chip, ref.Options{Period: period, OnWarning: func(_ ref.Time, w ref.Warning) { r.warnings = append(r.warnings, w.Name) }})
	r.pin(ref.PowerGood, false)
	r.pin(ref.PowerGood, true)
	r.wait(4)
	return r
}

func (r *rig) pin(pin ref.Inputs, high bool) {
	if r.inputs &^= pin; high {
		r.inputs |= pin
	}
	r.now += 200 * ref.Nanosecond
	r.Drive(r.now, r.inputs)
	r.Advance(r.now)
}

// wait passes whole cycles, with the keys between KS and KI.
func (r *rig) wait(cycles int) {
	for range cycles {
		r.inputs &^= ref.AllKI
		for line, level := range r.lines() {
			if level == 'H' {
				r.inputs |= ref.Inputs(r.keys>>(5*line)&31) * ref.KI1
			}
		}
		r.Drive(r.now, r.inputs)
		r.now = (r.now/period+1)*period + 1
		r.Advance(r.now)
	}
}

func (r *rig) transfer(address byte, bits []bool) (do []ref.Level) {
	clock := func(bit bool) {
		r.pin(ref.DI, bit)
		do = append(do, r.level(ref.DO))
		r.pin(ref.CL, true)
		r.pin(ref.CL, false)
	}
	for bit := range 8 {
		clock(address>>bit&1 != 0)
	}
	r.pin(ref.CE, true)
	for _, bit := range bits {
		clock(bit)
	}
	r.pin(ref.CE, false)
	return do[8:]
}

// frame returns frame n, with the named control bits set.
func (r *rig) frame(n int, set string, lit func(bit int) bool) []bool {
	l, first := r.layout, 1
	if n > 0 {
		first = l.lastBits[n-1] + 1
	}
	bits := make([]bool, l.length)
	for bit := first; bit <= l.lastBits[n]; bit++ {
		bits[bit-first] = lit != nil && lit(bit)
	}
	end := l.length
	if len(l.lastBits) > 1 {
		end -= 2
		bits[end], bits[end+1] = n&2 != 0, n&1 != 0
	}
	for i, name := range strings.Fields(l.control) {
		if n == 0 {
			bits[end-len(strings.Fields(l.control))+i] = strings.Contains(" "+set+" "+l.set+" ", " "+name+" ")
		}
	}
	return bits
}

func (r *rig) send(bits []bool) {
	r.transfer(map[bool]byte{true: 0x41, false: 0x42}[r.layout.chip == "pt6523"], bits)
}

// write sends all frames, and waits until they show.
func (r *rig) write(set string, lit func(bit int) bool) {
	for n := range r.layout.lastBits {
		r.send(r.frame(n, set, lit))
	}
	r.wait(3)
}

// read samples DO before each rising edge, with CL idling low: X, KD1 to KD30, SA.
func (r *rig) read() (keys ref.Keys, sa bool) {
	do := r.transfer(0x43, make([]bool, 32))
	for key, level := range do[1:31] {
		if level == ref.High {
			keys |= 1 << key
		}
	}
	return keys, do[31] == ref.High
}

// level returns a pin's level, the lower if it may be either half level, or Invalid if it is not judged.
func (r *rig) level(pin ref.Pin) ref.Level {
	pin, _ = r.chip.SharedPin(pin)
	if levels := r.Allowed().Levels(pin); len(levels) < 4 {
		return levels[0]
	}
	return ref.Invalid
}

// lines returns KS1 to KS6 as the datasheets' tables have them.
func (r *rig) lines() (text string) {
	for line := range ref.Pin(ref.KeyLines) {
		text += string("L??HX"[r.level(ref.KS1+line)])
	}
	return text
}

// toCommon waits for the first half of a common's slot, counted from 0.
func (r *rig) toCommon(common int) {
	for cycles := 0; r.level(ref.COM1+ref.Pin(common)) != ref.VLCD; cycles++ {
		if r.wait(1); cycles > 600 {
			r.t.Fatalf("COM%d is never selected", common+1)
		}
	}
}

// untilRequest returns the cycles until DO falls, or -1.
func (r *rig) untilRequest() int {
	for cycles := range 4000 {
		if r.level(ref.DO) == ref.Low {
			return cycles
		}
		r.wait(1)
	}
	return -1
}

func expect[T comparable](r *rig, what string, got, want T) {
	r.t.Helper()
	if got != want {
		r.t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func key(n int) ref.Keys { return 1 << (n - 1) }

func all(int) bool { return true }
