package mutate

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// net is a bit as Yosys's JSON gives it: a number, or a constant in quotes.
type net string

const (
	constantZero net = `"0"`
	constantOne  net = `"1"`
)

func (n *net) UnmarshalJSON(text []byte) error {
	*n = net(text)
	return nil
}

func (n net) isConstant() bool { return strings.HasPrefix(string(n), `"`) }

type attributes struct {
	Src  string
	Init string // a register's initial value, highest bit first
	Loop string // set on the cells of a combinational loop
}

type cell struct {
	Type        string
	Attributes  attributes
	Directions  map[string]string `json:"port_directions"`
	Connections map[string][]net
}

type wire struct {
	Hidden       int `json:"hide_name"`
	Bits         []net
	Offset, Upto int
	Attributes   attributes
}

// place is a line of one of the user's files.
type place struct {
	file string
	line int
}

// alias is one of the names that the source gives a net.
type alias struct {
	name string
	place
}

// netlist tells where in the source a cell's bit comes from.
type netlist struct {
	source  *staged
	cells   map[string]*cell
	aliases map[net][]alias
	readers map[net][]*cell
	initial map[net]byte // '0' or '1', of the registers that have an initial value
	hasLoop bool
}

var sourceSpan = regexp.MustCompile(`^(.+):(\d+)[-.\d]*$`)

func readNetlist(s *staged) (*netlist, error) {
	var file struct {
		Modules map[string]struct {
			Cells    map[string]*cell
			Netnames map[string]wire
		}
	}
	text, err := s.work.read("netlist.json")
	if err == nil {
		err = json.Unmarshal([]byte(text), &file)
	}
	if err != nil {
		return nil, fmt.Errorf("reading Yosys's netlist: %w", err)
	}
	module := file.Modules[netlistModule]
	n := &netlist{source: s, cells: module.Cells, aliases: map[net][]alias{}, readers: map[net][]*cell{}, initial: map[net]byte{}}
	for name, w := range module.Netnames {
		for i, bit := range w.Bits {
			if at := len(w.Attributes.Init) - 1 - i; at >= 0 && w.Attributes.Init[at] != 'x' {
				n.initial[bit] = w.Attributes.Init[at]
			}
		}
		declared := n.place(w.Attributes)
		if w.Hidden != 0 || strings.Contains(name, "$func$") {
			continue
		}
		for i, bit := range w.Bits {
			if w.Upto != 0 {
				i = len(w.Bits) - 1 - i
			}
			index := ""
			if len(w.Bits) > 1 {
				index = fmt.Sprintf("[%d]", w.Offset+i)
			}
			n.aliases[bit] = append(n.aliases[bit], alias{name + index, declared})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(n.cells)) {
		n.hasLoop = n.hasLoop || n.cells[name].Attributes.Loop != ""
		for port, bits := range n.cells[name].Connections {
			for _, bit := range bits {
				if n.cells[name].Directions[port] == "input" {
					n.readers[bit] = append(n.readers[bit], n.cells[name])
				}
			}
		}
	}
	return n, nil
}

func (n *netlist) place(a attributes) place {
	for span := range strings.SplitSeq(a.Src, "|") {
		if match := sourceSpan.FindStringSubmatch(span); match != nil {
			line, _ := strconv.Atoi(match[2])
			if file := n.source.userPath(match[1]); file != "" && line > 0 {
				return place{file, line}
			}
		}
	}
	return place{}
}

// output returns the cell's output bit that goes with bit i of one of its ports.
func (c *cell) output(i int) net {
	bits := slices.Concat(c.Connections["Y"], c.Connections["Q"])
	if len(bits) == 0 {
		return constantZero
	}
	return bits[min(i, len(bits)-1)]
}

// maxHops bounds the walk from a bit that has no name or place to a later one that has.
const maxHops = 32

// downstream follows a cell's output through the cells that read it, until visit returns true.
func (n *netlist) downstream(c *cell, bit int, visit func(*cell, net) bool) {
	for range maxHops {
		out := c.output(bit)
		if visit(c, out) || len(n.readers[out]) == 0 {
			return
		}
		c, bit = n.readers[out][0], 0
		for _, bits := range c.Connections {
			bit = max(bit, slices.Index(bits, out))
		}
	}
}

// name returns the net's name, or "". It prefers one that the given file declares.
func (n *netlist) name(bit net, file string) string {
	if bit.isConstant() {
		return "constant " + strings.Trim(string(bit), `"`)
	}
	if len(n.aliases[bit]) == 0 {
		return ""
	}
	distance := func(a alias) int {
		if a.file == file {
			return 0
		}
		return 1
	}
	return slices.MinFunc(n.aliases[bit], func(a, b alias) int {
		return cmp.Or(distance(a)-distance(b), len(a.name)-len(b.name), cmp.Compare(a.name, b.name))
	}).name
}

// describe puts a change in the source's terms. Cells that Yosys made up take the place of what they feed.
func (n *netlist) describe(ch change) Mutant {
	c := n.cells[ch.cell]
	bits := c.Connections[ch.port]
	if ch.port == "Q" {
		ch.initial = cmp.Or(n.initial[bits[ch.bit]], 'x')
	}
	var at place
	n.downstream(c, ch.bit, func(c *cell, out net) bool {
		if at = n.place(c.Attributes); at.file == "" && len(n.aliases[out]) > 0 {
			at = slices.MaxFunc(n.aliases[out], func(a, b alias) int { return cmp.Or(len(a.name)-len(b.name), cmp.Compare(a.name, b.name)) }).place
		}
		return at.file != ""
	})
	m := Mutant{File: at.file, Line: at.line, Signal: n.name(bits[ch.bit], at.file), change: ch}
	if at.file != "" {
		m.Text = n.source.line(at.file, at.line)
	}
	if m.Port = fmt.Sprintf("%s %s[%d] of %s", c.Directions[ch.port], ch.port, ch.bit, c.Type); len(bits) == 1 {
		m.Port = strings.Replace(m.Port, "[0]", "", 1)
	}
	if m.Signal == "" || bits[ch.bit].isConstant() {
		m.Signal = cmp.Or(m.Signal, "a term")
		n.downstream(c, ch.bit, func(_ *cell, out net) bool {
			name := n.name(out, at.file)
			if name != "" {
				m.Signal += " of " + name
			}
			return name != ""
		})
	}
	other := cmp.Or(n.name(bits[ch.other], at.file), fmt.Sprintf("%s[%d]", ch.port, ch.other))
	m.Mutation = map[string]string{
		"inv": "inverted", "const0": "stuck at 0", "const1": "stuck at 1",
		"cnot0": "inverted while " + other + " is 0", "cnot1": "inverted while " + other + " is 1",
	}[ch.mode]
	return m
}
