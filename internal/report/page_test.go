package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

func pageOf(t *testing.T, r *result.Report) string {
	t.Helper()
	var page strings.Builder
	must(t, writeHTML(&page, r))
	return page.String()
}

func TestPageOfAPass(t *testing.T) {
	r := simulate(6, nil, nil)
	r.Tests[1].Warnings = []result.Warning{{Name: "host.setup", Text: "DI moved late", Count: 1000}}
	r.Tests[2].Warnings = []result.Warning{{Name: "host.setup", Text: "again", Count: 234}}
	r.Tests[0].Bundled, r.Tests[0].Warnings = true, []result.Warning{{Name: "host.setup", Count: 7}}
	wantText(t, pageOf(t, r), "provoke on purpose",
		"6 tests compared with the model and matched", "12,000", "93.75%", "random-5",
		"3 waived", "slow pad", "rests on 1 assumed fact<", "A frame is 384T.", "pt6530, pt6523", "sister part",
		"DI moved late", "1,234", "new data after 3.0 to 5.0T", "KS3", "por_n is tied high",
		"Coverage 75%", "Output waveforms", "glass.segment", "Holes:</b> never-reached")

	r.MinCoverage = 80
	r.Conclude()
	wantText(t, pageOf(t, r), `id="verdict">fail`, "coverage is too low", "under the minimum of 80%")
}

func TestPageStaysSmall(t *testing.T) {
	const tests = 100_000
	failing := map[int]string{}
	for i := 50; i < tests; i += 50 {
		failing[i] = fmt.Sprint("check-", i%5000)
	}
	r := simulate(tests, nil, failing)
	for i := 1; i < tests; i += 50 {
		r.Tests[i].Verdict, r.Tests[i].Error = result.Error, fmt.Sprintf("hung at %x", i)
		r.Tests[i].Warnings = []result.Warning{{Name: fmt.Sprint("warning-", i), Count: 1}}
	}
	r.Tests[1].Log = strings.Repeat("talk ", 1e6)
	r.Conclude()
	page := pageOf(t, r)
	if len(page) > 400<<10 {
		t.Errorf("the page has %d bytes", len(page))
	}
	if plots := strings.Count(page, `<figure class="plot">`); plots != maxPlots {
		t.Errorf("%d plots, want %d", plots, maxPlots)
	}
	wantText(t, page, "2,000 of 100,000 tests could not be judged, and 1,999 failed", "96,001 passed", "95,751 more in")
}
