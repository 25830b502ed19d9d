// Package ref is the golden model of the CCB-bus LCD drivers.
//
// A [Chip] comes from a description file; the logic names no chip. A [Model] of it takes timed
// changes of the input pins and answers with the levels that each output pin may have: one level,
// old or new, or any.
//
// With the zero [Options] a model keeps its own documented timing to the cycle and serves as an
// emulator. With [Allowances] it watches a device's outputs, follows each choice that the datasheet
// leaves open, and from then on holds the device to that choice.
package ref
