// The workload "random-traffic": it replays recorded clocks and input writes, with no scoreboard.
#pragma once
#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <vector>

#include "harness.h"

struct Port {
  void* data;
  size_t bytes;
  bool isOutput;
};

struct Clock {
  uint8_t* pin;
  SeenLevel seenLevel;
  uint64_t next, whole, remainder, denominator, error;
};

struct Write {
  uint64_t time;
  uint32_t step, port, value;
};

struct Stimulus {
  std::array<Clock, 3> clocks;
  std::vector<Write> writes;  // ends with one that is never reached
  uint64_t endTime;
};

inline Stimulus readStimulus(const char* path, Vtop& top, const std::vector<Port>& ports) {
  std::ifstream file(path);
  Stimulus stimulus;
  size_t clocks, writes, port;
  file >> stimulus.endTime >> clocks >> writes;
  if (clocks != stimulus.clocks.size()) std::abort();
  stimulus.writes.resize(writes);
  for (Clock& clock : stimulus.clocks) {
    file >> port >> clock.next >> clock.whole >> clock.remainder >> clock.denominator >> clock.error;
    clock.pin = static_cast<uint8_t*>(ports.at(port).data);
    clock.seenLevel = clock.pin == &top.can_clk      ? SEEN(can_clk)
                      : clock.pin == &top.can_clk_x2 ? SEEN(can_clk_x2)
                                                     : SEEN(s_axi_aclk);
  }
  for (Write& write : stimulus.writes) file >> write.time >> write.step >> write.port >> write.value;
  stimulus.writes.push_back({UINT64_MAX, UINT32_MAX, 0, 0});
  return stimulus;
}

// Leaves a clock, which starts low, only its rising edges.
inline void dropFallingEdges(Clock& clock) {
  clock.whole = 2 * clock.whole + 2 * clock.remainder / clock.denominator;
  clock.remainder = 2 * clock.remainder % clock.denominator;
}

template <class AfterInstant>
void replay(Harness& harness, const std::vector<Port>& ports, const Stimulus& stimulus,
            AfterInstant afterInstant) {
  auto clocks = stimulus.clocks;
  if (Tuned) std::for_each(clocks.begin(), clocks.end(), dropFallingEdges);
  const Write* write = stimulus.writes.data();
  harness.eval();
  if (write->time > 0) afterInstant(0);
  for (;;) {
    uint64_t edge = UINT64_MAX;
#pragma GCC unroll 3
    for (const Clock& clock : clocks) edge = std::min(edge, clock.next);
    const uint64_t now = std::min(edge, write->time);
    if (now > stimulus.endTime) return;

    harness.advanceTo(now);
    if (now == edge) {
#pragma GCC unroll 3
      for (Clock& clock : clocks) {
        if (clock.next != now) continue;
        if (Tuned) harness.rise(*clock.pin, clock.seenLevel);
        else *clock.pin ^= 1;
        clock.error += clock.remainder;
        const bool carries = clock.error >= clock.denominator;
        clock.error -= carries ? clock.denominator : 0;
        clock.next += clock.whole + carries;
      }
      harness.evalRisingEdges();
    }
    while (write->time == now) {
      for (const uint32_t step = write->step; write->step == step; ++write) {
        std::memcpy(ports[write->port].data, &write->value, ports[write->port].bytes);
      }
      harness.eval();
    }
    afterInstant(now);
  }
}

inline std::vector<Port> portsOf(Vtop& top) {
#define PORT(name, isOutput) {&top.name, sizeof top.name, isOutput},
  return {
#include "ports.inc"
  };
}

inline uint32_t valueOf(const Port& port) {
  uint32_t value = 0;
  std::memcpy(&value, port.data, port.bytes);
  return value;
}

// A checksum of the time and the ports, once a replay is over.
inline uint32_t ending(Harness& harness, const std::vector<Port>& ports) {
  harness.fold(harness.context.time());
  for (const Port& port : ports) harness.fold(valueOf(port));
  return harness.checksum;
}

inline void timeReplays(char** paths) {
  Stopwatch stopwatch;
  uint32_t checksum = 0;
  for (; *paths; ++paths) {
    Harness harness;
    const std::vector<Port> ports = portsOf(harness.top);
    Stimulus stimulus = readStimulus(*paths, harness.top, ports);
    stopwatch.time(harness, [&] { replay(harness, ports, stimulus, [](uint64_t) {}); });
    checksum = checksum * 33 + ending(harness, ports);
  }
  stopwatch.print(checksum);
}

// Prints the hash of every change of an output, as `Recording` defines it.
inline void hashReplay(const char* path) {
  Harness harness;
  const std::vector<Port> ports = portsOf(harness.top);
  Stimulus stimulus = readStimulus(path, harness.top, ports);
  uint32_t hash = 0;
  std::vector<uint32_t> previous(ports.size());
  replay(harness, ports, stimulus, [&](uint64_t now) {
    for (uint32_t index = 0; index < ports.size(); ++index) {
      if (!ports[index].isOutput) continue;
      const uint32_t value = valueOf(ports[index]);
      if (value == previous[index]) continue;
      previous[index] = value;
      for (uint32_t word : {uint32_t(now), uint32_t(now >> 32), index, value}) {
        hash = (hash ^ word) * 0x01000193 + 1;
      }
    }
  });
  std::printf("{\"outputHash\":%u,\"ending\":%u}\n", hash, ending(harness, ports));
}
