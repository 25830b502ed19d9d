package report

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

func encoded(t testing.TB, r *result.Report) string {
	t.Helper()
	var text strings.Builder
	if err := writeJSON(&text, *r); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func readText(t *testing.T, text string) (*result.Report, error) {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, jsonName), []byte(text), 0o666))
	return Read(dir)
}

func TestReadRefuses(t *testing.T) {
	changed := func(change func(*result.Report)) string {
		r := simulate(4, nil, map[int]string{1: "glass.segment"})
		change(r)
		return encoded(t, r)
	}
	good := changed(func(*result.Report) {})
	for _, c := range []struct{ text, want string }{
		{"", "empty or cut short"},
		{good[:len(good)/2], "empty or cut short"},
		{good + good, "more follows"},
		{"<html>", "not a cosim report: at byte 1"},
		{"[1]", "not a cosim report"},
		{"null", "not a cosim report"},
		{`{"version": 3, "name": "a lock file"}`, "not a cosim report"},
		{`{"x":` + strings.Repeat("[", 1e5), "not a cosim report"},
		{`{"tests": {}, "version": 2, "verdict": "pass"}`, "version 2, and this cosim reads up to 1; upgrade"},
		{strings.Replace(good, `"index": 0`, `"index": "a"`, 1), "tests.index"},
		{changed(func(r *result.Report) { r.Verdict = "fine" }), `verdict is "fine"`},
		{changed(func(r *result.Report) { r.Tests[0].Verdict = "" }), `tests[0] has the verdict ""`},
		{changed(func(r *result.Report) { r.Tests[1].Mismatch = nil }), "tests[1] failed without a mismatch"},
		{changed(func(r *result.Report) { r.Tests[2].Chip = "other" }), `"other", which is not listed`},
		{changed(func(r *result.Report) { r.Tests[2].Cycles = -1 }), "negative"},
		{changed(func(r *result.Report) { r.Chips[1] = r.Chips[0] }), "chips[1] repeats"},
		{changed(func(r *result.Report) { r.Causes[0].Tests = nil }), "causes[0]"},
		{changed(func(r *result.Report) { r.Causes[0].Tests = []int{4} }), "causes[0]"},
		{changed(func(r *result.Report) { r.Causes[0].Tests = []int{-1} }), "causes[0]"},
		{changed(func(r *result.Report) { r.Causes[0].Tests = []int{0} }), "causes[0]"},
		{changed(func(r *result.Report) { r.Shard = &result.Shard{Index: 3, Count: 2} }), "shard 3/2"},
		{changed(func(r *result.Report) { r.Tests[1].Waveform = "../a.vcd" }), "../a.vcd"},
		{changed(func(r *result.Report) { r.Tests[1].Script = `..\a.tb` }), "a.tb"},
		{changed(func(r *result.Report) { r.Tests[1].Script = ".." }), `".."`},
		{changed(func(r *result.Report) { r.Tests[1].Shrunk.File = "/a.tb" }), "/a.tb"},
		{changed(func(r *result.Report) { r.Tests[1].Shrunk.File = "JUnit.xml" }), "JUnit.xml"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := readText(t, c.text)
			wantError(t, err, jsonName+": ", c.want, "; ")
		})
	}
	_, err := Read(t.TempDir())
	wantError(t, err, jsonName, "no such file", "--out")
}

// PowerShell saves `cosim run --json > report.json` like this.
func TestReadUTF16(t *testing.T) {
	text := strings.ReplaceAll(encoded(t, simulate(4, nil, nil)), "\n", "\r\n")
	text, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	must(t, err)
	r, err := readText(t, text)
	must(t, err)
	if len(r.Tests) != 4 {
		t.Errorf("%d tests, want 4", len(r.Tests))
	}
}

func FuzzWhatIsReadCanBeWritten(f *testing.F) {
	f.Add([]byte(encoded(f, simulate(2, nil, nil))))
	f.Add([]byte(`{"version":1,"command":"run","verdict":"fail","chips":[{"name":"a"}],"causes":[{"tests":[0]}],"tests":[{"chip":"a",
"verdict":"fail","shrunk":{},"mismatch":{"plot":{"traces":[{"points":[{"seen":200}]}],"grid":[{"segment":-5,"common":9000000000}]}}}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := decode(bytes.NewReader(text))
		if err != nil {
			return
		}
		for range 2 {
			for _, file := range reportFiles(r) {
				must(t, file.fill(io.Discard))
			}
			r.Conclude()
		}
	})
}

// The fixture is a real run's report, less its white space. It is never regenerated: version 1 must stay readable.
func TestVersion1KeepsEveryKey(t *testing.T) {
	path := filepath.Join("testdata", "version1.json")
	r, err := Read(path)
	must(t, err)
	var old, now any
	must(t, json.Unmarshal([]byte(contents(t, path)), &old))
	must(t, json.Unmarshal([]byte(encoded(t, r)), &now))
	addedKeys := cmp.FilterPath(func(p cmp.Path) bool {
		key, isKey := p.Last().(cmp.MapIndex)
		if !isKey {
			return false
		}
		before, _ := key.Values()
		return !before.IsValid()
	}, cmp.Ignore())
	if diff := cmp.Diff(old, now, addedKeys); diff != "" {
		t.Error(diff)
	}

	out := t.TempDir()
	_, err = Merge([]string{path}, out)
	must(t, err)
	wantText(t, contents(t, out, htmlName), "1 of 2 tests failed", "&lt;script&gt;&amp;&#34;", "request-time", `class="plot"`, "pull-up is slow")
}
