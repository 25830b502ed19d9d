package mutate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/parallel"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Every mutant in a build slows it down. Most die in the first test, and share large builds; those that
// may have to run every test get small ones.
const (
	screeningBatch = 200
	finalBatch     = 16
	proofBatch     = 16
)

// campaign runs the tests on one clone's mutants.
type campaign struct {
	work     workspace
	board    lockstep.Board
	cases    []regress.Case
	mutants  []Mutant
	slots    chan struct{} // one for each build, proof or test under way
	onMutant func(chip string, done, total int, mutant *Mutant)

	mutex sync.Mutex
	done  int
}

func newCampaign(opts *Options, values *config.Values, chip *ref.Chip, work workspace) (*campaign, error) {
	cases, err := regress.Cases(chip, &opts.Settings)
	if err == nil && len(cases) == 0 {
		err = errors.New("no test is selected, so nothing would be measured; check --test, and the scripts' `needs` lines")
	}
	return &campaign{
		work: work, board: regress.NewBoard(chip, &opts.Settings, values), cases: cases, onMutant: opts.OnMutant,
		slots: make(chan struct{}, cmp.Or(opts.Jobs, runtime.GOMAXPROCS(0))),
	}, err
}

// run settles every mutant's fate. A design with a combinational loop is not provable, because the prover
// would pass over the inputs on which a mutant oscillates.
func (c *campaign) run(ctx context.Context, provable bool) error {
	trials, err := c.testBatch(ctx, nil, c.cases)
	if err != nil {
		return err
	}
	screening, rest := order(trials)
	if err := c.testLiving(ctx, screeningBatch, screening); err != nil {
		return err
	}
	if provable {
		if err := c.proveLiving(ctx); err != nil {
			return err
		}
	}
	if err := c.testLiving(ctx, finalBatch, rest); err != nil {
		return err
	}
	for _, m := range c.living() {
		c.settle(m, Survived)
	}
	return nil
}

func (c *campaign) living() (mutants []*Mutant) {
	for i := range c.mutants {
		if c.mutants[i].Fate == "" {
			mutants = append(mutants, &c.mutants[i])
		}
	}
	return mutants
}

func (c *campaign) settle(m *Mutant, fate Fate) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m.Fate = fate
	if c.done++; c.onMutant != nil {
		c.onMutant(c.board.Chip.Name, c.done, len(c.mutants), m)
	}
}

// occupy waits for a slot, and returns the function that frees it.
func (c *campaign) occupy() func() {
	c.slots <- struct{}{}
	return func() { <-c.slots }
}

// evenChunks splits the mutants into the fewest groups of at most so many, about equal in size.
func evenChunks(mutants []*Mutant, most int) [][]*Mutant {
	groups := max((len(mutants)+most-1)/most, 1)
	return slices.Collect(slices.Chunk(mutants, max((len(mutants)+groups-1)/groups, 1)))
}

func (c *campaign) proveLiving(ctx context.Context) error {
	groups := evenChunks(c.living(), proofBatch)
	return parallel.Each(ctx, cap(c.slots), len(groups), func(i int) error {
		defer c.occupy()()
		proved, err := c.work.proveEquivalent(ctx, groups[i])
		for n := range proved {
			if proved[n] {
				c.settle(groups[i][n], Equivalent)
			}
		}
		return err
	})
}

func (c *campaign) testLiving(ctx context.Context, batchSize int, cases []regress.Case) error {
	if len(cases) == 0 {
		return nil
	}
	groups := evenChunks(c.living(), batchSize)
	return parallel.Each(ctx, cap(c.slots), len(groups), func(i int) error {
		_, err := c.testBatch(ctx, groups[i], cases)
		return err
	})
}

// testBatch builds the mutants together. The build must pass with none selected, or a kill would mean nothing.
func (c *campaign) testBatch(ctx context.Context, mutants []*Mutant, cases []regress.Case) ([]trial, error) {
	free := c.occupy()
	b, err := c.work.build(ctx, c.board, mutants)
	if free(); err != nil {
		return nil, err
	}
	defer b.module.Close()
	unmutated, err := b.mount(0)
	if err != nil {
		return nil, err
	}
	trials := make([]trial, len(cases))
	err = parallel.Each(ctx, cap(c.slots), len(cases), func(i int) error {
		outcome, err := c.play(ctx, unmutated, cases[i])
		trials[i] = trial{cases[i], outcome.Cycles, outcome.Covered}
		return cmp.Or(err, unmutatedError(cases[i], &outcome))
	})
	if err != nil {
		return nil, err
	}
	return trials, parallel.Each(ctx, cap(c.slots), len(mutants), func(i int) error { return c.testMutant(ctx, b, mutants[i], cases) })
}

func unmutatedError(test regress.Case, outcome *lockstep.Outcome) error {
	cause := outcome.Err
	if m := outcome.Mismatch; m != nil {
		cause = fmt.Errorf("%s in cycle %d: expected %s, seen %s", mismatchCause(m), m.Cycle, m.Expected, m.Seen)
	}
	if cause == nil {
		return nil
	}
	return fmt.Errorf("test %s does not pass even without a mutation: %w\nmake `cosim run` pass first; if it does, Yosys reads the design "+
		"otherwise than Verilator, so look at x and z values, pull-downs, sensitivity lists and `ifdef SYNTHESIS", test.Name, cause)
}

func mismatchCause(m *result.Mismatch) string { return m.Check + " on " + m.Pin }

func (c *campaign) testMutant(ctx context.Context, b *batch, m *Mutant, cases []regress.Case) error {
	clone, err := b.mount(m.ID)
	if err != nil {
		return err
	}
	for _, test := range cases {
		switch outcome, err := c.play(ctx, clone, test); {
		case err != nil:
			return err
		case outcome.Mismatch != nil:
			m.Test, m.Cause = test.Name, mismatchCause(outcome.Mismatch)
			c.settle(m, Killed)
			return nil
		case outcome.Err != nil:
			m.Test, m.Cause = test.Name, outcome.Err.Error()
			c.settle(m, Hung)
			return nil
		}
	}
	return nil
}

func (c *campaign) play(ctx context.Context, clone *lockstep.Clone, test regress.Case) (lockstep.Outcome, error) {
	defer c.occupy()()
	script, err := test.Test()
	if err != nil {
		return lockstep.Outcome{}, err
	}
	outcome := clone.Run(ctx, script, lockstep.Options{Seed: test.Seed, StopAtFirst: true})
	return outcome, ctx.Err()
}
