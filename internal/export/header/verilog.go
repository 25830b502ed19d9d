package header

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/pinmap"
)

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
	declared := map[string][]Port{}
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
				name, _, _ := strings.Cut(port.Name, "[")
				declared[name] = append(declared[name], port)
			}
		default:
			rest = rest[1:]
		}
	}
	var ports []Port
	for _, item := range list.split(",") {
		elements, ok := declared[item[0].spelling()]
		if !ok || len(item) > 1 || len(ports) > maxWidth {
			return nil, item[0].errorf("cannot read the port at %q; declare it as an input, output or inout", item[0].text)
		}
		ports = append(ports, elements...)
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
		if item.is(0, "input", "output", "inout") {
			port, item = Port{Port: pinmap.Port{Dir: verilogDirections[item[0].text]}}, item[1:]
		}
		for item.is(0, "wire", "reg", "logic", "bit", "var", "tri", "tri0", "tri1", "wand", "wor", "uwire", "signed", "unsigned") {
			port.MSB, port.LSB, item = 0, 0, item[1:]
		}
		var packed, unpacked tokens
		if item.is(0, "[") {
			packed, item = item.bracketed()
		}
		after := item[min(1, len(item)):]
		if after.is(0, "[") {
			unpacked, after = after.bracketed()
		}
		if len(item) == 0 || !item[0].isName() || len(after) > 0 {
			return nil, whole[0].errorf("cannot read this port: only bits, vectors and arrays of them in one dimension are understood")
		}
		if port.Name = item[0].spelling(); packed != nil {
			left, right := packed.cut(":")
			if port.MSB, port.LSB, err = values.bounds(item[0], left, right); err != nil {
				return nil, err
			}
		}
		if unpacked == nil {
			ports = append(ports, port)
		} else if ports, err = appendElements(ports, port, item[0], unpacked, values); err != nil {
			return nil, err
		}
		if len(ports) > maxWidth {
			return nil, whole[0].errorf("past the limit of %d ports and array elements; keep large arrays inside the clone", maxWidth)
		}
	}
	return ports, nil
}

// appendElements adds a port for each element of an unpacked array, from the left one on.
func appendElements(ports []Port, array Port, name token, span tokens, values *constants) ([]Port, error) {
	left, right := span.cut(":")
	if len(right) == 0 {
		left, right = tokens{{text: "0"}}, slices.Concat(tokens{{text: "("}}, left, tokens{{text: ")"}, {text: "-"}, {text: "1"}})
	}
	first, last, err := values.bounds(name, left, right)
	for n := range max(first-last, last-first) + 1 {
		array.Name = fmt.Sprintf("%s[%d]", name.spelling(), first+n*cmp.Compare(last, first))
		ports = append(ports, array)
	}
	return ports, err
}
