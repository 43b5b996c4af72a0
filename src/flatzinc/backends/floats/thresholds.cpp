#include "flatzinc/backends/floats/thresholds.hpp"

#include <cmath>
#include <limits>

namespace utvpi::detail::flatzinc {
namespace {

/// Asks whether a variable can move in a direction, -1 or 1, without harm.
class Rounding {
 public:
  Rounding(const Model& model, const FloatUses& uses, const FloatGraph& graph, const std::vector<bool>& known)
      : model_(model), uses_(uses), graph_(graph), known_(known) {}

  std::optional<std::vector<FloatRow>> thresholds(int variable, double direction) {
    if (harms_objective(variable, direction)) return std::nullopt;
    std::vector<FloatRow> rows;
    for (const int index : uses_.by_variable[variable]) {
      const FloatUse& use = uses_.all[index];
      if (use.row && is_threshold(*use.row, variable, direction)) {
        rows.push_back(*use.row);
      } else if (!is_eased(use, variable, direction)) {
        return std::nullopt;
      }
    }
    const double bound = declared_bound(variable, direction);
    if (std::abs(bound) < std::numeric_limits<double>::max())
      rows.push_back({{{1, variable}}, Comparison::Equal, bound, kCompilerRounding * std::abs(bound)});
    return rows;
  }

 private:
  [[nodiscard]] double declared_bound(int variable, double direction) const {
    return direction < 0 ? graph_.declared[variable].min : graph_.declared[variable].max;
  }

  [[nodiscard]] bool is_objective(int variable) const {
    return model_.goal != Goal::Satisfy && model_.objective.is_variable() &&
           model_.objective.number == variable;
  }

  [[nodiscard]] bool harms_objective(int variable, double direction) const {
    return is_objective(variable) && (direction > 0) == (model_.goal == Goal::Minimize);
  }

  /// Rounding down to a lattice that holds t changes the truth of neither `x >= t` nor `x < t`.
  [[nodiscard]] bool is_threshold(const FloatRow& row, int variable, double direction) const {
    const bool sum_rises = row.coefficient_of(variable) * direction > 0;
    const bool keeps_truth = row.comparison == (sum_rises ? Comparison::AtMost : Comparison::Below);
    return keeps_truth && std::ranges::all_of(row.terms, [&](const FloatTerm& term) {
             return term.variable == variable || known_[term.variable];
           });
  }

  bool is_eased(const FloatUse& use, int variable, double direction) {
    if (!use.row || use.row->control || use.row->comparison == Comparison::Unequal) return false;
    const FloatRow& row = *use.row;
    const double change = row.coefficient_of(variable) * direction;
    if (row.comparison != Comparison::Equal) return change < 0;

    // An equation still holds if the variable that it defines makes up for the change.
    const int total =
        use.claimed.value_or(model_.objective.is_variable() ? model_.objective.number : variable);
    if (total == variable || row.coefficient_of(total) == 0 || known_[total] || --steps_left_ < 0)
      return false;
    const double its_direction = change * row.coefficient_of(total) > 0 ? -1 : 1;
    if (harms_objective(total, its_direction) || !stays_in_bounds(row, total, its_direction)) return false;
    return std::ranges::all_of(uses_.by_variable[total], [&](int index) {
      return &uses_.all[index] == &use || is_eased(uses_.all[index], total, its_direction);
    });
  }

  [[nodiscard]] bool stays_in_bounds(const FloatRow& equation, int total, double direction) const {
    const double bound = declared_bound(total, direction);
    if (std::abs(bound) == std::numeric_limits<double>::max()) return true;
    const FloatInterval reach =
        evaluate(model_, solve_for(total, equation), [&](int input) { return graph_.declared[input]; });
    const double excess = direction * ((direction < 0 ? reach.min : reach.max) - bound);
    return excess <= kCompilerRounding * static_cast<double>(equation.terms.size()) * std::abs(bound);
  }

  const Model& model_;
  const FloatUses& uses_;
  const FloatGraph& graph_;
  const std::vector<bool>& known_;
  int steps_left_ = 64;  // equations may form a cycle
};

}  // namespace

std::optional<FloatNode> find_thresholds(const Model& model, const FloatUses& uses, const FloatGraph& graph,
                                         const std::vector<bool>& known, int variable) {
  for (const double direction : {-1, 1}) {
    std::optional<std::vector<FloatRow>> rows =
        Rounding(model, uses, graph, known).thresholds(variable, direction);
    if (!rows) continue;
    return FloatNode{.definition = {.result = {Value::Kind::Variable, variable}},
                     .thresholds = std::move(*rows),
                     .rounds_up = direction > 0};
  }
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
