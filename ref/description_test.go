package ref_test

import (
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/ref"
)

func TestBadDescriptions(t *testing.T) {
	chip, err := ref.LoadChip("PT6530")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, new, want string }{
		{"version = 1", "version = 2", "my.toml:2: version 2 is newer"},
		{"version = 1", "", "not a chip description"},
		{"segments = 76", "segmentz = 76", `my.toml:5:1: unknown key "segmentz"`},
		{"segments = 76", `segments = "76"`, "my.toml:5:"},
		{"segments = 76", "segments = 7600", "my.toml:5: segments has 7600; give a value from 1 to 112"},
		{"D77-152", "D78-152", "D77 is in 0 frames"},
		{"D229-300", "D229-301", "this duty has D1-300"},
		{"0*22 DD=11", "0*22 DD=10", "same direction data"},
		{"0*22", "0*x", `cannot read "0*X"`},
		{`"DT=1"`, `"DT=0"`, "opposite conditions"},
		{`"DR=1"`, `"DQ=1"`, "half_bias"},
		{"[75, 76]", "[74, 76]", "two shared functions"},
		{`"LLLLLH"`, `"LLLLHL"`, "KS6 high"},
		{`"assumed"`, `"hearsay"`, "unknown grade"},
	} {
		_, err := ref.ParseChip("my.toml", []byte(strings.Replace(chip.Description, c.old, c.new, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.new, err, c.want)
		}
	}
}

// FuzzParseChip also runs the model on whatever is accepted.
func FuzzParseChip(f *testing.F) {
	for _, chip := range ref.Chips() {
		f.Add(chip.Description)
	}
	f.Fuzz(func(t *testing.T, text string) {
		chip, err := ref.ParseChip("fuzz.toml", []byte(text))
		if err != nil {
			return
		}
		r := &rig{t: t, chip: chip, Model: ref.NewModel(chip, ref.Options{Period: period}), inputs: ref.Idle, keys: ref.AllKeys}
		for _, control := range []ref.Control{0, 1<<len(chip.ControlBits) - 1} {
			for frame := range chip.Duty(control).Frames() {
				r.transfer(chip.WriteAddress, chip.Duty(control).AppendFrame(nil, frame, control, nil, false))
			}
			r.wait(20)
		}
		if len(r.Covered()) != len(chip.Bins()) {
			t.Error("bins and hits differ in number")
		}
	})
}
