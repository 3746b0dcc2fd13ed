// The compressor of LZ4 blocks that newer Verilators expect of the system. Neither Emscripten nor
// Node has one. It is greedy, with one candidate for each hash of four bytes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

inline int LZ4_compressBound(int size) { return size + size / 255 + 16; }

inline int LZ4_compress_default(const char* from, char* to, int size, int capacity) {
  // The format wants no match to start in the last 12 bytes, nor to reach into the last 5.
  constexpr int minMatch = 4, matchMargin = 12, lastLiterals = 5, maxDistance = 65535;
  constexpr int hashBits = 12;
  if (capacity < LZ4_compressBound(size)) return 0;

  char* out = to;
  int written = 0;  // bytes of the input
  const auto putLongLength = [&](int length) {
    if (length < 15) return;
    for (length -= 15; length >= 255; length -= 255) *out++ = '\xff';
    *out++ = length;
  };
  const auto putLiterals = [&](int end, int matchCode) {
    *out++ = std::min(end - written, 15) << 4 | std::min(matchCode, 15);
    putLongLength(end - written);
    out = std::copy(from + written, from + end, out);
  };

  int latest[1 << hashBits] = {};
  for (int at = 1; at + matchMargin <= size;) {
    uint32_t word;
    std::memcpy(&word, from + at, minMatch);
    int& slot = latest[word * 2654435761u >> (32 - hashBits)];
    const int distance = at - slot;
    slot = at;
    if (distance > maxDistance || std::memcmp(from + at - distance, &word, minMatch) != 0) {
      ++at;
      continue;
    }
    int end = at + minMatch;
    while (end < size - lastLiterals && from[end] == from[end - distance]) ++end;
    putLiterals(at, end - at - minMatch);
    *out++ = distance;
    *out++ = distance >> 8;
    putLongLength(end - at - minMatch);
    written = at = end;
  }
  putLiterals(size, 0);
  return out - to;
}
