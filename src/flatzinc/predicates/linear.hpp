// The one normal form of a linear relation.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/node.hpp"
#include "flatzinc/predicates/arguments.hpp"
#include "solver/model/kinds/linear.hpp"

namespace utvpi::detail::flatzinc {

/// sum(terms) ~ d. No variable is fixed or repeated, no coefficient is zero, and they have no common factor.
struct Linear {
  using Relation = solver::Relation;
  struct Term {
    Integer coefficient;
    std::uint32_t variable;

    /// The variable with the coefficient's sign.
    [[nodiscard]] Node node() const { return coefficient > 0 ? plus(variable) : minus(variable); }
  };

  std::vector<Term> terms;
  Relation relation = Relation::AtMost;
  Wide d = 0;
  Mode mode = Mode::Always;
  std::uint32_t control = 0;  // a variable that is not fixed, unless the mode is Always

  // To build one, call `clear`, `add` for each term, and then `compare_with_zero`. They throw
  // std::overflow_error if a coefficient passes 63 bits or the constant 125.
  void clear();
  /// If `bounds` fix the variable, the term goes into the constant and `variable` is ignored.
  void add(Integer coefficient, std::uint32_t variable, Range bounds);
  /// `control_bounds` are those of the control Boolean, if `reification` is not Always.
  void compare_with_zero(Comparison comparison, Mode reification = Mode::Always,
                         Range control_bounds = {1, 1});

 private:
  void negate();
  void merge_repeated();
  void divide_by_common_factor();
};

/// If the constraint is linear, how many relations it stands for.
inline std::optional<int> linear_count(const Arguments& arguments) {
  const LinearForm& form = arguments.predicate().linear;
  if (form.append_sum == nullptr) return std::nullopt;
  return form.count == nullptr ? 1 : form.count(arguments);
}

class LinearReader {
 public:
  explicit LinearReader(const Model& model);

  /// The result lasts until the next call. Throws InputError if the numbers are too large.
  const Linear& read(const Arguments& arguments, int which);
  /// smaller <= larger.
  const Linear& read_order(Value smaller, Value larger);

 private:
  [[nodiscard]] Range bounds(Value value) const {
    return value.is_variable() ? bounds_[value.number] : model_.bounds(value);
  }

  const Model& model_;
  std::vector<Range> bounds_;  // by variable; a compact copy, for the cache
  WrittenSum written_;
  Linear linear_;
};

}  // namespace utvpi::detail::flatzinc
