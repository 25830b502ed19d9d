package hdlbuild

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// schedule writes the harness's perform functions. For a design with no logic in the "active"
// region, which is all ordinary RTL, Verilator's two nested loops come down to: find the triggers,
// run their logic, repeat. Where its code has the shape that we know, we write that loop ourselves,
// and for each edge of a clock a first round in which clang can see which triggers fire.
type schedule struct {
	code  analysis
	known bool
	input string // the code that runs first after an input has changed
	saves []save // of every signal that triggers look at; nil if edges cannot have code of their own
	edges []string
}

// save is the statement with which the trigger code remembers a signal.
type save struct{ previous, signal string }

const (
	triggersEval = rootEval + "_triggers__act"
	maxEdges     = 8 // each has its own copy of the smaller blocks of logic
)

var (
	clockedLoop = regexp.MustCompile(`^` + strings.ReplaceAll(regexp.QuoteMeta(`__VnbaIterCount=0U;__VnbaContinue=1U;while(__VnbaContinue){`+
		`__VnbaContinue=0U;__VnbaTriggered.clear();__VactIterCount=0U;__VactContinue=1U;while(__VactContinue){`+
		`__VactContinue=0U;`+triggersEval+`(vlSelf);if(__VactTriggered.any()){__VactContinue=1U;`+
		`if(VL_UNLIKELY((0x64U<__VactIterCount))){FATAL}__VactIterCount=((IData)(1U)+__VactIterCount);`+
		`__VpreTriggered.andNot(__VactTriggered,__VnbaTriggered);__VnbaTriggered.set(__VactTriggered);`+rootEval+`_act(vlSelf);}}`+
		`if(__VnbaTriggered.any()){__VnbaContinue=1U;if(VL_UNLIKELY((0x64U<__VnbaIterCount))){FATAL}`+
		`__VnbaIterCount=((IData)(1U)+__VnbaIterCount);`+nbaEval+`(vlSelf);}}`), "FATAL", `VL_FATAL_MT\([^;]*;`) + `$`)
	// Variables and the loop for logic that inputs feed, but no sampling for assertions or the like.
	inputLoop      = regexp.MustCompile(`^([\w/*:<>]+;)*(__VicoIterCount=0U;__VicoContinue=1U;while\(__VicoContinue\)\{.*` + rootEval + `_ico\(vlSelf\);\}\})?$`)
	preamble       = regexp.MustCompile(`^if\(false&&vlSelf\)\{\}(//Preventunused)?Vclone__Syms\*const__restrictvlSymspVL_ATTR_UNUSED=vlSymsp;`)
	triggerVectors = strings.NewReplacer("vlSelf->__VactTriggered", "fired", "vlSelf->__VnbaTriggered", "fired")
	plainSave      = regexp.MustCompile(`^(` + previous + `)=([A-Za-z]\w*)$`)
	plainTrigger   = regexp.MustCompile(`^__VactTriggered\.at\(\w+\)=.*` + previous)
)

func newSchedule(code analysis) *schedule {
	s := &schedule{code: code}
	statements := func(function string) string {
		return preamble.ReplaceAllString(compact.Replace(code.bodies[function]), "")
	}
	eval := code.bodies[rootEval]
	split := strings.Index(eval, "__VnbaIterCount = 0U;")
	if !code.direct || split < 0 || !clockedLoop.MatchString(compact.Replace(eval[split:])) || statements(rootEval+"_act") != "" {
		return s
	}
	// Only the dispatcher may read the triggers, since they become a local variable.
	if strings.Count(code.logic, "Triggered") != strings.Count(code.bodies[nbaEval], "vlSelf->__VnbaTriggered") {
		return s
	}
	s.known, s.input = true, eval[:split]
	if !inputLoop.MatchString(preamble.ReplaceAllString(compact.Replace(s.input), "")) {
		return s
	}
	for statement := range strings.SplitSeq(strings.TrimSuffix(statements(triggersEval), ";"), ";") {
		if match := plainSave.FindStringSubmatch(statement); match != nil && code.saved[match[1]] && strings.Contains(code.bodies[triggersEval], "vlSelf->"+match[2]+";") {
			s.saves = append(s.saves, save{match[1], match[2]})
		} else if !plainTrigger.MatchString(statement) {
			s.saves = nil
			break
		}
	}
	return s
}

// edge returns the Action for an input's change to level, with code of its own if it can have that.
func (s *schedule) edge(input string, width, level int) string {
	isSaved := slices.ContainsFunc(s.saves, func(save save) bool { return save.signal == input })
	if !isSaved || width != 1 || len(s.edges) == maxEdges || mentions(reachable(s.code.bodies, rootEval, triggersEval, nbaEval), input) {
		return "general"
	}
	// Between evaluations every saved value equals its signal, so these assignments change nothing.
	known, unsettled := fmt.Sprintf("root->%s = %d;", input, level), "false"
	for _, save := range s.saves {
		if save.signal == input {
			known += fmt.Sprintf(" root->%s = %d;", save.previous, 1-level)
		} else {
			known += fmt.Sprintf(" root->%s = root->%s;", save.previous, save.signal)
		}
		if inputName.FindString(save.signal) != save.signal {
			unsettled += fmt.Sprintf(" | (root->%s != root->%s)", save.previous, save.signal)
		}
	}
	action := fmt.Sprint("firstEdge + ", len(s.edges))
	s.edges = append(s.edges, fmt.Sprintf("template <> COSIM_INLINE void perform<%s>(Root* root) {\n%s\nround(root);\nif (%s) settle();\n}\n", action, known, unsettled))
	return action
}

func (s *schedule) String() string {
	var text strings.Builder
	general := "model->eval();"
	if s.known {
		general = "Root* vlSelf = root;\n" + s.input + "settle();"
		fmt.Fprintf(&text, `COSIM_INLINE bool round(Root* vlSelf) {
decltype(vlSelf->__VactTriggered) fired;
{%s}
if (!fired.any()) return false;
{%s}
return true;
}
__attribute__((noinline)) void settle() {
for (int rounds = 0; round(theRoot()); rounds++) {
if (rounds > 100) vl_fatal("", 0, "", "NBA region did not converge.");
}
}
`, triggerVectors.Replace(s.code.bodies[triggersEval]), triggerVectors.Replace(s.code.bodies[nbaEval]))
	} else if s.code.direct {
		general = rootEval + "(root);"
	}
	fmt.Fprintf(&text, "template <Action> COSIM_INLINE void perform(Root* root) {\n%s\n}\n%s#define COSIM_EDGES(X)", general, strings.Join(s.edges, ""))
	for n := range s.edges {
		fmt.Fprintf(&text, " X(firstEdge + %d)", n)
	}
	return text.String()
}
