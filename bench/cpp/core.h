// The workloads "clocks" and "loopback".
#pragma once
#include <algorithm>

#include "../../include/canfd_regs.h"
#include "harness.h"

// can_clk at 40 MHz, can_clk_x2 at 80 MHz and the bus clock at 50 MHz. The design is evaluated once
// for each instant that has an edge, which in the tuned harness has to be a rising one.
class Core : public Harness {
 public:
  // `setUp` has pairs of an address and a value, and ends with a null pointer.
  explicit Core(char** setUp) {
    top.can_phy_rx = 1;
    top.can_clk = top.can_clk_x2 = top.s_axi_aclk = 1;
    eval();
    run(8 * CanPeriod);
    set(top.s_axi_aresetn, 1);
    run(8 * CanPeriod);
    for (; *setUp; setUp += 2) {
      axiWrite(*this, std::strtoul(setUp[0], nullptr, 10), std::strtoul(setUp[1], nullptr, 10));
    }
    run(JoinTime);
  }

  Stopwatch clocks(char** argv) {
    const uint32_t before = timestamp();
    const Stopwatch stopwatch = measure(*this, argv, [&](uint32_t first, uint32_t end) {
      run((end - first) * CanPeriod);
    });
    checksum = (timestamp() - before) & 0xffff;
    return stopwatch;
  }

  Stopwatch loopback(char** argv) {
    return measure(*this, argv, [&](uint32_t first, uint32_t end) {
      for (uint32_t index = first; index < end; ++index) loopFrame(index);
    });
  }

  void toRisingEdge() {
    while ((!Tuned && top.s_axi_aclk) || nextCanEdge < nextBusEdge) step();
    settle();
  }

  void risingEdge() { step(); }

 private:
  static_assert(!Tuned || (SEEN(can_clk) && SEEN(can_clk_x2) && SEEN(s_axi_aclk)),
                "the core uses a falling edge");
  static constexpr uint64_t CanPeriod = 25000, BusPeriod = 20000, JoinTime = 20000000;
  static constexpr uint64_t CanStep = CanPeriod / (Tuned ? 2 : 4);
  static constexpr uint64_t BusStep = BusPeriod / (Tuned ? 1 : 2);
  static constexpr uint32_t Fd64Bytes = 0xfc000000;
  uint64_t nextCanEdge = CanStep, nextBusEdge = BusStep;
  bool isCanRiseNext = false;

  void step() {
    const uint64_t now = std::min(nextCanEdge, nextBusEdge);
    advanceTo(now);
    if (now == nextCanEdge) {
      nextCanEdge += CanStep;
      if (Tuned) {
        rise(top.can_clk_x2, SEEN(can_clk_x2));
        if (isCanRiseNext) rise(top.can_clk, SEEN(can_clk));
        isCanRiseNext = !isCanRiseNext;
      } else {
        top.can_clk_x2 ^= 1;
        top.can_clk ^= top.can_clk_x2;
      }
    }
    if (now == nextBusEdge) {
      nextBusEdge += BusStep;
      if (Tuned) rise(top.s_axi_aclk, SEEN(s_axi_aclk));
      else top.s_axi_aclk ^= 1;
    }
    evalRisingEdges();
  }

  void run(uint64_t duration) {
    for (const uint64_t end = context.time() + duration; context.time() < end;) step();
  }

  uint32_t timestamp() { return axiRead(*this, CANFD_TSR_OFFSET) >> 16; }

  void loopFrame(uint32_t index) {
    const uint32_t buffer = CANFD_TX_BUFFER_OFFSET(index % 2);
    axiWrite(*this, buffer, (index % 2048) << 21);
    axiWrite(*this, buffer + 4, Fd64Bytes);
    for (uint32_t word = 0; word < 16; ++word) {
      axiWrite(*this, buffer + 8 + 4 * word, pattern(16 * index + word));
    }
    axiWrite(*this, CANFD_TRR_OFFSET, 1 << index % 2);
    while (!top.ip2bus_intrevent) step();
    axiWrite(*this, CANFD_ICR_OFFSET, CANFD_ICR_CRXOK_MASK);
    const uint32_t slot = CANFD_RX_FIFO_0_OFFSET(axiRead(*this, CANFD_FSR_OFFSET) & CANFD_FSR_RI_MASK);
    fold(axiRead(*this, slot));
    fold(axiRead(*this, slot + 4) >> 16);
    for (uint32_t word = 0; word < 16; ++word) fold(axiRead(*this, slot + 8 + 4 * word));
    axiWrite(*this, CANFD_FSR_OFFSET, CANFD_FSR_IRI_MASK);
  }
};
