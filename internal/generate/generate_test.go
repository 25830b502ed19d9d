package generate

import (
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
)

func TestScriptsAreValidRepeatableAndVaried(t *testing.T) {
	var all strings.Builder
	for _, chip := range ref.Chips() {
		texts := map[string]bool{}
		for n := range 100 {
			text := Script(chip, Seed(7, n))
			if _, err := script.One(chip, "random.tb", text); err != nil {
				t.Fatalf("%v\n%s", err, text)
			}
			if texts[text] || text != Script(chip, Seed(7, n)) || Seed(Seed(7, n), 0) != Seed(7, n) {
				t.Fatalf("%s: test %d is a repeat, or cannot be repeated", chip.Name, n)
			}
			texts[text] = true
			all.WriteString(text)
		}
	}
	for _, feature := range []string{"diodes off", "bus speed max", "bus idle high", "write to", "res low", "inh low", "power off", "write last", "poll", "DT=1", "BU=1", "S=3"} {
		if !strings.Contains(all.String(), feature) {
			t.Errorf("no script has %q", feature)
		}
	}
}
