// The run loop. It follows Verilator's output and these definitions, generated for the design:
//   COSIM_PORTS(X)    X(in, out, width, quiet, previous, watched) for each port
//   COSIM_OUTPUTS(X)  X(name, offset) for each output, with its place in Watch
//   COSIM_WATCH_SIZE  the bytes that those take
//   COSIM_EVALUATE    the cheapest call that evaluates the model
//   COSIM_POWER_UP    statements that apply the asynchronous resets that are already active

namespace cosim {
namespace {

#define COSIM_INLINE inline __attribute__((always_inline))

using Root = Vclone___024root;

struct Watch {
    alignas(8) uint8_t last[COSIM_WATCH_SIZE], mask[COSIM_WATCH_SIZE];
};

Vclone* model;
Watch watch;

// Go gets a turn after this many steps, to notice cancellation and to renew the fuel.
constexpr int stepsPerCall = 512;

template <class Word> COSIM_INLINE Word load(const void* from, size_t offset) {
    Word word;
    __builtin_memcpy(&word, static_cast<const char*>(from) + offset, sizeof word);
    return word;
}

template <size_t size> COSIM_INLINE uint32_t difference(const void* port, const Watch* w, size_t offset) {
    using Word = std::conditional_t<size == 1, uint8_t, std::conditional_t<size == 2, uint16_t, uint32_t>>;
    uint32_t bits = 0;
#pragma unroll
    for (size_t n = 0; n < size; n += sizeof(Word)) {
        bits |= (load<Word>(port, n) ^ load<Word>(w->last, offset + n)) & load<Word>(w->mask, offset + n);
    }
    return bits;
}

COSIM_INLINE bool outputsDiffer(const Root* root, const Watch* w) {
    uint32_t bits = 0;
#define X(name, offset) bits |= difference<sizeof root->name>(&root->name, w, offset);
    COSIM_OUTPUTS(X)
#undef X
    return bits;
}

COSIM_INLINE void rememberOutputs(const Root* root, Watch* w) {
#define X(name, offset) __builtin_memcpy(w->last + offset, &root->name, sizeof root->name);
    COSIM_OUTPUTS(X)
#undef X
}

// Returns whether a watched bit changed.
__attribute__((noinline)) bool evaluate(Root* root) {
    COSIM_EVALUATE;
    if (!outputsDiffer(root, &watch)) return false;
    rememberOutputs(root, &watch);
    return true;
}

// Returns whether the edge needs an evaluation.
COSIM_INLINE bool toggle(const Pin& pin) {
    const uint8_t value = *pin.byte ^= pin.bit;
    if (!(pin.quiet & (value & pin.bit ? quietRise : quietFall))) return true;
    *pin.previous = value;
    return false;
}

COSIM_INLINE bool tick(Clock& clock) {
    clock.next += clock.lasts;
    clock.lasts = clock.period - clock.lasts;
    return toggle(clock.pin);
}

COSIM_INLINE bool setLines(Machine& m, uint32_t mask, uint32_t value) {
    uint32_t toggled = (m.lines ^ value) & mask & m.connected;
    m.lines ^= toggled;
    bool needed = false;
    for (; toggled; toggled &= toggled - 1) needed |= toggle(m.pins[__builtin_ctz(toggled)]);
    return needed;
}

}  // namespace

void create(VerilatedContext* context) {
    model = new Vclone{context};
    Root* root = model->rootp;
#define X(in, out, width, quiet, previous, watched) {in, out, width, quiet, previous, watch.mask + watched},
    static Port ports[] = {COSIM_PORTS(X){}};
#undef X
    machine.ports = ports;
    machine.root = root;
}

COSIM_EXPORT(cosim_start)(uint32_t lines) {
    Root* root = model->rootp;
    machine.lines = lines;
    model->eval();
    COSIM_POWER_UP
    rememberOutputs(root, &watch);
    return reached;
}

COSIM_EXPORT(cosim_set)(uint32_t mask, uint32_t value) {
    return setLines(machine, mask, value) && evaluate(static_cast<Root*>(machine.root)) ? changed : reached;
}

COSIM_EXPORT(cosim_run)(int64_t until) {
    Machine& m = machine;
    Shared& s = m.shared;
    Root* root = static_cast<Root*>(m.root);
    for (int steps = stepsPerCall; steps > 0; steps--) {
        const int64_t edge = std::min(m.clocks[0].next, m.clocks[1].next);
        const int64_t event = s.head < s.count ? s.queue[s.head].at : never;
        if (std::min(edge, event) > until) {
            s.now = std::max(s.now, until);
            return reached;
        }
        bool needed = false;
        if (edge <= event) {
            s.now = edge;
            if (m.clocks[0].next == edge) needed = tick(m.clocks[0]);
            if (m.clocks[1].next == edge) needed |= tick(m.clocks[1]);
        } else {
            const Event& e = s.queue[s.head++];
            s.now = std::max(s.now, event);
            needed = setLines(m, e.mask, e.value);
        }
        if (needed && evaluate(root)) return changed;
    }
    return paused;
}

}  // namespace cosim
