// The parts of the C library that Emscripten leaves out of a module that has no JavaScript of its own.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "host.h"

namespace {

int checked(int result) {
  if (result >= 0) return result;
  errno = -result;
  return -1;
}

FILE* streamOf(int result, const char* mode) {
  return checked(result) < 0 ? nullptr : fdopen(result, mode);
}

}  // namespace

extern "C" {

FILE* fopen(const char* path, const char* mode) { return streamOf(hostOpen(path, mode), mode); }
FILE* tmpfile() { return streamOf(hostOpenTemporary(), "w+"); }
int unlink(const char* path) { return checked(hostUnlink(path)); }
int ftruncate(int fd, off_t length) { return checked(hostTruncate(fd, length)); }
int system(const char* command) { return checked(hostSystem(command)); }

// A copy will do: the writer of waves never reads a file again once it has changed its mapping.
void* mmap(void*, size_t size, int, int, int fd, off_t offset) {
  void* const copy = calloc(size, 1);
  if (copy && pread(fd, copy, size, offset) >= 0) return copy;
  free(copy);
  return MAP_FAILED;
}

int munmap(void* copy, size_t) {
  free(copy);
  return 0;
}
}
