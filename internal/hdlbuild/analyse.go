package hdlbuild

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// analysis reads Verilator's C++ for evaluations that can be left out. Every finding rests on a
// shape that is matched exactly: code that looks any different gets the plain, slower treatment.
type analysis struct {
	// bodies holds the functions by name.
	bodies map[string]string
	// direct is set if eval() does nothing but call the root's function and serve other threads.
	direct bool
	// scheduler is all the code that an evaluation can run without a trigger having fired.
	scheduler string
	// logic is the rest of the code that an evaluation can run.
	logic string
	// saved holds the names that match previous and are members of the model, not local variables.
	saved map[string]bool
	// splitLists is set if each signal of a sensitivity list is a trigger of its own.
	splitLists bool
}

const (
	rootEval = "Vclone___024root___eval"
	nbaEval  = rootEval + "_nba"
	previous = `__Vtrig\w*prev\w*` // the value of a signal when triggers were last computed
)

var (
	function   = regexp.MustCompile(`(?ms)^[A-Za-z][^\n(;]*?(\w+)\([^;{}]*\{\n(.*?)^\}`)
	debugCode  = regexp.MustCompile(`(?ms)^#ifdef VL_DEBUG.*?^#endif[^\n]*|^\s*(?:VL_DEBUG_IF\(|//)[^\n]*`)
	identifier = regexp.MustCompile(`\w+`)
	compact    = strings.NewReplacer("vlSelf->", "", "vlSelfRef.", "", "vlSymsp->TOP.", "", " ", "", "\n", "")
	plainStep  = regexp.MustCompile(`^if\(VL_UNLIKELY\(!vlSymsp->__Vm_didInit\)\)\{[^{}]*\}(Verilated::mtaskId\(0\);)?` +
		rootEval + `\(&\(vlSymsp->TOP\)\);(Verilated::endOf(ThreadMTask|Eval)\(vlSymsp->__Vm_evalMsgQp\);)*$`)
	previousRead   = regexp.MustCompile(`(\(~)?\(IData\)\((` + previous + `)\)`)
	previousMember = regexp.MustCompile(`vlSelf(?:->|Ref\.)(` + previous + `)`)
	inputName      = regexp.MustCompile(`\bcosim_in\d+\b`)
)

func analyse(model string, version int) analysis {
	bodies := map[string]string{}
	for _, match := range function.FindAllStringSubmatch(debugCode.ReplaceAllString(model, ""), -1) {
		bodies[match[1]] += match[2]
	}
	scheduler := reachable(bodies, rootEval, nbaEval)
	saved := map[string]bool{}
	for _, match := range previousMember.FindAllStringSubmatch(model, -1) {
		saved[match[1]] = true
	}
	step := compact.Replace(bodies["eval_step"])
	if !strings.Contains(model, "VL_NEW(") { // without objects there are none to collect
		step = strings.TrimPrefix(step, "vlSymsp->__Vm_deleter.deleteAll();")
	}
	return analysis{
		bodies:     bodies,
		direct:     plainStep.MatchString(step) && scheduler != "",
		splitLists: version >= splitVerilator,
		saved:      saved,
		scheduler:  scheduler,
		logic:      reachable(bodies, nbaEval),
	}
}

// reachable returns the compacted code of start and of all that it calls, except through stops.
func reachable(bodies map[string]string, start string, stops ...string) string {
	var code strings.Builder
	seen := map[string]bool{start: true}
	for pending := []string{start}; len(pending) > 0; pending = pending[1:] {
		body := bodies[pending[0]]
		code.WriteString(compact.Replace(body))
		for _, name := range identifier.FindAllString(body, -1) {
			if _, defined := bodies[name]; defined && !seen[name] && !slices.Contains(stops, name) {
				seen[name] = true
				pending = append(pending, name)
			}
		}
	}
	return code.String()
}

// inputUse says which edges of an input make nothing happen.
type inputUse struct {
	quietFall, quietRise bool
	previous             string // must follow the input when an evaluation is left out
}

// use finds an input that is only sampled by clocked logic, or is besides a trigger on one edge.
// A trigger on the other edge, or any combinational use, shows in the scheduler's code.
func (a analysis) use(input string) inputUse {
	if !a.direct {
		return inputUse{}
	}
	if !mentions(a.scheduler, input) {
		return inputUse{quietFall: true, quietRise: true}
	}
	save := regexp.MustCompile(`\b(` + previous + `)=` + input + `;`).FindStringSubmatch(a.scheduler)
	if save == nil || !a.saved[save[1]] {
		return inputUse{}
	}
	saved := save[1]
	only := func(edge string) bool {
		rest := strings.NewReplacer(save[0], ";", edge, "()").Replace(a.scheduler)
		return !mentions(rest, input) && !mentions(rest, saved)
	}
	return inputUse{quietFall: only(posedge(input, saved)), quietRise: only(negedge(input, saved)), previous: saved}
}

func posedge(signal, saved string) string {
	return "((IData)(" + signal + ")&(~(IData)(" + saved + ")))"
}

func negedge(signal, saved string) string {
	return "((~(IData)(" + signal + "))&(IData)(" + saved + "))"
}

// mentions errs towards yes where compacting has joined name to a keyword before it.
func mentions(code, name string) bool {
	for from := 0; ; {
		n := strings.Index(code[from:], name)
		if n < 0 {
			return false
		}
		start := from + n
		from = start + len(name)
		if (start == 0 || code[start-1] != '_') && (from == len(code) || !isWordByte(code[from])) {
			return true
		}
	}
}

func isWordByte(c byte) bool {
	return c == '_' || c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z'
}

// asyncResets returns the saved values of the signals in lists such as @(posedge clk or negedge
// rst_n), by polarity. In hardware such a reset acts on its level, but Verilator waits for an edge,
// which never comes if the reset is active from time 0. Inputs that are only clocks are left out.
// Where lists are split, all other edges count, as the change from x does in a four-state simulator.
func (a analysis) asyncResets() (activeLow, activeHigh []string) {
	low, high := map[string]bool{}, map[string]bool{}
	for _, at := range previousRead.FindAllStringSubmatchIndex(a.scheduler, -1) {
		start, end := enclosing(a.scheduler, at[0])
		term := a.scheduler[start:end]
		start, end = enclosing(a.scheduler, start)
		list := a.scheduler[start:end]
		if !a.splitLists && len(previousRead.FindAllString(list, 2)) < 2 {
			continue
		}
		saved := a.scheduler[at[4]:at[5]]
		if input := inputName.FindString(term); !a.saved[saved] || input != "" && a.onlyTriggers(input, saved) {
			continue
		}
		if at[2] >= 0 {
			high[saved] = true
		} else {
			low[saved] = true
		}
	}
	return slices.Sorted(maps.Keys(low)), slices.Sorted(maps.Keys(high))
}

func (a analysis) onlyTriggers(input, saved string) bool {
	rest := strings.NewReplacer(saved+"="+input+";", ";", posedge(input, saved), "()", negedge(input, saved), "()").Replace(a.scheduler)
	return !mentions(rest, input) && !mentions(a.logic, input)
}

// enclosing returns the innermost parentheses around the expression that starts at position, or an
// empty range if its statement has none.
func enclosing(code string, position int) (start, end int) {
	depth := 0
	for start = position - 1; start >= 0 && code[start] != ';' && (code[start] != '(' || depth > 0); start-- {
		depth -= nesting(code[start])
	}
	if start < 0 || code[start] != '(' {
		return 0, 0
	}
	for end, depth = start+1, 1; end < len(code) && depth > 0; end++ {
		depth += nesting(code[end])
	}
	return start, end
}

func nesting(c byte) int {
	switch c {
	case '(':
		return 1
	case ')':
		return -1
	}
	return 0
}
