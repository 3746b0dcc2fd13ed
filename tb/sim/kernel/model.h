// What the kernel and a Verilated design know of each other.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "verilated.h"

namespace canbench {

constexpr uint64_t Never = UINT64_MAX;

// A port, an element of one, or an internal signal: one of the slots of ../signals/slots.ts.
struct PortMemory {
  void* data;
  uint32_t bytes;   // 0 for a memory, which is too large to stage, watch or save
  uint32_t extent;  // what TypeScript may read from `data` on
  bool isInput;     // starts at 0
  // The design's copy of the last level, if rising edges are all that it takes from the port.
  uint8_t* seenLevel;
};

// A byte of a port on which a task waits for an edge.
struct EdgeWatch {
  const uint8_t* level;
  uint8_t* lastLevel;
  uint32_t port;
};

class EdgeObserver {
 public:
  virtual void noteEdges() = 0;

 protected:
  ~EdgeObserver() = default;
};

// The DPI imports that a simulation has in TypeScript. ../dpi.ts describes the texts.
struct HostImports {
  std::string isGiven;  // '1' or '0' for each import of the design
  std::function<std::string(uint32_t index, double time, const std::string& arguments)> call;
  std::string answer;
  bool wasCalled = false;  // since the kernel last returned for that reason
};

// One simulation's share of what Verilator otherwise keeps per process or per thread.
struct Context final : VerilatedContext {
  // Verilator leaves the files that the RTL has not closed to the end of the process.
  ~Context() {
    for (FILE* file : m_fdps) {
      if (file) std::fclose(file);
    }
  }

  // Inline, since it runs twice per instant and seldom finds one.
  void lookForEdges() const {
    for (const EdgeWatch& watch : edgeWatches) {
      if (VL_UNLIKELY(*watch.level != *watch.lastLevel)) return edgeObserver->noteEdges();
    }
  }

  std::vector<EdgeWatch> edgeWatches;
  EdgeObserver* edgeObserver = nullptr;
  bool interrupt = false;     // the kernel must leave its fast loop
  std::string finishedAt;     // "file:line" of the first $finish
  std::string assertionText;  // printed by $error or an assertion just before it stops
  HostImports imports;
  uint64_t seed = 0;
  uint64_t randomState = 0;
  const char* seededInstance = nullptr;
  const char* seededVariable = nullptr;
  // Only a build for waves keeps these, for the present evaluation.
  int64_t loopStartMs = 0;
  std::function<void()> onLongLoop;
};

// Thrown through the design by $stop, $error, $fatal, assertions and loops that do not settle.
struct DesignFailure {
  std::string message;
};

class Model {
 public:
  virtual ~Model() = default;
  virtual void eval() = 0;
  // Leaves out start-up and housekeeping, which the next eval() sees to.
  virtual void evalOnly() = 0;
  // Quicker still, when only ports with a `seenLevel` have moved.
  virtual void evalRisingEdges() = 0;
  // When the first `#` delay ends.
  virtual uint64_t nextDelayEnd() = 0;
  virtual void runFinalBlocks() = 0;
  // False if the design was built without waves.
  virtual bool openWaves(const char* path) = 0;
  virtual void dumpWaves(uint64_t time) = 0;
  // One count per item; none if the design was built without coverage.
  virtual std::vector<double> coverageCounts() const = 0;
  // Coverage counts from when the first reset has reached every clock domain.
  virtual void noteClock(const uint8_t* pin, uint8_t mask, bool isRunning) {}
  virtual void noteReset(const uint8_t* pin, uint8_t mask, bool activeLow) {}

  std::vector<PortMemory> ports;
  bool hasDelays = false;
};

// Defined by each design's build, through model_of.h.
std::unique_ptr<Model> createModel(Context& context);

// Throws what a process with delays has failed with, and forgets it.
void raiseHeldFailure();

// The rounds of loops in the present evaluation. Verilator's own loops count too, dozens of times
// in a cycle, so this is not in the Context, which takes two calls to find.
#ifdef __wasm__
inline uint64_t loopRounds = 0;  // each thread has its own instance of the module
#else
inline thread_local uint64_t loopRounds = 0;
#endif
constexpr uint64_t RoundsPerLookAtClock = 1024;
// Calls the Context's `onLongLoop` if it is time to.
void timeLoop();

// The build adds calls of the next three functions to Verilator's output.

// Runs before each round of flip-flops, when a clock that the RTL derives has moved and what it
// clocks has not.
inline void beforeFlipFlops(VerilatedContext* context) {
  static_cast<Context*>(context)->lookForEdges();
}

// Runs in each round of an RTL loop, in a build for waves. ../on-exit.ts says why.
inline void countLoopRound() {
  if (VL_UNLIKELY(++loopRounds % RoundsPerLookAtClock == 0)) timeLoop();
}

// Draws a variable's start value from its name, so that a build with waves, which keeps more
// variables, starts in the same state.
void seedVariable(const char* instance, const char* variable);

}  // namespace canbench
