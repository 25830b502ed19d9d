package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
)

// junitTextLimit keeps a talkative clone far below the 10 MB that libxml2 accepts in one text node.
const junitTextLimit = 64 << 10

type junitRun struct {
	XMLName xml.Name `xml:"testsuites"`
	junitTally
	Suites []*junitSuite `xml:"testsuite"`
}

type junitTally struct {
	Name     string       `xml:"name,attr"`
	Tests    int          `xml:"tests,attr"`
	Failures int          `xml:"failures,attr"`
	Errors   int          `xml:"errors,attr"`
	Time     junitSeconds `xml:"time,attr"`
}

type junitSuite struct {
	junitTally
	Skipped    int              `xml:"skipped,attr"` // always 0, but some readers require it
	Properties *junitProperties `xml:"properties"`
	Cases      []junitCase      `xml:"testcase"`

	names map[string]int
}

type junitProperties struct {
	List []junitProperty `xml:"property"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Time    junitSeconds  `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

// junitSeconds prints without an exponent, which the schemas do not allow.
type junitSeconds float64

func (s junitSeconds) MarshalText() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(s), 'f', 3, 64), nil
}

// writeJUnit relies on encoding/xml to put U+FFFD for the characters that XML 1.0 forbids.
func writeJUnit(w io.Writer, r *result.Report) error {
	run := junitRun{junitTally: junitTally{Name: "cosim " + r.Command, Time: junitSeconds(r.Seconds)}}
	suites := map[string]*junitSuite{}
	suite := func(name string) *junitSuite {
		if suites[name] == nil {
			suites[name] = &junitSuite{junitTally: junitTally{Name: name}, names: map[string]int{}}
			run.Suites = append(run.Suites, suites[name])
		}
		return suites[name]
	}
	for i := range r.Chips {
		suite(r.Chips[i].Name).Properties = chipProperties(&r.Chips[i], r.Waivers)
	}
	for i := range r.Tests {
		suite(r.Tests[i].Chip).add(testCase(&r.Tests[i]))
	}
	if r.Error != "" {
		suite("whole run").add(runCase(r))
	}
	for _, s := range run.Suites {
		run.Tests, run.Failures, run.Errors = run.Tests+s.Tests, run.Failures+s.Failures, run.Errors+s.Errors
	}
	text, err := xml.MarshalIndent(run, "", " ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func (s *junitSuite) add(c junitCase) {
	c.Class = "cosim." + s.Name
	// GitLab shows only one of the cases that share a name.
	if s.names[c.Name]++; s.names[c.Name] > 1 {
		c.Name = fmt.Sprintf("%s (%d)", c.Name, s.names[c.Name])
	}
	s.Cases = append(s.Cases, c)
	s.Tests++
	s.Time += c.Time
	if c.Failure != nil {
		s.Failures++
	}
	if c.Error != nil {
		s.Errors++
	}
}

func testCase(t *result.Test) junitCase {
	c := junitCase{Name: t.Name, File: t.File, Time: junitSeconds(t.Seconds)}
	switch t.Verdict {
	case result.Fail:
		c.Failure = &junitProblem{t.Headline(), t.Mismatch.Check, clip(t.Message(), junitTextLimit)}
	case result.Error:
		c.Error = &junitProblem{clip(t.Headline(), junitTextLimit), "error", clip(t.Message(), junitTextLimit)}
	}
	var output strings.Builder
	if !t.Bundled { // those provoke warnings on purpose
		for _, w := range t.Warnings {
			fmt.Fprintf(&output, "warning: %s [%s, %s, first at %s]\n", w.Text, w.Name, units.Count(w.Count, "time"), units.FormatTime(w.FirstPs))
		}
	}
	c.Output = clip(output.String()+t.Log, junitTextLimit)
	return c
}

// runCase keeps a run that went wrong outside any test from looking green.
func runCase(r *result.Report) junitCase {
	headline, _, _ := strings.Cut(r.Error, "\n")
	text := clip(r.Error, junitTextLimit)
	if r.Verdict == result.Fail {
		return junitCase{Name: "run", Failure: &junitProblem{headline, "gate", text}}
	}
	return junitCase{Name: "run", Error: &junitProblem{headline, "error", text}}
}

func chipProperties(chip *result.Chip, waivers []result.Waiver) *junitProperties {
	list := []junitProperty{
		{"device", chip.Device},
		{"profile", chip.Profile},
		{"cycles", fmt.Sprint(chip.Cycles)},
		{"comparisons", fmt.Sprint(chip.Comparisons)},
		{"judged_percent", fmt.Sprint(chip.JudgedPercent)},
		{"coverage_percent", fmt.Sprint(chip.Coverage.Percent)},
	}
	if len(chip.Unjudged) > 0 {
		list = append(list, junitProperty{"unjudged_pins", strings.Join(chip.Unjudged, " ")})
	}
	for _, w := range waivers {
		list = append(list, junitProperty{"waiver." + w.Check, fmt.Sprintf("%s (%s)", w.Reason, units.Count(w.Hits, "hit"))})
	}
	return &junitProperties{list}
}

// clip shortens text to about limit bytes. It keeps both ends, where the cause of a failure tends to be.
func clip(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	head, tail := strings.ToValidUTF8(text[:limit/2], ""), strings.ToValidUTF8(text[len(text)-limit/2:], "")
	return fmt.Sprintf("%s\n[%s left out; see %s]\n%s", head, units.Count(len(text)-len(head)-len(tail), "byte"), jsonName, tail)
}
