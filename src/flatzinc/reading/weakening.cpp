// The analysis counts locks, as a MIP solver's presolve does: a constraint locks a variable against falling
// if a lower value could break it, and likewise against rising. A definition passes the locks of its variable
// on to those that it reads. A Boolean that is free to rise can be left false by the search and raised later.
#include "flatzinc/reading/weakening.hpp"

#include <algorithm>
#include <cstdlib>

#include "flatzinc/defines_var.hpp"
#include "flatzinc/predicates/evaluation.hpp"

namespace utvpi::detail::flatzinc {
namespace {

struct Locks {
  bool falling = false;
  bool rising = false;

  [[nodiscard]] Locks mirrored() const { return {rising, falling}; }
  /// Those of x, if these are the locks of `factor * x`.
  [[nodiscard]] Locks through(Integer factor) const { return factor < 0 ? mirrored() : *this; }
  [[nodiscard]] bool any() const { return falling || rising; }
  [[nodiscard]] bool both() const { return falling && rising; }
};

constexpr Locks kFullyLocked{true, true};

bool names(Value value, int variable) { return value.is_variable() && value.number == variable; }

/// If the constraint says that one sum is 0, makes `sum` that.
bool read_equation(const Arguments& arguments, WrittenSum& sum) {
  const Predicate& row = arguments.predicate();
  sum.clear();
  if (row.tie == Tie::Same) {
    sum = {{1, arguments[0]}, {-1, arguments[1]}};
  } else if (row.tie == Tie::Complement) {
    sum = {{1, arguments[0]}, {1, arguments[1]}, {-1, Value{Value::Kind::Int, 1}}};
  } else if (row.mode == Mode::Always && row.linear.comparison == Comparison::Equal &&
             linear_count(arguments) == 1) {
    row.linear.append_sum(arguments, 0, sum);
  }
  return !sum.empty();
}

/// Turns `sum = 0` into the sum that `variable` equals. Fails unless it occurs once, with coefficient 1 or
/// -1.
bool solve_for(int variable, WrittenSum& sum) {
  const auto is_own = [&](const auto& term) { return names(term.second, variable); };
  const auto own = std::find_if(sum.begin(), sum.end(), is_own);
  if (own == sum.end() || std::abs(own->first) != 1) return false;
  const Integer sign = -own->first;
  sum.erase(own);
  for (auto& term : sum) term.first *= sign;
  return std::none_of(sum.begin(), sum.end(), is_own);
}

class LockAnalysis {
 public:
  explicit LockAnalysis(const Model& model)
      : model_(model), variables_(model.variables.size()), locked_arrays_(model.arrays.size()) {}

  Weakening run(ObjectiveValue objective) {
    lock_objective(objective);
    lock_annotated(model_.solve_annotations);
    for (const Constraint& constraint : model_.constraints) {
      if (!take_as_definition(constraint)) lock_constraint(Arguments(model_, constraint));
    }
    Weakening result{&model_, std::vector(variables_.size(), Polarity::Mixed), {}, {}};
    pass_locks_on(result);
    for (const Weakening::SharedGuard link : links_) {
      if (may_be_loose(link.part) && variables_[link.part].falling_locks == 1 &&
          model_.variables[link.part].domain == Ranges{{0, 1}})
        result.shared_guards.push_back(link);
    }
    return result;
  }

 private:
  struct Usage {
    const Constraint* definition = nullptr;
    std::uint32_t falling_locks = 0;
    std::uint32_t rising_locks = 0;
    std::uint32_t waiting_readers = 0;  // the definitions that read it and have not passed their locks on

    [[nodiscard]] Locks locks() const { return {falling_locks > 0, rising_locks > 0}; }
    [[nodiscard]] bool is_ready() const { return definition != nullptr && waiting_readers == 0; }
  };

  /// Whether the search may give it a wrong value: the compiler made it and nobody sees it, or it is the
  /// objective, which `repair` can only improve.
  [[nodiscard]] bool may_be_loose(int variable) const {
    const Variable& declared = model_.variables[variable];
    if (!declared.defined || !declared.is_integral()) return false;
    return (declared.introduced && !declared.output) ||
           (model_.goal != Goal::Satisfy && names(model_.objective, variable));
  }

  void lock(Value value, Locks locks) {
    if (!value.is_variable()) return;
    variables_[value.number].falling_locks += locks.falling ? 1 : 0;
    variables_[value.number].rising_locks += locks.rising ? 1 : 0;
  }

  // Many constraints may share one long array.
  void lock_fully(Value argument) {
    if (argument.kind != Value::Kind::Array) return lock(argument, kFullyLocked);
    if (locked_arrays_[argument.number]) return;
    locked_arrays_[argument.number] = true;
    for (const Value item : model_.items(argument)) lock(item, kFullyLocked);
  }

  void lock_objective(ObjectiveValue objective) {
    if (model_.goal == Goal::Satisfy) return;
    const Locks worsening{.falling = model_.goal == Goal::Maximize, .rising = model_.goal == Goal::Minimize};
    lock(model_.objective, objective == ObjectiveValue::Exact ? kFullyLocked : worsening);
  }

  void lock_annotated(Slice values) {
    for (const Value value : model_.items(values)) {
      if (value.kind == Value::Kind::Array) lock_annotated(model_.arrays[value.number]);
      if (value.kind == Value::Kind::Call) lock_annotated(model_.calls[value.number].arguments);
      lock(value, kFullyLocked);
    }
  }

  /// `truth` are the locks on the truth of the relation, without its control Boolean.
  void lock_operands(const Arguments& arguments, Locks truth) {
    const Predicate& row = arguments.predicate();
    const Comparison comparison = row.linear.comparison;
    const std::optional<int> sums = linear_count(arguments);
    if (row.clause != nullptr) {
      const auto [positive, negative] = row.clause(arguments);
      for (const Value value : positive) lock(value, truth);
      for (const Value value : negative) lock(value, truth.mirrored());
    } else if (row.is_conjunction) {
      for (const Value value : arguments.items(0)) lock(value, truth);
    } else if (sums && comparison != Comparison::Equal && comparison != Comparison::Unequal) {
      const bool is_upper_bound = comparison == Comparison::AtMost || comparison == Comparison::Below;
      sum_.clear();
      for (int which = 0; which < *sums; ++which) row.linear.append_sum(arguments, which, sum_);
      for (const auto& [coefficient, value] : sum_)
        lock(value, truth.through(is_upper_bound ? -coefficient : coefficient));
    } else {
      const std::size_t operands = arguments.all().size() - (row.mode == Mode::Always ? 0 : 1);
      for (const Value argument : arguments.all().first(operands)) lock_fully(argument);
    }
  }

  void lock_constraint(const Arguments& arguments) {
    const bool is_equivalence = arguments.predicate().mode == Mode::Equivalent;
    const Value control = arguments.control_boolean();
    const Range values = model_.bounds(control);
    const Locks truth{values.max == 1, is_equivalence && values.min == 0};
    lock(control, {is_equivalence, true});
    lock_operands(arguments, truth);
    if (truth.falling && !truth.rising) note_links(arguments);
  }

  /// Notes each Boolean that another one implies by this constraint, which holds if its control Boolean does.
  void note_links(const Arguments& arguments) {
    const Predicate& row = arguments.predicate();
    const Value control = arguments.control_boolean();
    const auto note = [&](Value part, Value whole) {
      if (part.is_variable() && whole.is_variable()) links_.push_back({part.number, whole.number});
    };
    if (row.is_conjunction) {
      for (const Value part : arguments.items(0)) note(part, control);
    } else if (row.clause != nullptr && !control.is_variable()) {
      const auto [positive, negative] = row.clause(arguments);
      if (positive.size() == 1 && negative.size() == 1) note(positive[0], negative[0]);
    }
  }

  /// The variable that the constraint gives one value, whatever values the others have.
  std::optional<int> defined_variable(const Arguments& arguments) {
    if (arguments.predicate().mode == Mode::Equivalent) {
      const Value control = arguments.control_boolean();
      if (model_.bounds(control) != Range{0, 1}) return std::nullopt;
      return control.number;
    }
    const std::optional<int> claimed = claimed_variable(model_, arguments.constraint);
    if (!claimed || !read_equation(arguments, sum_) || !solve_for(*claimed, sum_)) return std::nullopt;
    return claimed;
  }

  /// Visits each variable that the definition reads. If that includes its own, it is on a cycle.
  template <class Visit>
  void for_each_input(int variable, Visit visit) {
    bool has_met_itself = false;
    Arguments(model_, *variables_[variable].definition).for_each([&](Value value) {
      if (names(value, variable) && !std::exchange(has_met_itself, true)) return;
      if (value.is_variable()) visit(value.number);
    });
  }

  bool take_as_definition(const Constraint& constraint) {
    const std::optional<int> variable = defined_variable(Arguments(model_, constraint));
    if (!variable || !may_be_loose(*variable) || variables_[*variable].definition != nullptr) return false;
    variables_[*variable].definition = &constraint;
    for_each_input(*variable, [&](int input) { ++variables_[input].waiting_readers; });
    return true;
  }

  /// The locks that a variable's domain puts on the sum that it equals.
  [[nodiscard]] Locks domain_locks(int variable, const WrittenSum& sum) const {
    constexpr Wide kLargestSum = Wide{1} << 125U;
    Wide least = 0;
    Wide most = 0;
    for (const auto& [coefficient, value] : sum) {
      const Range bounds = model_.bounds(value);
      least += Wide{coefficient} * (coefficient > 0 ? bounds.min : bounds.max);
      most += Wide{coefficient} * (coefficient > 0 ? bounds.max : bounds.min);
      if (least < -kLargestSum || most > kLargestSum) return kFullyLocked;
    }
    const Ranges& domain = model_.variables[variable].domain;
    if (domain.size() > 1) return kFullyLocked;
    const bool may_fall_out = least < domain[0].min;
    const bool may_rise_out = most > domain[0].max;
    return {.falling = may_fall_out, .rising = may_rise_out};
  }

  /// All the variable's own locks must be known. Returns whether it has a direction in which to move.
  bool pass_on(int variable, Weakening& result) {
    const Value own{Value::Kind::Variable, variable};
    const Arguments arguments(model_, *variables_[variable].definition);
    if (read_equation(arguments, sum_)) {
      solve_for(variable, sum_);
      lock(own, domain_locks(variable, sum_));
      const Locks locks = variables_[variable].locks();
      for (const auto& [coefficient, value] : sum_) lock(value, locks.through(coefficient));
      lock(own, kFullyLocked);  // by the equation, which stays as it is
      return !locks.both();
    }
    Locks locks = variables_[variable].locks();
    if (!locks.any()) locks.falling = true;
    lock_operands(arguments, locks);
    // The relation, if it holds, forces the Boolean up.
    if (locks.rising) lock(own, {.falling = true});
    if (locks.both()) return false;
    if (!locks.rising) note_links(arguments);
    result.polarities[variable] = locks.falling ? Polarity::Positive : Polarity::Negative;
    return true;
  }

  // A definition's turn comes when all that read its variable have had theirs. On a cycle it never does.
  void pass_locks_on(Weakening& result) {
    std::vector<int> ready;
    for (int variable = 0; variable < std::ssize(variables_); ++variable) {
      if (variables_[variable].is_ready()) ready.push_back(variable);
    }
    for (std::size_t next = 0; next < ready.size(); ++next) {
      const int variable = ready[next];
      if (pass_on(variable, result)) result.loose.push_back({variable, variables_[variable].definition});
      for_each_input(variable, [&](int input) {
        --variables_[input].waiting_readers;
        if (variables_[input].is_ready()) ready.push_back(input);
      });
    }
    std::reverse(result.loose.begin(), result.loose.end());
    // The definitions that never had their turn lock all their variables.
    for (const Usage& usage : variables_) {
      if (usage.definition == nullptr || usage.waiting_readers == 0) continue;
      for (const Value argument : model_.items(usage.definition->arguments)) lock_fully(argument);
    }
  }

  const Model& model_;
  std::vector<Usage> variables_;
  std::vector<bool> locked_arrays_;
  std::vector<Weakening::SharedGuard> links_;  // whole -> part
  WrittenSum sum_;
};

}  // namespace

void Weakening::repair(Solution& solution) const {
  WrittenSum sum;
  for (const auto& [variable, constraint] : loose) {
    const Evaluation evaluation(*model, *constraint, solution);
    Integer& value = solution.integers[variable];
    if (read_equation(evaluation, sum)) {
      value = evaluation.solve_for(variable, sum);
    } else if (!evaluation.holds()) {
      value = 1 - value;
    }
  }
}

Weakening weaken(const Model& model, ObjectiveValue objective) {
  const auto has_control = [](const Predicate* row) { return row->mode != Mode::Always; };
  if (model.empty_domain || std::none_of(model.predicates.begin(), model.predicates.end(), has_control))
    return {};
  return LockAnalysis(model).run(objective);
}

}  // namespace utvpi::detail::flatzinc
