// Included ahead of the kernel and of the design's fast code, which are optimised as one.
#pragma once

// Tells the linker that it sees every kind of model. There is one, so the fast loop can inline it.
namespace canbench {
class __attribute__((visibility("hidden"))) Model;
template <class Top>
class __attribute__((visibility("hidden"))) ModelOf;
}
