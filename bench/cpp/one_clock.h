#pragma once
#include "harness.h"

// A clock of 100 MHz. The falling edge's evaluation also settles the inputs: two for each cycle.
struct OneClock : Harness {
  static constexpr uint64_t HalfPeriod = 5000;

  void toRisingEdge() {
    top.clk = 0;
    evalAt(context.time() + HalfPeriod);
  }

  void risingEdge() {
    top.clk = 1;
    evalAt(context.time() + HalfPeriod);
  }
};
