#include "flatzinc/backends/width.hpp"

#include <algorithm>

#include "flatzinc/backends/implied_bounds.hpp"
#include "flatzinc/backends/source_names.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The range of a `var int` is this many times the largest number in its group.
constexpr Integer kRangeFactor = 1024;

bool is_wide(const Variable& variable) {
  return variable.type == Variable::Type::Int &&
         !fits_gecode({variable.domain.front().min, variable.domain.back().max});
}

/// Joins each `var int` with those that share a constraint with it. For each group it keeps the largest
/// magnitude of any constant or bound in those constraints.
class MagnitudeGroups {
 public:
  MagnitudeGroups(const Model& model, const Bounds& bounds)
      : groups_(model.variables.size()), largest_(model.variables.size()) {
    for (const Constraint& constraint : model.constraints) {
      std::optional<int> group;
      Integer largest_number = 0;
      Arguments(model, constraint).for_each([&](Value value) {
        if (!value.is_variable()) {
          largest_number = std::max(largest_number, magnitude_of_literal(model, value));
        } else if (is_open(model.variables[value.number])) {
          group = join(group.value_or(value.number), value.number);
        } else {
          largest_number = std::max(largest_number, finite_magnitude(bounds.by_variable[value.number]));
        }
      });
      if (group) raise_to(*group, largest_number);
    }
  }

  Integer largest(int variable) { return largest_[groups_.root(variable)]; }
  void raise_to(int variable, Integer number) {
    largest_[groups_.root(variable)] = std::max(largest(variable), number);
  }

 private:
  int join(int a, int b) {
    raise_to(a, largest(b));
    groups_.join(b, a);
    return a;
  }

  solver::Partition groups_;
  std::vector<Integer> largest_;
};

void widen_unbounded(Model& model, const Bounds& bounds) {
  if (std::none_of(model.variables.begin(), model.variables.end(), is_open)) return;
  MagnitudeGroups groups(model, bounds);
  std::vector<int> widened;
  for (int i = 0; i < std::ssize(model.variables); ++i) {
    if (!is_open(model.variables[i]) || groups.largest(i) <= kGecodeLimit) continue;
    widened.push_back(i);
    groups.raise_to(i, finite_magnitude(bounds.by_variable[i]));
  }
  for (const int i : widened) {
    const Integer limit =
        groups.largest(i) > kValueLimit / kRangeFactor ? kValueLimit : groups.largest(i) * kRangeFactor;
    const Range before = model.bounds({Value::Kind::Variable, i});
    model.variables[i].domain = {{std::min(before.min, -limit), std::max(before.max, limit)}};
  }
}

/// Adds a neighbouring value to a singleton. A `var int` that only the search's range has fixed must not be
/// taken for a constant.
Ranges with_two_values(Ranges domain) {
  Range& only = domain.front();
  if (domain.size() != 1 || only.min != only.max) return domain;
  if (only.min > 0)
    --only.min;
  else
    ++only.max;
  return domain;
}

void replace_fixed_wide_variables(Model& model) {
  std::vector<std::optional<Value>> constants(model.variables.size());
  for (std::size_t i = 0; i < constants.size(); ++i) {
    Variable& variable = model.variables[i];
    if (!is_wide(variable) || variable.domain.front().min != variable.domain.back().max) continue;
    constants[i] = model.add_integer(variable.domain.front().min);
    variable.domain = {{0, 0}};
    variable.unbounded = variable.output = false;
  }
  const auto replace = [&](Value& value) {
    if (value.is_variable()) value = constants[value.number].value_or(value);
  };
  for (Value& value : model.values) replace(value);
  for (Output& output : model.outputs) replace(output.value);
  replace(model.objective);
}

}  // namespace

bool narrow_wide_variables(Model& model) {
  if (model.empty_domain) return false;
  const Bounds bounds = find_implied_bounds(model);
  if (bounds.crossed) return false;
  widen_unbounded(model, bounds);
  for (std::size_t i = 0; i < model.variables.size(); ++i) {
    if (!is_wide(model.variables[i])) continue;
    Ranges narrowed = intersection(model.variables[i].domain, {bounds.by_variable[i]});
    if (narrowed.empty()) return false;
    const bool is_truncated = !covers(narrowed, bounds.by_variable[i]) && is_open(model.variables[i]);
    model.variables[i].domain = is_truncated ? with_two_values(std::move(narrowed)) : std::move(narrowed);
  }
  return true;
}

bool presolve_wide_variables(Model& model) {
  if (!narrow_wide_variables(model)) return false;
  replace_fixed_wide_variables(model);
  return true;
}

bool has_wide_variable(const Model& model) {
  return model.has_wide_numbers && std::any_of(model.variables.begin(), model.variables.end(), is_wide);
}

std::optional<std::string> find_excess_width(const Model& model) {
  if (!model.has_wide_numbers) return std::nullopt;
  if (has_wide_variable(model)) return describe_wide_variable(model, nullptr);
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    if (arguments.predicate().bounds == nullptr && !linear_count(arguments) &&
        arguments.has_wide_constant()) {
      return describe(model, constraint) + " has a number beyond 32 bits";
    }
  }
  return std::nullopt;
}

void confine_unbounded(Model& model) {
  for (Variable& variable : model.variables) {
    if (!is_open(variable)) continue;
    Ranges confined = intersection(variable.domain, {{-kGecodeLimit, kGecodeLimit}});
    if (!confined.empty()) variable.domain = with_two_values(std::move(confined));
  }
}

std::string describe_wide_variable(const Model& model, const Constraint* culprit) {
  std::optional<int> wide;
  const auto find_in = [&](const Constraint& constraint) {
    return Arguments(model, constraint).any([&](Value value) {
      if (value.is_variable() && is_wide(model.variables[value.number])) wide = value.number;
      return wide.has_value();
    });
  };
  if (culprit == nullptr || !find_in(*culprit)) {
    const auto found = std::find_if(model.constraints.begin(), model.constraints.end(), find_in);
    culprit = found == model.constraints.end() ? nullptr : &*found;
  }
  const auto& variables = model.variables;
  const int index =
      wide.value_or(std::find_if(variables.begin(), variables.end(), is_wide) - variables.begin());
  const Range range = model.bounds({Value::Kind::Variable, index});
  return "'" + SourceNames(model).variable(index) + "'" +
         (culprit == nullptr ? "" : ", in " + describe(model, *culprit) + ",") + " can reach " +
         std::to_string(range.max > kGecodeLimit ? range.max : range.min);
}

}  // namespace utvpi::detail::flatzinc
