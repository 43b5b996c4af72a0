#include <map>

#include "flatzinc/backends/open_integers/auxiliary_models.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/model_writer.hpp"
#include "flatzinc/predicates/tasks.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Each truncated variable x gets a *step* dx. The constraints say that x + k * dx is a solution for every k
/// >= 0. They are sufficient, not necessary.
class RayWriter {
 public:
  RayWriter(const TruncatedVariables& truncated, const Solution& solution, Integer longest_step)
      : truncated_(truncated),
        solution_(solution),
        reader_(truncated.model),
        steps_(truncated.model.variables.size()) {
    ray_.has_wide_numbers = !fits_gecode(longest_step);
    for (const int variable : truncated.all()) {
      const auto [min, max] = truncated.implied_bounds(variable);
      steps_[variable] = writer_.variable(
          Variable::Type::Int, {min == -kEndless ? -longest_step : 0, max == kEndless ? longest_step : 0});
    }
  }

  Model write() && {
    const Model& model = truncated_.model;
    for (const Constraint& constraint : model.constraints) {
      const Evaluation evaluation(model, constraint, solution_);
      const bool is_off = evaluation.predicate().mode == Mode::Implied && evaluation.is_denied();
      if (truncated_.occur_in(evaluation) && !is_off) keep(evaluation);
    }
    require({{1, model.objective}}, model.goal == Goal::Minimize ? Comparison::Below : Comparison::Above);
    return std::move(ray_);
  }

 private:
  /// Posts that the sum of the steps compares so with 0. Variables that are not truncated have the step 0.
  void require(WrittenSum sum, Comparison comparison) {
    for (auto& [coefficient, value] : sum) value = truncated_.has(value) ? steps_[value.number] : Value();
    writer_.linear(sum, comparison);
  }

  void hold_still(Value value) {
    if (truncated_.has(value)) require({{1, value}}, Comparison::Equal);
  }

  void keep(const Evaluation& e) {
    const Predicate& row = e.predicate();
    if (const std::optional<int> count = linear_count(e)) {
      for (int which = 0; which < *count; ++which) keep_linear(reader_.read(e, which));
    } else if (row.extremum != nullptr || row.only_compares) {
      keep_comparisons(e);
    } else if (row.is_magnitude) {
      require({{e.number(0) < 0 ? -1 : 1, e[0]}, {-1, e[1]}}, Comparison::Equal);
      require({{1, e[1]}}, Comparison::AtLeast);
    } else if (row.arithmetic != Arithmetic::None && row.arithmetic != Arithmetic::Power) {
      keep_arithmetic(e);
    } else if (row.resource != nullptr) {
      keep_resource(e, row.resource(e));
    } else {
      e.for_each([this](Value value) { hold_still(value); });
    }
  }

  // The relation keeps its truth value: the sum may only move away from the constant, and stays on it in an
  // equality.
  void keep_linear(const Linear& linear) {
    WrittenSum sum;
    Wide excess = -linear.d;
    for (const auto& [coefficient, variable] : linear.terms) {
      sum.emplace_back(coefficient, Value{Value::Kind::Variable, static_cast<int>(variable)});
      excess += Wide{coefficient} * solution_.integers[variable];
    }
    const bool must_stay = excess == 0 && linear.relation != Linear::Relation::AtMost;
    require(sum, must_stay ? Comparison::Equal : excess > 0 ? Comparison::AtLeast : Comparison::AtMost);
  }

  /// Equal values stay equal, and no two come closer.
  void keep_order(const std::multimap<Integer, Value>& values) {
    for (auto lower = values.begin(); lower != values.end() && std::next(lower) != values.end(); ++lower) {
      const auto& [number, value] = *std::next(lower);
      if (truncated_.has(value) || truncated_.has(lower->second))
        require({{1, lower->second}, {-1, value}},
                number == lower->first ? Comparison::Equal : Comparison::AtMost);
    }
  }

  void keep_comparisons(const Evaluation& e) {
    std::multimap<Integer, Value> values;
    Integer largest_constant = 0;
    Integer positions = 0;
    e.for_each([&](Value value) {
      ++positions;
      const bool is_set = value.is_variable() ? e.model.variables[value.number].type == Variable::Type::Set
                                              : value.kind == Value::Kind::Set;
      if (!is_set) return static_cast<void>(values.emplace(e.number(value), value));
      for (const Range range : e.set(value))
        largest_constant = std::max(largest_constant, finite_magnitude(range));
    });
    // A value of at most this magnitude may act as an index or as a member of a set, so it must not move.
    const Integer fixed_up_to = e.predicate().extremum != nullptr ? -1 : largest_constant + positions;
    for (const auto& [number, value] : values) {
      if (std::abs(number) <= fixed_up_to) hold_still(value);
      if (fixed_up_to >= 0 && truncated_.has(value))
        require({{number < 0 ? -1 : 1, value}}, Comparison::AtLeast);
    }
    keep_order(values);
  }

  void keep_arithmetic(const Evaluation& e) {
    if (e.predicate().arithmetic == Arithmetic::Product) {
      const int moving = truncated_.has(e[0]) ? 0 : 1;
      hold_still(e[1 - moving]);
      return require({{e.number(1 - moving), e[moving]}, {-1, e[2]}}, Comparison::Equal);
    }
    // The dividend moves away from 0, by multiples of the divisor.
    hold_still(e[1]);
    require({{e.number(0) < 0 ? -1 : 1, e[0]}}, Comparison::AtLeast);
    if (e.predicate().arithmetic == Arithmetic::Quotient)
      return require({{1, e[0]}, {-e.number(1), e[2]}}, Comparison::Equal);
    // The remainder stays the same: the ray can be scaled until the dividend's step is a multiple of the
    // divisor.
    hold_still(e[2]);
  }

  void keep_resource(const Evaluation& e, const Resource& resource) {
    std::multimap<Integer, Value> starts;
    for (const Task& task : resource.tasks) {
      starts.emplace(e.number(task.start), task.start);
      hold_still(task.duration);
      hold_still(task.demand);
    }
    if (resource.capacity) require({{1, *resource.capacity}}, Comparison::AtLeast);
    keep_order(starts);
  }

  const TruncatedVariables& truncated_;
  const Solution& solution_;
  LinearReader reader_;
  Model ray_;
  ModelWriter writer_{ray_};
  std::vector<Value> steps_;  // by variable
};

}  // namespace

Model ray_model(const TruncatedVariables& truncated, const Solution& solution, Integer longest_step) {
  return RayWriter(truncated, solution, longest_step).write();
}

}  // namespace utvpi::detail::flatzinc
