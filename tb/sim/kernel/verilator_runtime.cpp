// Verilator's runtime, with its per-thread random generator open to replacement by hooks.cpp.
#include <cstdint>

#if CANBENCH_KNOWN_INTERNALS
uint64_t vl_rand64() __attribute__((weak));
#endif

#include "verilated.cpp"
