package guest

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

// QueueSize is the most events that Queue takes.
const QueueSize = 1024

// Event sets the Lines in Mask to their bits in Value, all in one evaluation.
type Event struct {
	At          int64
	Mask, Value uint32
}

// Stop says where a Run ended.
type Stop struct {
	At       int64 // the time of the change, or else the time asked for
	Consumed int   // events of the present queue applied so far
	Changed  bool  // a watched bit changed; more may be due at the same time
}

// Instance is one running clone, for one goroutine. After an error every call returns that error.
type Instance struct {
	ctx       context.Context
	module    api.Module
	functions [functionCount]api.Function
	fuel      api.MutableGlobal
	memory    api.Memory
	backing   *linearMemory
	view      []byte // all of memory
	shared    span
	ports     []span
	stack     [5]uint64
	log       logWriter
	err       error
}

// span is a range of the guest's memory.
type span struct{ start, size uint32 }

// New returns a fresh clone that has settled at time 0, with any asynchronous reset that is active
// then applied. When ctx ends, so does any Run, with ctx's error.
func (m *Module) New(ctx context.Context, setup Setup) (*Instance, error) {
	if err := setup.check(m.info.Ports); err != nil {
		return nil, err
	}
	i := &Instance{ctx: ctx, ports: make([]span, len(m.info.Ports)), log: logWriter{out: setup.Log}, backing: spareMemories.Get().(*linearMemory)}
	config := wazero.NewModuleConfig().WithName("").WithStartFunctions("_initialize").WithStdout(&i.log).WithStderr(&i.log)
	var err error
	if i.module, err = m.runtime.InstantiateModule(experimental.WithMemoryAllocator(ctx, i.backing), m.compiled, config); err != nil {
		return nil, damaged(fmt.Errorf("it does not start: %s", firstLine(err)))
	}
	if err = i.bind(); err == nil {
		err = i.wire(setup, m.info.Ports)
	}
	if err != nil {
		i.Close()
		return nil, err
	}
	return i, nil
}

func (i *Instance) bind() error {
	i.fuel = i.module.ExportedGlobal(fuelExport).(api.MutableGlobal)
	i.memory = i.module.Memory()
	for fn, f := range harnessFunctions {
		i.functions[fn] = i.module.ExportedFunction(f.name)
	}
	shared := span{i.call(fnShared), sharedSize}
	if i.err == nil && !i.holds(shared) {
		return damaged(errors.New("its event queue lies outside its memory"))
	}
	i.shared = shared
	return i.err
}

// Queue replaces the pending events. They must be in order of time; one that is already due is
// applied at once by the next Run. More than QueueSize make the next Run fail.
func (i *Instance) Queue(events []Event) {
	if i.err == nil && len(events) > QueueSize {
		i.err = fmt.Errorf("%d events are more than the queue's %d", len(events), QueueSize)
	}
	if i.err != nil {
		return
	}
	shared := i.bytes(i.shared)
	binary.LittleEndian.PutUint32(shared[sharedHead:], 0)
	binary.LittleEndian.PutUint32(shared[sharedCount:], uint32(len(events)))
	for n, event := range events {
		slot := shared[sharedQueue+n*eventSize:][:eventSize]
		binary.LittleEndian.PutUint64(slot, uint64(event.At))
		binary.LittleEndian.PutUint64(slot[8:], uint64(event.Mask)|uint64(event.Value)<<32)
	}
}

// Run plays clock edges and queued events up to and including the time until, and returns early
// after an evaluation that changed a watched bit. At equal times the edges of both clocks are
// evaluated first, together, and then each event. Time never runs backwards. Run does not allocate.
func (i *Instance) Run(until int64) (Stop, error) {
	for before := (Stop{At: -1}); ; {
		status := i.call(fnRun, uint64(min(until, maxTime)))
		shared := i.bytes(i.shared)
		stop := Stop{
			At:       int64(binary.LittleEndian.Uint64(shared[sharedNow:])),
			Consumed: int(binary.LittleEndian.Uint32(shared[sharedHead:])),
			Changed:  status == statusChanged,
		}
		if status != statusPaused {
			return stop, i.err
		}
		if stop == before { // the harness never pauses without having moved on
			i.err = &Failure{Kind: Hung, At: stop.At}
		}
		before = stop
	}
}

// Set drives the Lines in mask now, leaving the queue alone, and says whether a watched bit
// changed. It does not allocate.
func (i *Instance) Set(mask, value uint32) (changed bool, err error) {
	changed = i.call(fnSet, uint64(mask), uint64(value)) == statusChanged
	return changed, i.err
}

// Port returns the value of Info.Ports[n], little-endian, in (Width+7)/8 bytes. It is a view of the
// clone's memory: read it before the next Run or Set, and do not write to it.
func (i *Instance) Port(n int) []byte { return i.bytes(i.ports[n]) }

// Close frees the clone's memory.
func (i *Instance) Close() {
	if i.err == nil {
		i.err = errors.New("the clone is closed")
	}
	if i.module.Close(context.Background()); i.backing != nil {
		spareMemories.Put(i.backing)
		i.backing = nil
	}
}

// call returns 0 and leaves the cause in i.err if the guest fails, or has failed before.
func (i *Instance) call(fn function, args ...uint64) uint32 {
	if i.err != nil {
		return 0
	}
	if i.err = i.ctx.Err(); i.err != nil {
		return 0
	}
	copy(i.stack[:], args)
	i.fuel.Set(fuelBudget)
	// wazero looks values up in the context at every call, which is cheapest in an empty one.
	err := i.functions[fn].CallWithStack(context.Background(), i.stack[:])
	if size := i.memory.Size(); int(size) != len(i.view) {
		i.view, _ = i.memory.Read(0, size)
	}
	if err != nil {
		i.err = i.explain(err)
		return 0
	}
	return uint32(i.stack[0])
}

func (i *Instance) holds(s span) bool {
	return s.start != 0 && uint64(s.start)+uint64(s.size) <= uint64(len(i.view))
}

func (i *Instance) bytes(s span) []byte { return i.view[s.start:][:s.size:s.size] }
