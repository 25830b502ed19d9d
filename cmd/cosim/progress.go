package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// plainLineEvery keeps a CI log alive without flooding it.
const plainLineEvery = 5 * time.Second

// progress is a bar on a terminal, and plain lines elsewhere.
type progress struct {
	out      io.Writer
	what     string
	verbose  bool
	bar      *progressbar.ProgressBar
	lastLine time.Time
}

func newProgress(out io.Writer, what string, verbose bool) *progress {
	return &progress{out: out, what: what, verbose: verbose, lastLine: time.Now()}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func (p *progress) step(done, total int, detail string) {
	switch {
	case p.verbose:
		fmt.Fprintf(p.out, "[%d/%d] %s\n", done, total, printable(detail))
	case isTerminal(p.out):
		if p.bar == nil {
			p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.what),
				progressbar.OptionShowCount(), progressbar.OptionThrottle(50*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		p.bar.Set(done)
	case time.Since(p.lastLine) >= plainLineEvery:
		p.lastLine = time.Now()
		fmt.Fprintf(p.out, "%d of %d %s done\n", done, total, p.what)
	}
}

func (p *progress) finish() {
	if p.bar != nil {
		p.bar.Finish()
	}
}
