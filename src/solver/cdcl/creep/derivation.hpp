// A cutting-plane proof in exact arithmetic. Each step is a given row, or a sum of earlier rows with positive
// multipliers. It is then divided by the common factor of its coefficients, and its constant rounded down.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/cdcl/creep/big_integer.hpp"

namespace utvpi::detail::solver {

struct ExactTerm {
  std::uint32_t variable;
  BigInteger coefficient;  // of either sign, but not 0

  /// The signed variable whose coefficient is positive.
  [[nodiscard]] Node node() const { return coefficient.sign() > 0 ? plus(variable) : minus(variable); }
  bool operator==(const ExactTerm&) const = default;
  bool operator<(const ExactTerm& other) const {
    return variable != other.variable ? variable < other.variable : coefficient < other.coefficient;
  }
};

/// In rising order of their variables.
using ExactTerms = std::vector<ExactTerm>;

/// Null if the variable has no term.
const BigInteger* coefficient_of(const ExactTerms& terms, std::uint32_t variable);
/// Sorts them, and adds up those on one variable.
void merge_terms(ExactTerms& terms);

using RowId = std::uint32_t;

class Derivation {
 public:
  struct Multiple {
    RowId row;
    BigInteger factor;
  };

  struct Step {
    enum class Rule : std::uint8_t { Constraint, Bound, Sum };

    Rule rule = Rule::Sum;
    LinearRow given = {};  // unless it is a sum; a bound is its own guard
    std::vector<Multiple> parts = {};
    BigInteger divisor = 1;
    // The result: terms <= d.
    ExactTerms terms = {};
    BigInteger d = 0;
  };

  /// A sum or an edge of the problem, whose guard holds.
  RowId add_constraint(const LinearRow& row) { return add_given(Step::Rule::Constraint, row); }
  /// A literal that holds.
  RowId add_bound(Literal bound) {
    return add_given(Step::Rule::Bound, {{{1, bound.node}}, bound.value, bound});
  }
  RowId add_sum(std::vector<Multiple> parts);
  /// The sum of two rows in which the variable cancels. It has opposite signs in them.
  RowId resolve(RowId a, RowId b, std::uint32_t variable);

  /// The reference stays valid as steps are added.
  const Step& operator[](RowId row) const { return steps_[row]; }
  /// The row and all that it rests on, in rising order.
  [[nodiscard]] std::vector<RowId> ancestors(RowId row) const;

  /// Work is counted in terms formed, and a long coefficient counts as several.
  void allow(std::int64_t work) { work_limit_ = work_ + work; }
  void charge(std::size_t work);
  [[nodiscard]] bool has_work_left() const { return work_ < work_limit_; }
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  RowId add_given(Step::Rule rule, const LinearRow& row);
  RowId normalise_and_add(Step step);

  std::deque<Step> steps_;
  std::int64_t work_ = 0;
  std::int64_t work_limit_ = 0;
};

}  // namespace utvpi::detail::solver
