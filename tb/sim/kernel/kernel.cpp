#include "kernel.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace canbench {
namespace {

// Verilator's housekeeping frees dead class objects, and costs more than a small design.
constexpr uint32_t EvaluationsPerHousekeeping = 64;

#ifdef __wasm__
const Kernel* current = nullptr;  // each thread has its own instance of the module
#else
thread_local const Kernel* current = nullptr;
#endif

uint64_t wordAt(const uint8_t* address) {
  uint64_t word;
  std::memcpy(&word, address, sizeof word);
  return word;
}

uint8_t& levelOf(const PortMemory& port) { return *static_cast<uint8_t*>(port.data); }

uint8_t* byteOf(const PortMemory& port, uint32_t bit) { return &levelOf(port) + bit / 8; }
uint8_t maskOf(uint32_t bit) { return 1U << bit % 8; }

// Clears each bit that is set, and passes on its number.
template <class Action>
[[gnu::always_inline]] inline void takeBits(std::vector<uint32_t>& words, Action action) {
  uint32_t first = 0;
  for (uint32_t& word : words) {
    for (uint32_t left = std::exchange(word, 0); left != 0; left &= left - 1) {
      action(first + __builtin_ctz(left));
    }
    first += 32;
  }
}

}  // namespace

void Kernel::makeCurrent() {
  if (*currentOfThread == this) return;
  *currentOfThread = this;
  Verilated::threadContextp(&context);
}

template <class Action>
void Kernel::guarded(Action action) {
  makeCurrent();
  try {
    action();
  } catch (const DesignFailure& failure) {
    failed = true;
    message = failure.message;
    control.stop = Stop::Failure;
  }
  control.now = static_cast<double>(now);
}

Kernel::Kernel(uint32_t seed, bool randomState, const std::string& wavesPath,
               const std::vector<std::string>& plusargs, HostImports imports)
    : currentOfThread{&current} {
  makeCurrent();
  std::vector<const char*> arguments{"canbench"};
  for (const std::string& plusarg : plusargs) arguments.push_back(plusarg.c_str());
  context.commandArgs(static_cast<int>(arguments.size()), arguments.data());
  context.threads(1);
  context.edgeObserver = this;
  context.randReset(randomState ? 2 : 0);
  context.seed = seed;
  context.imports = std::move(imports);
  context.traceEverOn(!wavesPath.empty());
  model = createModel(context);
  context.randomState = seed;

  uint32_t words = 0;
  for (const PortMemory& port : ports()) {
    if (port.isInput) std::memset(port.data, 0, port.bytes);
    wordOffsets.push_back(words);
    words += (port.bytes + 3) / 4;
  }
  for (auto* perPort : {&watches, &events, &activeWatches}) perPort->resize(ports().size());
  written.resize((ports().size() + 31) / 32);
  for (auto* values : {&staged, &lastSettled, &lastLevels}) values->resize(words);
  for (size_t i = 0; i < ports().size(); ++i) {
    writes.push_back({ports()[i].data, staged.data() + wordOffsets[i], ports()[i].bytes});
  }

  guarded([&] {
    if (!wavesPath.empty()) {
      tracing = model->openWaves(wavesPath.c_str());
      if (!tracing) throw DesignFailure{"cannot write waves to " + wavesPath};
    }
    model->eval();
  });
  // An input may have a default value, and a write of what is already staged is skipped.
  for (size_t i = 0; i < ports().size(); ++i) {
    const PortMemory& port = ports()[i];
    if (port.isInput) std::memcpy(staged.data() + wordOffsets[i], port.data, port.bytes);
  }
}

void Kernel::addClock(uint32_t port, uint32_t bit, Clock clock) {
  const auto hasEnded = [](const Clock& other) { return other.next == Never; };
  clocks.erase(std::remove_if(clocks.begin(), clocks.end(), hasEnded), clocks.end());
  clock.port = port;
  clock.pin = byteOf(ports()[port], bit);
  clock.mask = maskOf(bit);
  clock.seenLevel = ports()[port].seenLevel;
  clock.schedule();
  clocks.push_back(clock);
  model->noteClock(clock.pin, clock.mask, true);
  chooseLoop();
}

void Kernel::stopClock(uint32_t port, uint32_t bit, bool keepsFall) {
  const uint8_t* const pin = byteOf(ports()[port], bit);
  for (Clock& clock : clocks) {
    if (clock.pin != pin || clock.mask != maskOf(bit)) continue;
    clock.isStopping = true;
    if (!keepsFall || !clock.isHigh()) clock.next = Never;
  }
  model->noteClock(pin, maskOf(bit), false);
  chooseLoop();
}

void Kernel::noteReset(uint32_t port, uint32_t bit, bool activeLow) {
  model->noteReset(byteOf(ports()[port], bit), maskOf(bit), activeLow);
}

void Kernel::pulse(uint32_t port, uint32_t bit) {
  pulses.emplace(byteOf(ports()[port], bit), maskOf(bit));
  control.hasPulses = control.hasWrites = 1;
}

void Kernel::deposit(uint32_t port, uint32_t offset, uint32_t word, uint32_t mask) {
  const PortMemory& memory = ports()[port];
  for (; mask != 0 && offset < memory.extent; ++offset, word >>= 8, mask >>= 8) {
    deposits.push_back({&levelOf(memory) + offset, uint8_t(word & mask), uint8_t(mask)});
  }
  control.hasWrites = 1;
}

Offload& Kernel::addOffload(uint32_t clockPort, bool maySleep) {
  Offload& offload = *offloads.emplace_back(new Offload{clockPort, maySleep});
  offload.shared.id = static_cast<uint32_t>(offloads.size());
  return offload;
}

Channel& Kernel::addChannel(uint32_t offload, uint32_t beatBytes, const std::vector<uint32_t>& pins) {
  Channel& channel = *offloads[offload - 1]->channels.emplace_back(
      new Channel{pinOf(pins[0]), pinOf(pins[1]), pinOf(pins[2]), beatBytes});
  if (beatBytes != 0) channel.buffer.resize(Channel::BufferBytes);
  std::vector<Pin> sideband;
  for (size_t i = 3; i < pins.size(); ++i) sideband.push_back(pinOf(pins[i]));
  channel.setSideband(sideband);
  return channel;
}

PageCache& Kernel::addMemoryPort(uint32_t offload, const std::vector<uint32_t>& channels,
                                 uint32_t strobe, uint32_t response) {
  Offload& owner = *offloads[offload - 1];
  const auto channel = [&](uint32_t index) { return owner.channels[index].get(); };
  owner.memoryPorts.push_back({channel(channels[0]),
                               channels.size() > 2 ? channel(channels[1]) : nullptr,
                               channel(channels.back()), pinOf(strobe), pinOf(response)});
  // TypeScript sets it up, and leaves alone the lines that it does not use.
  if (!owner.cache) owner.cache.reset(new PageCache);
  return *owner.cache;
}

Pin Kernel::pinOf(uint32_t port) {
  if (port >= ports().size()) return {};
  const PortMemory& memory = ports()[port];
  return {&levelOf(memory),           memory.bytes,        port,
          &staged[wordOffsets[port]], &written[port / 32], &control.hasWrites};
}

void Kernel::run() {
  const auto deadline = static_cast<uint64_t>(static_cast<int64_t>(control.deadline));
  const uint32_t offload = std::exchange(control.offload, 0);
  guarded([&] {
    control.stop = offload ? runOffloaded(offload, deadline) : runUntilStop(deadline);
  });
}

void Kernel::finish() {
  control.stop = Stop::Finish;
  guarded([&] {
    if (showingEdge) restore(truePorts);
    context.edgeWatches.clear();
    if (tracing) dumpWaves();
    if (!failed) model->runFinalBlocks();
  });
}

// One instant is: clock edges, then writes, then the changes they led to, until nothing is left.
Stop Kernel::runUntilStop(uint64_t deadline) {
  if (control.watchesChanged) updateWatches();
  if (showingEdge) {
    showingEdge = false;
    restore(truePorts);
    context.lookForEdges();
  }
  for (;;) {
    if (clocksMoved) evaluate();
    while (edges.empty() && control.hasWrites) applyWrites();
    if (!edges.empty()) return showEdge();
    if ((watchedWordsStale || watchedWordsMoved()) && findChanges()) return Stop::Change;
    // An import in TypeScript may have woken a task, which has to run at this instant.
    if (VL_UNLIKELY(context.imports.wasCalled)) {
      context.imports.wasCalled = false;
      control.eventCount = 0;
      return Stop::Change;
    }
    if (!context.finishedAt.empty() && !finishReported) {
      finishReported = true;
      message = context.finishedAt;
      return Stop::Finish;
    }
    if (deadline <= now) return Stop::Deadline;
    if (control.stepBudget <= 0) return Stop::BudgetSpent;

    context.interrupt = false;
    if ((this->*runClocks)(deadline)) return Stop::Deadline;
    context.lookForEdges();
  }
}

// The offloads all have one clock, and their agents wait for its next rising edge.
Stop Kernel::runOffloaded(uint32_t first, uint64_t deadline) {
  running.clear();
  wakePorts.clear();
  for (uint32_t id = first; id != 0; id = running.back()->shared.next) {
    Offload* const offload = running.emplace_back(offloads[id - 1].get());
    offload->prepare();
    for (uint32_t left = offload->shared.privateWakes; left != 0; left &= left - 1) {
      wakePorts.emplace_back(offload->channels[__builtin_ctz(left)]->valid.port, offload);
    }
  }
  const Clock& clock = *std::find_if(clocks.begin(), clocks.end(), [this](const Clock& each) {
    return each.port == running[0]->clockPort && !each.isStopping;
  });
  const auto isAwake = [](const Offload* offload) { return offload->shared.isAwake; };
  const uint32_t firstEdge = clock.beforeRise().edge;
  wakes = 0;
  std::optional<Stop> stop;
  uint64_t edgeTime;
  while (!stop) {
    const bool isDue = std::any_of(running.begin(), running.end(), isAwake);
    edgeTime = clock.beforeRise().next;
    stop = runUntilStop(isDue ? std::min(edgeTime, deadline) : deadline);
    if (stop == Stop::Change && takeWakes()) stop.reset();
    else if (stop == Stop::Deadline && now != deadline) stop = serveEdges(deadline);
  }
  // An edge that has been made and not evaluated is left to the agents.
  const bool isAtEdge = stop == Stop::Deadline && (now != deadline || now == edgeTime);
  const Clock rise = clock.beforeRise();
  control.edgeTime = static_cast<double>(static_cast<int64_t>(isAtEdge ? now : rise.next));
  control.edgesPassed = rise.edge - (isAtEdge ? 2 : 0) - firstEdge;
  return *stop;
}

// Serves the edge that has just been made. With one plain clock, it goes on as runUntilStop() would,
// only quicker. Gives no stop if that has to take over.
std::optional<Stop> Kernel::serveEdges(uint64_t deadline) {
  const bool isPlain = runClocks == &Kernel::runRisingEdges<1> && context.edgeWatches.empty();
  Clock& clock = clocks[0];
  Model& design = *model;
  context.interrupt = false;
  while (serveEdge()) {
    if (!isPlain) return {};
    clocksMoved = false;
    design.evalRisingEdges();
    if (control.hasWrites) {
      copyStaged();
      design.evalOnly();
    }
    if (watchedWordsMoved() && findChanges() && !takeWakes()) return Stop::Change;
    if (context.interrupt || control.stepBudget <= 0) return {};
    clock.advance();
    if (clock.ideal >= deadline) return clock.retreat(), std::nullopt;
    context.time(now = clock.ideal);
    clock.advance();
    clock.next = clock.ideal;
    *clock.seenLevel = 0;
    clocksMoved = true;
  }
  return Stop::Deadline;
}

// Either all agents that are awake are called at an edge, or none.
[[gnu::always_inline]] inline bool Kernel::serveEdge() {
  for (const Offload* offload : running) {
    if (offload->shared.isAwake && offload->needsAgent()) return false;
  }
  for (Offload* offload : running) {
    if (offload->shared.isAwake) offload->advance(now);
  }
  --control.stepBudget;
  return true;
}

// Does what the listeners of the ports in `events` would, if that is only to wake offloaded agents.
bool Kernel::takeWakes() {
  const auto ownerOf = [this](uint32_t port) -> Offload* {
    for (const auto& [wakePort, offload] : wakePorts) {
      if (wakePort == port) return offload;
    }
    return nullptr;
  };
  for (uint32_t i = 0; i < control.eventCount; ++i) {
    if (!ownerOf(events[i])) return false;
  }
  for (uint32_t i = 0; i < control.eventCount; ++i) {
    Offload::Shared& agent = ownerOf(events[i])->shared;
    if (agent.isAwake || !levelOf(ports()[events[i]])) continue;
    agent.isAwake = 1;
    agent.wakeOrder = ++wakes;
  }
  return true;
}

// Makes the edges at the deadline, and leaves their evaluation to the next run().
void Kernel::reach(uint64_t deadline) {
  now = deadline;
  context.time(deadline);
  for (Clock& clock : clocks) {
    if (clock.next != deadline) continue;
    clock.toggle();
    clocksMoved = true;
  }
  if (model->hasDelays && model->nextDelayEnd() == deadline) clocksMoved = true;
}

// Both loops return true at the deadline, and false when something needs a closer look.
bool Kernel::runEveryEdge(uint64_t deadline) {
  Model& design = *model;
  const bool hasDelays = design.hasDelays;
  if (tracing) dumpWaves();
  do {
    uint64_t time = hasDelays ? design.nextDelayEnd() : Never;
    for (const Clock& clock : clocks) time = std::min(time, clock.next);
    if (VL_UNLIKELY(time >= deadline)) return reach(deadline), true;
    now = time;
    context.time(time);
    for (Clock& clock : clocks) {
      if (clock.next == time) clock.toggle();
    }
    if (hasDelays) design.eval();
    else design.evalOnly();
    // Waves need a visit after every instant.
  } while (--control.stepBudget > 0 && !tracing && !context.interrupt && !watchedWordsMoved());
  return false;
}

// For plain clocks whose falling edges nothing sees: the pins stay high in here, and the design is
// told that they were low. A count known at compile time unrolls the loop; 0 stands for any count.
template <size_t FixedCount>
bool Kernel::runRisingEdges(uint64_t deadline) {
  const size_t count = FixedCount ? FixedCount : clocks.size();
  Clock* const all = clocks.data();
  Model& design = *model;
  for (size_t i = 0; i < count; ++i) {
    if (all[i].isHigh()) all[i].advance();
  }
  // An `await` per cycle takes this short cut.
  if (FixedCount == 1 && all->ideal == deadline) {
    if (*all->pin) *all->seenLevel = 0;
    *all->pin = 1;
    all->advance();
    all->next = all->ideal;
    context.time(now = deadline);
    return clocksMoved = true;
  }
  int32_t stepBudget = control.stepBudget;
  uint64_t time;
  do {
    time = deadline;
    for (size_t i = 0; i < count; ++i) time = std::min(time, all[i].ideal);
    if (VL_UNLIKELY(time == deadline)) break;
    now = time;
    context.time(time);
    for (size_t i = 0; i < count; ++i) {
      if (all[i].ideal != time) continue;
      all[i].advance();
      all[i].advance();
      *all[i].seenLevel = 0;
      *all[i].pin = 1;
    }
    design.evalRisingEdges();
  } while (--stepBudget > 0 && !context.interrupt && !watchedWordsMoved());
  control.stepBudget = stepBudget;

  for (size_t i = 0; i < count; ++i) {
    Clock& clock = all[i];
    if (*clock.pin) {
      clock.retreat();
      if (clock.ideal <= time) {
        clock.advance();
        *clock.pin = *clock.seenLevel = 0;
        for (Edge& edge : edges) edge.ports[wordOffsets[clock.port]] = 0;
      }
    }
    clock.next = clock.ideal;
  }
  if (time == deadline) reach(deadline);
  return time == deadline;
}

void Kernel::chooseLoop() {
  const auto hidesFalls = [this](const Clock& clock) {
    return clock.seenLevel && clock.isPlain() && activeWatches[clock.port] == 0;
  };
  const bool skipsFalls =
      !tracing && !clocks.empty() && std::all_of(clocks.begin(), clocks.end(), hidesFalls);
  if (!skipsFalls) runClocks = &Kernel::runEveryEdge;
  else if (clocks.size() == 1) runClocks = &Kernel::runRisingEdges<1>;
  else if (clocks.size() == 2) runClocks = &Kernel::runRisingEdges<2>;
  else if (clocks.size() == 3) runClocks = &Kernel::runRisingEdges<3>;
  else runClocks = &Kernel::runRisingEdges<0>;
}

void Kernel::evaluate() {
  clocksMoved = false;
  if (model->hasDelays || ++evaluations % EvaluationsPerHousekeeping == 0) model->eval();
  else model->evalOnly();
  context.lookForEdges();
}

void Kernel::applyWrites() {
  if (VL_UNLIKELY(control.hasPulses)) applyPulses();
  for (const auto [address, bits, mask] : deposits) *address = (*address & ~mask) | bits;
  deposits.clear();
  copyStaged();
  evaluate();
}

[[gnu::always_inline]] inline void Kernel::copyStaged() {
  // In a local, since for all the compiler knows a port's byte may be part of any member.
  const Transfer* const all = writes.data();
  takeBits(written, [all](uint32_t port) {
    const Transfer write = all[port];
    if (write.bytes == 1) *static_cast<uint8_t*>(write.to) = static_cast<uint8_t>(*write.from);
    else copyPort(write.to, write.from, write.bytes);
  });
  control.hasWrites = 0;
  ++control.writeRound;
}

void Kernel::applyPulses() {
  control.hasPulses = 0;
  for (const auto& [byte, mask] : std::exchange(pulses, {})) *byte ^= mask;
  evaluate();
}

// A new watch starts from the value that TypeScript sees, which may be a snapshot's.
void Kernel::updateWatches() {
  control.watchesChanged = 0;
  changeWatched.clear();
  context.edgeWatches.clear();
  watchedWords.clear();
  for (uint32_t index = 0; index < watches.size(); ++index) {
    const uint32_t before = activeWatches[index];
    const uint32_t watch = activeWatches[index] = watches[index];
    if ((before | watch) == 0) continue;
    const PortMemory& port = ports()[index];
    if (watch & WatchChange) {
      changeWatched.push_back(index);
      uint32_t* const last = &lastSettled[wordOffsets[index]];
      if (!(before & WatchChange)) copyPort(last, port.data, port.bytes);
    }
    if (watch & WatchEdges) {
      auto* const last = reinterpret_cast<uint8_t*>(&lastLevels[wordOffsets[index]]);
      for (uint32_t byte = 0; byte < port.bytes; ++byte) {
        context.edgeWatches.push_back({&levelOf(port) + byte, last + byte, index});
      }
      if (!(before & WatchEdges)) copyPort(last, port.data, port.bytes);
    } else if (before & WatchEdges) {
      const auto isOfPort = [index](const Edge& edge) { return edge.port == index; };
      edges.erase(std::remove_if(edges.begin(), edges.end(), isOfPort), edges.end());
    }
    if (watch) addWatchedWords(port);
  }
  watchedWordsStale = true;
  chooseLoop();
}

void Kernel::addWatchedWords(const PortMemory& port) {
  const auto* const end = static_cast<const uint8_t*>(port.data) + port.bytes;
  for (const uint8_t* byte = end - port.bytes; byte < end;) {
    const size_t skipped = reinterpret_cast<uintptr_t>(byte) % 8;
    const size_t taken = std::min<size_t>(8 - skipped, end - byte);
    const uint8_t* const address = byte - skipped;
    const uint64_t mask = ~0ULL >> (64 - 8 * taken) << (8 * skipped);
    const auto isIt = [address](const WatchedWord& word) { return word.address == address; };
    const auto known = std::find_if(watchedWords.begin(), watchedWords.end(), isIt);
    if (known == watchedWords.end()) watchedWords.push_back({address, mask, 0});
    else known->mask |= mask;
    byte += taken;
  }
}

inline bool Kernel::watchedWordsMoved() const {
  uint64_t moved = 0;
  for (const WatchedWord& w : watchedWords) moved |= (wordAt(w.address) ^ w.last) & w.mask;
  return moved != 0;
}

void Kernel::noteEdges() {
  for (const EdgeWatch& watch : context.edgeWatches) {
    if (*watch.level == *watch.lastLevel) continue;
    const PortMemory& port = ports()[watch.port];
    copyPort(&lastLevels[wordOffsets[watch.port]], port.data, port.bytes);
    edges.push_back({watch.port, {}});
    if (!spareSnapshots.empty()) {
      edges.back().ports = std::move(spareSnapshots.back());
      spareSnapshots.pop_back();
    }
    save(edges.back().ports);
    context.interrupt = true;
  }
}

bool Kernel::findChanges() {
  watchedWordsStale = false;
  for (WatchedWord& word : watchedWords) word.last = wordAt(word.address);
  control.eventCount = 0;
  for (const uint32_t index : changeWatched) {
    const PortMemory& port = ports()[index];
    auto* const last = reinterpret_cast<uint8_t*>(&lastSettled[wordOffsets[index]]);
    const bool isSame =
        port.bytes == 1 ? *last == levelOf(port) : std::memcmp(last, port.data, port.bytes) == 0;
    if (isSame) continue;
    copyPort(last, port.data, port.bytes);
    events[control.eventCount++] = index;
  }
  return control.eventCount != 0;
}

// TypeScript reads the design's own memory, so the snapshot goes there until the next run().
Stop Kernel::showEdge() {
  save(truePorts);
  restore(edges.front().ports);
  showingEdge = true;
  events[0] = edges.front().port;
  spareSnapshots.push_back(std::move(edges.front().ports));
  edges.pop_front();
  return Stop::Edge;
}

void Kernel::save(Snapshot& snapshot) const {
  snapshot.resize(staged.size());
  for (size_t i = 0; i < ports().size(); ++i) {
    copyPort(snapshot.data() + wordOffsets[i], ports()[i].data, ports()[i].bytes);
  }
}

void Kernel::restore(const Snapshot& snapshot) {
  for (size_t i = 0; i < ports().size(); ++i) {
    copyPort(ports()[i].data, snapshot.data() + wordOffsets[i], ports()[i].bytes);
  }
}

void Kernel::dumpWaves() {
  if (now < nextDump) return;
  nextDump = now + 1;
  model->dumpWaves(now);
}

}  // namespace canbench
