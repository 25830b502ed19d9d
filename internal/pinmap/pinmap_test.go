package pinmap

import (
	"flag"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lcdcosim/lcdcosim/ref"
)

func in(name string, width int) Port  { return Port{Name: name, Dir: In, MSB: width - 1} }
func out(name string, width int) Port { return Port{Name: name, Dir: Out, MSB: width - 1} }

// design returns the conventional ports of an LC75853N, with some replaced.
func design(without string, with ...Port) []Port {
	ports := []Port{in("osc", 1), in("por_n", 1), in("ce", 1), in("cl", 1), in("di", 1), in("ki", 5), out("seg", 84), out("com", 6), out("ks", 4), out("dout", 1)}
	return append(slices.DeleteFunc(ports, func(p Port) bool { return slices.Contains(strings.Fields(without), p.Name) }), with...)
}

func resolve(t testing.TB, ports []Port, spec Spec) (*Map, error) {
	chip, err := ref.LoadChip("lc75853")
	if err != nil {
		t.Fatal(err)
	}
	return Resolve(chip, ports, spec, Options{Clocks: Clocks{Osc: true}})
}

func pins(pairs ...string) Spec {
	spec := Spec{Pins: map[string]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		spec.Pins[pair[0]] = pair[1]
	}
	return spec
}

func TestNamesMatchUnaided(t *testing.T) {
	for want, ports := range map[string][]Port{
		"por_ni":  {in("por_ni", 1)},
		"I_POR_N": {in("I_POR_N", 1)},
		"por_n":   {in("POR_N", 1), in("por_n", 1), in("por_n_i", 1)},
		"POR_N":   {in("por_n_i", 1), in("POR_N", 1)},
	} {
		ports := design("por_n", ports...)
		m, _ := resolve(t, ports, Spec{})
		if got := ports[m.Inputs[0].Bit.Port].Name; m.Inputs[0].Pin != ref.PowerGood || got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSisterPinsIdle(t *testing.T) {
	m, err := resolve(t, design("", in("TEST", 1), in("res_ni", 1)), Spec{})
	if want := []Tie{{Bit{Port: 11}, true}}; err != nil || !slices.Equal(m.Ties, want) {
		t.Errorf("ties %v, %v", m.Ties, err)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		ports []Port
		spec  Spec
		want  string
	}{
		{design("ce", in("ce_i", 1), in("i_ce", 1)), Spec{}, "ce_i and i_ce fit ce equally well"},
		{design("", out("do", 1)), Spec{}, "dout and do fit do equally well"},
		{design("ki"), Spec{}, "missing input port ki"},
		{design("dout", in("dout", 1)), Spec{}, "missing output port dout"},
		{design("seg", out("seg", 82)), Spec{}, "port seg is 82 bits wide, but seg of LC75853N needs 84"},
		{design("ks", out("ks", 6)), Spec{}, `if it carries KS1 too, say so with ks = "ks"`},
		{design("", in("scan_en", 1)), Spec{}, "nothing drives input scan_en"},
		{design("", in("mode", 2)), Spec{Ties: map[string]uint64{"mode": 4}}, "does not fit in 2 bits"},
		{design(""), pins("ce", "di", "di", "di"), "driven twice"},
		{design(""), pins("ki", "ki[5:1]"), "ki has no bit 5"},
		{design(""), pins("inh_n", "ce"), `no pin "inh_n"`},
		{design(""), pins("do", "nope"), `nothing named "nope"`},
		{design(""), pins("do", "ce"), "goes the wrong way"},
		{design(""), pins("por_n", "none"), "the tests need this input"},
		{design(""), pins("do", strings.Repeat("!", 99)+"dout"), "nested deeper"},
		{design(""), Spec{SegLevels: []string{"00", "01", "01", "11"}}, "four different binary codes"},
	} {
		if _, err := resolve(t, c.ports, c.spec); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func decode(m *Map, ports []Port, bits map[string][]byte) (levels ref.Levels) {
	var values Values
	for _, port := range ports {
		values.Bits = append(values.Bits, append(slices.Clone(bits[port.Name]), make([]byte, 32)...))
	}
	m.Decode(&values, &levels)
	return levels
}

func TestExpressions(t *testing.T) {
	oneHot := pins("com", "planes(v3, v2, v1, v0)")
	oneHot.ComLevels = []string{"0001", "0010", "0100", "1000"}
	narrow := pins("ks", "ks", "s41", "none", "s42", "none")
	for name, c := range map[string]struct {
		ports []Port
		spec  Spec
		bits  map[string][]byte
		first ref.Pin
		want  []ref.Level
	}{
		"convention": {design(""), Spec{}, map[string][]byte{"com": {0b11_01_10}}, ref.COM1, []ref.Level{2, 1, 3}},
		"reversed":   {design(""), pins("com", "reverse(com)"), map[string][]byte{"com": {0b11_01_10}}, ref.COM1, []ref.Level{3, 1, 2}},
		"inverted":   {design(""), pins("com", "!com"), map[string][]byte{"com": {0b11_01_10}}, ref.COM1, []ref.Level{1, 2, 0}},
		"slice":      {design("ks", out("io", 8)), pins("KS", "io[2:5]"), map[string][]byte{"io": {0b0010_0000}}, ref.KS1 + 2, []ref.Level{3, 0, 0, 0}},
		"ascending":  {design("ks", Port{Name: "ks", Dir: Out, MSB: 3, LSB: 6}), Spec{}, map[string][]byte{"ks": {0b1000}}, ref.KS1 + 2, []ref.Level{3, 0, 0, 0}},
		"rising packed array": {design("com", Port{Name: "com", Dir: Out, MSB: 5, RisingElement: 2}), Spec{},
			map[string][]byte{"com": {0b11_01_10}}, ref.COM1, []ref.Level{3, 1, 2}},
		"rising code": {design("com", out("com1", 2), Port{Name: "com2", Dir: Out, LSB: 1}, out("com3", 2)), Spec{},
			map[string][]byte{"com2": {0b01}}, ref.COM1, []ref.Level{0, 1, 0}},
		"a port a pin": {design("com", out("c01", 2), out("c02", 2), out("c03", 2)), pins("com", "c{01..03}"),
			map[string][]byte{"c02": {1}, "c03": {2}}, ref.COM1, []ref.Level{0, 1, 2}},
		"named pins": {design("com", out("COM1", 2), out("COM2", 2), out("com3_o", 2)), Spec{},
			map[string][]byte{"COM1": {3}, "com3_o": {2}}, ref.COM1, []ref.Level{3, 0, 2}},
		"array": {design("com", out("com[2]", 2), out("com[1]", 2), out("com[0]", 2)), Spec{},
			map[string][]byte{"com[0]": {1}, "com[2]": {3}}, ref.COM1, []ref.Level{1, 0, 3}},
		"one-hot": {design("com", out("v0", 3), out("v1", 3), out("v2", 3), out("v3", 3)), oneHot,
			map[string][]byte{"v3": {0b101}, "v1": {0b110}}, ref.COM1, []ref.Level{3, 1, ref.Invalid}},
		"own lines": {design("ks seg", out("ks", 6), out("seg", 80)), narrow, map[string][]byte{"ks": {0b100110}}, ref.KS1, []ref.Level{0, 3, 3, 0, 0, 3}},
	} {
		m, err := resolve(t, c.ports, c.spec)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		levels := decode(m, c.ports, c.bits)
		for i, want := range c.want {
			if pin := c.first + ref.Pin(i); levels.Level(pin) != want {
				t.Errorf("%s: %v is %v, want %v", name, pin, levels.Level(pin), want)
			}
		}
	}
}

func TestWordsDecodeAsSinglePinsDo(t *testing.T) {
	flag.Set("rapid.seed", "1")
	ports := design("")
	m, err := resolve(t, ports, Spec{})
	if err != nil || len(m.runs) != 3 {
		t.Fatal(len(m.runs), err)
	}
	rapid.Check(t, func(t *rapid.T) {
		bits := map[string][]byte{"seg": rapid.SliceOfN(rapid.Byte(), 11, 11).Draw(t, "seg"), "com": {rapid.Byte().Draw(t, "com")}}
		if decode(m, ports, bits) != decode(&Map{single: m.Outputs}, ports, bits) {
			t.Fatal("they differ")
		}
	})
}

func TestDraftGuesses(t *testing.T) {
	chip, _ := ref.LoadChip("lc75853")
	draft := NewDraft(chip, design("osc por_n cl dout ks", in("clk_50", 1), in("rst", 1), in("spi_sck", 1), out("do_oe", 1), out("rows", 6), in("bist", 1)), Spec{})
	guessed := map[string]string{}
	for _, line := range draft.Lines {
		if line.Guessed {
			guessed[line.Key] = line.Expression
		}
	}
	want := map[string]string{"clk": "clk_50", "por_n": "!rst", "cl": "spi_sck", "do": "!do_oe", "ks": "rows"}
	if !maps.Equal(guessed, want) || !slices.Equal(draft.Spare, []string{"bist"}) || draft.Clocks != (Clocks{Clk: true}) {
		t.Errorf("guessed %v, spare %v, %+v", guessed, draft.Spare, draft.Clocks)
	}
}

func TestRisingVectors(t *testing.T) {
	ports := design("seg", Port{Name: "seg", Dir: Out, LSB: 83}, Port{Name: "trim", Dir: In, LSB: 1})
	spec := Spec{Ties: map[string]uint64{"trim": 1}}
	m, err := resolve(t, ports, spec)
	if err != nil || !strings.Contains(m.Doubt, "seg[0] was taken as the low bit of S1") || !strings.Contains(m.Doubt, `seg = "seg[0:83]"`) {
		t.Errorf("doubt %q, %v", m.Doubt, err)
	}
	if want := []Tie{{Bit{Port: 10}, true}, {Bit{Port: 10, Index: 1}, false}}; !slices.Equal(m.Ties, want) {
		t.Errorf("ties %v, want the 1 on the right", m.Ties)
	}
	spec.SegLevels = []string{"00", "10", "01", "11"}
	if m, _ = resolve(t, ports, spec); m.Doubt != "" {
		t.Errorf("a doubt remains: %s", m.Doubt)
	}
}
