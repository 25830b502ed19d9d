package export

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
)

const (
	// chunkBits is the most data in one step, as the Verilog template has it. A longer transfer takes several steps.
	chunkBits    = 192
	maxNameBytes = 120
	maxSteps     = 1_000_000
	// maxTime fits in 63 bits of femtoseconds, as VHDL simulators count.
	maxTime = 9000 * ref.Second
)

// listing is one test, as calls of the testbench's tasks.
type listing struct {
	Number int // from 1
	File   string
	Steps  []step
}

type step struct {
	Call string
	Line int // in the script, on the first step of a statement
}

// recorder is the script.Bench that writes a test down.
type recorder struct {
	*page
	lang language
	err  error

	steps        []step
	line         int
	lineNoted    bool
	timers       int
	bus          string   // the bus settings in force
	disconnected int      // likewise
	longest      ref.Time // that the tests so far can take
}

func (p *page) list(ctx context.Context, s *config.Settings, lang language) error {
	cases, err := regress.Cases(p.Chip, s)
	if err != nil {
		return err
	}
	if len(cases) == 0 {
		return fmt.Errorf("no test is left for %s; check --test and --bench against `cosim run --list`", p.Chip.Name)
	}
	r := recorder{page: p, lang: lang}
	for n, c := range cases {
		test, err := c.Test()
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		r = recorder{page: p, lang: lang, longest: r.longest + p.Period}
		name := printable(c.Name, '~')
		r.call("start_test", strconv.Itoa(n+1), lang.quote(name[:min(len(name), maxNameBytes)]), flag(!test.NoDiodes))
		if test.Play(p.Timing(), &r); r.err != nil {
			return fmt.Errorf("%s:%d: %w", test.File, r.line, r.err)
		}
		p.Listings, p.Timers = append(p.Listings, listing{n + 1, test.File, r.steps}), max(p.Timers, r.timers)
	}
	return nil
}

func (r *recorder) call(task string, args ...string) {
	s := step{Call: task + "(" + strings.Join(args, ", ") + ");"}
	if !r.lineNoted {
		s.Line, r.lineNoted = r.line, true
	}
	r.steps = append(r.steps, s)
	if r.Steps++; r.Steps > maxSteps {
		r.err = fmt.Errorf("the testbench is past the limit of %d steps, with each `repeat` written out; export fewer or shorter tests", maxSteps)
	}
}

// spend notes that a step can take so many spans.
func (r *recorder) spend(span ref.Time, times int) {
	if float64(r.longest)+float64(span)*float64(times) > float64(maxTime) {
		r.err = fmt.Errorf("the testbench is past the limit of %v of simulated time; export fewer or shorter tests", maxTime)
		return
	}
	r.longest += span * ref.Time(times)
}

func flag(set bool) string {
	if set {
		return "1"
	}
	return "0"
}

func (r *recorder) keys(keys ref.Keys) string { return r.lang.integer(uint32(keys)) }

func (r *recorder) Line(n int) bool {
	if r.err == nil {
		r.line, r.lineNoted = n, false
	}
	return r.err == nil
}

func (r *recorder) Wait(span ref.Time) {
	r.spend(span, 1)
	r.call("pause", r.lang.time(span))
}

func (r *recorder) Align(span ref.Time) {
	r.spend(span, 1)
	r.call("align", r.lang.time(span))
}

// Change relies on a statement moving either keys or pins, and only one way.
func (r *recorder) Change(delay ref.Time, change script.Change) {
	for _, part := range []struct {
		task, what string
		moves      bool
	}{
		{"lower_pins", pinNames(change.Lower), change.Lower != 0}, {"raise_pins", pinNames(change.Raise), change.Raise != 0},
		{"release_keys", r.keys(change.Release), change.Release != 0}, {"press_keys", r.keys(change.Press), change.Press != 0},
	} {
		if part.moves {
			r.call(part.task, part.what, r.lang.time(min(delay, maxTime-r.longest)))
			r.timers += int(min(delay, 1))
		}
	}
}

func pinNames(pins ref.Inputs) string {
	var names []string
	for _, pin := range []struct {
		input ref.Inputs
		name  string
	}{{ref.PowerGood, "PIN_POR_N"}, {ref.ResN, "PIN_RES_N"}, {ref.InhN, "PIN_INH_N"}} {
		if pins&pin.input != 0 {
			names = append(names, pin.name)
		}
	}
	return strings.Join(names, " + ")
}

func (r *recorder) Disconnect(lines int) {
	if lines != r.disconnected {
		r.disconnected = lines
		r.call("first_key_line", strconv.Itoa(lines))
	}
}

func (r *recorder) Transfer(t *script.Transfer) {
	idle := [...]string{script.IdleLow: "IDLE_LOW", script.IdleHigh: "IDLE_HIGH", script.IdleMixed: "IDLE_MIXED"}[t.Idle]
	bus := strings.Join([]string{idle, r.lang.time(t.Half), r.lang.time(t.DataHalf), r.lang.time(t.Valid), r.lang.time(t.Hold), r.lang.time(t.Gap)}, ", ")
	if bus != r.bus {
		r.bus = bus
		r.call("bus_timing", bus)
	}
	r.spend(t.Half, 2*len(t.Address)+3)
	r.spend(t.DataHalf, 2*len(t.Data))
	r.spend(t.Hold+t.Gap, 1)
	bits := t.Data
	if t.NoCE {
		bits = t.Address
	}
	r.Bits = max(r.Bits, len(bits))
	for ; len(bits) > chunkBits; bits = bits[chunkBits:] {
		r.call("first_bits", r.bits(bits[:chunkBits]))
	}
	switch {
	case t.NoCE:
		r.call("clock_out", r.bits(bits))
	case t.IfRequest:
		r.call("poll", r.lang.integer(uint32(pack(t.Address).Uint64())), r.bits(bits))
	default:
		r.call("transfer", r.lang.integer(uint32(pack(t.Address).Uint64())), r.bits(bits))
	}
}

// bits returns two arguments: the count and the value.
func (r *recorder) bits(bits []bool) string {
	return fmt.Sprintf("%d, %s", len(bits), r.lang.hex(fmt.Sprintf("%0*X", max((len(bits)+3)/4, 1), pack(bits))))
}

// pack puts the first bit on the wire lowest.
func pack(bits []bool) *big.Int {
	value := new(big.Int)
	for n, bit := range bits {
		if bit {
			value.SetBit(value, n, 1)
		}
	}
	return value
}

func (r *recorder) WaitLow(pin ref.Pin, limit ref.Time, required bool) {
	r.spend(limit, 1)
	r.call(map[ref.Pin]string{ref.DO: "wait_request", ref.KS6: "wait_scan"}[pin], r.lang.time(limit), flag(required), strconv.Itoa(r.line))
}

func (r *recorder) Expect(e script.Expectation) {
	switch line := strconv.Itoa(r.line); e.Subject {
	case script.AboutRequest:
		r.call("expect_request", flag(e.True), line)
	case script.AboutSA:
		r.call("expect_sa", flag(e.True), line)
	case script.AboutKeys:
		r.call("expect_keys", r.keys(e.Keys), line)
	}
}
