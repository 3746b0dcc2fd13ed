// A plain Verilator harness: it replays recorded clocks and input writes, and checks nothing.
// Usage: harness STIMULUS [hash]. It prints the seconds that the loop took or, with "hash", the
// hash of the outputs, which shows that the replay is faithful.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <vector>

#include "Vtop.h"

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

static Stimulus readStimulus(const char* path, const std::vector<Port>& ports) {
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
static void replay(Vtop& top, const std::vector<Port>& ports, Stimulus& stimulus,
                   AfterInstant afterInstant) {
  const Write* write = stimulus.writes.data();
  top.eval();
  if (write->time > 0) afterInstant(0);
  for (;;) {
    uint64_t now = write->time;
    for (const Clock& clock : stimulus.clocks) now = std::min(now, clock.next);
    if (now > stimulus.endTime) return;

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

int main(int argc, char** argv) {
  VerilatedContext context;
  context.threads(1);
  Vtop top{&context};
#define PORT(name, isOutput) {&top.name, sizeof top.name, isOutput},
  const std::vector<Port> ports{
#include "ports.inc"
  };
  Stimulus stimulus = readStimulus(argv[1], ports);

  if (argc == 2) {
    const auto start = std::chrono::steady_clock::now();
    replay(top, ports, stimulus, [](uint64_t) {});
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::printf("%.6f\n", elapsed.count());
    return 0;
  }

  uint32_t hash = 0;
  std::vector<uint32_t> previous(ports.size());
  replay(top, ports, stimulus, [&](uint64_t now) {
    for (uint32_t index = 0; index < ports.size(); ++index) {
      uint32_t value = 0;
      std::memcpy(&value, ports[index].data, ports[index].bytes);
      if (!ports[index].isOutput || value == previous[index]) continue;
      previous[index] = value;
      for (uint32_t word : {uint32_t(now), uint32_t(now >> 32), index, value}) {
        hash = (hash ^ word) * 0x01000193 + 1;
      }
    }
  });
  std::printf("%u\n", hash);
}
