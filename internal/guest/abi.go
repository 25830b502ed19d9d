package guest

import "github.com/tetratelabs/wazero/api"

// This file is the Go side of hdlbuild's harness/harness.h. A change to either needs a new Format.

const (
	i32 = api.ValueTypeI32
	i64 = api.ValueTypeI64
)

type function int

const (
	fnShared function = iota
	fnCreate
	fnPort
	fnDrive
	fnLine
	fnClock
	fnWatch
	fnStart
	fnRun
	fnSet
	functionCount
)

// Every function returns an i32.
var harnessFunctions = [functionCount]struct {
	name   string
	params []api.ValueType
}{
	fnShared: {"cosim_shared", nil},                                     // the address of the shared block
	fnCreate: {"cosim_create", []api.ValueType{i32}},                    // seed
	fnPort:   {"cosim_port", []api.ValueType{i32}},                      // port; the address of its value
	fnDrive:  {"cosim_drive", []api.ValueType{i32, i32, i32}},           // port, index, level
	fnLine:   {"cosim_line", []api.ValueType{i32, i32, i32}},            // port, index, line
	fnClock:  {"cosim_clock", []api.ValueType{i32, i32, i32, i64, i64}}, // port, index, clock, period, first rise
	fnWatch:  {"cosim_watch", []api.ValueType{i32, i32}},                // port, index
	fnStart:  {"cosim_start", []api.ValueType{i32}},                     // the lines' levels
	fnRun:    {"cosim_run", []api.ValueType{i64}},                       // until; a status
	fnSet:    {"cosim_set", []api.ValueType{i32, i32}},                  // mask, value; a status
}

// Statuses.
const (
	statusReached = 0
	statusChanged = 1
	statusPaused  = 2 // the guest gave Go a turn, and wants the same call again
)

// Offsets in the shared block.
const (
	sharedNow     = 0  // i64
	sharedHead    = 8  // u32: events applied
	sharedCount   = 12 // u32: events queued
	sharedFailure = 16 // u32: a Kind, set before a deliberate trap
	sharedMessage = 24 // text, ended by a zero byte
	messageSize   = 1000
	sharedQueue   = sharedMessage + messageSize
	eventSize     = 16 // i64 time, u32 mask, u32 value
	sharedSize    = sharedQueue + QueueSize*eventSize
)
