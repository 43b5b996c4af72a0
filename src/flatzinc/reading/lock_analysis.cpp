// A constraint has a *down-lock* on a variable if lowering the variable could break it, and an *up-lock* if
// raising it could (Achterberg, "Constraint Integer Programming", 2007). For example, `a \/ b` down-locks a
// and b, and `x - y <= 3` up-locks x and down-locks y.
//
// A definition passes the locks of its variable on to its inputs. A defined Boolean with no up-lock needs
// only `b -> c`: the search may leave it false while c holds, and postsolve raises it.
#include "flatzinc/reading/lock_analysis.hpp"

#include <algorithm>
#include <cstdlib>

#include "flatzinc/defines_var.hpp"
#include "flatzinc/predicates/evaluation.hpp"

namespace utvpi::detail::flatzinc {
namespace {

struct Locks {
  bool down = false;
  bool up = false;

  [[nodiscard]] Locks mirrored() const { return {up, down}; }
  /// The locks of x, if these are the locks of `factor * x`.
  [[nodiscard]] Locks through(Integer factor) const { return factor < 0 ? mirrored() : *this; }
  [[nodiscard]] bool any() const { return down || up; }
  [[nodiscard]] bool both() const { return down && up; }
};

constexpr Locks kFullyLocked{true, true};

bool is_variable(Value value, int variable) { return value.is_variable() && value.number == variable; }

/// If the constraint is an equation `sum = 0`, fills in `sum` and returns true.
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
bool isolate(int variable, WrittenSum& sum) {
  const auto is_own = [&](const auto& term) { return is_variable(term.second, variable); };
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

  HalfReification run(ObjectiveValue objective) {
    lock_objective(objective);
    lock_annotated(model_.solve_annotations);
    for (const Constraint& constraint : model_.constraints) {
      if (!take_as_definition(constraint)) lock_constraint(Arguments(model_, constraint));
    }
    HalfReification result{&model_, std::vector(variables_.size(), Polarity::Mixed), {}, {}};
    pass_locks_on(result);
    for (const HalfReification::SharedGuard candidate : candidate_guards_) {
      if (may_be_postsolved(candidate.part) && variables_[candidate.part].down_locks == 1 &&
          model_.variables[candidate.part].domain == Ranges{{0, 1}})
        result.shared_guards.push_back(candidate);
    }
    return result;
  }

 private:
  struct VariableState {
    const Constraint* definition = nullptr;
    std::uint32_t down_locks = 0;
    std::uint32_t up_locks = 0;
    std::uint32_t waiting_readers = 0;  // the definitions that read it and have not passed their locks on

    [[nodiscard]] Locks locks() const { return {down_locks > 0, up_locks > 0}; }
    [[nodiscard]] bool is_ready() const { return definition != nullptr && waiting_readers == 0; }
  };

  /// Whether postsolve may change the variable: it is introduced and not printed, or it is the objective,
  /// which can only improve.
  [[nodiscard]] bool may_be_postsolved(int variable) const {
    const Variable& declared = model_.variables[variable];
    if (!declared.defined || !declared.is_integral()) return false;
    return (declared.introduced && !declared.output) ||
           (model_.goal != Goal::Satisfy && is_variable(model_.objective, variable));
  }

  void lock(Value value, Locks locks) {
    if (!value.is_variable()) return;
    variables_[value.number].down_locks += locks.down ? 1 : 0;
    variables_[value.number].up_locks += locks.up ? 1 : 0;
  }

  // Adds both locks. An array is visited only once, since many constraints may share a long one.
  void lock_fully(Value argument) {
    if (argument.kind != Value::Kind::Array) return lock(argument, kFullyLocked);
    if (locked_arrays_[argument.number]) return;
    locked_arrays_[argument.number] = true;
    for (const Value item : model_.items(argument)) lock(item, kFullyLocked);
  }

  void lock_objective(ObjectiveValue objective) {
    if (model_.goal == Goal::Satisfy) return;
    const Locks worsening{.down = model_.goal == Goal::Maximize, .up = model_.goal == Goal::Minimize};
    lock(model_.objective, objective == ObjectiveValue::Exact ? kFullyLocked : worsening);
  }

  void lock_annotated(Slice values) {
    for (const Value value : model_.items(values)) {
      if (value.kind == Value::Kind::Array) lock_annotated(model_.arrays[value.number]);
      if (value.kind == Value::Kind::Call) lock_annotated(model_.calls[value.number].arguments);
      lock(value, kFullyLocked);
    }
  }

  /// Passes the locks on the relation's truth value to its operands. A relation that must hold has a
  /// down-lock.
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
    if (truth.down && !truth.up) note_candidate_guards(arguments);
  }

  /// Records each `whole -> part` that the constraint states between two Booleans, as a candidate for a
  /// shared guard.
  void note_candidate_guards(const Arguments& arguments) {
    const Predicate& row = arguments.predicate();
    const Value control = arguments.control_boolean();
    const auto note = [&](Value part, Value whole) {
      if (part.is_variable() && whole.is_variable()) candidate_guards_.push_back({part.number, whole.number});
    };
    if (row.is_conjunction) {
      for (const Value part : arguments.items(0)) note(part, control);
    } else if (row.clause != nullptr && !control.is_variable()) {
      const auto [positive, negative] = row.clause(arguments);
      if (positive.size() == 1 && negative.size() == 1) note(positive[0], negative[0]);
    }
  }

  /// The variable that the constraint defines as a total function of the others, if any.
  std::optional<int> defined_variable(const Arguments& arguments) {
    if (arguments.predicate().mode == Mode::Equivalent) {
      const Value control = arguments.control_boolean();
      if (model_.bounds(control) != Range{0, 1}) return std::nullopt;
      return control.number;
    }
    const std::optional<int> claimed = claimed_variable(model_, arguments.constraint);
    if (!claimed || !read_equation(arguments, sum_) || !isolate(*claimed, sum_)) return std::nullopt;
    return claimed;
  }

  /// Visits the inputs of a definition. A second occurrence of the variable itself counts as an input, which
  /// makes a cycle.
  template <class Visit>
  void for_each_input(int variable, Visit visit) {
    bool has_met_itself = false;
    Arguments(model_, *variables_[variable].definition).for_each([&](Value value) {
      if (is_variable(value, variable) && !has_met_itself) {
        has_met_itself = true;
      } else if (value.is_variable()) {
        visit(value.number);
      }
    });
  }

  bool take_as_definition(const Constraint& constraint) {
    const std::optional<int> variable = defined_variable(Arguments(model_, constraint));
    if (!variable || !may_be_postsolved(*variable) || variables_[*variable].definition != nullptr)
      return false;
    variables_[*variable].definition = &constraint;
    for_each_input(*variable, [&](int input) { ++variables_[input].waiting_readers; });
    return true;
  }

  /// The domain of a defined variable constrains its sum, in each direction in which the sum's bounds exceed
  /// it.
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
    return {.down = may_fall_out, .up = may_rise_out};
  }

  /// Passes the variable's locks, which must be final, to the inputs of its definition. Returns whether it is
  /// locked in at most one direction.
  bool pass_on(int variable, HalfReification& result) {
    const Value own{Value::Kind::Variable, variable};
    const Arguments arguments(model_, *variables_[variable].definition);
    if (read_equation(arguments, sum_)) {
      isolate(variable, sum_);
      lock(own, domain_locks(variable, sum_));
      const Locks locks = variables_[variable].locks();
      for (const auto& [coefficient, value] : sum_) lock(value, locks.through(coefficient));
      lock(own, kFullyLocked);  // by the equation, which stays as it is
      return !locks.both();
    }
    Locks locks = variables_[variable].locks();
    if (!locks.any()) locks.down = true;
    lock_operands(arguments, locks);
    // `c -> b` is kept, and that is a down-lock on b.
    if (locks.up) lock(own, {.down = true});
    if (locks.both()) return false;
    if (!locks.up) note_candidate_guards(arguments);
    result.polarities[variable] = locks.down ? Polarity::Positive : Polarity::Negative;
    return true;
  }

  // Goes through the definitions in reverse dependency order: each after all those that read its variable.
  void pass_locks_on(HalfReification& result) {
    std::vector<int> ready;
    for (int variable = 0; variable < std::ssize(variables_); ++variable) {
      if (variables_[variable].is_ready()) ready.push_back(variable);
    }
    for (std::size_t next = 0; next < ready.size(); ++next) {
      const int variable = ready[next];
      if (pass_on(variable, result)) result.postsolved.push_back({variable, variables_[variable].definition});
      for_each_input(variable, [&](int input) {
        --variables_[input].waiting_readers;
        if (variables_[input].is_ready()) ready.push_back(input);
      });
    }
    std::reverse(result.postsolved.begin(), result.postsolved.end());
    // Definitions on a cycle, or read from one, were not reached. They lock all their variables both ways.
    for (const VariableState& state : variables_) {
      if (state.definition == nullptr || state.waiting_readers == 0) continue;
      for (const Value argument : model_.items(state.definition->arguments)) lock_fully(argument);
    }
  }

  const Model& model_;
  std::vector<VariableState> variables_;
  std::vector<bool> locked_arrays_;
  std::vector<HalfReification::SharedGuard> candidate_guards_;
  WrittenSum sum_;
};

}  // namespace

void HalfReification::postsolve(Solution& solution) const {
  WrittenSum sum;
  for (const auto& [variable, constraint] : postsolved) {
    const Evaluation evaluation(*model, *constraint, solution);
    Integer& value = solution.integers[variable];
    if (read_equation(evaluation, sum)) {
      value = evaluation.solve_for(variable, sum);
    } else if (!evaluation.holds()) {
      value = 1 - value;
    }
  }
}

HalfReification analyse_locks(const Model& model, ObjectiveValue objective) {
  const auto has_control = [](const Predicate* row) { return row->mode != Mode::Always; };
  if (model.empty_domain || std::none_of(model.predicates.begin(), model.predicates.end(), has_control))
    return {};
  return LockAnalysis(model).run(objective);
}

}  // namespace utvpi::detail::flatzinc
