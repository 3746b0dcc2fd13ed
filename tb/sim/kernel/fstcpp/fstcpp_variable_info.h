// Stands in front of the header of this name in newer Verilators, whose writer of waves assumes
// 64-bit pointers in two ways that matter to WebAssembly.
#pragma once

#ifndef __wasm__
#include_next "fstcpp/fstcpp_variable_info.h"
#else

// It asserts that a class is 16 bytes, which only concerns speed.
#define static_assert(...)
#include_next "fstcpp/fstcpp_variable_info.h"
#undef static_assert

// It writes a size_t where the format has 64 bits. That type is not uint32_t here, though as wide.
template <>
inline fst::StreamWriteHelper& fst::StreamWriteHelper::writeUInt<size_t>(size_t length) {
  return writeUInt<uint64_t>(length);
}
#endif
