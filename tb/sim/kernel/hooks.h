// Included ahead of every file, Verilator's own too, so that its output passes through the kernel.
#pragma once

int canbench_print(const char* format, ...);
#define VL_PRINTF canbench_print
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL

// Later versions of Verilator have another generator, which is seeded through the context.
#include "verilated_config.h"
#define CANBENCH_OWN_RANDOM (VERILATOR_VERSION_INTEGER < 5008000)
