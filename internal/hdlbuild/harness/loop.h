// The run loop. It follows Verilator's output and these definitions, generated for the design:
//   COSIM_PORTS(X)    X(in, out, width, onFall, onRise, previous, watched) for each port
//   COSIM_OUTPUTS(X)  X(name, offset) for each output, with its place in Watch
//   COSIM_WATCH_SIZE  the bytes that those take
//   COSIM_EDGES(X)    X(action) for each edge that has code of its own
//   perform<action>   that code, and for Action general the cheapest full evaluation
//   powerUp           applies the asynchronous resets that are active from the start

namespace cosim {
namespace {

struct Watch {
    alignas(8) uint8_t last[COSIM_WATCH_SIZE], mask[COSIM_WATCH_SIZE];
} watch;

// Go gets a turn after this many steps, to notice cancellation and to renew the fuel.
constexpr int stepsPerCall = 512;
int stepsLeft;

// While nothing else is due, a clock with one quiet edge just repeats the other.
struct Repeat {
    int64_t period;
    int64_t latest;  // the last time from which another period fits
    uint8_t* previous;
    uint8_t idle;  // the clock's level between its active edges
} repeat;

template <class Word> COSIM_INLINE Word load(const void* from, size_t offset) {
    Word word;
    __builtin_memcpy(&word, static_cast<const char*>(from) + offset, sizeof word);
    return word;
}

template <bool masked, size_t size> COSIM_INLINE uint32_t difference(const void* port, size_t offset) {
    using Word = std::conditional_t<size == 1, uint8_t, std::conditional_t<size == 2, uint16_t, uint32_t>>;
    uint32_t bits = 0;
#pragma unroll 32
    for (size_t n = 0; n < size; n += sizeof(Word)) {
        bits |= (load<Word>(port, n) ^ load<Word>(watch.last, offset + n)) & (masked ? load<Word>(watch.mask, offset + n) : ~0u);
    }
    return bits;
}

template <bool masked> COSIM_INLINE bool outputsDiffer() {
    const Root* root = theRoot();
    uint32_t bits = 0;
#define X(name, offset) bits |= difference<masked, sizeof root->name>(&root->name, offset);
    COSIM_OUTPUTS(X)
#undef X
    return bits;
}

// Returns whether a watched bit differs from what was noted before.
__attribute__((noinline)) bool noteOutputs() {
    const Root* root = theRoot();
    const bool differ = outputsDiffer<true>();
#define X(name, offset) __builtin_memcpy(watch.last + offset, &root->name, sizeof root->name);
    COSIM_OUTPUTS(X)
#undef X
    return differ;
}

template <Action action> __attribute__((noinline)) bool evaluateAs(bool repeating) {
    for (;;) {
        perform<action>(theRoot());
        if (outputsDiffer<false>() && noteOutputs()) return true;
        if (!repeating || machine.shared.now > repeat.latest || --stepsLeft <= 0) return false;
        machine.shared.now += repeat.period;
        if (action == general) *repeat.previous = repeat.idle;
    }
}

// Returns whether a watched bit changed.
COSIM_INLINE bool evaluate(Action action, bool repeating) {
    if (action == quiet) return false;
#define X(edge) \
    if (action == edge) return evaluateAs<edge>(repeating);
    COSIM_EDGES(X)
#undef X
    return evaluateAs<general>(repeating);
}

// Returns what this edge and those toggled with it, which need so far, need together.
COSIM_INLINE Action toggle(const Pin& pin, Action soFar) {
    const uint8_t value = *pin.byte ^= pin.bit;
    const Action action = value & pin.bit ? pin.onRise : pin.onFall;
    if (action != quiet) return soFar == quiet ? action : general;
    *pin.previous = value;
    return soFar;
}

COSIM_INLINE Action tick(Clock& clock, Action soFar) {
    clock.next += clock.lasts;
    clock.lasts = clock.period - clock.lasts;
    return toggle(clock.pin, soFar);
}

// Plays a clock's next edge, and any whole periods after it that end by the time limit.
COSIM_INLINE bool tickAlone(Clock& clock, int64_t limit) {
    const int64_t start = machine.shared.now;
    const Action action = tick(clock, quiet);
    if (action == quiet) return false;
    const bool repeating = (clock.pin.onFall == quiet || clock.pin.onRise == quiet) && start + clock.period <= limit;
    if (repeating) repeat = {clock.period, limit - clock.period, clock.pin.previous, uint8_t(*clock.pin.byte ^ clock.pin.bit)};
    const bool differ = evaluate(action, repeating);
    clock.next += machine.shared.now - start;
    return differ;
}

COSIM_INLINE bool setLines(uint32_t mask, uint32_t value) {
    uint32_t toggled = (machine.lines ^ value) & mask & machine.connected;
    machine.lines ^= toggled;
    Action action = quiet;
    for (; toggled; toggled &= toggled - 1) action = toggle(machine.pins[__builtin_ctz(toggled)], action);
    return evaluate(action, false);
}

}  // namespace

void create(VerilatedContext* context) {
    model = new Vclone{context};
    Root* root = theRoot();
#define X(in, out, width, onFall, onRise, previous, watched) {in, out, width, onFall, onRise, previous, watch.mask + watched},
    static Port ports[] = {COSIM_PORTS(X){}};
#undef X
    machine.ports = ports;
}

COSIM_EXPORT(cosim_start)(uint32_t lines) {
    machine.lines = lines;
    model->eval();
    powerUp(theRoot());
    noteOutputs();
    return reached;
}

COSIM_EXPORT(cosim_set)(uint32_t mask, uint32_t value) { return setLines(mask, value) ? changed : reached; }

COSIM_EXPORT(cosim_run)(int64_t until) {
    Shared& s = machine.shared;
    Clock& first = machine.clocks[0];
    Clock& second = machine.clocks[1];
    for (stepsLeft = stepsPerCall; stepsLeft > 0; stepsLeft--) {
        const int64_t edge = std::min(first.next, second.next);
        const int64_t event = s.head < s.count ? s.queue[s.head].at : never;
        bool differ;
        if (event < edge && event <= until) {
            const Event& e = s.queue[s.head++];
            s.now = std::max(s.now, event);
            differ = setLines(e.mask, e.value);
        } else if (edge <= until) {
            const int64_t limit = std::min(event, until);
            s.now = edge;
            if (first.next < second.next) {
                differ = tickAlone(first, std::min(limit, second.next - 1));
            } else if (second.next < first.next) {
                differ = tickAlone(second, std::min(limit, first.next - 1));
            } else {
                differ = evaluate(tick(second, tick(first, quiet)), false);
            }
        } else {
            s.now = std::max(s.now, until);
            return reached;
        }
        if (differ) return changed;
    }
    return paused;
}

}  // namespace cosim
