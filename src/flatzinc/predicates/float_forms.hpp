// The constraints on floats in two forms: linear rows, and functions that define a variable.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "flatzinc/predicates/arguments.hpp"
#include "flatzinc/predicates/float_interval.hpp"

namespace utvpi::detail::flatzinc {

struct FloatTerm {
  double coefficient;
  int variable;
};

/// sum(terms) ~ constant, exactly if the control Boolean is true. No variable repeats.
struct FloatRow {
  std::vector<FloatTerm> terms;
  Comparison comparison = Comparison::Equal;
  double constant = 0;
  double tolerance = 0;  // how far MiniZinc's rounding may have moved the constant
  std::optional<Value> control = {};

  [[nodiscard]] bool is_equation() const { return !control && comparison == Comparison::Equal; }
  [[nodiscard]] double coefficient_of(int variable) const;
};

/// How far, beside its size, a number may have moved in MiniZinc's arithmetic and printing.
inline constexpr double kCompilerRounding = 4e-15;

/// A float as a function of other values.
struct FloatDefinition {
  FloatOperation operation = FloatOperation::None;
  Value result;
  std::span<const Value> operands = {};  // floats
  Value integer = {};                    // the one that is converted, or the index
  FloatMap map = {};
  FloatRow equation = {};  // of a Sum, with the result among its terms

  [[nodiscard]] bool is_square() const {
    return operation == FloatOperation::Product && operands[0].kind == operands[1].kind &&
           operands[0].number == operands[1].number;
  }
  /// Calls `visit` with each variable that it reads, the integer too.
  void for_each_input(const std::function<void(int)>& visit) const;
};

bool takes_floats(const Predicate& row);

/// Each gives nothing for a constraint of another form. A product with a constant is a row.
std::optional<FloatRow> read_float_row(const Arguments& arguments);
std::optional<FloatDefinition> read_float_function(const Arguments& arguments);

FloatDefinition solve_for(int variable, FloatRow equation);

using IntervalOf = std::function<FloatInterval(int variable)>;

/// These hold what arithmetic on doubles gives for any inputs in their intervals. On points they are points.
FloatInterval evaluate(const Model& model, const FloatDefinition& definition, const IntervalOf& interval_of);
/// The sum less the constant, without one variable.
FloatInterval evaluate(const FloatRow& row, const IntervalOf& interval_of, int skipped = -1);

/// How far rounding may have moved the least value of a definition, or with sign 1 the greatest.
double rounding_at_end(const FloatDefinition& definition, std::span<const FloatInterval> intervals,
                       double end, double sign);

/// Narrows the intervals, which are by variable, by a row that holds and is no `!=`. It rounds outwards, and
/// leaves no interval empty.
void narrow_by_row(const FloatRow& row, std::span<FloatInterval> intervals);

/// Far more than the rounding of a sum, beside the size of its terms.
inline constexpr double kOutwards = 1e-9;

}  // namespace utvpi::detail::flatzinc
