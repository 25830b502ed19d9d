// Command testrun runs `go test -json`, shows failures and package results, and ends with a list of what was skipped.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
)

type event struct{ Action, Package, Test, Output string }

func main() {
	cmd := exec.Command(os.Args[1], os.Args[2:]...)
	cmd.Stderr = os.Stderr
	events, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		summarise(events)
		err = cmd.Wait()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "go test:", err)
		os.Exit(1)
	}
}

func summarise(events io.Reader) {
	output := map[event][]string{}
	counts := map[string]int{}
	skipped := map[string][]string{} // by reason
	lines := bufio.NewScanner(events)
	lines.Buffer(nil, 64<<20)
	for lines.Scan() {
		var e event
		if json.Unmarshal(lines.Bytes(), &e) != nil {
			fmt.Println(lines.Text())
			continue
		}
		test := event{Package: e.Package, Test: e.Test}
		switch {
		case e.Test == "" && e.Output != "PASS\n":
			fmt.Print(e.Output)
		case e.Action == "output" && !strings.HasPrefix(e.Output, "=== "):
			output[test] = append(output[test], e.Output)
		case e.Action == "pass" || e.Action == "fail" || e.Action == "skip":
			if counts[e.Action]++; e.Action == "fail" {
				fmt.Print(strings.Join(output[test], ""))
			} else if e.Action == "skip" {
				why := reason(output[test])
				skipped[why] = append(skipped[why], e.Test)
			}
			delete(output, test)
		}
	}
	// A test that never ended has the panic or the time-out in its output.
	for test, lines := range output {
		if test.Test != "" {
			fmt.Print(strings.Join(lines, ""))
		}
	}
	for _, why := range slices.Sorted(maps.Keys(skipped)) {
		fmt.Printf("skipped, %s\n    %s\n", why, strings.Join(skipped[why], " "))
	}
	fmt.Printf("%d passed, %d failed, %d skipped\n", counts["pass"], counts["fail"], counts["skip"])
}

// reason returns a skipped test's first message, without its file and line.
func reason(output []string) string {
	for _, line := range output {
		if _, text, ok := strings.Cut(line, ": "); ok && strings.Contains(line, ".go:") && strings.TrimSpace(text) != "" {
			return strings.TrimSpace(text)
		}
	}
	return "with no reason given"
}
