// Included ahead of every file, Verilator's own too, so that its output passes through the kernel.
#pragma once

int canbench_print(const char* format, ...);
#define VL_PRINTF canbench_print
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL

// With Verilator 5.006 the kernel replaces the random generator and calls the design's inner
// evaluation. With later versions it keeps to the public interface for both.
#include "verilated_config.h"
#define CANBENCH_KNOWN_INTERNALS (VERILATOR_VERSION_INTEGER < 5008000)
