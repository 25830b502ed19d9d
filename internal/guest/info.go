// Package guest runs a clone that was compiled to WebAssembly. It knows ports, clocks and events,
// and nothing of chips or pin maps. Times are picoseconds.
//
// A clone has no access to files, the network, the environment or a real clock. Its memory is
// limited, and so is the work that it may do without time advancing.
package guest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
)

// Format is the version of the interface between this package and the harness inside a module.
const Format = 1

// Limits on a module, far above any real clone.
const (
	MaxModuleSize = 256 << 20 // bytes
	MaxPorts      = 4096      // elements of unpacked arrays count singly
	MaxPortWidth  = 1 << 16   // bits
)

const infoSection = "lcdcosim.clone"

// Direction says which side drives a port.
type Direction uint8

// An InOut port is an open-drain wire with a pull-up: it reads 0 when either side pulls it low.
// An Output that the clone leaves at z reads 1 too.
const (
	Input Direction = iota
	Output
	InOut
)

// String returns the Verilog keyword.
func (d Direction) String() string {
	if d > InOut {
		return fmt.Sprintf("Direction(%d)", uint8(d))
	}
	return [...]string{"input", "output", "inout"}[d]
}

// Port is a port of the top module. Each element of an unpacked array is a Port, named as "seg[3]".
// A packed struct or a packed array of several dimensions is one vector, [width-1:0].
type Port struct {
	Name     string
	Dir      Direction
	MSB, LSB int // the left and right index as declared: 0 and 4 for [0:4]
	// RisingElement is the width of an element of a packed array whose lowest index is on the left: 2 for [1:3][1:0].
	RisingElement int `json:",omitempty"`
}

// Width returns the number of bits.
func (p Port) Width() int { return max(p.MSB, p.LSB) - min(p.MSB, p.LSB) + 1 }

// Info is what a module records about itself.
type Info struct {
	Format     int
	Top        string // the top module's name
	Chip       string // the chip that it was built for, if one was named
	SourceHash string
	Ports      []Port
	Tools      string // names and versions of the compilers
}

// AppendInfo returns wasm with info, in the present Format, added as a custom section.
func AppendInfo(wasm []byte, info Info) []byte {
	info.Format = Format
	text, _ := json.Marshal(info) // strings and integers always encode
	return appendSection(wasm, section{customSection, append(appendName(nil, infoSection), text...)})
}

// ReadInfo returns a module's description without compiling it.
func ReadInfo(wasm []byte) (Info, error) {
	sections, err := splitSections(wasm)
	if err != nil {
		return Info{}, err
	}
	return findInfo(sections)
}

func findInfo(sections []section) (Info, error) {
	for _, s := range sections {
		if text, ok := bytes.CutPrefix(s.body, appendName(nil, infoSection)); ok && s.id == customSection {
			return decodeInfo(text)
		}
	}
	return Info{}, errors.New("a WebAssembly module, but not a clone: it has no port list; make one from HDL with `cosim build`, and do not strip it")
}

func decodeInfo(text []byte) (Info, error) {
	var version struct{ Format int }
	if err := json.Unmarshal(text, &version); err != nil {
		return Info{}, damaged(fmt.Errorf("its port list is unreadable: %w", err))
	}
	switch {
	case version.Format > Format:
		return Info{}, fmt.Errorf("the clone has format %d, newer than this cosim's %d; update cosim, or build the clone again with `cosim build`", version.Format, Format)
	case version.Format < Format:
		return Info{}, fmt.Errorf("the clone has format %d, older than this cosim's %d; build it again with `cosim build`", version.Format, Format)
	}
	var info Info
	if err := json.Unmarshal(text, &info); err != nil {
		return Info{}, damaged(fmt.Errorf("its port list is unreadable: %w", err))
	}
	if len(info.Ports) > MaxPorts {
		return Info{}, damaged(fmt.Errorf("it lists more than %d ports", MaxPorts))
	}
	for _, port := range info.Ports {
		if port.Dir > InOut || int(int32(port.MSB)) != port.MSB || int(int32(port.LSB)) != port.LSB || port.Width() > MaxPortWidth ||
			port.RisingElement < 0 || port.Width()%max(port.RisingElement, 1) != 0 {
			return Info{}, damaged(fmt.Errorf("port %q has an impossible direction or range", port.Name))
		}
	}
	return info, nil
}

func damaged(cause error) error {
	return fmt.Errorf("the WebAssembly module is damaged or not a clone: %w; build it again with `cosim build`", cause)
}

// IsModule goes by a file's ending.
func IsModule(path string) bool { return strings.EqualFold(filepath.Ext(path), ".wasm") }
