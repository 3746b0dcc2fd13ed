// Counts toggles, states and arcs from a design's settled values, beside Verilator's own counters
// of lines, branches and cover statements. Only a build for coverage includes this.
#pragma once

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "first_reset.h"
#include "model.h"

namespace canbench {

class Toggles {
 public:
  template <class Element, size_t Count>
  void add(const VlUnpacked<Element, Count>& array, uint32_t width) {
    for (size_t i = 0; i < Count; ++i) add(array[i], width);
  }

  template <class Signal>
  void add(const Signal& signal, uint32_t width) {
    signals.push_back({reinterpret_cast<uintptr_t>(&signal), width});
  }

  // Takes the present values as the first.
  void start() {
    std::map<uintptr_t, Chunk> all;
    for (const auto& [address, width] : signals) {
      for (uint32_t bit = 0; bit < width; bit += 8) {
        const uintptr_t byte = address + bit / 8;
        byteOf(all[chunkOf(byte)].open, byte) |= (1U << std::min(width - bit, 8U)) - 1;
      }
    }
    for (const auto& [address, chunk] : all) {
      chunks.push_back(Chunk{read(address), chunk.open, Bits{}, address});
    }
    isStarted = true;
  }

  bool hasStarted() const { return isStarted; }

  void discard() {
    chunks.clear();
    isStarted = false;
  }

  // Only the first two changes of a bit matter, so nearly all samples find nothing to note.
  void sample() {
    if (CANBENCH_PLAIN || VL_UNLIKELY(hasOpenBitChanged())) noteChanges();
  }

  // One count per bit: 1 if it has both risen and fallen.
  void report(std::vector<double>& counts) const {
    for (const auto& [address, width] : signals) {
      for (uint32_t bit = 0; bit < width; ++bit) {
        counts.push_back(isStarted && !(openAt(address + bit / 8) >> (bit % 8) & 1));
      }
    }
  }

 private:
  // Verilator keeps signals side by side, so they are taken 16 bytes at a time.
  typedef uint64_t Bits __attribute__((vector_size(16), may_alias));

  struct Chunk {
    Bits last;
    Bits open;        // the bits of signals that have not yet changed twice
    Bits hasChanged;  // of the open bits, those that have changed once
    uintptr_t address;
  };

  static uintptr_t chunkOf(uintptr_t address) { return address - address % sizeof(Bits); }
  static Bits read(uintptr_t address) { return *reinterpret_cast<const Bits*>(address); }
  static bool hasAny(Bits bits) { return (bits[0] | bits[1]) != 0; }

  static uint8_t& byteOf(Bits& bits, uintptr_t address) {
    return reinterpret_cast<uint8_t*>(&bits)[address % sizeof(Bits)];
  }

  bool hasOpenBitChanged() const {
    Bits changed{};
    for (const Chunk& chunk : chunks) changed |= (read(chunk.address) ^ chunk.last) & chunk.open;
    return hasAny(changed);
  }

  void noteChanges() {
    for (Chunk& chunk : chunks) {
      const Bits changed = read(chunk.address) ^ chunk.last;
      chunk.last ^= changed;
      chunk.open &= ~(changed & chunk.hasChanged);
      chunk.hasChanged |= changed;
    }
    const auto isDone = [](const Chunk& chunk) { return !hasAny(chunk.open); };
    chunks.erase(std::remove_if(chunks.begin(), chunks.end(), isDone), chunks.end());
  }

  uint8_t openAt(uintptr_t address) const {
    const auto isBelow = [address](const Chunk& chunk) { return chunk.address < chunkOf(address); };
    const auto chunk = std::partition_point(chunks.begin(), chunks.end(), isBelow);
    if (chunk == chunks.end() || chunk->address != chunkOf(address)) return 0;
    Bits open = chunk->open;
    return byteOf(open, address);
  }

  std::vector<std::pair<uintptr_t, uint32_t>> signals;  // address and width
  std::vector<Chunk> chunks;                            // those with open bits, by address
  bool isStarted = false;
};

class StateMachine {
 public:
  struct State {
    const char* name;
    uint64_t value;
    uint64_t entries = 0;
  };

  struct Arc {
    size_t from, to;  // indices of states
    uint64_t count = 0;
  };

  // The first state is that of the reset.
  template <class Register>
  StateMachine(const char* name, const Register& state, Reset reset, std::vector<State> states,
               std::vector<Arc> arcs)
      : name{name},
        address{&state},
        read{[](const void* at) -> uint64_t { return *static_cast<const Register*>(at); }},
        reset{reset},
        states{std::move(states)},
        arcs{std::move(arcs)} {}

  void sample() {
    const uint64_t value = read(address);
    // A synchronous reset still acts at the edge that releases it.
    const bool wasReset = std::exchange(inReset, reset.isAsserted());
    if (value == states[0].value && (inReset || wasReset)) {
      if (current != 0) ++states[0].entries;
      current = 0;
    } else if (current != unknown && value != states[current].value) {
      moveTo(value);
    }
  }

  void report(std::vector<double>& counts) const {
    for (const State& state : states) counts.push_back(state.entries);
    for (const Arc& arc : arcs) counts.push_back(arc.count);
  }

 private:
  static constexpr size_t unknown = SIZE_MAX;  // before the first reset

  void moveTo(uint64_t value) {
    const auto state = std::find_if(states.begin(), states.end(),
                                    [value](const State& s) { return s.value == value; });
    if (state == states.end()) fail(std::to_string(value) + ", which is not a declared state");
    const size_t next = state - states.begin();
    const auto arc = std::find_if(arcs.begin(), arcs.end(),
                                  [&](const Arc& a) { return a.from == current && a.to == next; });
    if (arc == arcs.end()) fail(std::string{state->name} + ", which is not a declared arc");
    ++arc->count;
    ++state->entries;
    current = next;
  }

  [[noreturn]] void fail(const std::string& where) const {
    throw DesignFailure{std::string{name} + " went from " + states[current].name + " to " + where};
  }

  const char* name;
  const void* address;
  uint64_t (*read)(const void*);
  Reset reset;
  std::vector<State> states;
  std::vector<Arc> arcs;
  size_t current = unknown;
  bool inReset = false;
};

// A line, a branch or a cover statement.
struct Block {
  std::vector<const uint64_t*> counters;
  // The start state has no say in whether these two kinds run, so they count from power-up.
  bool isStartUp = false;
  std::vector<const uint8_t*> causes;  // the inputs that alone make it run, if one is the reset

  uint64_t count() const {
    uint64_t sum = 0;
    for (const uint64_t* counter : counters) sum += *counter;
    return sum;
  }
};

struct Coverage {
  void sample(uint64_t time) {
    for (StateMachine& machine : machines) machine.sample();
    if (VL_UNLIKELY(firstReset.isPending())) {
      toggles.discard();
      Counts counts;
      for (const Block& block : blocks) counts.push_back(block.count());
      firstReset.sample(time, counts);
      if (firstReset.isPending()) return;
    }
    if (VL_LIKELY(toggles.hasStarted())) toggles.sample();
    else toggles.start();
  }

  // In the order of the items that the build lists.
  std::vector<double> report() const {
    if (firstReset.isPending()) {
      VL_PRINTF("%%Warning: this simulation adds no coverage: it ended before its first reset had "
                "been released and every running clock had risen three times\n");
    }
    std::vector<double> counts;
    for (const Block& block : blocks) {
      const bool isWhole = block.isStartUp || firstReset.isAmong(block.causes);
      counts.push_back(isWhole ? block.count() : firstReset.since(counts.size(), block.count()));
    }
    toggles.report(counts);
    for (const StateMachine& machine : machines) machine.report(counts);
    return counts;
  }

  const uint64_t* counters = nullptr;  // those that Verilator's instances share
  std::vector<Block> blocks;
  Toggles toggles;
  std::vector<StateMachine> machines;
  FirstReset firstReset;
};

// Defined by each design's build.
void describeCoverage(Coverage& coverage, Vtop__Syms& symbols);

}  // namespace canbench
