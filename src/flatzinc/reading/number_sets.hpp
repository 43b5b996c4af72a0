// Parses numbers, and sets of them in all the forms that MiniZinc writes.
#pragma once

#include <limits>
#include <string_view>
#include <vector>

#include "flatzinc/model.hpp"
#include "flatzinc/reading/lexer.hpp"

namespace utvpi::detail::flatzinc {

/// It holds every double and every integer exactly.
using ExactNumber = long double;
static_assert(std::numeric_limits<ExactNumber>::digits >= std::numeric_limits<Integer>::digits);

struct ExactRange {
  ExactNumber min;
  ExactNumber max;
};

/// A lone number, or a union of ranges and lists: `-infinity..-3 union {0, 1} union 4..9`.
struct NumberSet {
  std::vector<ExactRange> ranges;  // sorted, disjoint and not empty; an end may be infinite
  bool lone = false;               // a number, which is the one range
  bool has_floats = false;
  bool has_booleans = false;
  std::string_view too_large;  // the first integer beyond the limit, or a lone infinity

  /// For a set of integers. An infinite end becomes `limit`.
  [[nodiscard]] Ranges integers(Integer limit = kEndless) const;
  [[nodiscard]] bool is_infinite() const;
};

bool starts_number_set(const Lexer& lexer);
NumberSet parse_number_set(Lexer& lexer);

}  // namespace utvpi::detail::flatzinc
