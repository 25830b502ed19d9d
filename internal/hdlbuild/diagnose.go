package hdlbuild

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// remedies are tried in order against Verilator's first error.
var remedies = []struct{ symptom, remedy string }{
	{"Parameters from the command line", "check the -G names against the top module's parameters; a localparam cannot be set"},
	{"--top-module '", "check --top against the module names in the sources"},
	{"No top level module", "name the file that holds the clone's top module"},
	{"Cannot find include file", "name the included file's folder with -I"},
	{"Cannot find file containing", "add the file that defines it, or its folder with -I; a vendor's primitive needs a simulation model"},
	{"Define or directive not defined", "define it with -D, or list or include the file that does first"},
	{"tristate", "drive an open-drain pin as `assign pin = pull ? 1'b0 : 1'bz;`"},
	{"NOTIMING", "a clone must be synthesisable, without wait or event controls inside a block; leave testbenches out of the sources"},
	{"Unsupported", "rewrite that construct for Verilator, or use another simulator with `cosim export` and `cosim check`"},
	{"", "correct the source there and run again"},
}

var (
	errorPlace = regexp.MustCompile(`cosim\.src(\d+)/[^:\s]*:(\d+):(\d+)`)
	// Advice about Verilator's own flags, and lists of staged paths, would only mislead.
	noise = regexp.MustCompile(`(?m)^[ :]*(\.\.\. (For (error|warning) description|See the manual|Use "/\*|Looked in|This may be because|(note: )?In instance|Suggest see manual).*|(cosim\.(dir|src|model)\S*|[^\s|]+))\n`)
)

// messages returns those of Verilator's messages that start with prefix, with their further lines.
func messages(output, prefix string) (found []string) {
	for _, message := range strings.Split("\n"+output, "\n%")[1:] {
		if message = "%" + message; strings.HasPrefix(message, prefix) && !strings.HasPrefix(message, "%Error: Exiting due to") {
			found = append(found, strings.TrimRight(message, "\n")+"\n")
		}
	}
	return found
}

// explain turns a failed run of Verilator into its own messages and a remedy.
func (b *builder) explain(output string, err error) error {
	const maxErrors = 3
	all := messages(output, "%Error")
	if len(all) == 0 {
		return fmt.Errorf("verilator failed: %s\nrun `cosim doctor` to check it", b.userPaths(excerpt(output, err)))
	}
	all = slices.DeleteFunc(all, func(message string) bool { return strings.HasPrefix(message, "%Error-MULTITOP") })
	if len(all) == 0 {
		return fmt.Errorf("the sources have several top modules: %s; choose one with --top", strings.Join(topCandidates(output), ", "))
	}
	shown := excerpt(noise.ReplaceAllString(strings.Join(all[:min(len(all), maxErrors)], ""), ""), nil)
	firstLine, _, _ := strings.Cut(all[0], "\n")
	n := slices.IndexFunc(remedies, func(r struct{ symptom, remedy string }) bool { return strings.Contains(firstLine, r.symptom) })
	return fmt.Errorf("the design does not build:\n%s\n%s", b.userPaths(shown), remedies[n].remedy)
}

// progress says how far Verilator read before its first error. Of two languages, the one that got
// further is the one that the sources are in.
func (b *builder) progress(output string) int64 {
	all := messages(output, "%Error")
	if len(all) == 0 {
		return 0
	}
	if !strings.Contains(output, "syntax error") && !strings.Contains(output, "unknown PLI call") {
		return math.MaxInt64
	}
	var position int64
	if match := errorPlace.FindStringSubmatch(all[0]); match != nil {
		for _, field := range match[1:] {
			n, _ := strconv.ParseInt(field, 10, 64)
			position = position<<24 + n
		}
	}
	return position
}
