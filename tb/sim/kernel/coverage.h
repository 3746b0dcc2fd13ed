// Counts toggles, states and arcs from a design's settled values, beside Verilator's own counters
// of lines and branches. Only a build for coverage includes this.
#pragma once

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "model.h"

namespace canbench {

struct Reset {
  const uint8_t* signal;  // null if there is none
  bool activeLow;

  bool isAsserted() const { return signal && (*signal != 0) != activeLow; }
};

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
    for (const auto& [address, width] : signals) {
      for (uint32_t byte = 0; byte * 8 < width; ++byte) indices[chunkOf(address + byte)] = 0;
    }
    for (auto& [address, index] : indices) {
      index = chunks.size();
      chunks.push_back(Chunk{read(address), Bytes{}, Bytes{}, address});
    }
  }

  // Verilator keeps signals side by side, so this takes them 16 bytes at a time.
  void sample() {
    for (Chunk& chunk : chunks) {
      const Bytes now = read(chunk.address), last = chunk.last;
      chunk.rose |= now & ~last;
      chunk.fell |= last & ~now;
      chunk.last = now;
    }
  }

  // One count per bit: 1 if it has both risen and fallen.
  void report(std::vector<double>& counts) const {
    for (const auto& [address, width] : signals) {
      for (uint32_t bit = 0; bit < width; ++bit) {
        counts.push_back(chunks.empty() ? 0 : toggledAt(address + bit / 8) >> (bit % 8) & 1);
      }
    }
  }

 private:
  typedef uint8_t Bytes __attribute__((vector_size(16), may_alias));

  struct Chunk {
    Bytes last, rose, fell;
    uintptr_t address;
  };

  static uintptr_t chunkOf(uintptr_t address) { return address - address % sizeof(Bytes); }
  static Bytes read(uintptr_t address) { return *reinterpret_cast<const Bytes*>(address); }

  uint8_t toggledAt(uintptr_t address) const {
    const Chunk& chunk = chunks[indices.at(chunkOf(address))];
    return (chunk.rose & chunk.fell)[address % sizeof(Bytes)];
  }

  std::vector<std::pair<uintptr_t, uint32_t>> signals;  // address and width
  std::map<uintptr_t, size_t> indices;                  // of each chunk's address in `chunks`
  std::vector<Chunk> chunks;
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

struct Coverage {
  void sample(uint64_t time) {
    for (StateMachine& machine : machines) machine.sample();
    if (VL_LIKELY(countsToggles)) return toggles.sample();
    // What moves before the first reset has ended comes from the random start. A release at time 0
    // only serves to give the reset an edge.
    const bool wasReset = std::exchange(inReset, reset.isAsserted());
    countsToggles = !reset.signal || (wasReset && !inReset && time > 0);
    if (countsToggles) toggles.start();
  }

  // In the order of the items that the build lists.
  std::vector<double> report() const {
    std::vector<double> counts;
    for (const auto& block : blocks) {
      counts.push_back(0);
      for (const uint64_t* counter : block) counts.back() += *counter;
    }
    toggles.report(counts);
    for (const StateMachine& machine : machines) machine.report(counts);
    return counts;
  }

  const uint64_t* counters = nullptr;                // those that Verilator's instances share
  std::vector<std::vector<const uint64_t*>> blocks;  // the counters of each line or branch
  Toggles toggles;
  std::vector<StateMachine> machines;
  Reset reset{};
  bool inReset = false;
  bool countsToggles = false;
};

// Defined by each design's build.
void describeCoverage(Coverage& coverage, Vtop__Syms& symbols);

}  // namespace canbench
