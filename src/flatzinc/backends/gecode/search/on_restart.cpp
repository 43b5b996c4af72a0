#include "flatzinc/backends/gecode/search/on_restart.hpp"

#include <algorithm>
#include <cmath>

namespace utvpi::detail::flatzinc {
namespace {

using Constant = RestartValues::Constant;

// Of an assigned view.
Constant value_of_view(Gecode::Int::IntView view) { return Integer{view.val()}; }
Constant value_of_view(Gecode::Int::BoolView view) { return Integer{view.val()}; }
Constant value_of_view(Gecode::Float::FloatView view) { return float_value(view); }
Constant value_of_view(Gecode::Set::SetView view) { return set_value(view); }

/// Writes down each value that a variable takes, also in a node that then fails.
template <class View>
class ValueRecorder final : public Gecode::UnaryPropagator<View, Gecode::PC_GEN_ASSIGNED> {
  using Base = Gecode::UnaryPropagator<View, Gecode::PC_GEN_ASSIGNED>;

 public:
  ValueRecorder(Gecode::Space& home, View view, Constant& last)
      : Base(Gecode::Home(home), view), last_(last) {}

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) ValueRecorder(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::record();
  }
  Gecode::ExecStatus propagate(Gecode::Space& /*home*/, const Gecode::ModEventDelta& /*delta*/) override {
    if (this->x0.assigned()) last_ = value_of_view(this->x0);
    return Gecode::ES_FIX;
  }
  std::size_t dispose(Gecode::Space& home) override {
    (void)Base::dispose(home);
    return sizeof(*this);
  }

 private:
  ValueRecorder(Gecode::Space& home, ValueRecorder& other) : Base(home, other), last_(other.last_) {}

  Constant& last_;
};

Constant value_of_literal(const Model& model, Value literal) {
  if (literal.kind == Value::Kind::Set) return model.sets[literal.number];
  if (literal.kind == Value::Kind::Float) return model.floats[literal.number];
  return model.integer(literal);
}

Constant least_value(const Model& model, Value value) {
  if (!value.is_variable()) return value_of_literal(model, value);
  const Variable& variable = model.variables[value.number];
  if (variable.type == Variable::Type::Set) return Ranges();
  if (variable.type == Variable::Type::Float) return variable.float_min;
  return model.bounds(value).min;
}

Constant value_in_solution(const Model& model, const Solution& solution, Value value) {
  if (!value.is_variable()) return value_of_literal(model, value);
  const Variable::Type type = model.variables[value.number].type;
  if (type == Variable::Type::Set) return solution.sets.at(value.number);
  if (type == Variable::Type::Float) return solution.floats.at(value.number);
  return solution.integers[value.number];
}

bool is_true(const Constant& boolean) { return std::get<Integer>(boolean) == 1; }

}  // namespace

RestartValues::RestartValues(const Model& model, const BranchingOrder& order, std::uint64_t seed)
    : model_(model), order_(order), random_(seed) {
  for (const Constraint& constraint : model.constraints) {
    const Arguments call(model, constraint);
    const auto stored = [&] { return StoredValue{call[0], call.all().back(), least_value(model, call[0])}; };
    switch (call.predicate().on_restart) {
      case OnRestart::Status:
        statuses_.push_back(call[0]);
        break;
      case OnRestart::Solution:
        solution_values_.push_back(stored());
        break;
      case OnRestart::LastValue:
        last_values_.push_back(stored());
        break;
      case OnRestart::Uniform:
        uniforms_.push_back(call);
        break;
      case OnRestart::Complete:
        completions_.push_back(stored());
        break;
      case OnRestart::None:
        break;
    }
  }
}

bool RestartValues::restricts_runs() const {
  return !statuses_.empty() || !uniforms_.empty() || !solution_values_.empty() || !last_values_.empty();
}

bool RestartValues::start_run(SearchSpace& space, RunStatus status, const SearchSpace* best) {
  // Watching overwrites a last value, so all are read first.
  for (const StoredValue& each : last_values_) fix(space, each.result, each.value);
  for (const Value result : statuses_) fix(space, result, static_cast<Integer>(status));
  for (const Arguments& each : uniforms_) fix(space, each[2], draw(each));
  for (StoredValue& each : last_values_) watch(space, each.input, each.value);
  for (StoredValue& each : completions_) {
    each.value = least_value(model_, each.input);
    watch(space, each.input, each.value);
  }
  // A counter such as n = last_val(n) + 1 has to move on even if the neighbourhood fails at once. So it is
  // propagated before the solution's values and its bound are imposed.
  if (space.status() != Gecode::SS_FAILED) {
    if (best != nullptr) space.constrain(*best);
    // With no solution, sol is undefined. Leaving it open lets later runs look for a first one.
    if (has_solution_ || status == RunStatus::Start) {
      for (const StoredValue& each : solution_values_) fix(space, each.result, each.value);
    }
  }
  const bool is_consistent = space.status() != Gecode::SS_FAILED;
  for (const StoredValue& each : completions_) is_complete_ = is_complete_ || is_true(each.value);
  return is_consistent;
}

void RestartValues::note_solution(const Solution& solution) {
  has_solution_ = true;
  for (StoredValue& each : solution_values_) each.value = value_in_solution(model_, solution, each.input);
  for (StoredValue& each : last_values_) each.value = value_in_solution(model_, solution, each.input);
  for (const StoredValue& each : completions_)
    is_complete_ = is_complete_ || is_true(value_in_solution(model_, solution, each.input));
}

void RestartValues::watch(SearchSpace& space, Value variable, Constant& last) const {
  if (!variable.is_variable()) return;
  const int position = order_.position_of[variable.number];
  const Slot* slot = space.find(position);
  if (slot == nullptr) {
    last = Integer{space.fixed_value(position)};
  } else if (slot->assigned()) {
    last = slot->visit([](auto view) { return value_of_view(view); });
  } else if (!space.failed()) {
    (void)slot->visit([&](auto view) -> Gecode::Propagator* {
      return new (space) ValueRecorder<decltype(view)>(space, view, last);
    });
  }
}

void RestartValues::fix(SearchSpace& space, Value result, const Constant& value) const {
  if (!result.is_variable()) {
    if (value_of_literal(model_, result) != value) space.fail();
    return;
  }
  const int position = order_.position_of[result.number];
  if (const auto* members = std::get_if<Ranges>(&value)) return space.impose_members(position, *members);
  const auto* integer = std::get_if<Integer>(&value);
  space.impose({position, Decision::Relation::Equal,
                integer != nullptr ? static_cast<double>(*integer) : std::get<double>(value)});
}

Constant RestartValues::draw(const Arguments& uniform) {
  if (uniform[0].kind == Value::Kind::Int)
    return std::uniform_int_distribution<Integer>(uniform.constant(0), uniform.constant(1))(random_);
  // The width of the range may be too large for a double, which lerp does not need.
  const double share = std::uniform_real_distribution<double>(0, 1)(random_);
  return std::lerp(model_.floats[uniform[0].number], model_.floats[uniform[1].number], share);
}

}  // namespace utvpi::detail::flatzinc
