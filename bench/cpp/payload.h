// The bytes that the workloads "stream" and "bursts" send, and the checksum of those that return.
#pragma once
#include <array>
#include <cstring>

#include "harness.h"

// The words from pattern(index % 1021) on.
inline const uint8_t* payload(uint32_t index) {
  static const auto words = [] {
    std::array<uint32_t, 2048> all;
    for (uint32_t at = 0; at < all.size(); ++at) all[at] = pattern(at);
    return all;
  }();
  return reinterpret_cast<const uint8_t*>(&words[index % 1021]);
}

template <class Word>
Word wordAt(const uint8_t* bytes) {
  Word word;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

inline uint32_t foldBytes(uint32_t checksum, const uint8_t* bytes, size_t length) {
  for (size_t at = 0; at < length; at += 4) checksum = checksum * 33 + wordAt<uint32_t>(bytes + at);
  return checksum;
}
