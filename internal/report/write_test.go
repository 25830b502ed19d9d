package report

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

func folder(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		if files[entry.Name()] = "a folder"; !entry.IsDir() {
			files[entry.Name()] = contents(t, dir, entry.Name())
		}
	}
	return files
}

func TestWriteThenRead(t *testing.T) {
	want := simulate(6, nil, map[int]string{1: "glass.segment"})
	want.Tests[1].Name = hostileName
	dir := save(t, simulate(2, nil, nil))
	must(t, Write(dir, want))
	if files := folder(t, dir); len(files) != 3 {
		t.Errorf("%d files, want the three reports", len(files))
	}
	for _, path := range []string{dir, filepath.Join(dir, jsonName)} {
		got, err := Read(path)
		must(t, err)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestWriteARunThatNeverStarted(t *testing.T) {
	r := &result.Report{Command: "run", Error: "top.v:3: syntax error"}
	r.Conclude()
	dir := save(t, r)
	wantText(t, contents(t, dir, jsonName), `"tests": []`, `"chips": []`, `"verdict": "error"`)
	wantText(t, contents(t, dir, htmlName), "could not be judged", "top.v:3: syntax error")
	_, err := Read(dir)
	must(t, err)
}

func TestFailedWriteKeepsTheOldReports(t *testing.T) {
	dir := save(t, simulate(2, nil, nil))
	before := folder(t, dir)
	next := simulate(4, nil, nil)
	next.Seconds = math.NaN() // only JSON, the last to be rendered, refuses this
	wantError(t, Write(dir, next), jsonName)
	if diff := cmp.Diff(before, folder(t, dir)); diff != "" {
		t.Error(diff)
	}

	must(t, os.Remove(filepath.Join(dir, junitName)))
	must(t, os.Mkdir(filepath.Join(dir, junitName), 0o777))
	before = folder(t, dir)
	wantError(t, Write(dir, simulate(4, nil, nil)), junitName, "in the way")
	if diff := cmp.Diff(before, folder(t, dir)); diff != "" {
		t.Error(diff)
	}
	wantError(t, Write(filepath.Join(dir, jsonName), next), jsonName, "check the path")
}
