// Stands in front of the header of this name in newer Verilators. Their writer of waves checks its
// position in the file as it closes, and on a full disk that would end the whole process.
// ../../waves-file.ts checks the file instead.
#pragma once

#include_next "fstcpp/fstcpp_assertion.h"

#undef FST_DCHECK_EQ
#define FST_DCHECK_EQ(a, b)
