// Wraps the class that Verilator generates. Only a design's own build includes this.
#pragma once

#include "model.h"

#if VM_TRACE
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
    top.eval();
    sampleCoverage();
  }
#if !VM_TRACE
  void evalOnly() override {
    Vtop___024root___eval(top.rootp);
    sampleCoverage();
  }
#else
  void evalOnly() override { eval(); }
#endif
  void evalRisingEdges() override { canbench_eval_rising_edges(top.rootp); }
  uint64_t nextDelayEnd() override { return top.eventsPending() ? top.nextTimeSlot() : Never; }
  void runFinalBlocks() override { top.final(); }

#if VM_TRACE
  bool openWaves(const char* path) override {
    top.trace(&waves, 99);
    waves.open(path);
    return waves.isOpen();
  }
  void dumpWaves(uint64_t time) override { waves.dump(time); }
#else
  bool openWaves(const char*) override { return false; }
  void dumpWaves(uint64_t) override {}
#endif

#if VM_COVERAGE
  void sampleCoverage() { coverage.sample(top.contextp()->time()); }
  std::vector<double> coverageCounts() const override { return coverage.report(); }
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
  VerilatedFstC waves;  // after `top`, so that it is closed first
#endif
};

}  // namespace canbench
