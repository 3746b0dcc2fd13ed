// The two functions of liblz4 that newer Verilators write waves with. Few machines have its headers
// and Emscripten has none, so this writes the LZ4 block format itself.
#pragma once

#include <cstdint>
#include <cstring>

inline int LZ4_compressBound(int size) { return size + size / 255 + 16; }

// `target` must have room for LZ4_compressBound(size) bytes.
inline int LZ4_compress_default(const char* source, char* target, int size, int) {
  constexpr int shortestMatch = 4, farthestMatch = 0xffff, hashBits = 12;
  // The format wants a block to end in 5 literals, and no match to start in its last 12 bytes.
  const int matchesEnd = size - 5, lastStart = size - 12;
  char* out = target;
  int written = 0;

  const auto wordAt = [source](int at) {
    uint32_t word;
    std::memcpy(&word, source + at, sizeof word);
    return word;
  };
  // Writes what the four bits of a token cannot hold, and returns those four bits.
  const auto putLength = [&out](int length) {
    if (length < 15) return length;
    for (length -= 15; length >= 255; length -= 255) *out++ = '\xff';
    *out++ = static_cast<char>(length);
    return 15;
  };
  const auto putLiterals = [&](int end) {
    char* const token = out++;
    *token = static_cast<char>(putLength(end - written) << 4);
    if (end > written) std::memcpy(out, source + written, end - written);
    out += end - written;
    return token;
  };

  int lastSeen[1 << hashBits] = {};
  for (int at = 1; at <= lastStart;) {
    int& slot = lastSeen[wordAt(at) * 2654435761U >> (32 - hashBits)];
    const int distance = at - slot;
    slot = at;
    if (distance > farthestMatch || wordAt(at - distance) != wordAt(at)) {
      ++at;
      continue;
    }
    int end = at + shortestMatch;
    while (end < matchesEnd && source[end] == source[end - distance]) ++end;
    char* const token = putLiterals(at);
    *out++ = static_cast<char>(distance);
    *out++ = static_cast<char>(distance >> 8);
    *token |= putLength(end - at - shortestMatch);
    written = at = end;
  }
  putLiterals(size);
  return static_cast<int>(out - target);
}
