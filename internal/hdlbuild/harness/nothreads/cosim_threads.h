// Verilator's runtime names a few thread classes even for one thread. Where libc++ was built
// without threads, these stand in; elsewhere the headers beside this one pass on to the real ones.
#pragma once
#include <cstdlib>

#if defined(_LIBCPP_HAS_NO_THREADS) || (defined(_LIBCPP_HAS_THREADS) && !_LIBCPP_HAS_THREADS)
#define COSIM_NO_THREADS
_LIBCPP_BEGIN_NAMESPACE_STD

class mutex {
public:
    void lock() {}
    bool try_lock() { return true; }
    void unlock() {}
};

class condition_variable_any {
public:
    template <class... Args> void wait(Args&&...) { abort(); }
    void notify_one() {}
    void notify_all() {}
};

class thread {
public:
    thread() = default;
    template <class Function, class... Args> explicit thread(Function&&, Args&&...) { abort(); }
    void join() {}
    static unsigned hardware_concurrency() { return 1; }
};

namespace this_thread {
inline void yield() {}
}

_LIBCPP_END_NAMESPACE_STD
#endif
