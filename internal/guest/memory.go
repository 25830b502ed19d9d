package guest

import (
	"sync"

	"github.com/tetratelabs/wazero/experimental"
)

// spareMemories passes one clone's memory on to the next. With a fresh one for every short test,
// the garbage collector would take a good part of a second core.
var spareMemories = sync.Pool{New: func() any { return new(linearMemory) }}

// linearMemory is a clone's memory, and its own allocator.
type linearMemory struct{ bytes []byte }

func (m *linearMemory) Allocate(_, _ uint64) experimental.LinearMemory {
	m.bytes = m.bytes[:0]
	return m
}

// Reallocate grows the memory with zeros, which also clears what an earlier clone left there.
func (m *linearMemory) Reallocate(size uint64) []byte {
	m.bytes = append(m.bytes, make([]byte, int(size)-len(m.bytes))...)
	return m.bytes
}

// Free keeps the bytes: wazero calls it when a clone exits, and its last words are still to be read.
func (m *linearMemory) Free() {}
