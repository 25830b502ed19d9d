package hdlbuild

import (
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

// glue returns the C++ that fits harness/loop.h to a design. It holds none of the user's names.
func glue(ports []guest.Port, code analysis) string {
	var table, outputs strings.Builder
	watchSize := 0
	for n, port := range ports {
		in, out, quiet, saved, watched := "nullptr", "nullptr", "0", "nullptr", watchSize
		if port.Dir != guest.Output {
			in = "&root->" + inName(n)
			use := code.use(inName(n))
			if use.quietFall {
				quiet += " | quietFall"
			}
			if use.quietRise {
				quiet += " | quietRise"
			}
			if use.previous != "" && quiet != "0" {
				saved = "&root->" + use.previous
			}
		}
		if port.Dir != guest.Input {
			out = "&root->" + outName(n)
			fmt.Fprintf(&outputs, " X(%s, %d)", outName(n), watched)
			watchSize += (port.Width() + 31) / 32 * 4
		}
		fmt.Fprintf(&table, " X(%s, %s, %d, %s, %s, %d)", in, out, port.Width(), quiet, saved, watched)
	}
	evaluate := "model->eval()"
	if code.direct {
		evaluate = rootEval + "(root)"
	}
	activeLow, activeHigh := code.asyncResets()
	return fmt.Sprintf(`
#define COSIM_PORTS(X)%s
#define COSIM_OUTPUTS(X)%s
#define COSIM_WATCH_SIZE %d
#define COSIM_EVALUATE %s
#define COSIM_POWER_UP%s%s
#include "loop.h"
`, &table, &outputs, max(watchSize, 4), evaluate, fakeEdges(activeLow, 1), fakeEdges(activeHigh, 0))
}

// fakeEdges makes each signal seem to have just left its inactive level, which fires its trigger if
// it is now active and does nothing if it is not.
func fakeEdges(saved []string, inactive int) (statements string) {
	for _, name := range saved {
		statements += fmt.Sprintf(" root->%s = %d;", name, inactive)
	}
	return statements + " model->eval();"
}
