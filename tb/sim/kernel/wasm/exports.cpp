// What tb/compile/wasm/ calls directly, beside the Node-API glue.
#include <unistd.h>

#include <cstdio>

#include "host.h"
#include "kernel.h"

// The hot call, without the handle scope that emnapi opens around each of its own.
CANBENCH_EXPORT("run") void canbench_run(canbench::Kernel* kernel) { kernel->run(); }

// No exit() ever flushes the standard streams.
CANBENCH_EXPORT("flushFiles") void canbench_flush_files() { std::fflush(nullptr); }

// The most memory that has been in use at once.
CANBENCH_EXPORT("heapTop") void* canbench_heap_top() { return sbrk(0); }
