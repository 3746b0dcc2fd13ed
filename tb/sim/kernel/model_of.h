// Wraps the class that Verilator generates. Only a design's own build includes this.
#pragma once

#include "model.h"

#if VM_TRACE
#include <chrono>

#include "verilated_fst_c.h"
#endif
#if VM_COVERAGE
#include "coverage.h"
#endif

void Vtop___024root___eval(Vtop___024root* root);
// The build writes this one; see fast-clocks.ts.
void canbench_eval_rising_edges(Vtop___024root* root);

namespace canbench {

template <class Top>
class ModelOf final : public Model {
 public:
  explicit ModelOf(Context& context) : top{&context, "TOP"} {
#if VM_COVERAGE
    describeCoverage(coverage, *top.rootp->vlSymsp);
#endif
  }

  template <class Port>
  void addPort(Port& port, bool isInput, uint8_t* seenLevel = nullptr) {
    ports.push_back({&port, sizeof port, sizeof port, isInput, seenLevel});
  }

  template <class Array>
  void addMemory(Array& memory) {
    ports.push_back({&memory, 0, sizeof memory, false, nullptr});
  }

  void eval() override {
#if VM_TRACE
    loopRounds = 0;
#endif
    top.eval();
    if (hasDelays) raiseHeldFailure();
    sampleCoverage();
  }
#if !VM_TRACE && !CANBENCH_PLAIN
  void evalOnly() override {
    Vtop___024root___eval(top.rootp);
    sampleCoverage();
  }
  void evalRisingEdges() override { canbench_eval_rising_edges(top.rootp); }
#else
  void evalOnly() override { eval(); }
  void evalRisingEdges() override { eval(); }
#endif
  uint64_t nextDelayEnd() override { return top.eventsPending() ? top.nextTimeSlot() : Never; }
  void runFinalBlocks() override { top.final(); }

#if VM_TRACE
  bool openWaves(const char* path) override {
    top.trace(&waves, 99);
    waves.open(path);
    return waves.isOpen();
  }
  void dumpWaves(uint64_t time) override {
    waves.dump(time);
    if (++dumps % DumpsPerLookAtClock != 0 || WallClock::now() < blockStart + BlockTime) return;
    waves.flush();
    blockStart = WallClock::now();
  }
#else
  bool openWaves(const char*) override { return false; }
  void dumpWaves(uint64_t) override {}
#endif

#if VM_COVERAGE
  void sampleCoverage() { coverage.sample(top.contextp()->time()); }
  std::vector<double> coverageCounts() const override { return coverage.report(); }
  void noteClock(const uint8_t* pin, uint8_t mask, bool isRunning) override {
    if (isRunning) coverage.firstReset.startClock(pin, mask);
    else coverage.firstReset.stopClock(pin, mask);
  }
  void noteReset(const uint8_t* pin, uint8_t mask, bool activeLow) override {
    coverage.firstReset.join({pin, activeLow, mask}, top.contextp()->time());
  }
#else
  void sampleCoverage() {}
  std::vector<double> coverageCounts() const override { return {}; }
#endif

  Top top;

 private:
#if VM_COVERAGE
  Coverage coverage;
#endif
#if VM_TRACE
  // Left alone, the writer gathers 128 MB and then compresses for seconds, deaf to Ctrl-C.
  using WallClock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds BlockTime{300};
  static constexpr unsigned DumpsPerLookAtClock = 256;
  WallClock::time_point blockStart = WallClock::now();
  unsigned dumps = 0;
  VerilatedFstC waves;  // after `top`, so that it is closed first
#endif
};

}  // namespace canbench
