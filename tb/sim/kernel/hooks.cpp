// Replaces the parts of Verilator's runtime that end the process or share state between designs.
#include <chrono>
#include <cstdarg>
#include <cstdio>
#include <exception>
#include <utility>

#include "memory_file.h"
#include "stand_ins.h"

namespace {

// Set only within one evaluation, so the simulations of a thread can share it.
#ifdef __wasm__
std::exception_ptr heldFailure;  // a module has one thread
#else
thread_local std::exception_ptr heldFailure;
#endif

canbench::Context& current() {
  return *static_cast<canbench::Context*>(Verilated::threadContextp());
}

std::string place(const char* file, int line) {
  return std::string{file ? file : ""} + ":" + std::to_string(line);
}

[[noreturn]] void fail(const char* file, int line, const std::string& what) {
  canbench::raiseHeldFailure();  // the first failure is the one to report
  throw canbench::DesignFailure{file && *file ? place(file, line) + ": " + what : what};
}

uint64_t foldText(uint64_t hash, const char* text) {
  do hash = (hash ^ static_cast<uint8_t>(*text)) * 0x100000001b3ULL;
  while (*text++);
  return hash;
}

}  // namespace

int canbench_print(const char* format, ...) {
  va_list arguments, copy;
  va_start(arguments, format);
  va_copy(copy, arguments);
  const int length = std::vsnprintf(nullptr, 0, format, copy);
  std::string text(length > 0 ? length : 0, '\0');
  std::vsnprintf(text.data(), text.size() + 1, format, arguments);
  va_end(copy);
  va_end(arguments);

  // "[time] %Error: file:line: Assertion failed in ..." belongs to the stop that follows it.
  const bool isFailure =
      text.find("] %Error: ") != text.npos || text.find("] %Fatal: ") != text.npos;
  const size_t start = text.find("Assertion failed in ");
  if (isFailure && start != text.npos) {
    current().assertionText = text.substr(start, text.find_last_not_of('\n') + 1 - start);
  } else {
    std::fwrite(text.data(), 1, text.size(), stdout);
    std::fflush(stdout);
  }
  return length;
}

void vl_finish(const char* file, int line, const char*) {
  if (current().finishedAt.empty()) current().finishedAt = place(file, line);
  current().interrupt = true;
}

void vl_stop(const char* file, int line, const char*) {
  fail(file, line, current().assertionText.empty() ? "$stop" : current().assertionText);
}

void vl_stop_maybe(const char* file, int line, const char* scope, bool) {
  vl_stop(file, line, scope);
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
  fail(file, line, message);
}

void vl_warn(const char* file, int line, const char*, const char* message) {
  canbench_print("%%Warning: %s: %s\n", place(file, line).c_str(), message);
}

void canbench_give_up(const char* file, int line) {
  fail(file, line, "Verilator's runtime cannot go on");
}

extern "C" void canbench_exit(int status) {
  fail("", 0, "a DPI function called exit(" + std::to_string(status) + ")");
}

extern "C" void canbench_abort() { fail("", 0, "a DPI function called abort()"); }

extern "C" void canbench_assert(const char* claim, const char* file, int line, const char*) {
  fail(file, line, std::string{"assert("} + claim + ") failed");
}

void canbench::holdFailure() {
  if (!heldFailure) heldFailure = std::current_exception();
}

void canbench::throwHeldFailure() {
  if (heldFailure) std::rethrow_exception(heldFailure);
}

void canbench::raiseHeldFailure() {
  if (heldFailure) std::rethrow_exception(std::exchange(heldFailure, nullptr));
}

void canbench::timeLoop() {
  constexpr int64_t LongLoopMs = 20;
  Context& context = current();
  if (!context.onLongLoop) return;
  const auto time = std::chrono::steady_clock::now().time_since_epoch();
  const int64_t now = time / std::chrono::milliseconds{1};
  if (loopRounds == RoundsPerLookAtClock) context.loopStartMs = now;
  if (now - context.loopStartMs < LongLoopMs) return;
  context.loopStartMs = INT64_MAX;
  context.onLongLoop();
}

void canbench::seedVariable(const char* instance, const char* variable) {
  Context& context = current();
  // The elements of an array share one stream.
  if (context.seededInstance == instance && context.seededVariable == variable) return;
  context.seededInstance = instance;
  context.seededVariable = variable;
  context.randomState = foldText(foldText(context.seed, instance), variable);
}

canbench::OwnStream::OwnStream(const char* instance, const char* variable)
    : outerState{current().randomState} {
  current().seededVariable = nullptr;
  seedVariable(instance, variable);
}

canbench::OwnStream::~OwnStream() { current().randomState = outerState; }

// SplitMix64.
uint64_t canbench::random64() {
  uint64_t bits = current().randomState += 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31);
}

IData canbench::urandomFrom(IData seed) {
  if (seed != 0) current().randomState = seed;
  return random32();
}

// Verilator takes a seed of 0 for none.
void canbench::seedVerilator() { current().randSeed(static_cast<int>(random32() >> 1 | 1)); }

uint64_t canbench::unknownBits(int bits) {
  return current().randReset() == 0 ? 0 : random64() & VL_MASK_Q(bits);
}
