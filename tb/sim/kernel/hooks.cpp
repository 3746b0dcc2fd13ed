// Replaces the parts of Verilator's runtime that end the process or share state between designs.
#include <cstdarg>
#include <cstdio>

#include "model.h"

namespace {

canbench::Context& current() {
  return *static_cast<canbench::Context*>(Verilated::threadContextp());
}

std::string place(const char* file, int line) {
  return std::string{file ? file : ""} + ":" + std::to_string(line);
}

[[noreturn]] void fail(const char* file, int line, const std::string& what) {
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

void vl_fatal(const char* file, int line, const char*, const char* message) {
  const std::string text = message;
  const bool isLoop = text.find("did not converge") != text.npos;
  fail(file, line, isLoop ? "a combinational loop does not settle: " + text : text);
}

void canbench::seedVariable(const char* instance, const char* variable) {
  Context& context = current();
  // The elements of an array share one stream.
  if (context.seededInstance == instance && context.seededVariable == variable) return;
  context.seededInstance = instance;
  context.seededVariable = variable;
  context.randomState = foldText(foldText(context.seed, instance), variable);
}

#if CANBENCH_KNOWN_INTERNALS
// SplitMix64.
uint64_t vl_rand64() {
  canbench::Context& context = current();
  // $random(seed) and $urandom(seed) leave their seed here.
  if (context.randSeed() != 0) {
    context.randomState = static_cast<uint32_t>(context.randSeed());
    context.randSeed(0);
  }
  uint64_t bits = context.randomState += 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31);
}
#endif
