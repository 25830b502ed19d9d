// Verilator's runtime, what it lacks under WASI, and the calls that wire up a clone.
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_USER_WARN
#include "harness.h"
#include "verilated_config.h"

#include <ctime>
#include <fstream>
#include <new>
#include <sstream>

// Which of these a WASI libc has varies with its version.
extern "C" {
__attribute__((weak)) int system(const char*) { return -1; }
__attribute__((weak)) int dup(int) { return -1; }
__attribute__((weak)) int dup2(int, int) { return -1; }
__attribute__((weak)) int getpagesize() { return 65536; }
}
#ifndef CLOCK_PROCESS_CPUTIME_ID
#define CLOCK_PROCESS_CPUTIME_ID CLOCK_MONOTONIC
#endif

namespace std {

// Some builds of libc++ have no file streams, and a clone has no files.
struct cosim_no_file : istringstream {
    explicit cosim_no_file(const string&) { setstate(failbit); }
    bool is_open() const { return false; }
};
#define ifstream cosim_no_file

#if VERILATOR_VERSION_INTEGER == 5006000
// This version uses streams for three messages, and they would be over half of every module.
struct cosim_text {
    string text;
    cosim_text& operator<<(const string& more) { return text += more, *this; }
    cosim_text& operator<<(long long number) { return *this << to_string(number); }
    string str() const { return text; }
};
#define ostringstream cosim_text
#define stringstream cosim_text
#endif

}  // namespace std

#include "verilated.cpp"
#include "verilated_threads.cpp"

// An instance is thrown away whole, so nothing needs destroying.
extern "C" __attribute__((weak)) int __cxa_thread_atexit(void (*)(void*), void*, void*) { return 0; }

namespace cosim {

Machine machine;

[[noreturn]] static void fail(Failure failure, const char* file, int line, const char* text) {
    Shared& shared = machine.shared;
    const bool placed = file && *file;
    const char* colon = placed && *text ? ": " : "";
    if (placed && line > 0) {
        snprintf(shared.message, sizeof shared.message, "%s:%d%s%s", file, line, colon, text);
    } else {
        snprintf(shared.message, sizeof shared.message, "%s%s%s", placed ? file : "", colon, text);
    }
    shared.failure = failure;
    __builtin_trap();
}

static Failure classify(const char* text) {
    if (strstr(text, "converge")) return unsettled;
    if (strstr(text, "$readmem") || strstr(text, "$writemem")) return fileAccess;
    return trapped;
}

static Pin pin(uint32_t port, uint32_t index) {
    static uint8_t unused;
    const Port& p = machine.ports[port];
    return {static_cast<uint8_t*>(p.in) + index / 8, p.previous ? p.previous : &unused,
            static_cast<uint8_t>(1 << index % 8), p.onFall, p.onRise};
}

static void drive(const Pin& pin, bool high) { *pin.byte = high ? *pin.byte | pin.bit : *pin.byte & ~pin.bit; }

static int64_t ticksPerPicosecond = 1;

}  // namespace cosim

using namespace cosim;

uint64_t vl_time_stamp64() { return machine.shared.now * ticksPerPicosecond; }

void vl_finish(const char* file, int line, const char*) { fail(finished, file, line, ""); }

void vl_stop(const char* file, int line, const char*) { fail(stopped, file, line, ""); }

void vl_fatal(const char* file, int line, const char*, const char* text) {
    const Failure failure = classify(text);
    fail(failure, failure == unsettled ? "" : file, line, text);  // that place would be the wrapper
}

// To Verilator a missing ROM file is only a warning, after which the clone would run on garbage.
void vl_warn(const char* file, int line, const char*, const char* text) {
    if (classify(text) == fileAccess) fail(fileAccess, file, line, text);
    printf("%%Warning: %s\n", text);
}

COSIM_EXPORT(cosim_shared)() { return reinterpret_cast<uintptr_t>(&machine.shared); }

COSIM_EXPORT(cosim_create)(uint32_t seed) {
    setvbuf(stdout, nullptr, _IONBF, 0);  // a trap must not lose the last words
    std::set_new_handler([] { fail(outOfMemory, "", 0, ""); });
    machine.clocks[0].next = machine.clocks[1].next = never;
    VerilatedContext* context = new VerilatedContext;
    if (context->threads() != 1) context->threads(1);
    const char* arguments[] = {"clone"};  // without any, $test$plusargs is fatal
    context->commandArgs(1, arguments);
    context->randReset(2);
    context->randSeed(seed);
    create(context);
    for (int power = context->timeprecision(); power < -12; power++) ticksPerPicosecond *= 10;
    for (uint32_t n = 0; machine.ports[n].width; n++) {
        const Port& port = machine.ports[n];
        for (uint32_t index = 0; port.in && index < port.width; index++) drive(pin(n, index), port.out);
    }
    return 0;
}

COSIM_EXPORT(cosim_port)(uint32_t port) {
    const Port& p = machine.ports[port];
    return reinterpret_cast<uintptr_t>(p.out ? p.out : p.in);
}

COSIM_EXPORT(cosim_drive)(uint32_t port, uint32_t index, uint32_t level) {
    drive(pin(port, index), level);
    return 0;
}

COSIM_EXPORT(cosim_line)(uint32_t port, uint32_t index, uint32_t line) {
    machine.pins[line] = pin(port, index);
    machine.connected |= 1u << line;
    return 0;
}

COSIM_EXPORT(cosim_clock)(uint32_t port, uint32_t index, uint32_t clock, int64_t period, int64_t firstRise) {
    machine.clocks[clock] = {firstRise, period / 2, period, pin(port, index)};
    return 0;
}

COSIM_EXPORT(cosim_watch)(uint32_t port, uint32_t index) {
    machine.ports[port].watched[index / 8] |= 1 << index % 8;
    return 0;
}
