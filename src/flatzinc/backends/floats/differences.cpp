#include "flatzinc/backends/floats/differences.hpp"

#include <array>

#include "flatzinc/reading/lock_analysis.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class DifferenceFinder {
 public:
  explicit DifferenceFinder(const FloatUses& uses)
      : uses_(uses),
        is_member_(uses.known),
        is_set_aside_(uses.all.size()),
        is_in_objective_(uses.known.size()) {
    is_member_.flip();
  }

  std::optional<DifferenceSystem> run() && {
    set_results_aside();
    list_members();
    if (system_.variables.empty()) return std::nullopt;
    polarities_ = analyse_locks(uses_.model, ObjectiveValue::Exact).polarities;
    for (std::size_t index = 0; index < uses_.all.size(); ++index) {
      const FloatUse& use = uses_.all[index];
      if (is_set_aside_[index] || members_in(use).empty()) continue;
      if (!(use.row ? take_row(*use.row) : take_function(use.function))) return std::nullopt;
    }
    for (const int variable : system_.variables) {
      for (const double direction : {-1, 1}) {
        if (const std::optional<double> bound = uses_.bound(variable, direction)) take_constant(*bound);
      }
    }
    return std::move(system_);
  }

 private:
  [[nodiscard]] std::vector<int> members_in(const FloatUse& use) const {
    std::vector<int> members;
    use.for_each_variable([&](int variable) {
      if (is_member_[variable]) members.push_back(variable);
    });
    return members;
  }

  /// Whether the variable can be left to its only use, which computes it after the others are rounded.
  [[nodiscard]] bool is_mere_result(int variable, const FloatUse& use) const {
    const std::optional<FloatDefinition> definition = use.definition_of(variable);
    if (!definition || (is_in_objective_[variable] && !use.row)) return false;
    return std::ranges::all_of(std::array{-1.0, 1.0}, [&](double direction) {
      return uses_.harms_objective(variable, direction) || uses_.always_fits(*definition, direction);
    });
  }

  /// The sums that make up the objective, and what is only printed.
  void set_results_aside() {
    std::vector<int> open;
    std::vector<std::size_t> uses_left(is_member_.size());
    for (int variable = 0; variable < std::ssize(is_member_); ++variable) {
      is_in_objective_[variable] = uses_.is_objective(variable);
      uses_left[variable] = uses_.by_variable[variable].size();
      if (is_member_[variable]) open.push_back(variable);
    }
    while (!open.empty()) {
      const int variable = open.back();
      open.pop_back();
      if (!is_member_[variable] || uses_left[variable] != 1) continue;
      const int index =
          *std::ranges::find_if(uses_.by_variable[variable], [&](int each) { return !is_set_aside_[each]; });
      if (!is_mere_result(variable, uses_.all[index])) continue;
      is_member_[variable] = false;
      is_set_aside_[index] = true;
      std::vector<int> inputs = members_in(uses_.all[index]);
      std::ranges::sort(inputs);
      inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
      for (const int input : inputs) {
        is_in_objective_[input] = is_in_objective_[input] || is_in_objective_[variable];
        --uses_left[input];
        open.push_back(input);
      }
    }
  }

  void list_members() {
    std::vector<bool> is_claimed(is_member_.size());
    for (const FloatUse& use : uses_.all) {
      if (use.claimed) is_claimed[*use.claimed] = true;
    }
    for (int variable = 0; variable < std::ssize(is_member_); ++variable) {
      if (is_member_[variable]) system_.variables.push_back(variable);
    }
    std::stable_partition(system_.variables.begin(), system_.variables.end(),
                          [&](int variable) { return !is_claimed[variable]; });
  }

  /// Rounding may make `<=` or `=` true that was false, and so `<` or `!=` false that was true.
  [[nodiscard]] bool allows_ties(const FloatRow& row) const {
    const bool is_closed = row.comparison == Comparison::AtMost || row.comparison == Comparison::Equal;
    if (!row.control) return is_closed;
    return !polarities_.empty() &&
           polarities_[row.control->number] == (is_closed ? Polarity::Positive : Polarity::Negative);
  }

  bool take_row(FloatRow row) {
    std::vector<double> coefficients;
    for (const FloatTerm& term : row.terms) {
      if (is_member_[term.variable]) coefficients.push_back(term.coefficient);
    }
    const bool is_difference =
        coefficients.size() == 1 || (coefficients.size() == 2 && coefficients[0] == -coefficients[1]);
    if (!is_difference || !allows_ties(row)) return false;
    std::erase_if(row.terms, [&](const FloatTerm& term) { return is_member_[term.variable]; });
    row.terms.push_back({coefficients[0], system_.variables.front()});
    system_.constants.push_back(std::move(row));
    return true;
  }

  bool take_function(const FloatDefinition& function) {
    using enum FloatOperation;
    if (function.operation != Maximum && function.operation != Minimum && function.operation != Element)
      return false;
    take_value(function.result);
    for (const Value operand : function.operands) take_value(operand);
    return true;
  }

  void take_value(Value value) {
    if (!value.is_variable()) return take_constant(uses_.model.floats[value.number]);
    if (!is_member_[value.number])
      system_.constants.push_back({{{1, system_.variables.front()}, {-1, value.number}}});
  }

  void take_constant(double constant) {
    system_.constants.push_back(equal_to(system_.variables.front(), constant));
  }

  const FloatUses& uses_;
  std::vector<bool> is_member_;        // by variable
  std::vector<bool> is_set_aside_;     // by use
  std::vector<bool> is_in_objective_;  // by variable: the objective is linear in it
  std::vector<Polarity> polarities_;
  DifferenceSystem system_;
};

}  // namespace

std::optional<DifferenceSystem> find_difference_system(const FloatUses& uses) {
  return DifferenceFinder(uses).run();
}

}  // namespace utvpi::detail::flatzinc
