// The workload "axi".
#include "one_clock.h"

int main(int, char** argv) {
  OneClock bench;
  bench.set(bench.top.rst, 1);
  bench.cycle();
  bench.set(bench.top.rst, 0);
  const Stopwatch stopwatch = measure(bench, argv, [&](uint32_t first, uint32_t end) {
    for (uint32_t index = first; index < end; ++index) {
      const uint32_t address = 4 * (index % 1024);
      axiWrite(bench, address, pattern(index));
      bench.fold(axiRead(bench, address));
    }
  });
  stopwatch.print(bench.checksum);
}
