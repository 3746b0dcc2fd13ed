// The workload "bursts". No output of the RAM follows an input within a cycle.
#include "one_clock.h"
#include "payload.h"

using Beat = VlWide<4>;
constexpr size_t Beats = 256, BurstBytes = Beats * sizeof(Beat);
constexpr uint8_t Incr = 1, SixteenBytes = 4;

// Both return the response, which is 0 for OKAY.
uint8_t write(OneClock& bench, uint32_t address, const uint8_t* bytes) {
  auto& top = bench.top;
  bench.set(top.s_axi_awaddr, address);
  bench.set(top.s_axi_awvalid, 1);
  bench.set(top.s_axi_wvalid, 1);
  bench.set(top.s_axi_wlast, 0);
  for (size_t beat = 0;;) {
    if (VL_LIKELY(beat < Beats)) {
      bench.set(top.s_axi_wdata, wordAt<Beat>(bytes + beat * sizeof(Beat)));
      if (VL_UNLIKELY(beat == Beats - 1)) bench.set(top.s_axi_wlast, 1);
      beat += top.s_axi_wready;
    } else {
      bench.set(top.s_axi_wvalid, 0);
    }
    const bool isTaken = top.s_axi_awready, isAnswered = top.s_axi_bvalid;
    const uint8_t response = top.s_axi_bresp;
    bench.cycle();
    if (isTaken) bench.set(top.s_axi_awvalid, 0);
    if (isAnswered) return response;
  }
}

uint8_t read(OneClock& bench, uint32_t address, uint8_t* bytes) {
  auto& top = bench.top;
  bench.set(top.s_axi_araddr, address);
  bench.set(top.s_axi_arvalid, 1);
  uint8_t response = 0;
  for (size_t beat = 0; beat < Beats;) {
    if (top.s_axi_rvalid) {
      std::memcpy(bytes + beat++ * sizeof(Beat), &top.s_axi_rdata, sizeof(Beat));
      response |= top.s_axi_rresp;
    }
    const bool isTaken = top.s_axi_arready;
    bench.cycle();
    if (isTaken) bench.set(top.s_axi_arvalid, 0);
  }
  return response;
}

int main(int, char** argv) {
  OneClock bench;
  auto& top = bench.top;
  bench.set(top.rst, 1);
  bench.cycle();
  bench.set(top.rst, 0);
  for (CData* length : {&top.s_axi_awlen, &top.s_axi_arlen}) bench.set(*length, Beats - 1);
  for (CData* size : {&top.s_axi_awsize, &top.s_axi_arsize}) bench.set(*size, SixteenBytes);
  for (CData* burst : {&top.s_axi_awburst, &top.s_axi_arburst}) bench.set(*burst, Incr);
  for (CData* ready : {&top.s_axi_bready, &top.s_axi_rready}) bench.set(*ready, 1);
  bench.set(top.s_axi_wstrb, 0xffff);
  const Stopwatch stopwatch = measure(bench, argv, [&](uint32_t first, uint32_t end) {
    uint8_t received[BurstBytes];
    for (uint32_t index = first; index < end; ++index) {
      const uint32_t address = BurstBytes * (index % 16);
      if (write(bench, address, payload(index)) || read(bench, address, received)) std::exit(1);
      bench.checksum = foldBytes(bench.checksum, received, BurstBytes);
    }
  });
  stopwatch.print(bench.checksum);
}
