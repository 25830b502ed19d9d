// What the runtime (runtime.cpp, compiled once) and the run loop (loop.h, compiled with each
// design) share. The Go side of this interface is internal/guest/abi.go.
#pragma once
#include "verilated.h"

#include <cstddef>
#include <cstdint>

#define COSIM_EXPORT(name) extern "C" __attribute__((export_name(#name))) uint32_t name

namespace cosim {

enum Status : uint32_t { reached, changed, paused };
enum Failure : uint32_t { trapped, finished, stopped, asserted, unsettled, fileAccess, outOfMemory };
constexpr int64_t never = INT64_MAX;

struct Event {
    int64_t at;
    uint32_t mask, value;
};

// The part of memory that Go reads and writes directly.
struct Shared {
    int64_t now;
    uint32_t head, count;
    Failure failure;
    alignas(8) char message[1000];
    Event queue[1024];
};
static_assert(offsetof(Shared, message) == 24 && offsetof(Shared, queue) == 1024, "see abi.go");

// What an edge of an input needs: nothing, a full evaluation, or code written for just that edge.
using Action = uint8_t;
constexpr Action quiet = 0, general = 1, firstEdge = 2;

struct Port {
    void* in;  // null for an output
    void* out;  // null for an input
    uint32_t width;
    Action onFall, onRise;
    uint8_t* previous;  // Verilator's copy of the input for finding edges; may be null
    uint8_t* watched;  // mask over out
};

// One driven bit.
struct Pin {
    uint8_t* byte;
    uint8_t* previous;
    uint8_t bit;
    Action onFall, onRise;
};

struct Clock {
    int64_t next;  // time of the next edge
    int64_t lasts;  // how long the level after that edge lasts
    int64_t period;
    Pin pin;
};

struct Machine {
    Shared shared;
    Clock clocks[2];
    Pin pins[32];
    uint32_t lines, connected;
    Port* ports;
};
extern Machine machine;

// Defined with each design.
void create(VerilatedContext* context);

}  // namespace cosim
