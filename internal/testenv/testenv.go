// Package testenv tells tests what the machine has: outside tools and the shared reference files.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Need skips the test if a tool is not on PATH. Under CI=true it fails the test instead.
func Need(t testing.TB, tools ...string) {
	t.Helper()
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			Missing(t, tool)
		}
	}
}

// Missing skips the test for want of a tool. Under CI=true it fails the test instead.
func Missing(t testing.TB, tool string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("needs %s, which CI must have: run `make deps`", tool)
	}
	t.Skipf("needs %s: run `make deps`", tool)
}

// Root returns a path below the checkout's top folder.
func Root(t testing.TB, parts ...string) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(append([]string{dir}, parts...)...)
		}
		if dir == filepath.Dir(dir) {
			t.Fatal("the test does not run inside the checkout")
		}
		dir = filepath.Dir(dir)
	}
}

// Shared returns a path below ../shared, which holds other people's datasheets, dumps and captures.
// It skips the test where that is absent.
func Shared(t testing.TB, parts ...string) string {
	t.Helper()
	path := Root(t, append([]string{"..", "shared"}, parts...)...)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("needs ../shared/%s", filepath.Join(parts...))
	}
	return path
}
