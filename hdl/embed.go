// Package hdl holds the bundled clones, prebuilt from the RTL beside this file by `make wasm`.
package hdl

import "embed"

//go:embed wasm/*.wasm
var modules embed.FS

// Module returns the bundled clone of a built-in chip.
func Module(chip string) (wasm []byte, ok bool) {
	wasm, err := modules.ReadFile("wasm/" + chip + ".wasm")
	return wasm, err == nil
}

// Sources holds the RTL of the bundled clones. Each chip's top module has the chip's name.
//
//go:embed *.v
var Sources embed.FS
