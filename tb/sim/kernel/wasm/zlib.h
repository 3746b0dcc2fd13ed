// As much of zlib as Verilator's writers of waves use, served by Node's own.
#pragma once

#include <sys/types.h>
#include <unistd.h>

#include "host.h"

typedef unsigned char Bytef;
typedef unsigned long uLong;
typedef unsigned long uLongf;

#define Z_OK 0
#define Z_DATA_ERROR (-3)
#define Z_BUF_ERROR (-5)

inline uLong compressBound(uLong size) { return size + size / 8 + 64; }

inline int compress2(Bytef* to, uLongf* capacity, const Bytef* from, uLong size, int level) {
  const size_t compressed = hostDeflate(to, *capacity, from, size, level);
  if (compressed > *capacity) return Z_BUF_ERROR;
  *capacity = compressed;
  return Z_OK;
}

// Only the reader, and formats that Verilator does not choose, call the rest.
typedef struct gzFile_s* gzFile;
extern "C" {
int uncompress(Bytef* to, uLongf* capacity, const Bytef* from, uLong size);
gzFile gzdopen(int fd, const char* mode);
int gzread(gzFile file, void* to, unsigned size);
int gzwrite(gzFile file, const void* from, unsigned size);
int gzclose(gzFile file);
}
