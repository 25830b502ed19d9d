package header

import "github.com/lcdcosim/lcdcosim/internal/pinmap"

var vhdlModes = map[string]pinmap.Direction{"in": pinmap.In, "out": pinmap.Out, "buffer": pinmap.Out, "inout": pinmap.InOut}

// entityReader keeps what stands before an entity and bears on its ports.
type entityReader struct {
	values  *constants
	numeric string // the package that has unsigned and signed
}

func findEntities(all tokens) (entities []unitText, instantiated map[string]bool) {
	instantiated = map[string]bool{}
	for n, t := range all {
		switch {
		case t.text == "entity" && all.is(n+2, "is"):
			entities = append(entities, unitText{all[n+1], all[n+3:], all[:n]})
		case all.is(n-1, "component"), all.is(n-1, ".") && all.is(n-3, "entity"), all.is(n-1, ":") && all.is(n+2, "map"):
			instantiated[t.text] = true
		}
	}
	return entities, instantiated
}

func readEntity(entity unitText, values *constants) (ports []Port, err error) {
	r := entityReader{values, "numeric_std"}
	inPackage := false
	for n, t := range entity.before {
		switch t.text {
		case "numeric_std", "std_logic_arith":
			r.numeric = t.text
		case "package", "architecture", "body":
			inPackage = t.text == "package" && !entity.before.is(n-1, "end")
		case "constant":
			if inPackage {
				declaration, _ := entity.before[n+1:].cut(";")
				r.declare(declaration)
			}
		}
	}
	rest := entity.tokens
	var list tokens
	if rest.is(0, "generic") && rest.is(1, "(") {
		list, rest = rest[1:].bracketed()
		for _, generic := range list.split(";") {
			r.declare(generic)
		}
		_, rest = rest.cut(";")
	}
	if !rest.is(0, "port") || !rest.is(1, "(") {
		return nil, entity.name.errorf("entity %s has no ports; choose the clone with --top", entity.name.text)
	}
	list, _ = rest[1:].bracketed()
	for _, declaration := range list.split(";") {
		names, kind := declaration.cut(":")
		if len(names) == 0 {
			return nil, declaration[0].errorf("a port has no name; check the list")
		}
		port, err := r.port(names[len(names)-1], kind)
		if err != nil {
			return nil, err
		}
		for _, name := range names.split(",") {
			port.Name = name[len(name)-1].text
			ports = append(ports, port)
		}
	}
	return ports, nil
}

// declare takes "a, b : natural := 3".
func (r entityReader) declare(declaration tokens) {
	names, _ := declaration.cut(":")
	_, value := declaration.cut(":=")
	for _, name := range names.split(",") {
		r.values.declared[name[len(name)-1].text] = value
	}
}

// port takes "out std_logic_vector(5 downto 0) := ...".
func (r entityReader) port(name token, kind tokens) (port Port, err error) {
	kind, _ = kind.cut(":=")
	if port.Dir = pinmap.In; kind.is(0, "in", "out", "buffer", "inout") {
		port.Dir, kind = vhdlModes[kind[0].text], kind[1:]
	}
	for kind.is(1, ".") {
		kind = kind[2:]
	}
	switch {
	case len(kind) == 1 && kind.is(0, "std_logic", "std_ulogic"):
		return port, nil
	case kind.is(0, "std_logic_vector", "std_ulogic_vector") && kind.is(1, "("):
		port.VectorType = kind[0].text
	case kind.is(0, "unsigned", "signed") && kind.is(1, "("):
		port.VectorType = "ieee." + r.numeric + "." + kind[0].text
	default:
		return port, name.errorf("cannot read the type of port %s; wrap the clone in an entity whose ports are std_logic, std_ulogic, "+
			"or vectors of them with a range (also unsigned and signed)", name.text)
	}
	span, _ := kind[1:].bracketed()
	left, right := span.cut("downto", "to")
	port.MSB, port.LSB, err = r.values.bounds(name, left, right)
	if err == nil && port.MSB != port.LSB && span.is(len(left), "to") != (port.MSB < port.LSB) {
		err = name.errorf("port %s has an empty range; check it", name.text)
	}
	return port, err
}
