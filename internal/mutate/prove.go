package mutate

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// proofTime ends the proofs of one script. Real designs take a fraction of a second for each.
const proofTime = 2 * time.Minute

// proofCommands cut both netlists open at every flip-flop and latch, and ask for inputs and a state in
// which any output, next value, clock or reset differs. They follow the mutation, and end in a file's name.
const proofCommands = `dffunmap
expose -evert t:$*ff* t:$*latch* t:$sr
miter -equiv -flatten original ` + netlistModule + ` miter
cd miter
opt_merge
opt_clean
tee -q -o %s sat -prove trigger 0
cd
`

// proveEquivalent reports for each mutant whether it is proved to behave as the clone does. It knows
// nothing of which states can be reached, so it errs only towards false.
func (w workspace) proveEquivalent(ctx context.Context, mutants []*Mutant) ([]bool, error) {
	proofFile := func(m *Mutant) string { return fmt.Sprint("proof", m.ID) }
	script := loadNetlist + "opt_clean -purge\ncopy " + netlistModule + " original\ndesign -save both\n"
	for _, m := range mutants {
		script += "design -load both\n" + m.change.command("") + fmt.Sprintf(proofCommands, proofFile(m))
	}
	limited, cancel := context.WithTimeout(ctx, proofTime)
	defer cancel()
	if err := w.yosys(limited, proofFile(mutants[0]), script); err != nil && !errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("proving mutants equivalent: %w", err)
	}
	proved := make([]bool, len(mutants))
	for i, m := range mutants {
		log, _ := w.read(proofFile(m)) // there is none if the time ran out
		proved[i] = strings.Contains(log, "no model found: SUCCESS!")
	}
	return proved, ctx.Err()
}
