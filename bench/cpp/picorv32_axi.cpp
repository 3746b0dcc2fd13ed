// The workloads "picorv32" and "waves". The memory's contents follow the usual arguments, as pairs
// of address and word. No output of the processor follows an input within a cycle.
#include <array>

#include "one_clock.h"

// As in ../picorv32-program.ts.
constexpr uint32_t First = 0x100, End = 0x104, Checksum = 0x108;
constexpr int ResetCycles = 4;

struct Memory {
  std::array<uint32_t, 1024> words{};

  uint32_t& operator[](uint32_t address) { return words[address / 4 % words.size()]; }
};

// The memory is always ready, and answers in the cycle after a request, as canbench's does.
void runUntilTrap(OneClock& bench, Memory& memory) {
  auto& top = bench.top;
  for (int cycle = 0; cycle < ResetCycles; ++cycle) bench.cycle();
  bench.set(top.resetn, 1);
  bench.cycle();
  for (CData* ready : {&top.mem_axi_arready, &top.mem_axi_awready, &top.mem_axi_wready}) {
    bench.set(*ready, 1);
  }
  while (!top.trap) {
    const bool reads = top.mem_axi_arvalid, writes = top.mem_axi_awvalid && top.mem_axi_wvalid;
    const bool holdsRead = top.mem_axi_rvalid && !top.mem_axi_rready;
    const bool holdsWrite = top.mem_axi_bvalid && !top.mem_axi_bready;
    const uint32_t data = reads ? memory[top.mem_axi_araddr] : top.mem_axi_rdata;
    if (writes) {
      auto* const bytes = reinterpret_cast<uint8_t*>(&memory[top.mem_axi_awaddr]);
      for (int lane = 0; lane < 4; ++lane) {
        if (top.mem_axi_wstrb >> lane & 1) bytes[lane] = top.mem_axi_wdata >> 8 * lane;
      }
    }
    bench.cycle();
    bench.set(top.mem_axi_rdata, data);
    bench.set(top.mem_axi_rvalid, reads || holdsRead);
    bench.set(top.mem_axi_bvalid, writes || holdsWrite);
  }
}

int main(int argc, char** argv) {
  Memory memory;
  for (int at = 4; at + 1 < argc; at += 2) memory[std::atol(argv[at])] = std::atoll(argv[at + 1]);
  // Each slice is a simulation of its own. This one only adds up their times.
  Harness total;
  const Stopwatch stopwatch = measure(total, argv, [&](uint32_t first, uint32_t end) {
    OneClock bench;
#if VM_TRACE
    const std::string folder = std::getenv("BENCH_FOLDER");
    bench.openWaves((folder + (Tuned ? "/tuned.fst" : "/cpp.fst")).c_str());
#endif
    memory[First] = first;
    memory[End] = end;
    runUntilTrap(bench, memory);
    // Writes the waves of the last instant.
    bench.advanceTo(bench.context.time());
    total.context.timeInc(bench.context.time());
    Verilated::threadContextp(&total.context);
  });
  stopwatch.print(memory[Checksum]);
}
