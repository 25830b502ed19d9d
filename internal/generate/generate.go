// Package generate writes constrained-random .tb scripts. A script depends on its seed and its chip alone.
package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
)

// Seed returns the seed of a run's n-th test. The first has the run's own, so that any test can be
// repeated alone; the rest are scattered, so that runs with neighbouring seeds share none.
func Seed(run uint64, n int) uint64 {
	if n == 0 {
		return run
	}
	return rand.NewPCG(run, uint64(n)).Uint64() >> 24
}

// generator knows what the host has set, and never what the clone does: every wait for the
// clone has a limit and every read is a poll, so a script is valid whatever the clone chooses.
type generator struct {
	chip    *ref.Chip
	random  *rand.PCG
	text    strings.Builder
	control ref.Control
}

// Script returns the test of that seed.
func Script(chip *ref.Chip, seed uint64) string {
	g := &generator{chip: chip, random: rand.NewPCG(seed, 0x1cdc051)}
	g.say("seed %d", seed)
	if chip.HasKeys() && g.chance(15) {
		g.say("diodes off")
	}
	g.powerUp()
	scenes := g.scenes()
	for range g.between(4, 12) {
		pick(g, scenes)()
	}
	return g.text.String()
}

// scenes lists what can happen on this chip, each as often as its weight.
func (g *generator) scenes() (scenes []func()) {
	keys := g.chip.HasKeys()
	for _, scene := range []struct {
		play     func()
		weight   int
		possible bool
	}{
		{g.newData, 4, true}, {g.newControl, 4, true}, {g.busStyle, 3, true}, {g.foreignTraffic, 3, true},
		{g.refreshBurst, 1, true}, {g.powerCycle, 1, true}, {g.badFrame, 1, true},
		{g.resetPin, 3, g.chip.HasRES || g.chip.HasINH}, {g.shortFrame, 2, g.chip.ShortFrames},
		{g.interruptHost, 4, keys}, {g.timerHost, 2, keys}, {g.keyAtEdge, 4, keys}, {g.bounce, 2, keys},
		{g.trafficAtRequest, 4, keys}, {g.resetInScan, 2, keys}, {g.badRead, 1, keys},
	} {
		for i := 0; i < scene.weight && scene.possible; i++ {
			scenes = append(scenes, scene.play)
		}
	}
	return scenes
}

func (g *generator) say(format string, args ...any) { fmt.Fprintf(&g.text, format+"\n", args...) }

// between uses only the generator's raw output, which no release of Go will change.
func (g *generator) between(least, most int) int {
	return least + int(g.random.Uint64()%uint64(most-least+1))
}

func (g *generator) chance(percent int) bool { return g.between(1, 100) <= percent }

func pick[T any](g *generator, from []T) T { return from[g.between(0, len(from)-1)] }

// cycles returns a time in T, to a hundredth, so that events fall everywhere within a cycle.
func (g *generator) cycles(least, most int) string {
	return fmt.Sprintf("%gT", float64(g.between(100*least, 100*most))/100)
}

// near returns a time within a few T of an edge.
func (g *generator) near(edge int) string { return g.cycles(max(edge-5, 0), edge+5) }

func (g *generator) duty() *ref.Duty { return g.chip.Duty(g.control) }

// watch mostly waits long enough for every common to have its turn.
func (g *generator) watch() {
	halfSlot := g.duty().HalfSlot
	if frame := 2 * g.duty().Commons * halfSlot; g.chance(70) {
		g.say("wait %s", g.cycles(frame+halfSlot, 2*frame))
	} else {
		g.say("wait %s", g.cycles(0, 3*halfSlot))
	}
}
