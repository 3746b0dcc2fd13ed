// The workload "stream". No output of the FIFO follows an input within a cycle.
#include "one_clock.h"
#include "payload.h"

constexpr size_t FrameBytes = 1500, Lanes = 8, LastBeat = (FrameBytes - 1) / Lanes * Lanes;

// Sends a frame, and receives until TLAST. Returns the number of bytes that came.
size_t pass(OneClock& bench, const uint8_t* frame, uint8_t* received) {
  auto& top = bench.top;
  size_t sent = 0, length = 0;
  bench.set(top.s_axis_tvalid, 1);
  bench.set(top.s_axis_tkeep, 0xff);
  bench.set(top.s_axis_tlast, 0);
  for (bool hasEnded = false; !hasEnded && length < FrameBytes;) {
    if (VL_LIKELY(sent <= LastBeat)) {
      bench.set(top.s_axis_tdata, wordAt<uint64_t>(frame + sent));
      if (VL_UNLIKELY(sent == LastBeat)) {
        bench.set(top.s_axis_tkeep, (1 << (FrameBytes - LastBeat)) - 1);
        bench.set(top.s_axis_tlast, 1);
      }
      if (top.s_axis_tready) sent += Lanes;
    } else {
      bench.set(top.s_axis_tvalid, 0);
    }
    if (top.m_axis_tvalid) {
      std::memcpy(received + length, &top.m_axis_tdata, Lanes);
      length += top.m_axis_tkeep == 0xff ? Lanes : __builtin_popcount(top.m_axis_tkeep);
      hasEnded = top.m_axis_tlast;
    }
    bench.cycle();
  }
  return length;
}

int main(int, char** argv) {
  OneClock bench;
  bench.set(bench.top.rst, 1);
  bench.cycle();
  bench.set(bench.top.rst, 0);
  bench.set(bench.top.m_axis_tready, 1);
  const Stopwatch stopwatch = measure(bench, argv, [&](uint32_t first, uint32_t end) {
    uint8_t received[FrameBytes + Lanes];
    for (uint32_t index = first; index < end; ++index) {
      const size_t length = pass(bench, payload(index), received);
      bench.checksum = foldBytes(bench.checksum, received, length);
    }
  });
  stopwatch.print(bench.checksum);
}
