#include "tests/solver/limits/heap_calls.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>

namespace {

thread_local utvpi::testing::HeapCalls calls{};

}  // namespace

utvpi::testing::HeapCalls utvpi::testing::heap_calls() { return calls; }

// They are not inlined, or GCC takes malloc and delete for a mismatched pair in a unity build.
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++calls.allocations;
  return std::malloc(std::max<std::size_t>(size, 1));
}

[[gnu::noinline]] void* operator new(std::size_t size) {
  void* memory = operator new(size, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
  ++calls.frees;
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  operator delete(memory);
}
