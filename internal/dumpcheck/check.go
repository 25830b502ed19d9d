package dumpcheck

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/checker"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/plan"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// historyChanges is what a failure's waveform keeps before the divergence. A dump may be a pipe, so it is read only once.
const historyChanges = 1 << 13

// lowShare, in percent, is where a pass is worth a word of caution.
const lowShare = 50

// Check judges a file, or standard input for "-". An error means that it could not be judged at all.
func Check(ctx context.Context, path string, settings config.Settings) (*result.Report, error) {
	started := time.Now()
	s, err := open(ctx, path, &settings, false)
	if err != nil {
		return nil, err
	}
	defer s.file.Close()
	s.start(historyChanges)
	if err := s.feed(); err != nil {
		return nil, err
	}
	outcome := s.checker.Finish(s.end)
	test := result.Test{
		Chip: s.chip.Name, Name: filepath.Base(s.file.Name), Verdict: result.Pass, Totals: outcome.Totals,
		Seconds: time.Since(started).Seconds(), Mismatch: outcome.Mismatch, Warnings: s.warnings,
	}
	doubt := s.sampling.doubt()
	if s.noteIf(doubt != "" && test.Mismatch == nil, doubt); doubt != "" && test.Mismatch != nil {
		return nil, fmt.Errorf("%s: %s", s.file.Name, doubt)
	}
	if test.Mismatch != nil {
		test.Verdict, test.Mismatch.Plot = result.Fail, outcome.History.Plot()
		if settings.Out != "" {
			test.Waveform = test.FileStem() + ".vcd"
			if err := atomicfile.Write(filepath.Join(settings.Out, test.Waveform), outcome.History.WriteVCD); err != nil {
				return nil, err
			}
		}
	}
	report := &result.Report{
		Command: "check", Chips: []result.Chip{s.summarise(&settings, outcome)}, Tests: []result.Test{test},
		Waivers: s.values.Waivers, MinCoverage: settings.MinCoverage,
	}
	for waiver, hits := range outcome.Excused {
		report.Waivers[waiver].Hits = hits
	}
	if test.Mismatch == nil {
		report.Error = s.whyNothingToJudge(outcome)
	}
	if report.Conclude(); settings.StrictHost && report.Verdict == result.Pass && len(s.warnings) > 0 {
		report.Verdict, report.Error = result.Fail, "the host drew warnings, and --strict-host makes them fail"
	}
	return report, nil
}

func (s *session) whyNothingToJudge(outcome checker.Outcome) string {
	switch {
	case s.outputs.Empty():
		return fmt.Sprintf("%s has none of the chip's outputs, so nothing was compared; record them, or use `cosim decode` for the bus alone", s.device())
	case outcome.Cycles == 0 && s.clock != nil:
		return fmt.Sprintf("the clock %s never rises, so nothing was compared; name the right one with --pin OSC=NAME, or give --clock and --osc-divide, or --pin OSC=none and --fosc", s.scope.ports[s.clock.Port].Name)
	}
	return ""
}

func (s *session) summarise(settings *config.Settings, outcome checker.Outcome) result.Chip {
	var tally plan.Tally
	tally.Add(outcome.Covered)
	chip := result.Chip{
		Name: s.chip.Name, Title: s.chip.Title, Device: s.device(), Profile: s.values.Profile,
		Choices: outcome.Choices, Facts: slices.Clone(s.chip.Facts), Coverage: tally.Coverage(s.chip),
		Unjudged: checker.PinNames(s.chip.Pins().Minus(s.outputs)), FoscHz: s.checker.Model().Period().Hertz(),
	}
	if s.unclocked {
		chip.FoscHz, chip.EstimatedFoscHz, chip.Choices = 0, s.estimator.estimate(), ref.Choices{}
		s.noteIf(s.outputs.Has(ref.DO), fmt.Sprintf("there is no clock, so cycles are counted at %s and only DO is judged: its release and delay, the request's life, and its distance from a read",
			units.FormatFrequency(s.values.PeriodFor(s.chip).Hertz())))
	}
	s.noteIf(!s.unclocked && outcome.Cycles > 0 && outcome.JudgedPercent < lowShare, "most of the file could not be judged: the chip's state is unknown until every frame has been written, and the warnings name what else left it so")
	s.noteIf(!outcome.NeverJudged.Empty() && outcome.Comparisons > 0,
		fmt.Sprintf("%s: never judged, because nothing in the file made their levels known", strings.Join(checker.PinNames(outcome.NeverJudged), " ")))
	s.noteIf(s.outputs.Has(ref.DO) && s.estimator.reads > 0 && !s.estimator.everLow, "DO is never low, so no request and no key data were judged; check that it is connected")
	if late := s.estimator.soonestLate; s.unclocked && late > 0 && chip.EstimatedFoscHz == 0 {
		s.noteIf(true, fmt.Sprintf("no request came sooner than %v after a read; if a key was held, the scan is slower than the chip's lowest fosc allows", late))
	}
	if m := outcome.Mismatch; m != nil {
		s.noteIf(s.pins.Has(resets(s.chip)) && !s.sawReset && strings.HasPrefix(m.Seen, s.checker.Model().LevelName(ref.DO, ref.Invalid)), "the file shows no reset: if the testbench gives none, the clone's registers stay at X")
		s.noteIf(s.clock == nil && !s.unclocked && m.BrokeTiming(), "T is taken from the flags, not from the file: check that frequency, or dump osc")
		s.noteIf(s.pins.Doubt != "", s.pins.Doubt)
		s.noteIf(!s.pins.Has(resets(s.chip)), "a reset that the file does not show would look like a mismatch: if there was one, record its pin")
	}
	chip.Notes = append(s.notes, settings.AllowanceNotes(&s.values)...)
	return chip
}

func resets(chip *ref.Chip) (pins ref.Inputs) {
	for pin, has := range map[ref.Inputs]bool{ref.PowerGood: chip.HasVDET, ref.ResN: chip.HasRES, ref.InhN: chip.HasINH} {
		if has {
			pins |= pin
		}
	}
	return pins
}
