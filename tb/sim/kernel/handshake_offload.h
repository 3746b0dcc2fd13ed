// Handshakes that the kernel completes for a bus master, at clock edges where TypeScript would do
// nothing else. ../clocks/handshake-offload.ts is the other end.
#pragma once

#include <cstdint>
#include <vector>

namespace canbench {

// A pair of VALID and READY.
struct Channel {
  const uint8_t* valid;
  const uint8_t* ready;
  uint32_t validPort;
};

// Channel n of an offload is bit n of a mask.
struct HandshakeOffload {
  uint32_t clockPort;
  uint32_t answers;  // the channels on which the master receives
  std::vector<Channel> channels;

  // An open answer channel needs the master, unless it is ready and nothing has come.
  bool needsMaster(uint32_t open) const {
    for (uint32_t left = open & answers; left != 0; left &= left - 1) {
      const Channel& channel = channels[__builtin_ctz(left)];
      if (*channel.valid || !*channel.ready) return true;
    }
    return false;
  }

  bool isLoneAnswer(uint32_t open) const {
    const Channel& channel = channels[__builtin_ctz(open)];
    return (open & (open - 1)) == 0 && (open & answers) != 0 && *channel.valid && *channel.ready;
  }
};

}  // namespace canbench
