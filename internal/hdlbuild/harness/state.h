// Where the model's state lies. This comes before Verilator's output, whose functions are made to
// take their state from here: at a fixed address, guest.Load can do without bounds checks.
#include "Vclone__Syms.h"

#define COSIM_INLINE inline __attribute__((always_inline))

namespace cosim {
namespace {

using Root = Vclone___024root;

// A huge state goes on the heap instead, where the memory limit gives a clear error.
constexpr bool fixed = COSIM_PLACED && sizeof(Vclone__Syms) <= 16 << 20;
alignas(Vclone__Syms) char storage[fixed ? sizeof(Vclone__Syms) : 1];
Vclone* model;

void* placeState() {
    return fixed ? storage : operator new(sizeof(Vclone__Syms), std::align_val_t{alignof(Vclone__Syms)});
}

COSIM_INLINE Root* fixedRoot() { return &reinterpret_cast<Vclone__Syms*>(storage)->TOP; }
COSIM_INLINE Root* theRoot() { return fixed ? fixedRoot() : model->rootp; }

}  // namespace
}  // namespace cosim
