// The workloads on the CAN core, in one program because the core takes long to compile.
#include <string>

#include "core.h"
#include "replay.h"

int main(int, char** argv) {
  const std::string workload = argv[1];
  if (workload == "replay") {
    timeReplays(argv + 2);
  } else if (workload == "hash") {
    hashReplay(argv[2]);
  } else {
    Core core(argv + 4);
    const Stopwatch stopwatch = workload == "clocks" ? core.clocks(argv) : core.loopback(argv);
    stopwatch.print(core.checksum);
  }
}
