// Package report writes a result as report.json, junit.xml and report.html, reads it back, and merges shards.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

const (
	jsonName  = "report.json"
	junitName = "junit.xml"
	htmlName  = "report.html"
)

// output is one file of a report's folder.
type output struct {
	name string
	fill func(io.Writer) error
}

// Write puts report.json, junit.xml and report.html in dir, which it creates if need be.
// The old reports stay until all the new ones are on the disk, and the two never stand side by side.
func Write(dir string, r *result.Report) error {
	return publish(dir, reportFiles(r))
}

// reportFiles ends with report.json, so that a folder that has it is complete.
func reportFiles(r *result.Report) []output {
	return []output{
		{htmlName, func(w io.Writer) error { return writeHTML(w, r) }},
		{junitName, func(w io.Writer) error { return writeJUnit(w, r) }},
		{jsonName, func(w io.Writer) error { return writeJSON(w, *r) }},
	}
}

func writeJSON(w io.Writer, r result.Report) error {
	// Readers loop over these two, so they are never null.
	if r.Chips == nil {
		r.Chips = []result.Chip{}
	}
	if r.Tests == nil {
		r.Tests = []result.Test{}
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(r)
}

// publish fills every file in a hidden folder, then clears the old ones away and moves the new ones in.
func publish(dir string, files []output) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return textfile.Describe(dir, err)
	}
	stage, err := os.MkdirTemp(dir, ".partial-*")
	if err != nil {
		return textfile.Describe(dir, err)
	}
	defer os.RemoveAll(stage)
	for _, file := range files {
		path := filepath.Join(dir, file.name)
		if info, err := os.Lstat(path); err == nil && info.IsDir() {
			return fmt.Errorf("%s: a folder is in the way; move it, or choose another --out", path)
		}
		if err := atomicfile.Write(filepath.Join(stage, file.name), file.fill); err != nil {
			return fmt.Errorf("writing %s: %w", path, err)
		}
	}
	for _, name := range []string{jsonName, junitName, htmlName} {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return textfile.Describe(filepath.Join(dir, name), err)
		}
	}
	for _, file := range files {
		if err := os.Rename(filepath.Join(stage, file.name), filepath.Join(dir, file.name)); err != nil {
			return textfile.Describe(filepath.Join(dir, file.name), err)
		}
	}
	return nil
}
