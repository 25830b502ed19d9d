package dumpcheck

import (
	"context"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Decoded is one transfer, and the chip's data after it.
type Decoded struct {
	Seconds float64          `json:"time"` // when CE rose
	StartPs int64            `json:"start_ps"`
	EndPs   int64            `json:"end_ps"`
	Kind    ref.TransferKind `json:"kind"`
	Address byte             `json:"address"`
	Clocks  int              `json:"clocks"`
	Frame   *int             `json:"frame,omitempty"`   // of a write that was understood, from 0
	Control map[string]int   `json:"control,omitempty"` // by bit name, once all are known
	Lit     []int            `json:"lit"`
	Keys    []int            `json:"keys"`
	SA      *int             `json:"sa,omitempty"`
	// Warnings are each "name: text".
	Warnings []string `json:"warnings"`
	Text     string   `json:"text"`
}

// Summary is what remains to be said after the last transfer.
type Summary struct {
	Warnings result.Warnings
	Notes    []string
}

// Decode calls visit for each transfer in a file. It stops at visit's first error.
func Decode(ctx context.Context, path string, settings config.Settings, visit func(*Decoded) error) (Summary, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	settings.Profile = config.Datasheet
	s, err := open(ctx, path, &settings, true)
	if err != nil {
		return Summary{}, err
	}
	defer s.file.Close()
	warnings := []string{}
	s.onWarning = func(w ref.Warning) { warnings = append(warnings, w.Name+": "+w.Text) }
	s.onTransfer = func(t *ref.Transfer) {
		if err := visit(s.decode(t, warnings)); err != nil {
			cancel(err)
		}
		warnings = []string{}
	}
	s.start(0)
	if err = s.feed(); ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	s.noteIf(s.chip.HasKeys() && !s.outputs.Has(ref.DO), "there is no DO, so reads show no keys")
	return Summary{s.warnings, s.notes}, err
}

func (s *session) decode(t *ref.Transfer, warnings []string) *Decoded {
	model := s.checker.Model()
	d := &Decoded{
		Seconds: float64(t.Start) / float64(ref.Second), StartPs: int64(t.Start), EndPs: int64(t.End),
		Kind: t.Kind, Address: t.Address, Clocks: t.Clocks, Lit: model.Lit(), Keys: t.Keys.Numbers(),
		Warnings: warnings, Text: t.String(),
	}
	if frame, of := t.Frame(); of > 0 {
		d.Frame = &frame
	}
	if t.Kind == ref.Read {
		if d.SA = new(0); t.SA {
			d.SA = new(1)
		}
	}
	if control, known := model.Control(); known {
		d.Control = map[string]int{}
		for bit, name := range s.chip.ControlBits {
			d.Control[name] = int(control >> bit & 1)
		}
	}
	return d
}
