// A clock of 100 MHz on the port `clk`, or on the one that CLOCK names. Inputs are written by set().
#pragma once
#include "harness.h"

#ifndef CLOCK
#define CLOCK clk
#endif

struct OneClock : Harness {
  static constexpr uint64_t HalfPeriod = 5000;
  static constexpr bool SkipsFalls = SEEN(CLOCK) != nullptr;

  // After this, the outputs are those that the next rising edge samples.
  void toRisingEdge() {
    if (SkipsFalls) return settle();
    advanceTo(context.time() + HalfPeriod);
    top.CLOCK = 0;
    eval();
  }

  void risingEdge() {
    advanceTo(context.time() + (SkipsFalls ? 2 : 1) * HalfPeriod);
    if (SkipsFalls) {
      rise(top.CLOCK, SEEN(CLOCK));
      evalRisingEdges();
    } else {
      top.CLOCK = 1;
      eval();
    }
  }

  // Both, for a caller that reads no output which follows an input within the cycle. It can save an
  // evaluation.
  void cycle() {
    if (!SkipsFalls) toRisingEdge();
    risingEdge();
  }

  // Verilator takes the level at the first evaluation for the last one, and so sees no edge in it.
  OneClock() { eval(); }
};
