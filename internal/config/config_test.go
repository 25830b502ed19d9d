package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/ref"
)

func load(t *testing.T, text string) (Settings, string, error) {
	path := filepath.Join(t.TempDir(), FileName)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	s, err := Load(path)
	return s, filepath.Dir(path), err
}

func TestEveryAllowanceIsAdjustable(t *testing.T) {
	s, dir, err := load(t, `version = 1
sources = ['rtl\a.v']
clock = "16 mhz"
osc_divide = 32
[allowances]
frame_phase = "COM1"
new_data = "2 half-slots + 1T"
glass_control = "9T"
keys_control = "6T"
skew = "0.25 T"
scan_start = "7T"
request_time = "0T"
ki_sample = "25%"
late_release = "none"
sa = "scan-start"
do_delay = "3us"
half_level = "vlcd1"
`)
	if err != nil {
		t.Fatal(err)
	}
	v, err := s.Values()
	want := ref.Allowances{
		NewData: ref.Span{HalfSlots: 2, Cycles: 1}, GlassControl: ref.Span{Cycles: 9}, KeysControl: 6, Skew: 0.25,
		ScanStart: 7, SampleZone: 0.25, DODelay: 3 * ref.Microsecond, HalfLevelVLCD1: true,
	}
	if err != nil || *v.Allowances != want || v.Period != 2*ref.Microsecond || s.Sources[0] != filepath.Join(dir, "rtl", "a.v") {
		t.Errorf("got %+v, T %v, %q, %v", v.Allowances, v.Period, s.Sources, err)
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"\nchop = 1":                       `cosim.toml:2:1: unknown key "chop"`,
		"\nversion = 2":                    "cosim.toml:2: version 2 is newer",
		"\nclock = 'fast'":                 `cosim.toml:2: clock: "fast" is not a frequency`,
		"\nfosc = '38'":                    "add the unit",
		"\nshard = '5/4'":                  "cosim.toml:2: shard",
		"\nrandom = 'many'":                "cosim.toml:2:",
		"[allowances]\nskew = '1us'":       "cosim.toml:2: skew",
		"[[waiver]]\ncheck = \"typo\"":     `cosim.toml:2: waiver: there is no check "typo"; use one of common-level`,
		"[[waiver]]\ncheck = \"key-data\"": "key-data has no reason",
		"a = " + strings.Repeat("[", 1e5):  "nested deeper",
	} {
		if _, _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", text, err, want)
		}
	}
}
