#include <map>

#include "flatzinc/backends/open_integers/side_questions.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/model_writer.hpp"
#include "flatzinc/predicates/tasks.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Each cut variable gets a *step*. The rows say that adding the steps, any number of times, breaks nothing.
class RayWriter {
 public:
  RayWriter(const CutVariables& cut, const Solution& solution, Integer longest_step)
      : cut_(cut), solution_(solution), reader_(cut.model), steps_(cut.model.variables.size()) {
    ray_.has_wide_numbers = !fits_gecode(longest_step);
    for (const int variable : cut.all()) {
      const auto [min, max] = cut.true_bounds(variable);
      steps_[variable] = writer_.variable(
          Variable::Type::Int, {min == -kEndless ? -longest_step : 0, max == kEndless ? longest_step : 0});
    }
  }

  Model write() && {
    const Model& model = cut_.model;
    for (const Constraint& constraint : model.constraints) {
      const Evaluation evaluation(model, constraint, solution_);
      const bool is_off = evaluation.predicate().mode == Mode::Implied && evaluation.is_denied();
      if (cut_.touch(evaluation) && !is_off) keep(evaluation);
    }
    require({{1, model.objective}}, model.goal == Goal::Minimize ? Comparison::Below : Comparison::Above);
    return std::move(ray_);
  }

 private:
  /// Compares the change of the sum with 0.
  void require(WrittenSum sum, Comparison comparison) {
    for (auto& [coefficient, value] : sum) value = cut_.has(value) ? steps_[value.number] : Value();
    writer_.linear(sum, comparison);
  }

  void hold_still(Value value) {
    if (cut_.has(value)) require({{1, value}}, Comparison::Equal);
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

  // The sum stays on its side of the constant.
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
      if (cut_.has(value) || cut_.has(lower->second))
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
    // Between these, a value may be a position or a member.
    const Integer fixed_up_to = e.predicate().extremum != nullptr ? -1 : largest_constant + positions;
    for (const auto& [number, value] : values) {
      if (std::abs(number) <= fixed_up_to) hold_still(value);
      if (fixed_up_to >= 0 && cut_.has(value)) require({{number < 0 ? -1 : 1, value}}, Comparison::AtLeast);
    }
    keep_order(values);
  }

  void keep_arithmetic(const Evaluation& e) {
    if (e.predicate().arithmetic == Arithmetic::Product) {
      const int moving = cut_.has(e[0]) ? 0 : 1;
      hold_still(e[1 - moving]);
      return require({{e.number(1 - moving), e[moving]}, {-1, e[2]}}, Comparison::Equal);
    }
    // The dividend moves away from 0, by multiples of the divisor.
    hold_still(e[1]);
    require({{e.number(0) < 0 ? -1 : 1, e[0]}}, Comparison::AtLeast);
    if (e.predicate().arithmetic == Arithmetic::Quotient)
      return require({{1, e[0]}, {-e.number(1), e[2]}}, Comparison::Equal);
    // A ray can be stretched by any factor, so there is such a multiple.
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

  const CutVariables& cut_;
  const Solution& solution_;
  LinearReader reader_;
  Model ray_;
  ModelWriter writer_{ray_};
  std::vector<Value> steps_;  // by variable
};

}  // namespace

Model ray_model(const CutVariables& cut, const Solution& solution, Integer longest_step) {
  return RayWriter(cut, solution, longest_step).write();
}

}  // namespace utvpi::detail::flatzinc
