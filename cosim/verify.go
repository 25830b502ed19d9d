package cosim

import "context"

// TB is the part of [testing.TB] that Verify needs.
type TB interface {
	Helper()
	Context() context.Context
	Errorf(format string, args ...any)
}

// Verify lock-steps a clone, and fails t with one message for each cause unless the verdict is a pass.
func Verify(t TB, settings Settings) {
	t.Helper()
	report, err := Run(t.Context(), settings)
	if err != nil {
		t.Errorf("cosim: %v", err)
		return
	}
	if report.Error != "" {
		t.Errorf("cosim: %s", report.Error)
	}
	for _, group := range report.Problems() {
		t.Errorf("cosim: %s %s, and %d more like it\n%s", group[0].Chip, group[0].Name, len(group)-1, group[0].Message())
	}
}
