package hdlbuild

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

// topModule is the design's top module after elaboration.
type topModule struct {
	name  string
	ports []port
}

// port is a port as declared.
type port struct {
	name     string
	dir      guest.Direction
	packed   bounds
	element  int // as in guest.Port
	unpacked []bounds
	noPullUp bool
}

var directions = map[string]guest.Direction{"input": guest.Input, "output": guest.Output, "inout": guest.InOut}

func readTop(path string, isJSON bool) (topModule, error) {
	parse := parseXML
	if isJSON {
		parse = parseJSON
	}
	text, err := os.ReadFile(path)
	var netlist *node
	if err == nil {
		netlist, err = parse(text)
	}
	if err != nil {
		return topModule{}, fmt.Errorf("cannot read Verilator's description of the design: %w; run `cosim doctor` to check the toolchain", err)
	}
	return findTop(netlist)
}

func findTop(netlist *node) (topModule, error) {
	// Verilator sorts modules by depth.
	first := slices.IndexFunc(netlist.children, func(n *node) bool { return n.kind == "module" })
	if first < 0 {
		return topModule{}, errors.New("the sources hold no module; name the file that holds the clone's top module")
	}
	types := typeTable{}
	types.add(netlist)
	top := topModule{name: netlist.children[first].name}
	count := 0
	for _, n := range netlist.children[first].children {
		if n.kind != "var" || n.direction == "" {
			continue
		}
		p, ok := types.port(n)
		if !ok {
			return top, fmt.Errorf("port %s of %s is not made of at most %d bits; wrap the design in a module whose ports are plain vectors", n.name, top.name, guest.MaxPortWidth)
		}
		elements := 1
		for _, dimension := range p.unpacked {
			elements = min(elements*min(dimension.size(), guest.MaxPorts+1), guest.MaxPorts+1)
		}
		if count += elements; count > guest.MaxPorts {
			return top, fmt.Errorf("%s has more than %d ports, counting each element of an array; keep large arrays inside it", top.name, guest.MaxPorts)
		}
		top.ports = append(top.ports, p)
	}
	if count == 0 {
		return top, fmt.Errorf("the top module %s has no plain ports; if it is a testbench, leave it out or name the clone with --top", top.name)
	}
	return top, nil
}

// typeTable holds data types by id.
type typeTable map[string]*node

func (t typeTable) add(n *node) {
	if n.id != "" {
		t[n.id] = n
	}
	for _, child := range n.children {
		t.add(child)
	}
}

// resolve follows typedefs and enums. It returns an empty node for an unknown type.
func (t typeTable) resolve(id string) *node {
	for range len(t) {
		n := t[id]
		if n == nil {
			break
		}
		if !slices.Contains([]string{"refdtype", "enumdtype", "constdtype", "paramtypedtype", "memberdtype"}, n.kind) {
			return n
		}
		id = n.typeID
	}
	return &node{}
}

func (t typeTable) port(variable *node) (p port, ok bool) {
	p.name = variable.name
	p.dir, ok = directions[variable.direction]
	n := t.resolve(variable.typeID)
	for ; n.kind == "unpackarraydtype" && n.bounds != nil; n = t.resolve(n.typeID) {
		p.unpacked = append(p.unpacked, *n.bounds)
	}
	width := t.width(n)
	p.packed = bounds{width - 1, 0}
	if n.bounds != nil && n.bounds.size() == width {
		p.packed = *n.bounds
	} else if n.kind == "packarraydtype" && n.bounds != nil && n.bounds.left < n.bounds.right {
		p.element = width / n.bounds.size()
	}
	return p, ok && width > 0 && width <= guest.MaxPortWidth
}

// width returns the bits in a packed type, or 0 for any other.
func (t typeTable) width(n *node) (width int) {
	switch {
	case n.kind == "basicdtype" && slices.Contains([]string{"real", "string", "event", "chandle"}, n.name):
	case n.kind == "basicdtype" && n.bounds == nil:
		width = 1
	case n.kind == "basicdtype":
		width = n.bounds.size()
	case n.kind == "packarraydtype" && n.bounds != nil:
		width = n.bounds.size() * t.width(t.resolve(n.typeID))
	case n.kind == "structdtype" && !n.unpacked:
		for _, member := range n.children {
			width += t.width(t.resolve(member.typeID))
		}
	case n.kind == "uniondtype" && !n.unpacked:
		for _, member := range n.children {
			width = max(width, t.width(t.resolve(member.typeID)))
		}
	}
	return min(width, guest.MaxPortWidth+1)
}

// subscripts returns "[0]", "[1]" and so on for an unpacked array, and otherwise one "".
func (p port) subscripts() []string {
	all := []string{""}
	for _, dimension := range p.unpacked {
		var longer []string
		for _, prefix := range all {
			for n := range dimension.size() {
				longer = append(longer, fmt.Sprintf("%s[%d]", prefix, min(dimension.left, dimension.right)+n))
			}
		}
		all = longer
	}
	return all
}

func (top topModule) flatPorts() (ports []guest.Port) {
	for _, p := range top.ports {
		for _, subscript := range p.subscripts() {
			ports = append(ports, guest.Port{Name: p.name + subscript, Dir: p.dir, MSB: p.packed.left, LSB: p.packed.right, RisingElement: p.element})
		}
	}
	return ports
}
