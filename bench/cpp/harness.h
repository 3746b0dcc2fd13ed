// What the C++ harnesses share: the command line, the timing and an AXI4-Lite master.
#pragma once
#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "Vtop.h"

constexpr uint32_t Slices = 20;

inline uint32_t pattern(uint32_t index) { return (index + 1) * 0x9e3779b1u; }

struct Harness {
  VerilatedContext context;
  Vtop top{singleThreaded()};
  uint32_t checksum = 0;

  void fold(uint32_t word) { checksum = checksum * 33 + word; }

  void evalAt(uint64_t picoseconds) {
    context.time(picoseconds);
    top.eval();
  }

 private:
  VerilatedContext* singleThreaded() {
    context.threads(1);
    return &context;
  }
};

// As ../program.ts asks.
inline void awaitTurn() {
  if (!std::getenv("BENCH_TURNS")) return;
  std::printf("turn %d\n", getpid());
  std::fflush(stdout);
  std::getchar();
}

struct Stopwatch {
  double seconds = 0, cpuSeconds = 0;
  uint64_t simulatedTime = 0;

  template <class Work>
  void time(const Harness& harness, Work work) {
    awaitTurn();
    const uint64_t simulatedStart = harness.context.time();
    const std::clock_t cpuStart = std::clock();
    const auto start = std::chrono::steady_clock::now();
    work();
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    cpuSeconds += double(std::clock() - cpuStart) / CLOCKS_PER_SEC;
    simulatedTime += harness.context.time() - simulatedStart;
  }

  void print(uint32_t checksum) const {
    std::printf("{\"seconds\":%.9f,\"cpuSeconds\":%.6f,\"simulatedTime\":%llu,\"checksum\":%u}\n",
                seconds, cpuSeconds, static_cast<unsigned long long>(simulatedTime), checksum);
  }
};

// The arguments are WORKLOAD WARM_UP COUNT. `work` does the units from `first` to before `end`.
template <class Work>
Stopwatch measure(const Harness& harness, char** argv, Work work) {
  const uint32_t warmUp = std::strtoul(argv[2], nullptr, 10);
  const uint64_t count = std::strtoul(argv[3], nullptr, 10);
  work(0, warmUp);
  Stopwatch stopwatch;
  const auto startOf = [&](uint32_t slice) { return uint32_t(warmUp + count * slice / Slices); };
  for (uint32_t slice = 0; slice < Slices; ++slice) {
    stopwatch.time(harness, [&] { work(startOf(slice), startOf(slice + 1)); });
  }
  return stopwatch;
}

// `Bench` has `toRisingEdge()`, which settles the inputs and stops just before the next rising edge
// of the bus clock, and `risingEdge()`, which makes that edge.
template <class Bench>
void axiWrite(Bench& bench, uint32_t address, uint32_t data) {
  auto& top = bench.top;
  top.s_axi_awaddr = address;
  top.s_axi_wdata = data;
  top.s_axi_awvalid = top.s_axi_wvalid = top.s_axi_bready = 1;
  for (bool answered = false; !answered;) {
    bench.toRisingEdge();
    const bool addressTaken = top.s_axi_awready, dataTaken = top.s_axi_wready;
    answered = top.s_axi_bvalid;
    bench.risingEdge();
    if (addressTaken) top.s_axi_awvalid = 0;
    if (dataTaken) top.s_axi_wvalid = 0;
  }
}

template <class Bench>
uint32_t axiRead(Bench& bench, uint32_t address) {
  auto& top = bench.top;
  top.s_axi_araddr = address;
  top.s_axi_arvalid = top.s_axi_rready = 1;
  for (;;) {
    bench.toRisingEdge();
    const bool taken = top.s_axi_arready, answered = top.s_axi_rvalid;
    const uint32_t data = top.s_axi_rdata;
    bench.risingEdge();
    if (taken) top.s_axi_arvalid = 0;
    if (answered) return data;
  }
}
