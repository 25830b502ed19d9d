package report

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

// element is any XML, so that these tests do not share the writer's idea of the format.
type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []element  `xml:",any"`
	Text       string     `xml:",chardata"`
}

// values returns an attribute of every element of a kind, or its text for the attribute "".
func (e element) values(tag, attribute string) (values []string) {
	if e.XMLName.Local == tag && attribute == "" {
		values = append(values, e.Text)
	}
	for _, a := range e.Attributes {
		if e.XMLName.Local == tag && a.Name.Local == attribute {
			values = append(values, a.Value)
		}
	}
	for _, child := range e.Children {
		values = append(values, child.values(tag, attribute)...)
	}
	return values
}

func (e element) want(t *testing.T, tag, attribute string, values ...string) {
	t.Helper()
	if diff := cmp.Diff(values, e.values(tag, attribute)); diff != "" {
		t.Errorf("%s of <%s>: %s", attribute, tag, diff)
	}
}

func junitOf(t *testing.T, r *result.Report) (root element) {
	t.Helper()
	must(t, xml.Unmarshal([]byte(contents(t, save(t, r), junitName)), &root))
	return root
}

func TestJUnit(t *testing.T) {
	r := simulate(4, nil, map[int]string{1: "glass.segment"})
	r.Tests[0].Seconds = 1e-7
	r.Tests[0].Warnings = []result.Warning{{Name: "host.setup", Text: "DI moved late", Count: 3}}
	r.Tests[3].Verdict, r.Tests[3].Error, r.Tests[3].Log = result.Error, "the clone hung\nat 3ms", "hello"
	r.Tests[3].Name = r.Tests[2].Name
	r.Conclude()
	root := junitOf(t, r)
	root.want(t, "testsuites", "tests", "4")
	root.want(t, "testsuites", "failures", "1")
	root.want(t, "testsuites", "errors", "1")
	root.want(t, "testsuite", "name", chipNames...)
	root.want(t, "testsuite", "tests", "2", "2")
	root.want(t, "testsuite", "failures", "1", "0")
	root.want(t, "testsuite", "errors", "0", "1")
	root.want(t, "testsuite", "time", "0.002", "0.004")
	root.want(t, "testcase", "name", "random-0", "random-1", "random-2", "random-2 (2)")
	root.want(t, "testcase", "time", "0.000", "0.002", "0.002", "0.002")
	root.want(t, "failure", "type", "glass.segment")
	root.want(t, "failure", "message", r.Tests[1].Headline())
	root.want(t, "failure", "", r.Tests[1].Message())
	root.want(t, "error", "message", "the clone hung")
	root.want(t, "system-out", "", "warning: DI moved late [host.setup, 3 times, first at 0ps]\n", "hello")
	wantText(t, strings.Join(root.values("property", "name"), " "), "waiver.do.delay")
	wantText(t, strings.Join(root.values("property", "value"), " "), "slow pad (2 hits)")
}

func TestJUnitIsNotGreenWhenTheRunIsNot(t *testing.T) {
	r := simulate(6, nil, nil)
	junitOf(t, r).want(t, "testsuites", "failures", "0")

	r.MinCoverage = 90
	r.Conclude()
	root := junitOf(t, r)
	root.want(t, "testsuites", "failures", "1")
	root.want(t, "failure", "message", r.Error)

	r = &result.Report{Command: "run", Error: "top.v:3: syntax error"}
	r.Conclude()
	root = junitOf(t, r)
	root.want(t, "testsuites", "errors", "1")
	root.want(t, "error", "message", "top.v:3: syntax error")
}

func TestJUnitKeepsTextAsText(t *testing.T) {
	r := hostileReport()
	r.Tests[2].Log = "first " + strings.Repeat("é", 1<<20) + " last"
	root := junitOf(t, r)
	root.want(t, "testcase", "name", hostileName, r.Tests[1].Name, hostileName, "random-3")
	output := root.values("system-out", "")
	wantText(t, output[0], "\uFFFD\uFFFD[31m\uFFFD\uFFFD</script>")
	wantText(t, output[1], "first é", "left out", "é last")
	if len(output[1]) > junitTextLimit+100 {
		t.Errorf("a log of %d bytes got through", len(output[1]))
	}
}
