// The workload "random-traffic": it replays recorded clocks and input writes, with no scoreboard.
#pragma once
#include <algorithm>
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
  uint64_t next, whole, remainder, denominator, error;
};

struct Write {
  uint64_t time;
  uint32_t step, port, value;
};

struct Stimulus {
  std::vector<Clock> clocks;
  std::vector<Write> writes;  // ends with one that is never reached
  uint64_t endTime;
};

inline Stimulus readStimulus(const char* path, const std::vector<Port>& ports) {
  std::ifstream file(path);
  Stimulus stimulus;
  size_t clocks, writes, port;
  file >> stimulus.endTime >> clocks >> writes;
  stimulus.clocks.resize(clocks);
  stimulus.writes.resize(writes);
  for (Clock& clock : stimulus.clocks) {
    file >> port >> clock.next >> clock.whole >> clock.remainder >> clock.denominator >> clock.error;
    clock.pin = static_cast<uint8_t*>(ports.at(port).data);
  }
  for (Write& write : stimulus.writes) file >> write.time >> write.step >> write.port >> write.value;
  stimulus.writes.push_back({UINT64_MAX, UINT32_MAX, 0, 0});
  return stimulus;
}

template <class AfterInstant>
void replay(Harness& harness, const std::vector<Port>& ports, Stimulus& stimulus,
            AfterInstant afterInstant) {
  Vtop& top = harness.top;
  const Write* write = stimulus.writes.data();
  top.eval();
  if (write->time > 0) afterInstant(0);
  for (;;) {
    uint64_t now = write->time;
    for (const Clock& clock : stimulus.clocks) now = std::min(now, clock.next);
    if (now > stimulus.endTime) return;

    harness.context.time(now);
    bool clocked = false;
    for (Clock& clock : stimulus.clocks) {
      if (clock.next != now) continue;
      *clock.pin ^= 1;
      clock.error += clock.remainder;
      const bool carries = clock.error >= clock.denominator;
      clock.error -= carries ? clock.denominator : 0;
      clock.next += clock.whole + carries;
      clocked = true;
    }
    if (clocked) top.eval();
    while (write->time == now) {
      for (const uint32_t step = write->step; write->step == step; ++write) {
        std::memcpy(ports[write->port].data, &write->value, ports[write->port].bytes);
      }
      top.eval();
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
    Stimulus stimulus = readStimulus(*paths, ports);
    stopwatch.time(harness, [&] { replay(harness, ports, stimulus, [](uint64_t) {}); });
    checksum = checksum * 33 + ending(harness, ports);
  }
  stopwatch.print(checksum);
}

// Prints the hash of every change of an output, as `Recording` defines it.
inline void hashReplay(const char* path) {
  Harness harness;
  const std::vector<Port> ports = portsOf(harness.top);
  Stimulus stimulus = readStimulus(path, ports);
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
