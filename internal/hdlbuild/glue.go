package hdlbuild

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

const stateAllocation = "vlSymsp{new Vclone__Syms("

var rootFunction = regexp.MustCompile(`(?m)^(?:VL_INLINE_OPT )?\w+ Vclone___024root___\w+\(Vclone___024root\* vlSelf\) \{$`)

// glue returns a design's whole C++: Verilator's, between the harness's state.h and loop.h.
func glue(model string, ports []guest.Port, code analysis) string {
	placed := strings.Contains(model, stateAllocation)
	model = strings.Replace(model, stateAllocation, "vlSymsp{new (cosim::placeState()) Vclone__Syms(", 1)
	model = rootFunction.ReplaceAllString(model, "$0 if (cosim::fixed) vlSelf = cosim::fixedRoot();")

	var table, outputs strings.Builder
	schedule := newSchedule(code)
	watchSize := 0
	for n, port := range ports {
		in, out, onFall, onRise, saved, watched := "nullptr", "nullptr", "general", "general", "nullptr", watchSize
		if port.Dir != guest.Output {
			in = "&root->" + inName(n)
			use := code.use(inName(n))
			onFall, onRise = "quiet", "quiet"
			if !use.quietRise {
				onRise = schedule.edge(inName(n), port.Width(), 1)
			}
			if !use.quietFall {
				onFall = schedule.edge(inName(n), port.Width(), 0)
			}
			if use.previous != "" && (use.quietFall || use.quietRise) {
				saved = "&root->" + use.previous
			}
		}
		if port.Dir != guest.Input {
			out = "&root->" + outName(n)
			fmt.Fprintf(&outputs, " X(%s, %d)", outName(n), watched)
			watchSize += (port.Width() + 31) / 32 * 4
		}
		fmt.Fprintf(&table, " X(%s, %s, %d, %s, %s, %s, %d)", in, out, port.Width(), onFall, onRise, saved, watched)
	}
	activeLow, activeHigh := code.asyncResets()
	return fmt.Sprintf(`#define COSIM_PLACED %t
#include "state.h"
%s
#define COSIM_PORTS(X)%s
#define COSIM_OUTPUTS(X)%s
#define COSIM_WATCH_SIZE %d
namespace cosim { namespace {
%s
void powerUp(Root* root) {%s%s }
}}
#include "loop.h"
`, placed, model, &table, &outputs, max(watchSize, 4), schedule, fakeEdges(activeLow, 1), fakeEdges(activeHigh, 0))
}

// fakeEdges makes each signal seem to have just left its inactive level, which fires its trigger if
// it is now active and does nothing if it is not.
func fakeEdges(saved []string, inactive int) (statements string) {
	for _, name := range saved {
		statements += fmt.Sprintf(" root->%s = %d;", name, inactive)
	}
	return statements + " model->eval();"
}
