package cachedir

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestFallsBackToTemporaryFiles(t *testing.T) {
	home, temp := t.TempDir(), t.TempDir()
	t.Setenv("TMPDIR", temp)
	t.Setenv("TMP", temp)
	t.Setenv("COSIM_CACHE", home)
	if dir, err := Dir("a"); dir != filepath.Join(home, "a") || err != nil {
		t.Errorf("got %s, %v", dir, err)
	}
	// A file in the way stops even root.
	blocked := filepath.Join(home, "file")
	if err := os.WriteFile(blocked, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("COSIM_CACHE", blocked)
	if dir, err := Dir("a"); !strings.HasPrefix(dir, temp) || err != nil {
		t.Errorf("got %s, %v", dir, err)
	}
	t.Setenv("TMPDIR", blocked)
	t.Setenv("TMP", blocked)
	if _, err := Dir("a"); err == nil || !strings.Contains(err.Error(), "set COSIM_CACHE") {
		t.Errorf("got %v", err)
	}
}

func TestPruneKeepsWhatIsUsedOrForeign(t *testing.T) {
	dir := t.TempDir()
	old := time.Now().Add(-MaxAge - time.Hour)
	for _, name := range []string{"clone-old", "clone-used", "notes"} {
		path := filepath.Join(dir, name)
		if os.WriteFile(path, nil, 0o666) != nil || os.Chtimes(path, old, old) != nil {
			t.Fatal("cannot make", path)
		}
	}
	Touch(filepath.Join(dir, "clone-used"))
	Prune(dir, "clone-*")
	if left, _ := os.ReadDir(dir); len(left) != 2 || left[0].Name() != "clone-used" {
		t.Errorf("left %v", left)
	}
}
