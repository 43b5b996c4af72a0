// What a row's `solver` column is given, to state its constraint as kinds of the solver's model.
#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/linear.hpp"
#include "flatzinc/predicates/tasks.hpp"
#include "solver/model/kinds/setups_and_calendars.hpp"
#include "solver/model/model.hpp"

namespace utvpi::detail::flatzinc {

namespace kinds = solver::kinds;
using solver::View;

/// Which half of `b <-> c` is needed: both, `b -> c`, or `c -> b`.
enum class Polarity : std::uint8_t { Mixed, Positive, Negative };

/// Members that a set has all together or not at all. Only a constant set has more than one in a part.
struct SetPart {
  Range members;
  solver::Literal held;
};
/// A set as Booleans, in rising order.
using SetLiterals = std::vector<SetPart>;

/// The FlatZinc variables in terms of the solver's.
struct SolverVariables {
  solver::Views views;  // by variable; that of a set means nothing
  std::unordered_map<int, SetLiterals> sets;
  std::vector<Polarity> polarities;  // by variable, or empty if all are mixed

  [[nodiscard]] View view(const Model& model, Value value) const {
    return value.is_variable() ? views[value.number] : solver::constant_view(model.integer(value));
  }
};

/// The model that rows fill, and what they share meanwhile.
struct ModellingTarget {
  solver::Model& model;
  const SolverVariables& variables;
  // By the number of a FlatZinc array.
  std::unordered_map<int, solver::SharedArray<View>> views = {};
  std::unordered_map<int, solver::SharedArray<Weight>> constants = {};
  std::map<std::pair<int, int>, solver::SharedArray<kinds::Break>> breaks = {};
  std::map<View, solver::Literal> is_zero = {};
};

/// The arguments as views and literals. Stating a sum may throw solver::TooLarge.
class Modelling : public Arguments {
 public:
  using Literal = solver::Literal;
  using Literals = solver::Literals;
  using Views = solver::Views;
  using Control = solver::Control;

  Modelling(const Model& model, const Constraint& constraint, ModellingTarget& target)
      : Arguments(model, constraint), target_(&target) {}

  /// The meaning of a row that has no other: it is stated on the solution's values, and each kind checks
  /// itself. No model is built, so such a row can have no sets and no auxiliary variables.
  static bool holds_on_values(const Evaluation& evaluation);

  [[nodiscard]] View view(Value value) const {
    return target_ != nullptr ? target_->variables.view(model, value)
                              : solver::constant_view(evaluation_->number(value));
  }
  [[nodiscard]] Literal truth(Value value) const { return view(value).at_least(1); }
  [[nodiscard]] View view(int i) const { return view((*this)[i]); }
  [[nodiscard]] Literal truth(int i) const { return truth((*this)[i]); }
  /// Each less `first`.
  [[nodiscard]] Views views(int i, Integer first = 0) const;
  [[nodiscard]] Literals truths(int i) const;
  [[nodiscard]] std::vector<Weight> constants(int i) const;
  [[nodiscard]] kinds::Tasks tasks(const std::vector<Task>& tasks) const;
  // These are made once for each array.
  [[nodiscard]] solver::SharedArray<View> shared_views(int i) const;
  [[nodiscard]] solver::SharedArray<Weight> shared_constants(int i) const;
  [[nodiscard]] solver::SharedArray<kinds::Break> shared_breaks(int starts, int ends) const;
  [[nodiscard]] Control control() const { return control(predicate().mode); }

  template <class Kind>
  void add(const Kind& kind, Control control = solver::kAlways) const {
    ++main_constraints_;
    if (target_ != nullptr) return target_->model.add(kind, control);
    static const solver::Assignment only_zero{0};
    holds_ = holds_ && kind.holds(only_zero) == (control == solver::kAlways);
  }
  void linear(const solver::LinearSum& terms, solver::Relation relation, Wide d,
              Control control = solver::kAlways) const {
    add(kinds::Linear::of(terms, relation, d), control);
  }
  void clause(Literals literals, Control control = solver::kAlways) const {
    add(kinds::Clause{std::move(literals)}, control);
  }
  void all_of(Literals literals, Control control = solver::kAlways) const;
  void same(Literal a, Literal b) const { add(kinds::Parity{{a, !b}}); }
  /// Compares each item with the next.
  void chain(const Views& items, solver::Relation relation) const;

  // The rest needs a model, so a row that uses it has a meaning of its own.
  [[nodiscard]] const solver::Model& domains() const { return target_->model; }
  [[nodiscard]] SetLiterals set(Value value) const;
  [[nodiscard]] SetLiterals set(int i) const { return set((*this)[i]); }
  void linear(const Linear& linear) const;
  void confine(View x, Wide low, Wide high) const;
  [[nodiscard]] View new_integer(Wide low, Wide high) const;
  /// The constraint that was just added gives a new variable its value.
  void define(View auxiliary) const;
  /// The number of constraints so far that define no new variable.
  [[nodiscard]] int main_constraints() const { return main_constraints_; }
  /// 1 if the literal, which is a Boolean's, holds; and else 0.
  [[nodiscard]] View indicator(Literal literal) const;

  // Each gives a literal that holds exactly if the relation does.
  template <class Kind>
  [[nodiscard]] Literal reify(const Kind& kind) const {
    const View truth = new_integer(0, 1);
    add(kind, {truth.at_least(1), truth.at_most(0)});
    define(truth);
    return truth.at_least(1);
  }
  [[nodiscard]] Literal equals(View x, Wide value) const;
  [[nodiscard]] Literal disjunction(Literals literals) const;
  [[nodiscard]] Literal conjunction(Literals literals) const;

 private:
  explicit Modelling(const Evaluation& evaluation) : Arguments(evaluation), evaluation_(&evaluation) {}

  [[nodiscard]] Control control(Mode mode) const;

  // One of these two is null.
  ModellingTarget* target_ = nullptr;
  const Evaluation* evaluation_ = nullptr;
  mutable bool holds_ = true;
  mutable int main_constraints_ = 0;
};

solver::SharedArray<solver::Interval> shared_intervals(const Ranges& set);

}  // namespace utvpi::detail::flatzinc
