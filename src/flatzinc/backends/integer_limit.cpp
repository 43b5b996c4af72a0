#include "flatzinc/backends/integer_limit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "flatzinc/backends/true_bounds.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The unbounded variables whose true bounds pass the range that they were given.
class CutVariables {
 public:
  explicit CutVariables(const Model& model) : model_(model), bounds_(find_true_bounds(model)) {}

  [[nodiscard]] Range true_bounds(Value value) const {
    return value.is_variable() ? bounds_.by_variable[value.number] : model_.bounds(value);
  }

  /// How far from 0 it was cut off, if it was.
  [[nodiscard]] std::optional<Integer> limit_of(Value value) const {
    if (bounds_.crossed || !value.is_variable() || model_.variables[value.number].type != Variable::Type::Int)
      return std::nullopt;
    const Range given = model_.bounds(value);
    if (true_bounds(value).min < given.min && given.min <= -kGecodeLimit) return -given.min;
    return true_bounds(value).max > given.max && given.max >= kGecodeLimit ? std::optional(given.max)
                                                                           : std::nullopt;
  }

  /// The one that was cut off nearest to 0.
  [[nodiscard]] std::optional<Value> tightest() const {
    std::optional<Value> found;
    for (int i = 0; i < std::ssize(model_.variables); ++i) {
      const Value variable{Value::Kind::Variable, i};
      if (limit_of(variable) && (!found || limit_of(variable) < limit_of(*found))) found = variable;
    }
    return found;
  }

  /// Where they occur only in UTVPI constraints, plain or reified, any solution can be shrunk to one within
  /// the sum of their constants. Otherwise this is infinite.
  [[nodiscard]] double small_model_radius() const {
    double radius = 0;
    LinearReader reader(model_);
    for (const Constraint& constraint : model_.constraints) {
      const Arguments arguments(model_, constraint);
      if (!arguments.any([this](Value value) { return limit_of(value).has_value(); })) continue;
      const std::optional<int> count = linear_count(arguments);
      if (!count) return kInfinity;
      for (int which = 0; which < *count; ++which) radius += reach_of(reader.read(arguments, which));
    }
    Integer farthest = 0;
    for (int i = 0; i < std::ssize(model_.variables); ++i) {
      const Range range = bounds_.by_variable[i];
      if (limit_of({Value::Kind::Variable, i})) farthest = std::max({farthest, range.min, -range.max});
    }
    return 2 * (radius + static_cast<double>(farthest));
  }

 private:
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  /// How far apart a relation can force its cut variables, if it is UTVPI in them.
  [[nodiscard]] double reach_of(const Linear& linear) const {
    int cut_terms = 0;
    double reach = std::abs(static_cast<double>(linear.d)) + 1;
    for (const auto& [coefficient, index] : linear.terms) {
      if (!limit_of({Value::Kind::Variable, static_cast<int>(index)})) {
        reach += std::abs(static_cast<double>(coefficient)) *
                 static_cast<double>(magnitude(bounds_.by_variable[index]));
      } else if (std::abs(coefficient) > 1 || ++cut_terms > 2) {
        return kInfinity;
      }
    }
    return cut_terms == 0 ? 0 : reach;
  }

  const Model& model_;
  const Bounds bounds_;
};

}  // namespace

LimitNote check_integer_limit(const Model& model, bool satisfiable, std::optional<Number> best_cost) {
  const bool float_optimum = best_cost && is_float(model, model.objective);
  if (float_optimum && std::abs(as_double(*best_cost)) > std::numeric_limits<double>::max() / 2) {
    return {"the objective reached the end of the range of floats, so it is probably unbounded", true};
  }
  const auto is_unbounded = [](const Variable& v) { return v.type == Variable::Type::Int && v.unbounded; };
  if (model.empty_domain || std::none_of(model.variables.begin(), model.variables.end(), is_unbounded))
    return {};
  const CutVariables cut(model);
  const std::optional<Value> tightest = cut.tightest();
  if (!tightest) return {};

  const auto range_up_to = [](Integer limit) {
    return "the range -" + std::to_string(limit) + ".." + std::to_string(limit);
  };
  const Integer limit = cut.limit_of(*tightest).value_or(0);
  const std::string cause = "'" + model.variables[tightest->number].name +
                            "' is unbounded and was limited to " + range_up_to(limit);
  if (satisfiable && !best_cost) return {cause + "; there may be more solutions outside it"};
  const double radius = cut.small_model_radius();
  if (!best_cost)
    return {radius <= static_cast<double>(limit) ? "" : cause + "; there may be a solution outside it"};

  if (!float_optimum) {
    const bool minimising = model.goal == Goal::Minimize;
    const auto least_cost = [minimising](Range range) { return minimising ? range.min : -range.max; };
    const Integer cost = std::get<Integer>(*best_cost);
    const Integer truly_least = least_cost(cut.true_bounds(model.objective));
    const Integer least_allowed = least_cost(model.bounds(model.objective));
    // A better solution, if there were one, could be shrunk to lie within this distance.
    const double reach =
        radius + (cut.limit_of(model.objective) ? 2 * (std::abs(static_cast<double>(cost)) + 1) : 0);
    if (cost <= truly_least || reach <= static_cast<double>(limit)) return {};
    if (truly_least < least_allowed && cost < least_allowed / 2) {
      return {"the objective may be unbounded: the solution is the best with all integers in " +
                  range_up_to(-least_allowed),
              true};
    }
  }
  return {cause + "; there may be a better solution outside it"};
}

}  // namespace utvpi::detail::flatzinc
