// Replays a recording of the probe without the kernel, and prints the hash of its outputs.
// Input: the end time; the clocks, counted; then the writes. Ports are numbered as in `inputs`.
#include <algorithm>
#include <iostream>
#include <vector>

#include "Vprobe.h"

struct Clock {
  uint64_t port, next, whole, remainder, denominator, error;
};
struct Write {
  uint64_t time, step, port, value;
};
struct Output {
  uint32_t index;
  CData* pin;
  CData last;
};

int main() {
  VerilatedContext context;
  context.threads(1);
  Vprobe top{&context};
  CData* const inputs[] = {&top.clk, &top.clk2, &top.rst_n, &top.d};
  // The outputs that move, with their places among the ports.
  Output outputs[] = {{2, &top.count, 0},    {5, &top.half, 0},     {6, &top.half_count, 0},
                      {9, &top.inverse, 0},  {12, &top.q, 0},       {13, &top.q2, 0},
                      {14, &top.quarter, 0}, {15, &top.quarter_count, 0}};

  uint64_t end, clockCount;
  std::cin >> end >> clockCount;
  std::vector<Clock> clocks(clockCount);
  for (Clock& c : clocks) {
    std::cin >> c.port >> c.next >> c.whole >> c.remainder >> c.denominator >> c.error;
  }
  std::vector<Write> writes;
  for (Write w; std::cin >> w.time >> w.step >> w.port >> w.value;) writes.push_back(w);
  writes.push_back({UINT64_MAX, UINT64_MAX, 0, 0});

  uint32_t hash = 0;
  const Write* write = writes.data();
  for (uint64_t now = 0; now <= end;) {
    for (Clock& c : clocks) {
      if (c.next != now) continue;
      *inputs[c.port] ^= 1;
      c.error += c.remainder;
      c.next += c.whole + c.error / c.denominator;
      c.error %= c.denominator;
    }
    top.eval();
    for (; write->time == now; ++write) {
      *inputs[write->port] = write->value;
      if (write[1].step != write->step) top.eval();
    }
    for (Output& output : outputs) {
      if (*output.pin == output.last) continue;
      output.last = *output.pin;
      const uint32_t words[] = {uint32_t(now), uint32_t(now >> 32), output.index, output.last};
      for (uint32_t word : words) hash = (hash ^ word) * 0x01000193 + 1;
    }
    now = write->time;
    for (const Clock& c : clocks) now = std::min(now, c.next);
  }
  std::cout << hash;
}
