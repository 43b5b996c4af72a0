// This program replaces the global operators new and delete. Their calls measure work exactly, and without
// relying on the interruption points that are under test.
#pragma once

#include <cstdint>

namespace utvpi::testing {

struct HeapCalls {
  std::int64_t allocations;
  std::int64_t frees;
};

/// Of this thread, so far.
HeapCalls heap_calls();

}  // namespace utvpi::testing
