// Runs clocks and the design until something happens that TypeScript waits for.
// ../kernel.ts mirrors the enumerations and the shared memory.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "clock.h"
#include "model.h"
#include "offload.h"

namespace canbench {

// Why run() returned.
enum class Stop : uint32_t {
  Deadline,     // time has reached the deadline; clock edges there have not been evaluated yet
  Edge,         // a bit of the port in `events[0]` has moved; all ports show their values at that moment
  Change,       // the ports in `events` have settled at new values, or an import has run
  BudgetSpent,  // between two instants, so that Node's event loop can run
  Finish,       // $finish; `message` has its place
  Failure,      // `message` says why; the design must not run again
};

enum Watch : uint32_t { WatchChange = 1, WatchEdges = 2 };

// Shared with TypeScript, so that run() needs neither arguments nor a result.
struct Control {
  double now;
  double deadline;
  double edgeTime;  // of the next rising edge that the offloads have not served
  Stop stop;
  int32_t stepBudget;  // instants left before BudgetSpent
  uint32_t hasWrites;
  uint32_t writeRound;  // how often writes have been applied
  uint32_t eventCount;
  uint32_t watchesChanged;
  uint32_t hasPulses;
  uint32_t offload;      // the first of the offloads in use; each run() takes it back to 0
  uint32_t edgesPassed;  // how many edges `edgeTime` has moved on in this run()
};

class Kernel final : private EdgeObserver {
 public:
  Kernel(uint32_t seed, bool randomState, const std::string& wavesPath,
         const std::vector<std::string>& plusargs, HostImports imports = {});

  void addClock(uint32_t port, uint32_t bit, Clock clock);
  // A clock that is high may keep its last falling edge.
  void stopClock(uint32_t port, uint32_t bit, bool keepsFall);
  // The test is about to assert this reset.
  void noteReset(uint32_t port, uint32_t bit, bool activeLow);
  // Before the next writes, the bit leaves its level for one evaluation.
  void pulse(uint32_t port, uint32_t bit);
  // Stages the bits of `mask`, in up to four bytes of a port or a memory. They are applied with
  // the next writes, and a write of the whole port overrides them.
  void deposit(uint32_t port, uint32_t offset, uint32_t word, uint32_t mask);
  Offload& addOffload(uint32_t clockPort, bool maySleep);
  // `pins` has VALID, READY, the data and then the sideband.
  Channel& addChannel(uint32_t offload, uint32_t beatBytes, const std::vector<uint32_t>& pins);
  // `channels` are the offload's: that of the request, of a write's data if any, and of the answer.
  PageCache& addMemoryPort(uint32_t offload, const std::vector<uint32_t>& channels, uint32_t strobe,
                           uint32_t response);
  // Is called when one evaluation has looped for long. Only a build for waves notices.
  void onLongLoop(std::function<void()> callback) { context.onLongLoop = std::move(callback); }
  void run();
  // Runs final blocks, unless the design has failed, and writes the last of the waves.
  void finish();
  // Verilator finds its context through the thread, on which simulations take turns.
  void makeCurrent();

  Control control{};
  // One entry per port.
  std::vector<uint32_t> watches, events;
  // One bit per port: those with a staged value.
  std::vector<uint32_t> written;
  // The values written, each port in whole words, in port order.
  std::vector<uint32_t> staged;
  std::string message;

  const std::vector<PortMemory>& ports() const { return model->ports; }
  bool hasDelays() const { return model->hasDelays; }
  std::vector<double> coverageCounts() const { return model->coverageCounts(); }

 private:
  using Snapshot = std::vector<uint32_t>;  // of all ports, laid out like `staged`

  struct Edge {
    uint32_t port;
    Snapshot ports;
  };

  // From `staged` to a port.
  struct Transfer {
    void* to;
    const uint32_t* from;
    uint32_t bytes;
  };

  struct Deposit {
    uint8_t* address;
    uint8_t bits;
    uint8_t mask;
  };

  // A word of the design's memory that holds watched ports. Verilator keeps ports together, so
  // the fast loop compares a few words however many ports are watched.
  struct WatchedWord {
    const uint8_t* address;
    uint64_t mask;
    uint64_t last;
  };

  template <class Action>
  void guarded(Action action);
  Stop runUntilStop(uint64_t deadline);
  Stop runOffloaded(uint32_t first, uint64_t deadline);
  std::optional<Stop> serveEdges(uint64_t deadline);
  bool serveEdge();
  bool takeWakes();
  Pin pinOf(uint32_t port);
  bool runEveryEdge(uint64_t deadline);
  template <size_t FixedCount>
  bool runRisingEdges(uint64_t deadline);
  void reach(uint64_t deadline);
  void chooseLoop();
  void evaluate();
  void applyWrites();
  void copyStaged();
  void applyPulses();
  void updateWatches();
  void addWatchedWords(const PortMemory& port);
  bool watchedWordsMoved() const;
  void noteEdges() override;
  bool findChanges();
  Stop showEdge();
  void save(Snapshot& snapshot) const;
  void restore(const Snapshot& snapshot);
  void dumpWaves();

  const Kernel** const currentOfThread;  // looked up once, since that is slow in a shared library
  Context context;
  std::unique_ptr<Model> model;
  std::vector<uint32_t> wordOffsets;  // of each port in `staged`
  std::vector<Transfer> writes;       // one per port
  std::vector<Clock> clocks;
  std::vector<Deposit> deposits;
  std::set<std::pair<uint8_t*, uint8_t>> pulses;  // a byte, and the mask of a bit in it
  std::vector<std::unique_ptr<Offload>> offloads;
  std::vector<Offload*> running;  // in this run()
  std::vector<std::pair<uint32_t, Offload*>> wakePorts;  // only that agent listens to the port
  uint32_t wakes = 0;
  bool (Kernel::*runClocks)(uint64_t deadline) = &Kernel::runEveryEdge;
  uint64_t now = 0;
  uint32_t evaluations = 0;
  bool clocksMoved = false;  // or a delay has ended, since the last evaluation
  bool failed = false;
  bool finishReported = false;
  bool tracing = false;
  uint64_t nextDump = 0;

  std::vector<uint32_t> activeWatches, changeWatched;
  std::vector<WatchedWord> watchedWords;
  bool watchedWordsStale = false;
  Snapshot lastSettled, lastLevels;
  std::deque<Edge> edges;
  std::vector<Snapshot> spareSnapshots;
  Snapshot truePorts;  // while the ports show an edge's snapshot
  bool showingEdge = false;
};

}  // namespace canbench
