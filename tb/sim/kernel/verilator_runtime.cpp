// Verilator's runtime, from whichever version is on the include path.
#ifdef __wasm__
#include <errno.h>
#include <pthread.h>
// Newer versions count the processors with this, which Emscripten declares and does not have.
#define pthread_getaffinity_np(...) ENOSYS
#endif

#include "verilated.cpp"
