package shrink

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/generate"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
)

func TestShrinksToWhatMatters(t *testing.T) {
	chip, _ := ref.LoadChip("lc75853")
	lines := slices.Concat(strings.Split(generate.Script(chip, 1), "\n")[:9], []string{"set S=1 DR=1 K=2", "show stripes 40", "wait 3T", "write 2 1", "read"})
	fails := func(lines []string) bool {
		lit := slices.ContainsFunc(lines, func(line string) bool { bits, _ := script.Lit(chip, line); return slices.Contains(bits, 81) })
		text := strings.Join(lines, "\n")
		return lit && strings.Contains(text, "K=2") && strings.HasSuffix(text, "read")
	}
	got := Lines(t.Context(), chip, lines, fails)
	slices.Sort(got)
	if want := []string{"read", "set K=2", "show D81"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	spent, cancel := context.WithCancel(t.Context())
	cancel()
	if got := Lines(spent, chip, lines, fails); !slices.Equal(got, lines) {
		t.Errorf("with no time left, got %q", got)
	}
}
