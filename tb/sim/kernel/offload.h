// The work of a bus agent at clock edges where it would only move beats over VALID and READY.
// ../clocks/offload.ts is the other end, and mirrors the structures that are shared.
#pragma once

#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

namespace canbench {

// Most ports are small, and a call of memcpy with a variable size costs more than the copy.
inline void copyPort(void* to, const void* from, uint32_t bytes) {
  if (bytes == 4) std::memcpy(to, from, 4);
  else if (bytes == 1) std::memcpy(to, from, 1);
  else if (bytes == 8) std::memcpy(to, from, 8);
  else if (bytes == 16) std::memcpy(to, from, 16);
  else if (bytes == 2) std::memcpy(to, from, 2);
  else std::memcpy(to, from, bytes);
}

// A port as an agent uses it. One that the bus lacks has no bytes, and reads as 1.
struct Pin {
  static constexpr uint8_t High = 1;

  const uint8_t* level = &High;
  uint32_t bytes = 0;
  uint32_t port = 0;
  uint32_t* staged = nullptr;
  uint32_t* written = nullptr;  // its word of Kernel::written
  uint32_t* hasWrites = nullptr;

  uint64_t number() const {
    uint64_t value = 0;
    copyPort(&value, level, bytes);
    return value;
  }

  // As in TypeScript, a narrow port that keeps its value causes no evaluation.
  void write(const void* from, uint32_t count) const {
    const uint32_t before = *staged;
    copyPort(staged, from, count);
    if (bytes <= 4 && *staged == before) return;
    *written |= 1U << port % 32;
    *hasWrites = 1;
  }

  void write(uint32_t value) const {
    if (bytes != 0) write(&value, 4);
  }
};

// What the agent would do on a channel. It is called for anything else.
enum class Mode : uint32_t {
  Ignore,
  Send,      // a beat is on the pins, and `limit` more follow from the buffer
  SendLast,  // a beat is on the pins, after which VALID falls and the mode is Ignore
  Receive,   // READY is high, and up to `limit` beats go into the buffer
  Refuse,    // READY is low
};

// The beats in its buffer differ only in their data. The other pins of a beat are its sideband.
struct Channel {
  static constexpr uint32_t SidebandWords = 32, BufferBytes = 4096;

  struct Shared {
    double firstTime;  // when the first of the beats that have moved was received
    Mode mode;
    uint32_t limit;
    uint32_t moved;
    uint32_t sideband[SidebandWords];  // each pin in whole words
  };

  // Byte by byte, since a wider load has to wait for the design's stores of single bytes.
  struct SidebandByte {
    const uint8_t* level;
    const uint8_t* wanted;  // in `shared`
  };

  Pin valid, ready, data;
  uint32_t beatBytes = 0;
  std::vector<uint8_t> buffer;  // shared too
  std::vector<SidebandByte> sideband;
  Shared shared{};

  // Those that find no room are left out, and TypeScript does not use such a channel.
  void setSideband(const std::vector<Pin>& pins) {
    uint32_t word = 0;
    for (const Pin& pin : pins) {
      const auto* const wanted = reinterpret_cast<const uint8_t*>(shared.sideband + word);
      word += (pin.bytes + 3) / 4;
      if (word > SidebandWords) return;
      for (uint32_t at = 0; at < pin.bytes; ++at) sideband.push_back({pin.level + at, wanted + at});
    }
  }

  bool passes() const { return *valid.level & *ready.level; }

  bool needsAgent() const {
    switch (shared.mode) {
      // Only a test can have changed a sender's sideband, and none has run since the first beat.
      case Mode::Send:
        return passes() && (shared.moved == shared.limit || (shared.moved == 0 && sidebandDiffers()));
      case Mode::Receive:
        return !*ready.level || (*valid.level && (shared.moved == shared.limit || sidebandDiffers()));
      case Mode::Refuse: return *ready.level;
      default: return false;
    }
  }

  // Acts on a rising edge. False if the channel is idle after it.
  bool advance(uint64_t now) {
    switch (shared.mode) {
      case Mode::Ignore: return false;
      case Mode::Send:
        if (passes()) data.write(nextBeat(), beatBytes);
        return true;
      case Mode::SendLast: return holdsLast();
      case Mode::Receive:
        if (!*valid.level) return false;
        if (shared.moved == 0) shared.firstTime = static_cast<double>(static_cast<int64_t>(now));
        copyPort(nextBeat(), data.level, beatBytes);
        return true;
      default: return *valid.level;
    }
  }

  bool holdsLast() {
    if (!passes()) return true;
    valid.write(0);
    shared.mode = Mode::Ignore;
    return false;
  }

 private:
  uint8_t* nextBeat() { return buffer.data() + beatBytes * shared.moved++; }

  bool sidebandDiffers() const {
    for (const auto [level, wanted] : sideband) {
      if (*level != *wanted) return true;
    }
    return false;
  }
};

// Copies of some pages of a memory agent, one in each line. All of it is shared.
struct PageCache {
  static constexpr uint32_t LineBits = 9, Lines = 1 << LineBits, PageBytes = 256;

  double pages[Lines];  // -1 for none
  uint32_t dirtyCount;
  uint32_t dirtyLines[Lines];
  uint8_t isDirty[Lines];
  uint8_t bytes[Lines][PageBytes];

  static uint32_t lineOf(uint64_t address) {
    return static_cast<uint32_t>(address / PageBytes) * 0x9e3779b1 >> (32 - LineBits);
  }

  bool has(uint64_t address) const {
    return pages[lineOf(address)] == static_cast<double>(static_cast<int64_t>(address / PageBytes));
  }

  uint8_t* wordAt(uint64_t address, uint32_t size) {
    return &bytes[lineOf(address)][address % PageBytes & -size];
  }

  void markDirty(uint64_t address) {
    const uint32_t line = lineOf(address);
    if (!isDirty[line]) dirtyLines[dirtyCount++] = line;
    isDirty[line] = 1;
  }
};

// Reads or writes one word for each address, and answers at the edge that takes the request.
// READY of its requests stays high, and its answer is in the mode SendLast or Ignore.
struct MemoryPort {
  Channel* request;
  Channel* writeData;  // null for reads
  Channel* answer;
  Pin strobe, response;

  bool needsAgent(const PageCache& cache) const {
    const bool isAsked = *request->valid.level;
    if (!*request->ready.level) return true;
    if (writeData && (!*writeData->ready.level || *writeData->valid.level != isAsked)) return true;
    if (!isAsked) return false;
    const bool isAnswerFree = answer->shared.mode == Mode::Ignore || answer->passes();
    return !isAnswerFree || !cache.has(request->data.number());
  }

  bool advance(PageCache& cache) const {
    const bool isHeld = answer->shared.mode != Mode::Ignore && answer->holdsLast();
    if (!*request->valid.level) return isHeld;
    const uint64_t address = request->data.number();
    const uint32_t size = (writeData ? writeData : answer)->beatBytes;
    uint8_t* const word = cache.wordAt(address, size);
    if (writeData) {
      const uint64_t lanes = strobe.bytes == 0 ? ~0ULL : strobe.number();
      for (uint32_t lane = 0; lane < size; ++lane) {
        if (lanes >> lane & 1) word[lane] = writeData->data.level[lane];
      }
      cache.markDirty(address);
    } else {
      answer->data.write(word, size);
    }
    response.write(0);
    answer->valid.write(1);
    answer->shared.mode = Mode::SendLast;
    return true;
  }
};

struct Offload {
  struct Shared {
    uint32_t id;            // from 1
    uint32_t next;          // the next offload of this run, or 0
    uint32_t privateWakes;  // bit n: only this agent listens to VALID of channel n
    uint32_t isAwake;
    uint32_t wakeOrder;  // when it last woke in this run, from 1
  };

  uint32_t clockPort;
  bool maySleep;  // while all of its channels are idle, until VALID of a receiver rises
  std::vector<std::unique_ptr<Channel>> channels;
  std::vector<MemoryPort> memoryPorts;
  std::unique_ptr<PageCache> cache;
  std::vector<Channel*> inUse;
  Shared shared{};

  // Lists the channels that a run has to look at.
  void prepare() {
    inUse.clear();
    for (const auto& channel : channels) {
      if (channel->shared.mode != Mode::Ignore && !cache) inUse.push_back(channel.get());
    }
  }

  bool needsAgent() const {
    for (const Channel* channel : inUse) {
      if (channel->needsAgent()) return true;
    }
    for (const MemoryPort& port : memoryPorts) {
      if (port.needsAgent(*cache)) return true;
    }
    return false;
  }

  void advance(uint64_t now) {
    bool isBusy = !maySleep;
    for (Channel* channel : inUse) isBusy |= channel->advance(now);
    for (const MemoryPort& port : memoryPorts) isBusy |= port.advance(*cache);
    shared.isAwake = isBusy;
  }
};

}  // namespace canbench
