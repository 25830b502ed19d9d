package ref_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/ref"
)

// expectCell lights one bit, and checks that it shows on that pin during that common, and nowhere else.
func expectCell(r *rig, bit, segment, common int) {
	r.t.Helper()
	r.write("K0", func(n int) bool { return n == bit })
	var lit []string
	for c := range r.layout.commons {
		r.toCommon(c)
		for s := range r.chip.Segments {
			if isCOM4 := r.layout.commons == 4 && s == 73; r.level(ref.Pin(s)) == ref.VSS && !isCOM4 {
				lit = append(lit, fmt.Sprintf("S%d/COM%d", s+1, c+1))
			}
		}
	}
	expect(r, fmt.Sprint("D", bit), strings.Join(lit, " "), fmt.Sprintf("S%d/COM%d", segment, common))
}

func TestCornersOfTheCorrespondenceTables(t *testing.T) {
	for _, c := range []struct {
		layout layout
		cells  [][3]int // D, S, COM
	}{
		{lc75853, [][3]int{{1, 1, 1}, {33, 11, 3}, {43, 15, 1}, {80, 27, 2}, {126, 42, 3}}},
		{pt6553, [][3]int{{2, 1, 2}, {85, 29, 1}, {121, 41, 1}}},
		{pt6584, [][3]int{{4, 1, 4}, {41, 11, 1}, {113, 29, 1}, {220, 55, 4}}},
		{pt6530third, [][3]int{{78, 26, 3}, {79, 27, 1}, {220, 74, 1}, {228, 76, 3}}},
		{pt6530, [][3]int{{253, 64, 1}, {292, 73, 4}, {293, 75, 1}, {300, 76, 4}}},
		{pt6523, [][3]int{{1, 1, 3}, {33, 11, 1}, {156, 52, 1}}},
	} {
		r := newRig(t, c.layout)
		for _, cell := range c.cells {
			expectCell(r, cell[0], cell[1], cell[2])
		}
	}
}

// TestWholeCorrespondenceTables reads the tables out of the datasheets' text.
func TestWholeCorrespondenceTables(t *testing.T) {
	row := regexp.MustCompile(`\bSG?(\d+)(?:/(?:P|K[OS0])\d)?((?:[ |\t]+D\d+){3,4})`)
	for sheet, ls := range map[string][]layout{"LC75853N": {lc75853}, "PT6553": {pt6553}, "PT6523": {pt6523}, "PT6530": {pt6530third, pt6530}} {
		text, err := os.ReadFile(testenv.Shared(t, "datasheets", sheet+".txt"))
		if err != nil {
			t.Fatal(err)
		}
		eachLayout(t, ls, func(r *rig) {
			rows := 0
			for _, m := range row.FindAllStringSubmatch(strings.ReplaceAll(string(text), "D453", "D253"), -1) {
				segment, _ := strconv.Atoi(m[1])
				bits := regexp.MustCompile(`\d+`).FindAllString(m[2], -1)
				if len(bits) != r.layout.commons {
					continue
				}
				rows++
				for column, digits := range bits {
					bit, _ := strconv.Atoi(digits)
					expectCell(r, bit, segment, map[bool]int{false: column + 1, true: 3 - column}[sheet == "PT6523"])
				}
			}
			// The PT6553's text is the one with rows that the scan garbled.
			if want := r.layout.lastBits[len(r.layout.lastBits)-1] / r.layout.commons; rows != want && (sheet != "PT6553" || rows < 36) {
				r.t.Errorf("found %d of the table's %d rows", rows, want)
			}
		})
	}
}

func TestPhysics(t *testing.T) {
	eachLayout(t, layouts, func(r *rig) {
		for _, bias := range []float64{2, 3} {
			set := "K0"
			if (bias == 2) == (r.layout.halfBias == "DR") {
				set += " DR"
			}
			random := rand.New(rand.NewPCG(1, 2))
			data := map[int]bool{}
			r.write(set, func(bit int) bool { data[bit] = random.IntN(2) == 1; return data[bit] })
			checkVoltages(r, bias, data)
		}
	})
}

func checkVoltages(r *rig, bias float64, data map[int]bool) {
	volts := func(pin ref.Pin) float64 {
		if level := r.level(pin); bias == 3 || level == ref.VSS || level == ref.VLCD {
			return float64(level) / 3
		}
		return 0.5
	}
	cells := r.Glass()
	sum, squares := make([]float64, len(cells)), make([]float64, len(cells))
	frame := 2 * r.layout.commons * int(r.layout.halfSlot)
	for range frame {
		for i, cell := range cells {
			v := volts(cell.Pin) - volts(ref.COM1+ref.Pin(cell.Common))
			sum[i], squares[i] = sum[i]+v, squares[i]+v*v
		}
		r.wait(1)
	}
	// Amplitude selection for N commons at 1/B bias (Alt and Pleshko).
	n := float64(r.layout.commons)
	on, off := math.Sqrt((bias*bias+n-1)/n)/bias, math.Sqrt(((bias-2)*(bias-2)+n-1)/n)/bias
	textbook := map[[2]float64]float64{{3, 2}: 1.732, {3, 3}: 1.915, {4, 2}: 1.528, {4, 3}: 1.732}[[2]float64{n, bias}]
	expect(r, "on/off ratio", math.Abs(on/off-textbook) < 1e-3, true)
	expect(r, "cells", len(cells), len(data))
	for i, cell := range cells {
		want := map[bool]float64{true: on, false: off}[data[cell.Bit]]
		if rms := math.Sqrt(squares[i] / float64(frame)); math.Abs(sum[i]) > 1e-9 || math.Abs(rms-want) > 1e-9 {
			r.t.Fatalf("D%d at 1/%g bias: DC %g, RMS %g; want 0 and %g", cell.Bit, bias, sum[i], rms, want)
		}
	}
}

func TestFrameFrequency(t *testing.T) {
	eachLayout(t, layouts, func(r *rig) {
		r.write("", nil)
		r.toCommon(1)
		began := r.Cycle()
		r.toCommon(0)
		r.toCommon(1)
		expect(r, "frame", r.Cycle()-began, map[bool]int64{true: 512, false: 384}[r.chip.Name == "pt6584"])
	})
}

func TestPortTables(t *testing.T) {
	for _, c := range []struct {
		layout layout
		ports  map[string]int
	}{
		{lc75853, map[string]int{"": 0, "P1": 2, "P0": 3, "P0 P1": 4}},
		{pt6584, map[string]int{"": 0, "P2": 1, "P1": 2, "P1 P2": 3, "P0": 4}},
		{pt6530, map[string]int{"P3": 1, "P2": 2, "P1": 4, "P1 P3": 5, "P1 P2 P3": 7, "P0": 8}},
		{pt6530third, map[string]int{"P2 P3": 3, "P1 P2": 6, "P0": 8}},
	} {
		r := newRig(t, c.layout)
		for code, ports := range c.ports {
			// Asleep and blanked, only a port can be high; it shows its pin's first bit.
			r.write(code+" S0 SC", func(bit int) bool { return bit%c.layout.commons == 1 })
			for pin := range ref.Pin(10) {
				expect(r, fmt.Sprint(c.layout.chip, " ", code, " ", pin), r.level(pin) == ref.High, int(pin) < ports)
			}
		}
	}
}

func TestBlankingAndPowerSaving(t *testing.T) {
	r := newRig(t, pt6523)
	expect(r, "before any write", r.level(ref.S1), ref.Invalid)
	r.write("DR SC", all)
	r.toCommon(0)
	expect(r, "SC=1 gives the off waveform", r.level(ref.S1), ref.VLCD1)
	r.write("DR BU", all)
	expect(r, "BU=1", r.level(ref.S1)|r.level(ref.COM1)|r.level(ref.COM1+1), ref.VSS)
	r.write("DR", nil)
	r.pin(ref.InhN, false)
	r.wait(3)
	expect(r, "/INH", r.level(ref.S1)|r.level(ref.COM1)|r.level(ref.COM1+1), ref.VSS)
}

func TestShortTransferLeavesLeadingBitsUnknown(t *testing.T) {
	r := newRig(t, pt6523)
	r.write("DR", nil)
	r.send(r.frame(0, "DR", all)[160-67:])
	r.wait(3)
	r.toCommon(0)
	expect(r, "D93", r.level(30), ref.Invalid)
	expect(r, "D96", r.level(31), ref.VSS)
	expect(r, "lit", len(r.Lit()), 63)
}

func TestUndefinedWrites(t *testing.T) {
	for _, c := range []struct {
		layout  layout
		warning string
		do      func(*rig)
		unknown bool
	}{
		{lc75853, "frame-length", func(r *rig) { r.send(make([]bool, 55)) }, true},
		{pt6523, "frame-length", func(r *rig) { r.send(make([]bool, 168)) }, true},
		{lc75853, "joined-frames", func(r *rig) { r.send(make([]bool, 168)) }, true},
		{lc75853, "unused-dd", func(r *rig) { r.send(append(make([]bool, 54), true, true)) }, true},
		{pt6584, "unused-p-code", func(r *rig) { r.write("P0 P2", nil) }, true},
		{pt6523, "address-reversed", func(r *rig) { r.transfer(0x82, make([]bool, 160)) }, false},
		{lc75853, "address-reversed", func(r *rig) { r.transfer(0xC2, make([]bool, 32)) }, false},
		{lc75853, "fixed-zero", func(r *rig) { f := r.frame(1, "", nil); f[45] = true; r.send(f) }, false},
		{pt6530, "duty-change", func(r *rig) { r.layout = pt6530third; r.send(r.frame(0, "", nil)) }, false},
	} {
		r := newRig(t, c.layout)
		r.write("", nil)
		c.do(r)
		r.wait(3)
		expect(r, "warnings", strings.Join(r.warnings, " "), c.warning)
		expect(r, c.warning+": S1 unknown", r.level(ref.S1) == ref.Invalid, c.unknown)
		expect(r, c.warning+": S40 unknown", r.level(39) == ref.Invalid, c.unknown != (c.warning == "unused-p-code" || c.warning == "duty-change"))
	}
}
