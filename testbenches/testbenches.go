// Package testbenches holds the bundled suite of .tb scripts and the test plan.
package testbenches

import "embed"

// Files holds the suite's .tb scripts, and plan.toml.
//
//go:embed *.tb plan.toml
var Files embed.FS
