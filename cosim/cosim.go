// Package cosim judges HDL clones of CCB-bus LCD drivers against the golden model in package ref:
// in lock-step, or from a dump. It is what the cosim command runs.
//
// In a Go test, [Verify] is all that is needed.
package cosim

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/dumpcheck"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/internal/report"
	"github.com/lcdcosim/lcdcosim/internal/result"
)

// LoadSettings reads a cosim.toml. Its paths become relative to the working folder.
func LoadSettings(path string) (Settings, error) { return config.Load(path) }

// Option adds to what [Run] and [Build] report as they go.
type Option func(*regress.Options)

// WithLog sends a line to w whenever something has to be compiled.
func WithLog(w io.Writer) Option { return func(o *regress.Options) { o.Log = w } }

// WithProgress calls progress as each test ends, never twice at once.
func WithProgress(progress func(done, total int, test *Test)) Option {
	return func(o *regress.Options) { o.OnTest = progress }
}

// WithCommand makes each failure carry a shell command that repeats it. Command is its start,
// such as "cosim run --chip pt6523 clone.v": it names the clone and selects no tests.
func WithCommand(command string) Option { return func(o *regress.Options) { o.Command = command } }

func collect(settings Settings, options []Option) regress.Options {
	opts := regress.Options{Settings: settings}
	for _, option := range options {
		option(&opts)
	}
	return opts
}

// Run lock-steps a clone. HDL sources are built first, which needs Verilator and clang and takes
// seconds unless they are cached; a .wasm or the bundled clones need nothing. Tests run in parallel,
// each on a fresh clone, and Run itself may be called concurrently.
//
// A mismatch is no error: it is the report's verdict. An error means that no test could be started,
// that the reports could not be written, or that ctx ended.
func Run(ctx context.Context, settings Settings, options ...Option) (*Report, error) {
	return reported("run", settings.Out, func() (*Report, error) { return regress.Run(ctx, collect(settings, options)) })
}

// Check judges a dump or a capture, or standard input if path is "-", in constant memory.
// Its report and errors are as those of [Run].
func Check(ctx context.Context, path string, settings Settings) (*Report, error) {
	return reported("check", settings.Out, func() (*Report, error) { return dumpcheck.Check(ctx, path, settings) })
}

// reported writes the reports even for an error, so that an earlier pass does not stay in their place.
func reported(command, out string, judge func() (*Report, error)) (*Report, error) {
	started := time.Now()
	r, err := judge()
	if err != nil {
		r = &Report{Command: command, Error: err.Error(), Chips: []result.Chip{}, Tests: []Test{}}
		r.Conclude()
	}
	r.Seconds = time.Since(started).Seconds()
	if out != "" {
		if writeErr := report.Write(out, r); writeErr != nil && (err == nil || err.Error() != writeErr.Error()) {
			err = errors.Join(err, writeErr)
		}
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Build compiles HDL sources into a module that [Run] accepts as a .wasm, on a machine with no HDL tools.
// It checks that the ports fit the chip.
func Build(ctx context.Context, settings Settings, options ...Option) ([]byte, error) {
	return regress.BuildChecked(ctx, &settings, collect(settings, options).Log)
}
