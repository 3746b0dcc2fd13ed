// Included ahead of every file, Verilator's own too, so that its output and its failures pass
// through the kernel.
#pragma once

int canbench_print(const char* format, ...);
void vl_stop_maybe(const char* file, int line, const char* scope, bool isIgnorable);
#define VL_PRINTF canbench_print
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_STOP_MAYBE
#define VL_USER_FATAL
#define VL_USER_WARN

#ifdef __cplusplus
// The real declarations come first, so that the macros below only meet calls.
#include <stdlib.h>

#include <cstdlib>
#if __has_include(<coroutine>) && defined(__cpp_impl_coroutine)
#include <coroutine>
#elif __has_include(<experimental/coroutine>) && defined(__cpp_coroutines)
#include <experimental/coroutine>
#endif

// Where Verilator's runtime would end the process, it fails the simulation.
[[noreturn]] void canbench_give_up(const char* file, int line);
namespace std {
using ::canbench_give_up;
}
#define abort() canbench_give_up(__FILE__, __LINE__)
#define exit(status) canbench_give_up(__FILE__, __LINE__)

// An exception cannot leave one of Verilator's coroutines, which run the processes with delays:
// their callers are resumed from a noexcept function. So a failure is held. Each process that wakes
// meanwhile ends with it, and the design's evaluation throws it once it is out of them all.
namespace canbench {
void holdFailure();
void throwHeldFailure();
}  // namespace canbench
#define unhandled_exception()                              \
  unhandled_exception() const { canbench::holdFailure(); } \
  void replacedHandler()
#define await_resume()                                   \
  await_resume() const { canbench::throwHeldFailure(); } \
  void replacedResume()
#endif
