package acceptance

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

func needToolchain(t *testing.T) {
	t.Helper()
	if err := hdlbuild.Available(); err != nil {
		testenv.Missing(t, "Verilator and clang")
	}
}

func needSoak(t *testing.T) {
	t.Helper()
	if os.Getenv("COSIM_SOAK") == "" {
		t.Skip("takes minutes: run `make soak`")
	}
}

func settingsIn(t *testing.T, dir string) cosim.Settings {
	t.Helper()
	settings, err := cosim.LoadSettings(filepath.Join(dir, "cosim.toml"))
	if err != nil {
		t.Fatal(err)
	}
	return settings
}

func run(t *testing.T, settings cosim.Settings) *cosim.Report {
	t.Helper()
	report, err := cosim.Run(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func wantPass(t *testing.T, report *cosim.Report) {
	t.Helper()
	if report.Verdict != cosim.Pass {
		t.Errorf("verdict %s %s", report.Verdict, report.Error)
	}
	for _, group := range report.Problems() {
		message := group[0].Message()
		t.Errorf("%s %s (%d in all)\n%s", group[0].Chip, group[0].Name, len(group), message)
	}
}

// wantFailAt checks the first message, which is the one that a user reads.
func wantFailAt(t *testing.T, report *cosim.Report, pins string) {
	t.Helper()
	if report.Verdict != cosim.Fail {
		wantPass(t, report)
		t.Fatalf("verdict %s, want fail", report.Verdict)
	}
	if first := report.Problems()[0][0]; !regexp.MustCompile(pins).MatchString(first.Mismatch.Pin) {
		t.Errorf("the report does not lead with %s:\n%s\n%s", pins, first.Name, first.Message())
	}
}
