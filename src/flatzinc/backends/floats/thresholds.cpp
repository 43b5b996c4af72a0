#include "flatzinc/backends/floats/thresholds.hpp"

namespace utvpi::detail::flatzinc {
namespace {

double sign_of(FloatInterval range) {
  if (range.min >= 0) return 1;
  return range.max <= 0 ? -1 : 0;
}

/// A dominance argument: whether a variable can move in a direction, -1 or 1, without harm.
class Dominance {
 public:
  explicit Dominance(const FloatUses& uses) : uses_(uses) {}

  std::optional<std::vector<FloatRow>> thresholds(int variable, double direction) {
    if (uses_.harms_objective(variable, direction)) return std::nullopt;
    std::vector<FloatRow> rows;
    for (const int index : uses_.by_variable[variable]) {
      const FloatUse& use = uses_.all[index];
      if (use.row && is_threshold(*use.row, variable, direction)) {
        rows.push_back(*use.row);
      } else if (!stays_satisfied(use, variable, direction)) {
        return std::nullopt;
      }
    }
    if (const std::optional<double> bound = uses_.bound(variable, direction))
      rows.push_back(equal_to(variable, *bound));
    return rows;
  }

 private:
  /// Lowering x, but not past t, changes the truth of neither `x >= t` nor `x < t`.
  [[nodiscard]] bool is_threshold(const FloatRow& row, int variable, double direction) const {
    const bool sum_rises = row.coefficient_of(variable) * direction > 0;
    const bool keeps_truth = row.comparison == (sum_rises ? Comparison::AtMost : Comparison::Below);
    const auto is_fixed = [&](const FloatTerm& term) {
      return term.variable == variable || uses_.known[term.variable];
    };
    return keeps_truth && std::ranges::all_of(row.terms, is_fixed);
  }

  /// 1 if the result never falls as that input rises, -1 if it never rises, and else 0.
  [[nodiscard]] double slope(const FloatDefinition& definition, int input) const {
    const std::span<const Value> operands = definition.operands;
    const auto is_input = [&](int i) { return operands[i].is_variable() && operands[i].number == input; };
    const auto sign = [&](int i) { return sign_of(uses_.declared_range(operands[i])); };
    const FloatRow& equation = definition.equation;
    switch (definition.operation) {
      case FloatOperation::Sum:
        return equation.coefficient_of(input) * equation.coefficient_of(definition.result.number) < 0 ? 1
                                                                                                      : -1;
      case FloatOperation::Maximum:
      case FloatOperation::Minimum:
      case FloatOperation::Element:
        return 1;
      case FloatOperation::Product:
        return sign(is_input(0) ? 1 : 0);
      case FloatOperation::Quotient:
        return is_input(1) ? 0 : sign(1);
      case FloatOperation::Magnitude:
        return sign(0);
      case FloatOperation::Function:
        return definition.map.slope;
      default:
        return 0;
    }
  }

  /// The variable that the use would change, to make up for a change of another.
  [[nodiscard]] std::optional<int> result_of(const FloatUse& use) const {
    const Value result = use.row ? uses_.model.objective : use.function.result;
    if (use.row && use.claimed) return use.claimed;
    return result.is_variable() ? std::optional(result.number) : std::nullopt;
  }

  bool stays_satisfied(const FloatUse& use, int variable, double direction) {
    if (use.row && !use.row->is_equation()) {
      const FloatRow& row = *use.row;
      return !row.control && row.comparison != Comparison::Unequal &&
             row.coefficient_of(variable) * direction < 0;
    }
    const std::optional<int> result = result_of(use);
    if (!result || result == variable || uses_.known[*result] || --steps_left_ < 0) return false;
    const std::optional<FloatDefinition> definition = use.definition_of(*result);
    if (!definition) return false;
    const double its_direction = direction * slope(*definition, variable);
    if (its_direction == 0 || uses_.harms_objective(*result, its_direction)) return false;
    if (!uses_.always_fits(*definition, its_direction)) return false;
    return std::ranges::all_of(uses_.by_variable[*result], [&](int index) {
      return &uses_.all[index] == &use || stays_satisfied(uses_.all[index], *result, its_direction);
    });
  }

  const FloatUses& uses_;
  int steps_left_ = 64;  // definitions may form a cycle
};

}  // namespace

std::optional<FloatNode> find_thresholds(const FloatUses& uses, int variable) {
  for (const double direction : {-1, 1}) {
    std::optional<std::vector<FloatRow>> rows = Dominance(uses).thresholds(variable, direction);
    if (!rows) continue;
    FloatNode node = FloatNode::free(variable, std::move(*rows));
    node.rounds_up = direction > 0;
    return node;
  }
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
