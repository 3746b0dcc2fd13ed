// What WebAssembly asks of Node. tb/compile/wasm/system-calls.ts serves it.
#pragma once

#include <stddef.h>

#define CANBENCH_IMPORT(name) __attribute__((import_module("canbench"), import_name(name)))
#define CANBENCH_EXPORT(name) extern "C" __attribute__((export_name(name)))

// A result below zero is an errno, negated.
extern "C" {
CANBENCH_IMPORT("open") int hostOpen(const char* path, const char* mode);
CANBENCH_IMPORT("openTemporary") int hostOpenTemporary();
CANBENCH_IMPORT("unlink") int hostUnlink(const char* path);
CANBENCH_IMPORT("truncate") int hostTruncate(int fd, double length);
CANBENCH_IMPORT("system") int hostSystem(const char* command);
// Gives the compressed size, and writes nothing if that is above `capacity`.
CANBENCH_IMPORT("deflate")
size_t hostDeflate(void* to, size_t capacity, const void* from, size_t size, int level);
}
