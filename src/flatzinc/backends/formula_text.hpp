// Linear relations as a modeller would write them.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "flatzinc/predicates/linear.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

using NamedTerms = std::vector<std::pair<Integer, std::string>>;

/// Adds a term to a sum, which may be empty.
inline void append_term(std::string& sum, Wide coefficient, const std::string& name = {}) {
  if (coefficient == 0) return;
  const Wide size = std::max(coefficient, -coefficient);
  if (!sum.empty()) {
    sum += coefficient < 0 ? " - " : " + ";
  } else if (coefficient < 0) {
    sum += '-';
  }
  if (name.empty()) {
    sum += format_wide(size);
  } else {
    sum += size == 1 ? name : format_wide(size) + '*' + name;
  }
}

/// sum(terms) ~ d, with each term on the side where it is positive, as in `a + 2 <= b`.
inline std::string format_relation(const NamedTerms& terms, Linear::Relation relation, Wide d) {
  const bool orders = relation == Linear::Relation::AtMost;
  const std::string sign = orders ? " <= " : relation == Linear::Relation::Equal ? " = " : " != ";
  std::string left;
  std::string right;
  for (const auto& [coefficient, name] : terms)
    append_term(coefficient > 0 ? left : right, std::abs(coefficient), name);
  if (right.empty()) return (left.empty() ? "0" : left) + sign + format_wide(d);
  if (left.empty()) return right + (orders ? " >= " : sign) + format_wide(-d);
  append_term(d < 0 ? left : right, std::max(d, -d));
  return left + sign + right;
}

}  // namespace utvpi::detail::flatzinc
