// Explains a small random model that has no solution, or its optimum, and holds that against brute force.
#pragma once

#include <optional>
#include <string>

namespace utvpi::testing {

struct ExplanationCoverage {
  int conflicts = 0;
  int optima = 0;
  int long_conflicts = 0;  // of three constraints or more
  int long_repairs = 0;    // of two or more
};

std::optional<std::string> find_fault_in_explanation(unsigned seed, ExplanationCoverage& coverage);

}  // namespace utvpi::testing
