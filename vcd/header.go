package vcd

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// maxPreamble bounds the words before the first command, where tools that dump to standard output
// leave their log lines.
const maxPreamble = 256

type headerParser struct {
	*scanner
	header Header
	codes  map[string]int
	open   []string // scopes, unnamed ones included
	scope  []string // the named ones, once a variable needs them
	kept   int      // bytes, against maxPathBytes
}

// parse reads up to $enddefinitions or, where that is missing, the first word of the body.
func (p *headerParser) parse() error {
	for commands, stray := 0, 0; ; {
		word, err := p.token()
		switch {
		case exhausted(err) && commands == 0:
			return p.errorf("no VCD declarations; check that this is a VCD file")
		case err != nil:
		case string(word) == "$enddefinitions":
			return nil // the body passes over its $end
		case commands > 0 && (word[0] == '#' || bytes.HasPrefix(word, []byte("$dump"))):
			p.pos -= len(word)
			return nil
		case word[0] == '$':
			commands++
			err = p.command(string(word))
		case commands == 0 && stray < maxPreamble:
			stray++
		case !p.atEnd():
			return p.errorf("%.40q where a declaration such as $var should start; check that this is a VCD file", word)
		}
		if exhausted(err) {
			return p.errorf("the dump ends within its declarations; let the simulation run to its end, or copy the file again")
		}
		if err != nil {
			return err
		}
	}
}

func (p *headerParser) command(keyword string) error {
	switch keyword {
	case "$end":
		return nil
	case "$var":
		return p.variable()
	}
	text, err := p.text()
	if err != nil {
		return err
	}
	switch keyword {
	case "$date":
		p.header.Date = text
	case "$version":
		p.header.Version = text
	case "$comment":
		if len(p.header.Comment) < maxName {
			p.header.Comment = strings.TrimSpace(p.header.Comment + " " + text)
		}
	case "$timescale":
		if text == "" {
			break
		}
		if p.header.Timescale, err = ParseTimescale(text); err != nil {
			return p.errorf("%v", err)
		}
	case "$scope":
		if len(p.open) == maxDepth {
			return p.errorf("scopes nested past the limit of %d; check for missing $upscope commands", maxDepth)
		}
		_, name, _ := strings.Cut(text, " ")
		p.open, p.scope = append(p.open, strings.TrimPrefix(name, `\`)), nil
	case "$upscope":
		p.open, p.scope = p.open[:max(0, len(p.open)-1)], nil
	}
	return nil
}

func (p *headerParser) variable() error {
	const form = "write it as $var KIND WIDTH CODE NAME $end"
	var fields [3]string // read by position, since a code may look like a keyword
	for i := range fields {
		word, err := p.token()
		if err != nil {
			return err
		}
		fields[i] = string(word)
	}
	kind, size, code := fields[0], fields[1], fields[2]
	width, err := strconv.Atoi(size)
	if err != nil || width < 0 || width > maxWidth {
		return p.errorf("$var has width %.40q, which is not a number from 0 to %d; %s", size, maxWidth, form)
	}
	reference, err := p.text()
	switch {
	case err != nil:
		return err
	case strings.Contains(reference, " $var "), code == "$end" && strings.HasPrefix(reference, "$"):
		return p.errorf("the $var before this is incomplete; %s", form)
	case len(kind)+len(code)+len(reference) >= maxName:
		return p.errorf("$var is longer than the limit of %d KiB; %s", maxName>>10, form)
	}

	if p.scope == nil && len(p.open) > 0 {
		p.scope = slices.Clip(slices.DeleteFunc(slices.Clone(p.open), func(name string) bool { return name == "" }))
		p.kept += 16 * len(p.open)
	}
	for _, name := range p.scope {
		p.kept += len(name) + 1
	}
	p.kept += len(kind) + len(code) + len(reference)
	if len(p.header.Vars) == maxVars || p.kept > maxPathBytes {
		return p.errorf("past the limit of %d variables or %d GiB of paths; dump fewer scopes", maxVars, maxPathBytes>>30)
	}
	v := Var{Scope: p.scope, Kind: kind, Width: width}
	v.setReference(reference)
	if signal, alias := p.codes[code]; alias {
		v.Signal = signal
		p.header.Vars = append(p.header.Vars, v)
	} else {
		p.codes[code] = p.header.Add(v)
	}
	return nil
}

// setReference splits "name [7:0]" into name and range. Brackets are the range only if they span
// the variable's width; a lone index that does not is an array element's, and part of the name.
func (v *Var) setReference(reference string) {
	v.Name = strings.ReplaceAll(strings.TrimPrefix(reference, `\`), " [", "[")
	v.MSB, v.LSB = max(0, v.Width-1), 0
	for !v.HasRange && strings.HasSuffix(v.Name, "]") {
		open := strings.LastIndexByte(v.Name, '[')
		if open <= 0 {
			return
		}
		left, right, isSpan := strings.Cut(v.Name[open+1:len(v.Name)-1], ":")
		if !isSpan {
			right = left
		}
		msb, leftErr := strconv.ParseInt(strings.TrimSpace(left), 10, 32)
		lsb, rightErr := strconv.ParseInt(strings.TrimSpace(right), 10, 32)
		fits := max(msb-lsb, lsb-msb)+1 == int64(v.Width) && v.Holds() == Bits
		if leftErr != nil || rightErr != nil || !fits && !isSpan {
			return
		}
		v.Name = v.Name[:open]
		if fits {
			v.MSB, v.LSB, v.HasRange = int(msb), int(lsb), true
		}
	}
}

// Holds tells from the variable's kind whether its values are [Bits], [Real] or [String].
func (v Var) Holds() Kind {
	switch v.Kind {
	case "real", "realtime", "shortreal", "real_parameter":
		return Real
	case "string":
		return String
	}
	return Bits
}
