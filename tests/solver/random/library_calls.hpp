// A random sequence of calls on one solver of the C++ library. Each answer is held against brute force or, on
// a larger model, against a new solver.
#pragma once

#include <optional>
#include <string>

namespace utvpi::testing {

struct CallCoverage {
  int optimal = 0;
  int stopped = 0;
  int interrupted = 0;  // before any answer
  int conflicts = 0;
  int long_conflicts = 0;  // with three ids or more
  int recalled = 0;        // solves that began with lemmas
};

std::optional<std::string> find_fault_in_calls(unsigned seed, bool small, CallCoverage& coverage);

}  // namespace utvpi::testing
