package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

// maxReportSize has room for some three million tests.
const maxReportSize = 1 << 30

// Read loads a report.json, given the file or its folder. What it returns is safe to conclude, print and write.
func Read(dirOrFile string) (*result.Report, error) {
	path := reportPath(dirOrFile)
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: no such file; give a folder that `cosim run --out` wrote", path)
	} else if err != nil {
		return nil, textfile.Describe(path, err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > maxReportSize {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB; check the path, or use more shards", path, maxReportSize>>20)
	}
	r, err := decode(io.LimitReader(textfile.NewReader(file), maxReportSize))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func reportPath(dirOrFile string) string {
	if info, err := os.Stat(dirOrFile); err == nil && info.IsDir() {
		return filepath.Join(dirOrFile, jsonName)
	}
	return dirOrFile
}

func decode(source io.Reader) (*result.Report, error) {
	const remedy = "give a report.json as `cosim run --out` wrote it"
	r := new(result.Report)
	decoder := json.NewDecoder(source)
	err := decoder.Decode(r)
	// A value of the wrong type does not stop decoding, so a newer format is still recognised as such.
	if r.Version > result.Version && r.Verdict != "" {
		return nil, fmt.Errorf("the report has version %d, and this cosim reads up to %d; upgrade cosim", r.Version, result.Version)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("not a cosim report: at byte %d, %w; %s", syntax.Offset, err, remedy)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && r.Version == result.Version {
		return nil, fmt.Errorf("the report is damaged: %s cannot be the %s at byte %d; %s", wrong.Field, wrong.Value, wrong.Offset, remedy)
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the report is empty or cut short; copy it again, or repeat the run")
	case err != nil, r.Version != result.Version, r.Command == "", r.Verdict == "":
		return nil, errors.New("not a cosim report; " + remedy)
	}
	if _, err := decoder.Token(); err != io.EOF {
		return nil, fmt.Errorf("more follows the report, at byte %d; %s", decoder.InputOffset(), remedy)
	}
	if err := validate(r); err != nil {
		return nil, fmt.Errorf("the report is damaged: %w; %s", err, remedy)
	}
	return r, nil
}

func validate(r *result.Report) error {
	if !isVerdict(r.Verdict) {
		return fmt.Errorf("its verdict is %q", r.Verdict)
	}
	if s := r.Shard; s != nil && (s.Index < 1 || s.Index > s.Count || s.Tests < 0) {
		return fmt.Errorf("it claims to be shard %d/%d of %d tests", s.Index, s.Count, s.Tests)
	}
	chips := map[string]bool{}
	for i := range r.Chips {
		if chips[r.Chips[i].Name] {
			return fmt.Errorf("chips[%d] repeats %q", i, r.Chips[i].Name)
		}
		chips[r.Chips[i].Name] = true
	}
	for i := range r.Tests {
		if !chips[r.Tests[i].Chip] {
			return fmt.Errorf("tests[%d] is of the chip %q, which is not listed", i, r.Tests[i].Chip)
		}
		if err := validateTest(&r.Tests[i]); err != nil {
			return fmt.Errorf("tests[%d] %w", i, err)
		}
	}
	notFailure := func(test int) bool { return test < 0 || test >= len(r.Tests) || r.Tests[test].Verdict != result.Fail }
	for i, cause := range r.Causes {
		if len(cause.Tests) == 0 || slices.ContainsFunc(cause.Tests, notFailure) {
			return fmt.Errorf("causes[%d] does not list failed tests", i)
		}
	}
	return nil
}

func validateTest(t *result.Test) error {
	switch {
	case !isVerdict(t.Verdict):
		return fmt.Errorf("has the verdict %q", t.Verdict)
	case t.Verdict == result.Fail && t.Mismatch == nil:
		return errors.New("failed without a mismatch")
	case min(t.Cycles, t.PinCycles, t.Comparisons) < 0:
		return errors.New("has a negative count")
	}
	for _, name := range attachments(t) {
		if !isAttachmentName(*name) {
			return fmt.Errorf("names the file %q, which is not a failure's file in the report's folder", *name)
		}
	}
	return nil
}

func isVerdict(v result.Verdict) bool {
	return v == result.Pass || v == result.Fail || v == result.Error
}

// attachments points at the names of the files that a test has in the report's folder.
func attachments(t *result.Test) []*string {
	names := []*string{&t.Waveform, &t.Script}
	if t.Shrunk != nil {
		names = append(names, &t.Shrunk.File)
	}
	return slices.DeleteFunc(names, func(name *string) bool { return *name == "" })
}

// isAttachmentName applies every system's rules, since shards travel between machines.
func isAttachmentName(name string) bool {
	return filepath.IsLocal(name) && !strings.ContainsAny(name, "/\\:\x00") &&
		!slices.Contains([]string{".", jsonName, junitName, htmlName}, strings.ToLower(name))
}
