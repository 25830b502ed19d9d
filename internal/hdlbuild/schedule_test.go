package hdlbuild

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

// clockingModel is testdata/clocking.sv, evaluated at every edge.
type clockingModel struct {
	levels                                             map[string]bool
	rises, falls, ups, downs, gates, shows, resettable uint8
	dividedRises, history, latched                     int
}

func (m *clockingModel) toggle(input string) {
	gate := func() bool { return m.levels["gated"] && m.levels["data"] }
	bit := func(name string) int { return map[bool]int{true: 1}[m.levels[name]] }
	gateBefore := gate()
	m.levels[input] = !m.levels[input]
	switch fmt.Sprint(input, bit(input)) {
	case "rise1":
		m.rises++
		m.resettable++
	case "fall0":
		m.falls++
		m.history = (m.history<<2 | bit("sampled")<<1 | bit("rise")) & 0xff
	case "both1":
		m.ups++
	case "both0":
		m.downs++
	case "divided1":
		m.dividedRises++
	case "shown1":
		m.shows++
	}
	if gateBefore && !gate() {
		m.gates++
	}
	if !m.levels["level"] {
		m.latched = bit("data")
	}
	if !m.levels["rst_n"] {
		m.resettable = 0
	}
}

func (m *clockingModel) String() string {
	return fmt.Sprintf("rises=%x falls=%x ups=%x downs=%x gates=%x halves=%x shows=%x history=%x resettable=%x latched=%x copy=%x",
		m.rises, m.falls, m.ups, m.downs, m.gates, uint8(m.dividedRises/2), m.shows, m.history, m.resettable, m.latched,
		map[bool]int{true: 1}[m.levels["shown"]])
}

func TestSkippedEvaluationsChangeNothing(t *testing.T) {
	t.Parallel()
	for style := range 4 {
		t.Run(fmt.Sprint("style ", style), func(t *testing.T) {
			compareWithModel(t, buildTestdata(t, "clocking.sv", fmt.Sprint("STYLE=", style)))
		})
	}
}

// compareWithModel makes each input in turn the clock, and toggles the others at random.
func compareWithModel(t *testing.T, b built) {
	inputs := []string{"rise", "fall", "both", "level", "gated", "divided", "shown", "sampled", "data", "rst_n"}
	for n, clock := range inputs {
		const period = 14
		lines := b.bits(inputs...)
		lines[n].Port = -1
		clone := b.start(t, guest.Setup{Clocks: []guest.Clock{{Bit: b.bit(clock), Period: period, FirstRise: period}}, Lines: lines})
		model := &clockingModel{levels: map[string]bool{}}
		// A derived clock has a random level before it first settles, which may count as an edge.
		model.gates, model.dividedRises = clone.Port(b.port("gates"))[0], 2*int(clone.Port(b.port("halves"))[0])
		random := rand.New(rand.NewPCG(1, uint64(n)))
		edge := int64(period)
		for now := int64(0); now < 20_000 && !t.Failed(); {
			now += random.Int64N(1 + []int64{3, 10, 60}[random.IntN(3)])
			for ; edge <= now; edge += period / 2 {
				model.toggle(clock)
			}
			line := random.IntN(len(inputs))
			if line != n {
				model.toggle(inputs[line])
			}
			event := guest.Event{At: now, Mask: 1 << line}
			if model.levels[inputs[line]] {
				event.Value = event.Mask
			}
			if random.IntN(2) == 0 {
				clone.Queue([]guest.Event{event})
				clone.run(now)
			} else {
				clone.run(now)
				clone.set(event.Mask, event.Value)
			}
			if clone.want(model.String()); t.Failed() {
				t.Logf("with %s as the clock, at %d", clock, now)
			}
		}
	}
}

// The test above would also pass if nothing were ever skipped.
func TestShortcutsAreFound(t *testing.T) {
	t.Parallel()
	needTools(t)
	sources, err := gather(Design{Sources: in("testdata", "clocking.sv")})
	if err != nil {
		t.Fatal(err)
	}
	tools, _ := findTools()
	b := &builder{sourceSet: sources, tools: tools, dir: t.TempDir()}
	top, model, err := b.translate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	code := analyse(model, b.versions.verilator)
	quiet := map[string]string{}
	for n, port := range top.flatPorts() {
		if use := code.use(inName(n)); port.Dir == guest.Input && (use.quietFall || use.quietRise) {
			quiet[port.Name] = fmt.Sprintf("fall=%t rise=%t", use.quietFall, use.quietRise)
		}
	}
	want := map[string]string{
		"rise": "fall=true rise=false", "divided": "fall=true rise=false",
		"fall": "fall=false rise=true", "rst_n": "fall=false rise=true",
		"sampled": "fall=true rise=true",
	}
	if diff := cmp.Diff(want, quiet); diff != "" {
		t.Error(diff)
	}
	if s := newSchedule(code); b.versions.verilator == oldestVerilator && (s.edge(inName(0), 1, 1) == "general" || s.edge(inName(6), 1, 1) != "general") {
		t.Error("a plain clock should have code of its own, and one that also feeds logic should not")
	}
}
