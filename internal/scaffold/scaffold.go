// Package scaffold drafts a cosim.toml from a design's ports.
package scaffold

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/template"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/ref"
)

//go:embed cosim.toml.tmpl
var layout string

// Draft is the file's text, and what a person should check in it.
type Draft struct {
	Text      []byte
	Top, Chip string
	Doubts    []string
}

// New builds the design and drafts its settings.
func New(ctx context.Context, s config.Settings, log io.Writer) (Draft, error) {
	if !s.HasClone() {
		return Draft{}, errors.New("name the design's Verilog or SystemVerilog files, as in `cosim init rtl/*.v`")
	}
	if _, err := s.Values(); err != nil {
		return Draft{}, err
	}
	chip, err := &ref.Chip{}, error(nil)
	if s.Chip != "" {
		if chip, err = s.LoadChip(); err != nil {
			return Draft{}, err
		}
	}
	wasm, err := regress.Build(ctx, &s, chip, log)
	if err != nil {
		return Draft{}, err
	}
	info, err := guest.ReadInfo(wasm)
	if err != nil {
		return Draft{}, err
	}
	var doubts []string
	if s.Top = info.Top; s.Chip == "" {
		if chip, err = guessChip(info); err != nil {
			return Draft{}, err
		}
		s.Chip, doubts = chip.Name, []string{fmt.Sprintf("chip = %q is a guess", chip.Name)}
	}
	pins := pinmap.NewDraft(chip, lockstep.Ports(info), s.PinSpec())
	if pins.Clocks.Clk && s.Clock == "" {
		s.Clock, doubts = "16MHz", append(doubts, `clock = "16MHz" is a guess`)
	}
	if !pins.Clocks.Osc && s.OscDivide == 0 {
		s.OscDivide, doubts = 32, append(doubts, "osc_divide = 32 is a guess: it must be the number of clocks in your design's T")
	}
	text, err := render(s, pins)
	return Draft{text, info.Top, chip.Name, append(doubts, pinDoubts(pins)...)}, err
}

// guessChip goes by the top module's name, or else by a port as wide as a chip's segments.
func guessChip(info guest.Info) (*ref.Chip, error) {
	for _, fits := range []func(*ref.Chip) bool{
		func(c *ref.Chip) bool { return strings.Contains(info.Top, strings.TrimLeft(c.Name, "lcpt")) },
		func(c *ref.Chip) bool {
			return slices.ContainsFunc(info.Ports, func(p guest.Port) bool { return p.Width() == 2*c.Segments })
		},
	} {
		if chips := ref.Chips(); slices.ContainsFunc(chips, fits) {
			return chips[slices.IndexFunc(chips, fits)], nil
		}
	}
	return nil, fmt.Errorf("cannot tell which chip module %s is; add --chip NAME (`cosim chips` lists the names)", info.Top)
}

func pinDoubts(pins pinmap.Draft) (doubts []string) {
	for _, line := range pins.Lines {
		if line.Guessed {
			doubts = append(doubts, fmt.Sprintf("%s = %q is a guess", line.Key, line.Expression))
		} else if line.Expression == "" && !line.Optional {
			doubts = append(doubts, fmt.Sprintf("no port fits %s (%s); fill it in under [pins]", line.Key, line.Meaning))
		}
	}
	for _, name := range pins.Spare {
		fate := map[bool]string{false: "and is tied to 0", true: "so map it, or tie it under [tie]"}[pins.Incomplete()]
		doubts = append(doubts, fmt.Sprintf("input %s fits no pin of the chip, %s", name, fate))
	}
	return doubts
}

// quote writes a TOML string, whose escapes are those of JSON.
func quote(text string) string {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.Encode(text)
	return strings.TrimSpace(out.String())
}

func render(s config.Settings, pins pinmap.Draft) ([]byte, error) {
	list := func(items []string) string {
		quoted := make([]string, len(items))
		for i, item := range items {
			quoted[i] = quote(item)
		}
		return "[" + strings.Join(quoted, ", ") + "]"
	}
	var text bytes.Buffer
	err := template.Must(template.New("").Funcs(template.FuncMap{"quote": quote, "list": list}).Parse(layout)).Execute(&text, struct {
		config.Settings
		pinmap.Draft
		DefaultLevels []string
	}{s, pins, []string{"00", "01", "10", "11"}})
	return text.Bytes(), err
}
