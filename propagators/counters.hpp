// What the engine did, for statistics.
#pragma once

#include <atomic>
#include <cstdint>

namespace utvpi::detail {

/// One thread counts and any thread reads.
class Counter {
 public:
  void add(std::int64_t amount = 1) { value_.store(value() + amount, std::memory_order_relaxed); }
  [[nodiscard]] std::int64_t value() const { return value_.load(std::memory_order_relaxed); }

 private:
  std::atomic<std::int64_t> value_{0};
};

struct Counters {
  Counter activations;    // conditional constraints that entered the graph
  Counter bound_updates;  // bounds handed to Gecode
  Counter cycles;         // negative cycles found
  Counter tightenings;    // bounds gained by integrality
  Counter by_bounds;      // guards refuted by bounds
  Counter by_paths;       // guards refuted by paths alone
  Counter suspects;       // variables tightened because they kept failing
  Counter jumps;          // bounds gained by skipping a descent
};

}  // namespace utvpi::detail
