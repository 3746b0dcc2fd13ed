// The workload "edges".
#include "one_clock.h"

int main(int, char** argv) {
  OneClock bench;
  const Stopwatch stopwatch = measure(bench, argv, [&](uint32_t first, uint32_t end) {
    for (uint32_t index = first; index < end; ++index) {
      const uint32_t sum = bench.top.sum;
      bench.cycle();
      bench.fold(sum);
      bench.set(bench.top.addend, sum ^ index);
    }
  });
  stopwatch.print(bench.checksum);
}
