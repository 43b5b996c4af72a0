// How the time and memory of batch loading grow.
#pragma once

#include <cstddef>

#include "bench/paper/instance.hpp"

namespace utvpi::bench {

struct LoadCost {
  double seconds = 0;
  std::size_t peak_bytes = 0;  // of the engine's heap memory, scratch included
};

/// Builds an engine and loads the instance as one batch, in memory that is new to the process, as a program
/// that loads once would. Throws std::runtime_error if the instance is refused.
LoadCost measure_load(const Instance& instance);

}  // namespace utvpi::bench
