package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

// docPart is a fenced block, with the comment before it that says how to test it; or such a comment alone.
//
//	<!-- needs: iverilog -->   skip the page without these tools
//	<!-- setup: COMMAND -->    run this first
//	<!-- file: NAME -->        save the block under that name
//	<!-- output -->            the commands before printed the block's lines
//
// Every sh block is run, in a folder that has the checkout's hdl. A command may end in "# exits 1".
var docPart = regexp.MustCompile("(?ms)^(?:<!-- (\\w+):? ?([^\n]*?) -->\n)?```(\\w*)\n(.*?)^```|^<!-- (\\w+): ([^\n]*?) -->$")

var expectedExit = regexp.MustCompile(`(?m)^(.*?) +# exits (\d)$`)

func TestDocs(t *testing.T) {
	pages, _ := filepath.Glob(testenv.Root(t, "docs", "*.md"))
	for _, page := range append(pages, testenv.Root(t, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text := readFile(t, page)
			checkLinks(t, page, text)
			dir, output := workFolder(t), ""
			for _, part := range docPart.FindAllStringSubmatch(text, -1) {
				directive, argument, language, block := part[1]+part[5], part[2]+part[6], part[3], part[4]
				switch directive {
				case "needs":
					testenv.Need(t, strings.Fields(argument)...)
				case "setup":
					runShell(t, dir, argument)
				case "file":
					if err := os.WriteFile(filepath.Join(dir, argument), []byte(block), 0o666); err != nil {
						t.Fatal(err)
					}
				case "output":
					for line := range strings.Lines(block) {
						if line = strings.TrimSuffix(strings.TrimSpace(line), "..."); !strings.Contains(output, line) {
							t.Errorf("the output lacks %q:\n%s", line, output)
						}
					}
				}
				if language == "sh" {
					output = runShell(t, dir, block)
				}
			}
		})
	}
}

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func workFolder(t *testing.T) string {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "hdl"), os.DirFS(testenv.Root(t, "hdl"))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// runShell runs commands. `go run ./cmd/cosim` is the command under test; `make` and `go install`, which would
// start these very tests or touch the user's files, are only asked what they would do.
func runShell(t *testing.T, dir, commands string, env ...string) string {
	t.Helper()
	testenv.Need(t, "sh", "cp")
	if strings.Contains(commands, "make ") {
		testenv.Need(t, "make")
	}
	if regexp.MustCompile(`cosim (doctor|build|init|mutate|run .*(\.v|rtl))`).MatchString(commands) && hdlbuild.Available() != nil {
		testenv.Missing(t, "Verilator and clang")
	}
	commands = strings.NewReplacer("go run ./cmd/cosim", "cosim", "make ", `make -n -C "$ROOT" `, "go install", `go -C "$ROOT" install -n`).Replace(commands)
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", expectedExit.ReplaceAllString(commands, "code=0; $1 || code=$$?; test $$code = $2"))
	cmd.Dir, cmd.Env = dir, append(append(os.Environ(), "ROOT="+testenv.Root(t)), env...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s\n%.3000s", err, commands, output)
	}
	return string(output)
}

func checkLinks(t *testing.T, page, text string) {
	for _, link := range regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`).FindAllStringSubmatch(text, -1) {
		target := page
		if link[1] != "" {
			target = filepath.Join(filepath.Dir(page), link[1])
		}
		heading := regexp.MustCompile("(?im)^#+ " + strings.ReplaceAll(link[2], "-", "[ -]") + "$")
		if _, err := os.Stat(target); err != nil || link[2] != "" && !heading.MatchString(readFile(t, target)) {
			t.Errorf("broken link %s", link[0])
		}
	}
}

// TestDistributedExamples runs the cosim commands of the CI matrix and of the job array.
func TestDistributedExamples(t *testing.T) {
	dir := workFolder(t)
	runShell(t, dir, "cp hdl/wasm/pt6523.wasm clone.wasm")
	matrix := regexp.MustCompile(`run: bin/(cosim (?:run|merge) .*)`).FindAllStringSubmatch(readFile(t, testenv.Root(t, "docs", "ci", "github.yml")), -1)
	for shard := 1; shard <= 4; shard++ {
		runShell(t, dir, strings.NewReplacer("${{ matrix.shard }}", fmt.Sprint(shard), "${{ github.run_number }}", "9").Replace(matrix[0][1]))
	}
	merged := runShell(t, dir, matrix[1][1]+"; rm -r shards")
	for shard := 1; shard <= 4; shard++ {
		runShell(t, dir, `sh "$ROOT/docs/ci/slurm.sh"`, fmt.Sprint("SLURM_ARRAY_TASK_ID=", shard), "SLURM_ARRAY_TASK_COUNT=4", "SLURM_CPUS_PER_TASK=2")
	}
	merged += runShell(t, dir, "cosim merge shards/* --out out")
	if passes := regexp.MustCompile(`(?m)^PASS: 4\d\d tests`).FindAllString(merged, -1); len(passes) != 2 {
		t.Errorf("the merged runs are not whole:\n%s", merged)
	}
}
