package header

import "github.com/lcdcosim/lcdcosim/internal/pinmap"

var verilogDirections = map[string]pinmap.Direction{"input": pinmap.In, "output": pinmap.Out, "inout": pinmap.InOut}

func findModules(all tokens) (modules []unitText, instantiated map[string]bool) {
	instantiated = map[string]bool{}
	start := -1
	for n, t := range all {
		switch {
		case all.is(n, "module", "macromodule"):
			if start = n + 1; all.is(start, "automatic", "static") {
				start++
			}
		case t.text == "endmodule" && start >= 0 && start < n:
			modules, start = append(modules, unitText{name: all[start], tokens: all[start+1 : n]}), -1
		case start >= 0 && n > start && n+2 < len(all) && !all.is(n-1, ":") && (all.is(n+1, "#") || all[n+1].isName() && all.is(n+2, "(", "[")):
			instantiated[t.text] = true
		}
	}
	return modules, instantiated
}

// readModule reads a header with or without the declarations in it.
func readModule(module unitText, values *constants) ([]Port, error) {
	rest := module.tokens
	for rest.is(0, "import") {
		_, rest = rest.cut(";")
	}
	var list tokens
	if rest.is(0, "#") && rest.is(1, "(") {
		list, rest = rest[1:].bracketed()
		values.declare(list)
	}
	if !rest.is(0, "(") {
		return nil, module.name.errorf("module %s has no port list; choose the clone with --top", module.name.spelling())
	}
	list, rest = rest.bracketed()
	if list.is(0, "input", "output", "inout") {
		return declarePorts(list, values)
	}
	declared := map[string]Port{}
	for len(rest) > 0 {
		keyword := rest[:1]
		var statement tokens
		switch {
		case keyword.is(0, "function", "task"):
			_, rest = rest.cut("endfunction", "endtask")
		case keyword.is(0, "parameter", "localparam"):
			statement, rest = rest.cut(";")
			values.declare(statement)
		case keyword.is(0, "input", "output", "inout"):
			statement, rest = rest.cut(";")
			ports, err := declarePorts(statement, values)
			if err != nil {
				return nil, err
			}
			for _, port := range ports {
				declared[port.Name] = port
			}
		default:
			rest = rest[1:]
		}
	}
	var ports []Port
	for _, item := range list.split(",") {
		port, ok := declared[item[0].spelling()]
		if !ok || len(item) > 1 {
			return nil, item[0].errorf("cannot read the port at %q; declare it as an input, output or inout", item[0].text)
		}
		ports = append(ports, port)
	}
	return ports, nil
}

// declare takes "parameter integer A = 1, B = 2".
func (c *constants) declare(list tokens) {
	for _, item := range list.split(",") {
		if head, value := item.cut("="); len(head) > 0 {
			c.declared[head[len(head)-1].text] = value
		}
	}
}

// declarePorts takes "input wire [1:0] a, b, output c". A bare name is like the one before it.
func declarePorts(list tokens, values *constants) (ports []Port, err error) {
	var port Port
	for _, whole := range list.split(",") {
		item, _ := whole.cut("=")
		if len(item) == 0 {
			return nil, whole[0].errorf("a port has no name; check the list")
		}
		name := item[len(item)-1]
		if len(item) > 1 {
			port.MSB, port.LSB = 0, 0
		}
		if direction, ok := verilogDirections[item[0].text]; ok {
			port.Dir, item = direction, item[1:]
		}
		for item.is(0, "wire", "reg", "logic", "bit", "var", "tri", "tri0", "tri1", "wand", "wor", "uwire", "signed", "unsigned") {
			item = item[1:]
		}
		var span tokens
		if item.is(0, "[") {
			span, item = item.bracketed()
		}
		if len(item) != 1 || !name.isName() {
			return nil, whole[0].errorf("cannot read this port: only single bits and vectors of one dimension are understood")
		}
		if span != nil {
			left, right := span.cut(":")
			if port.MSB, port.LSB, err = values.bounds(name, left, right); err != nil {
				return nil, err
			}
		}
		port.Name = name.spelling()
		ports = append(ports, port)
	}
	return ports, nil
}
