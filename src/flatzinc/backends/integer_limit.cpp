#include "flatzinc/backends/integer_limit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace utvpi::detail::flatzinc {
namespace {

/// Bounds that follow from the constraints alone, with no limit on integers.
class TrueBounds {
 public:
  struct Interval {
    double min;
    double max;

    [[nodiscard]] double magnitude() const { return std::max(-min, max); }
  };

  explicit TrueBounds(const Model& model) : model_(model), bounds_(model.variables.size(), Interval{0, 0}) {
    for (int i = 0; i < std::ssize(bounds_); ++i) {
      const Variable& variable = model.variables[i];
      if (variable.type != Variable::Type::Int && variable.type != Variable::Type::Bool) continue;
      Interval& bounds = bounds_[i];
      bounds = {1.0 * variable.domain.front().min, 1.0 * variable.domain.back().max};
      if (variable.unbounded && bounds.min <= -kIntegerLimit) bounds.min = -kInfinity;
      if (variable.unbounded && bounds.max >= kIntegerLimit) bounds.max = kInfinity;
    }
    for (const Constraint& constraint : model.constraints) open_constraints_.push_back(&constraint);
    for (int pass = 0; pass < kPasses && changed_; ++pass) {
      changed_ = false;
      std::erase_if(open_constraints_, [this](const Constraint* constraint) {
        if (!any_passes_limit(model_.items(constraint->arguments))) return true;
        narrow(*constraint);
        return false;
      });
    }
  }

  [[nodiscard]] Interval of(Value value) const {
    return value.is_variable() ? bounds_[value.number] : Interval{1.0 * value.number, 1.0 * value.number};
  }

  [[nodiscard]] bool passes_limit(Value value) const {
    if (value.kind != Value::Kind::Array) return value.is_variable() && of(value).magnitude() > kIntegerLimit;
    return any_passes_limit(model_.items(value));
  }

  [[nodiscard]] bool any_passes_limit(std::span<const Value> values) const {
    return std::any_of(values.begin(), values.end(), [this](Value value) { return passes_limit(value); });
  }

  /// Where the variables that pass the limit occur only in UTVPI constraints, plain or reified, any solution
  /// can be shrunk to one within the sum of their constants. Otherwise this is infinite.
  [[nodiscard]] double small_model_radius() {
    double radius = 0;
    for (const Constraint* constraint : open_constraints_) {
      if (!any_passes_limit(model_.items(constraint->arguments))) continue;
      if (!for_each_linear(*constraint, [&] { radius += reach_of_linear(); })) return kInfinity;
    }
    double farthest = 0;
    for (const Interval bounds : bounds_) {
      if (bounds.magnitude() > kIntegerLimit) farthest = std::max({farthest, bounds.min, -bounds.max});
    }
    return 2 * (radius + farthest);
  }

 private:
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();
  static constexpr int kPasses = 8;

  /// Reads each comparison in a constraint, reified or not, into `terms_`, `relation_` and `constant_`, and
  /// calls `visit`. Returns false for any other kind of constraint.
  template <class Visit>
  bool for_each_linear(const Constraint& constraint, Visit visit) {
    const std::string_view name = model_.predicate(constraint);
    const auto arguments = model_.items(constraint.arguments);
    const bool is_array = name == "utvpi_le_all";
    relation_ = is_array ? "le" : name.substr(name.starts_with("int_lin_") ? 8 : name.find('_') + 1);
    const std::string_view plain = relation_.substr(0, relation_.find('_'));
    const bool compares =
        plain == "eq" || plain == "ne" || plain == "le" || plain == "lt" || plain == "ge" || plain == "gt";
    if (!compares || !(name.starts_with("int_") || name.starts_with("utvpi_"))) return false;

    for (std::size_t row = 0; row < (is_array ? model_.items(arguments[0]).size() : 1); ++row) {
      const auto at = [&](int i) { return is_array ? model_.items(arguments[i])[row] : arguments[i]; };
      terms_.clear();
      constant_ = 0;
      if (name.starts_with("utvpi_")) {
        add_term(at(0).number, at(1));
        add_term(at(2).number, at(3));
        add_term(-1, at(4));
      } else if (name.starts_with("int_lin_")) {
        const auto values = model_.items(at(1));
        for (std::size_t i = 0; i < values.size(); ++i) add_term(model_.items(at(0))[i].number, values[i]);
        add_term(-1, at(2));
      } else {
        add_term(1, at(0));
        add_term(-1, at(1));
      }
      visit();
    }
    return true;
  }

  void add_term(double coefficient, Value value) {
    if (!value.is_variable()) {
      constant_ -= coefficient * value.number;
    } else if (coefficient != 0) {
      terms_.emplace_back(coefficient, value);
    }
  }

  /// How far apart the comparison just read can force its open variables, if it is UTVPI in them.
  [[nodiscard]] double reach_of_linear() const {
    int open_terms = 0;
    double reach = std::abs(constant_) + 1;
    for (const auto& [coefficient, value] : terms_) {
      if (!passes_limit(value)) {
        reach += std::abs(coefficient) * of(value).magnitude();
      } else if (std::abs(coefficient) > 1 || ++open_terms > 2) {
        return kInfinity;
      }
    }
    return open_terms == 0 ? 0 : reach;
  }

  /// Bounds never cross here: on an infeasible model they stop moving instead.
  void restrict(Value value, double min, double max) {
    if (!passes_limit(value)) return;
    Interval& bounds = bounds_[value.number];
    const Interval narrowed{std::max(bounds.min, min), std::min(bounds.max, max)};
    if (narrowed.min > narrowed.max) return;
    changed_ |= narrowed.min != bounds.min || narrowed.max != bounds.max;
    bounds = narrowed;
  }

  /// Narrows by sign * sum(terms_) <= sign * constant_.
  void narrow_sum(double sign) {
    const auto least = [this](double coefficient, Value value) {
      return coefficient * (coefficient > 0 ? of(value).min : of(value).max);
    };
    double slack = sign * constant_;
    int infinite_terms = 0;
    for (const auto& [coefficient, value] : terms_) {
      const double term = least(sign * coefficient, value);
      infinite_terms += std::isinf(term) ? 1 : 0;
      slack -= std::isinf(term) ? 0 : term;
    }
    for (const auto& [unsigned_coefficient, value] : terms_) {
      const double coefficient = sign * unsigned_coefficient;
      const double term = least(coefficient, value);
      if (infinite_terms > (std::isinf(term) ? 1 : 0)) continue;
      const double bound = (slack + (std::isinf(term) ? 0 : term)) / coefficient;
      restrict(value, coefficient > 0 ? -kInfinity : bound, coefficient > 0 ? bound : kInfinity);
    }
  }

  [[nodiscard]] double largest_magnitude(std::span<const Value> values) const {
    double largest = 0;
    for (const Value value : values) largest = std::max(largest, of(value).magnitude());
    return largest;
  }

  void narrow(const Constraint& constraint) {
    const std::string_view name = model_.predicate(constraint);
    const auto arguments = model_.items(constraint.arguments);
    const auto confine = [this](Value value, double magnitude) { restrict(value, -magnitude, magnitude); };
    const auto narrow_linear = [this] {
      if (relation_ == "eq" || relation_ == "le" || relation_ == "lt") narrow_sum(1);
      if (relation_ == "eq" || relation_ == "ge" || relation_ == "gt") narrow_sum(-1);
    };
    if (for_each_linear(constraint, narrow_linear)) return;
    if (name == "int_times") {
      const double product = of(arguments[0]).magnitude() * of(arguments[1]).magnitude();
      confine(arguments[2], std::isnan(product) ? 0 : product);
    } else if (name == "int_plus" || name == "int_minus") {
      confine(arguments[2], of(arguments[0]).magnitude() + of(arguments[1]).magnitude());
    } else if (name == "int_max" || name == "int_min") {
      confine(arguments[2], largest_magnitude(arguments.first(2)));
    } else if (name == "int_abs" || name == "int_div" || name == "int_mod" || name == "bool2int") {
      confine(arguments.back(), of(arguments[0]).magnitude());
    } else if (name == "array_int_element" || name == "array_var_int_element") {
      confine(arguments[0], static_cast<double>(model_.items(arguments[1]).size()));
      confine(arguments[2], largest_magnitude(model_.items(arguments[1])));
    } else if (name == "array_int_maximum" || name == "array_int_minimum") {
      confine(arguments[0], largest_magnitude(model_.items(arguments[1])));
    } else if (name == "set_in" && arguments[1].kind == Value::Kind::Set) {
      const Ranges& set = model_.sets[arguments[1].number];
      if (!set.empty()) restrict(arguments[0], set.front().min, set.back().max);
    }
  }

  const Model& model_;
  std::vector<Interval> bounds_;
  std::vector<const Constraint*> open_constraints_;  // at least those with a variable past the limit
  bool changed_ = true;
  std::vector<std::pair<double, Value>> terms_;
  std::string_view relation_;
  double constant_ = 0;
};

}  // namespace

LimitNote check_integer_limit(const Model& model, bool satisfiable, std::optional<Number> best_cost) {
  const double cost = as_double(best_cost.value_or(0.0));
  const bool float_optimum = best_cost && is_float(model, model.objective);
  if (float_optimum && std::abs(cost) > std::numeric_limits<double>::max() / 2) {
    return {"the objective reached the end of the range of floats, so it is probably unbounded", true};
  }
  const auto is_open = [](const Variable& v) { return v.type == Variable::Type::Int && v.unbounded; };
  if (model.empty_domain || std::none_of(model.variables.begin(), model.variables.end(), is_open)) return {};

  TrueBounds bounds(model);
  int open = 0;
  while (open < std::ssize(model.variables) && !bounds.passes_limit({Value::Kind::Variable, open})) ++open;
  if (open == std::ssize(model.variables)) return {};

  const std::string range =
      "the range -" + std::to_string(kIntegerLimit) + ".." + std::to_string(kIntegerLimit);
  const std::string cause = "'" + model.variables[open].name + "' is unbounded and was limited to " + range;
  if (satisfiable && !best_cost) return {cause + "; there may be more solutions outside it"};
  const double radius = bounds.small_model_radius();
  if (!satisfiable) return {radius <= kIntegerLimit ? "" : cause + "; there may be a solution outside it"};

  if (!float_optimum) {
    const TrueBounds::Interval objective = bounds.of(model.objective);
    const double least_cost = model.goal == Goal::Minimize ? objective.min : -objective.max;
    // A better solution, if there were one, could be shrunk to lie within this distance.
    const double reach = radius + (bounds.passes_limit(model.objective) ? 2 * (std::abs(cost) + 1) : 0);
    if (cost - 1 < least_cost || reach <= kIntegerLimit) return {};
    if (least_cost < -kIntegerLimit && cost < -kIntegerLimit / 2.0) {
      return {"the objective may be unbounded: the solution is the best with all integers in " + range, true};
    }
  }
  return {cause + "; there may be a better solution outside it"};
}

}  // namespace utvpi::detail::flatzinc
