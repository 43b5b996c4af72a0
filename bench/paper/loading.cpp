#include "bench/paper/loading.hpp"

#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <new>
#include <stdexcept>

namespace {

struct HeapMeter {
  bool running = false;
  std::size_t live = 0;
  std::size_t peak = 0;
};

HeapMeter heap_meter;

}  // namespace

void* operator new(std::size_t size) {
  void* block = std::malloc(std::max<std::size_t>(size, 1));
  if (block == nullptr) throw std::bad_alloc();
  if (heap_meter.running) {
    heap_meter.live += malloc_usable_size(block);
    heap_meter.peak = std::max(heap_meter.peak, heap_meter.live);
  }
  return block;
}

void operator delete(void* block) noexcept {
  if (heap_meter.running) heap_meter.live -= malloc_usable_size(block);
  std::free(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept { operator delete(block); }

namespace utvpi::bench {

LoadCost measure_load(const Instance& instance) {
  malloc_trim(0);
  heap_meter = {true, 0, 0};
  const auto start = std::chrono::steady_clock::now();
  Engine engine;
  engine.add_variables(instance.shape.variables);
  const Status status = engine.add_all(instance.constraints);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  heap_meter.running = false;
  if (status != Status::Feasible) throw std::runtime_error("a feasible batch was refused");
  return {elapsed.count(), heap_meter.peak};
}

}  // namespace utvpi::bench
