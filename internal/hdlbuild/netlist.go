package hdlbuild

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"
)

// node is what matters here of a node in Verilator's dump, which is XML or JSON by version. The
// generated header would be simpler to read, but it loses the direction and bounds of ranges.
type node struct {
	kind      string // in lower case: "module", "var", "basicdtype", ...
	name      string
	id        string
	typeID    string // of a variable, of an array's elements, or of what a type refers to
	direction string // in lower case; empty if the node is no port
	bounds    *bounds
	unpacked  bool // of a struct or union
	children  []*node
}

// bounds is a range as declared.
type bounds struct{ left, right int }

func (b bounds) size() int { return max(b.left, b.right) - min(b.left, b.right) + 1 }

type xmlNode struct {
	XMLName  xml.Name
	Name     string    `xml:"name,attr"`
	ID       string    `xml:"id,attr"`
	Type     string    `xml:"dtype_id,attr"`
	SubType  string    `xml:"sub_dtype_id,attr"`
	Dir      string    `xml:"dir,attr"`
	Left     *int      `xml:"left,attr"`
	Right    int       `xml:"right,attr"`
	Children []xmlNode `xml:",any"`
}

func parseXML(text []byte) (*node, error) {
	var root xmlNode
	if err := xml.Unmarshal(text, &root); err != nil {
		return nil, err
	}
	for _, child := range root.Children {
		if child.XMLName.Local == "netlist" {
			return child.node(), nil
		}
	}
	return nil, fmt.Errorf("it has no netlist")
}

func (x xmlNode) node() *node {
	n := &node{kind: x.XMLName.Local, name: x.Name, id: x.ID, typeID: cmp.Or(x.SubType, x.Type), direction: x.Dir}
	if x.Left != nil {
		n.bounds = &bounds{*x.Left, x.Right}
	}
	for _, child := range x.Children {
		if child.XMLName.Local == "range" && len(child.Children) == 2 {
			n.bounds = &bounds{xmlConstant(child.Children[0].Name), xmlConstant(child.Children[1].Name)}
		}
		n.children = append(n.children, child.node())
	}
	return n
}

// xmlConstant reads a bound such as 32'sh1f.
func xmlConstant(literal string) int {
	value, _ := strconv.ParseUint(literal[strings.LastIndexByte(literal, 'h')+1:], 16, 64)
	return int(int32(value))
}

type jsonNode struct {
	Type, Name, Addr, Direction string
	Keyword                     string
	Range, DeclRange            string
	Packed                      bool
	Dtypep, RefDTypep           string
	Modulesp, Stmtsp, Miscsp    []jsonNode
	Typesp, Membersp            []jsonNode
}

func parseJSON(text []byte) (*node, error) {
	var root jsonNode
	err := json.Unmarshal(text, &root)
	return root.node(), err
}

func (j jsonNode) node() *node {
	n := &node{kind: strings.ToLower(j.Type), name: j.Name, id: j.Addr, typeID: j.Dtypep, unpacked: !j.Packed}
	if n.kind == "basicdtype" {
		n.name = cmp.Or(j.Keyword, j.Name)
	}
	if j.RefDTypep != "" && j.RefDTypep != "UNLINKED" {
		n.typeID = j.RefDTypep
	}
	if j.Direction != "NONE" {
		n.direction = strings.ToLower(j.Direction)
	}
	var b bounds
	if _, err := fmt.Sscanf(strings.Trim(cmp.Or(j.DeclRange, j.Range), "[]"), "%d:%d", &b.left, &b.right); err == nil {
		n.bounds = &b
	}
	for _, list := range [][]jsonNode{j.Modulesp, j.Stmtsp, j.Miscsp, j.Typesp, j.Membersp} {
		for _, child := range list {
			n.children = append(n.children, child.node())
		}
	}
	return n
}
