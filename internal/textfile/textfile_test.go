package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestRead(t *testing.T) {
	for saved, want := range map[string]string{
		"a\r\nb\rc\n":           "a\nb\nc\n",
		"\xEF\xBB\xBFa\n":       "a\n",
		"\xFF\xFEa\x00\xB5\x00": "aµ",
		"\xFE\xFF\x00a\x00b":    "ab",
		"a\x00b\x00":            "ab",
		"\x00a\x00b":            "ab",
		"# \xB5s\n":             "# \uFFFDs\n",
		"\x00asm\x01":           "not a text file",
	} {
		path := filepath.Join(t.TempDir(), "f")
		if err := os.WriteFile(path, []byte(saved), 0o666); err != nil {
			t.Fatal(err)
		}
		if got, err := Read(path); string(got) != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %q, %v; want %q", saved, got, err, want)
		}
	}
}
