package ref_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/ref"
)

// keyTimes returns a slot's length and the request time, from the datasheets.
func keyTimes(r *rig) (slot, request int) {
	if r.chip.Name == "pt6584" {
		return 384 / 6, 800
	}
	return 288 / 6, 615
}

// syncCycles is the model's documented latency.
const syncCycles = 3

func TestStandbyTable(t *testing.T) {
	eachLayout(t, keyed, func(r *rig) {
		for set, want := range map[string]string{"": "HHHHHH", "S1": "LLLLLH", "S0": "LLLLHH", "S0 S1": "HHHHHH", "S0 S1 K1": "LHHHHH", "S0 S1 K0": "LLHHHH", "S0 S1 K0 K1": "LLHHHH"} {
			r.write(set, nil)
			expect(r, set, r.lines(), want)
		}
	})
}

func TestKeyTableAndRequestTime(t *testing.T) {
	eachLayout(t, keyed, func(r *rig) {
		r.write("", nil)
		_, request := keyTimes(r)
		for n := 1; n <= 30; n++ {
			r.wait(5)
			r.keys = key(n)
			expect(r, "request", r.untilRequest(), syncCycles+request)
			r.keys = 0
			r.wait(5)
			keys, sa := r.read()
			expect(r, "keys", keys, key(n))
			expect(r, "SA", sa, false)
			expect(r, "DO after the read", r.level(ref.DO), ref.High)
		}
	})
}

func TestScanPulses(t *testing.T) {
	eachLayout(t, keyed, func(r *rig) {
		slot, _ := keyTimes(r)
		r.write("S0", nil)
		r.keys = key(21) | key(1)
		r.wait(syncCycles)
		for step := range 12 {
			want := map[int]string{4: "LLLLHL", 5: "LLLLLH"}[step%6]
			if want == "" {
				want = "LLLLLL"
			}
			expect(r, fmt.Sprint("start of step ", step), r.lines(), want)
			r.wait(slot - 1)
			expect(r, fmt.Sprint("end of step ", step), r.lines(), want)
			r.wait(1)
		}
		expect(r, "after the passes", r.lines(), "LLLLHH")
		r.untilRequest()
		keys, sa := r.read()
		expect(r, "a low line reads as 0", keys, key(21))
		expect(r, "SA", sa, true)
	})
}

func TestRescanAndShortPress(t *testing.T) {
	eachLayout(t, keyed, func(r *rig) {
		slot, request := keyTimes(r)
		r.write("", nil)
		r.keys = key(1)
		r.wait(3 * slot)
		r.keys |= key(2)
		expect(r, "passes that disagree", 3*slot+r.untilRequest(), syncCycles+2*request)
		r.keys = key(1)
		r.read()
		r.wait(11 * slot)
		r.keys = 0
		expect(r, "a press shorter than a scan", r.untilRequest(), -1)
	})
}

func TestWritesLeaveARequestAlone(t *testing.T) {
	r := newRig(t, lc75853)
	r.write("", nil)
	r.keys = key(9)
	r.untilRequest()
	for _, level := range r.transfer(0x42, r.frame(1, "", all)) {
		expect(r, "DO while CE is high", level, ref.High)
	}
	r.wait(2000)
	expect(r, "DO afterwards", r.level(ref.DO), ref.Low)
	expect(r, "no scan while it is pending", r.lines(), "HHHHHH")
}

func TestResetTable(t *testing.T) {
	eachLayout(t, keyed, func(r *rig) {
		inReset := func(when string) {
			r.wait(syncCycles)
			expect(r, when+": KS", r.lines(), "LLXXXH")
			for pin := range r.chip.Pins().Minus(ref.Pins(ref.KS1, 7)).All() {
				expect(r, when+": "+pin.String(), r.level(pin), ref.VSS)
			}
			for _, level := range r.transfer(0x43, make([]bool, 32)) {
				expect(r, when+": DO in a read", level, ref.High)
			}
		}
		r.send(r.frame(0, "P0", all))
		for n := len(r.layout.lastBits) - 1; n > 0; n-- {
			inReset(fmt.Sprint("before frame ", n))
			r.send(r.frame(n, "", all))
		}
		r.keys = key(30)
		expect(r, "a request once the reset is over", r.untilRequest() > 0, true)
		if r.keys = 0; r.chip.HasRES {
			r.pin(ref.ResN, false)
			inReset("/RES")
			r.pin(ref.ResN, true)
			r.wait(syncCycles)
			expect(r, "/RES keeps data", r.level(ref.S1), ref.High)
			expect(r, "/RES clears the request", r.level(ref.DO), ref.High)
		}
		r.pin(ref.PowerGood, false)
		inReset("VDET")
	})
}

func TestUndefinedKeyTraffic(t *testing.T) {
	for warning, do := range map[string]func(*rig){
		"read-without-request": func(r *rig) { r.wait(100); r.read() },
		"short-read":           func(r *rig) { r.untilRequest(); r.transfer(0x43, make([]bool, 8)) },
		"mode-change-in-scan":  func(r *rig) { r.wait(100); r.write("S0", nil) },
	} {
		r := newRig(t, lc75853)
		r.write("", nil)
		r.keys = key(30)
		do(r)
		expect(r, warning+": KS", r.lines(), "XXXXXX")
		expect(r, warning+": DO", r.level(ref.DO), ref.Invalid)
		r.wait(700)
		expect(r, warning+": defined again", strings.HasSuffix(r.lines(), "X"), false)
		expect(r, "warnings", strings.Join(r.warnings, " "), warning)
	}
}
