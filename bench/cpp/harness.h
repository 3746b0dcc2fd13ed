// What the C++ harnesses share: the model, the command line, the timing and an AXI4-Lite master.
#pragma once
#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "Vtop.h"
#include "Vtop___024root.h"
#if VM_TRACE
#include "verilated_fst_c.h"
#endif

constexpr uint32_t Slices = 20;

inline uint32_t pattern(uint32_t index) { return (index + 1) * 0x9e3779b1u; }

// Each harness is built twice. The plain one uses only Verilator's API, and evaluates every edge.
constexpr bool Tuned = TUNED;

// Where the design keeps the last level of an input, if rising edges are all that it takes from it.
// It is null for any other input of one bit, with waves, and in the plain harness.
using SeenLevel = CData Vtop___024root::*;
#if TUNED
namespace seen {
#define SEEN_LEVEL(port, level) constexpr SeenLevel port = level;
#include "seen_levels.inc"
}  // namespace seen
#define SEEN(port) seen::port
#else
#define SEEN(port) SeenLevel{}
#endif

struct Harness {
  VerilatedContext context;
  Vtop top{configured()};
  uint32_t checksum = 0;

  void fold(uint32_t word) { checksum = checksum * 33 + word; }

  // Writes an input, and notes whether the logic behind the inputs has to run.
  template <class Input, class Value>
  void set(Input& input, const Value& value) {
    if (Tuned || VM_TRACE) hasWrites |= input != Input(value);
    input = Input(value);
  }

  // The tuned harness calls the design directly, once Verilator's API has started it.
  void eval() {
    hasWrites = false;
#if TUNED && !VM_TRACE
    if (VL_LIKELY(hasStarted)) return Vtop___024root___eval(top.rootp);
    hasStarted = true;
#endif
    top.eval();
  }

  // Brings the outputs up to date with the inputs.
  void settle() {
    if (hasWrites) eval();
  }

  // Makes a rising edge without the falling one before it: the design is told that the pin was low.
  void rise(CData& pin, SeenLevel level) {
    pin = 1;
    top.rootp->*level = 0;
  }

  // Evaluates what rise() has done.
  void evalRisingEdges() {
#if TUNED
    if (!hasWrites) return canbench_eval_rising_edges(top.rootp);
#endif
    eval();
  }

#if VM_TRACE
  void openWaves(const char* path) {
    top.trace(&waves, 99);
    waves.open(path);
  }

  VerilatedFstC waves;
#endif

  // Writes the waves of the instant that ends.
  void advanceTo(uint64_t picoseconds) {
#if VM_TRACE
    settle();
    if (waves.isOpen()) waves.dump(context.time());
#endif
    context.time(picoseconds);
  }

 private:
  bool hasWrites = true, hasStarted = false;

  VerilatedContext* configured() {
    context.threads(1);
#if VM_TRACE
    context.traceEverOn(true);
#endif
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
  bench.set(top.s_axi_awaddr, address);
  bench.set(top.s_axi_wdata, data);
  bench.set(top.s_axi_awvalid, 1);
  bench.set(top.s_axi_wvalid, 1);
  bench.set(top.s_axi_bready, 1);
  for (bool answered = false; !answered;) {
    bench.toRisingEdge();
    const bool addressTaken = top.s_axi_awready, dataTaken = top.s_axi_wready;
    answered = top.s_axi_bvalid;
    bench.risingEdge();
    if (addressTaken) bench.set(top.s_axi_awvalid, 0);
    if (dataTaken) bench.set(top.s_axi_wvalid, 0);
  }
}

template <class Bench>
uint32_t axiRead(Bench& bench, uint32_t address) {
  auto& top = bench.top;
  bench.set(top.s_axi_araddr, address);
  bench.set(top.s_axi_arvalid, 1);
  bench.set(top.s_axi_rready, 1);
  for (;;) {
    bench.toRisingEdge();
    const bool taken = top.s_axi_arready, answered = top.s_axi_rvalid;
    const uint32_t data = top.s_axi_rdata;
    bench.risingEdge();
    if (taken) bench.set(top.s_axi_arvalid, 0);
    if (answered) return data;
  }
}
