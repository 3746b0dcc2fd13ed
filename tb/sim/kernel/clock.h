// A clock's edges. ../clocks/clock-grid.ts works out the same times.
#pragma once

#include <cstdint>

#include "model.h"

namespace canbench {

// Ideal edges lie `whole + remainder / denominator` picoseconds apart.
struct Clock {
  uint64_t ideal;  // the next edge, were it not for duty cycle and jitter
  uint64_t whole;
  uint64_t remainder;
  uint64_t denominator;
  uint64_t error;
  uint32_t edge;  // the low bits of the next edge's number; even ones rise
  int64_t fallShift;
  uint32_t jitter;
  uint32_t seed;

  uint32_t port = 0;
  uint8_t* pin = nullptr;
  uint8_t mask = 1;  // the pin may be one bit of a vector
  uint8_t* seenLevel = nullptr;
  uint64_t next = 0;
  bool isStopping = false;

  bool isHigh() const { return edge & 1; }
  bool isPlain() const { return fallShift == 0 && jitter == 0 && !isStopping; }

  void advance() {
    error += remainder;
    const bool carries = error >= denominator;
    error -= carries ? denominator : 0;
    ideal += whole + carries;
    ++edge;
  }

  void retreat() {
    const bool borrows = error < remainder;
    error += (borrows ? denominator : 0) - remainder;
    ideal -= whole + borrows;
    --edge;
  }

  void schedule() {
    next = ideal + (isHigh() ? fallShift : 0);
    if (VL_UNLIKELY(jitter != 0)) next += scrambled(edge ^ seed) % (2 * jitter + 1) - uint64_t{jitter};
  }

  // This clock as it will be just before its next rising edge.
  Clock beforeRise() const {
    Clock ahead = *this;
    if (isHigh()) {
      ahead.advance();
      ahead.schedule();
    }
    return ahead;
  }

  void toggle() {
    *pin = isHigh() ? *pin & ~mask : *pin | mask;
    advance();
    schedule();
    if (VL_UNLIKELY(isStopping)) next = Never;
  }

 private:
  static uint32_t scrambled(uint32_t bits) {
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    return bits ^ (bits >> 16);
  }
};

}  // namespace canbench
