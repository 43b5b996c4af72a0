#include "flatzinc/explanation/definitions.hpp"

#include "flatzinc/defines_var.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool is_variable(Value value, std::uint32_t variable) {
  return value.is_variable() && static_cast<std::uint32_t>(value.number) == variable;
}

/// The constraint's one linear relation, with the variables that `bounds` fix moved into the constant.
Linear relation_within(const Arguments& arguments, const Bounds& bounds) try {
  WrittenSum sum;
  arguments.predicate().linear.append_sum(arguments, 0, sum);
  Linear linear;
  for (const auto& [coefficient, value] : sum)
    linear.add(coefficient, value.number,
               value.is_variable() ? bounds.by_variable[value.number] : arguments.model.bounds(value));
  linear.compare_with_zero(arguments.predicate().linear.comparison);
  return linear;
} catch (const std::overflow_error& error) {
  throw arguments.refusal(error.what());
}

}  // namespace

Definitions::Definitions(const Model& model)
    : model_(model), claims_(model.variables.size()), total_(model.variables.size()) {
  for (const Variable& variable : model.variables)
    declared.by_variable.push_back(variable.is_integral()
                                       ? Range{variable.domain.front().min, variable.domain.back().max}
                                       : Range{0, 0});
  for (std::uint32_t index = 0; index < model.constraints.size(); ++index) {
    const std::optional<int> claimed = claimed_variable(model, model.constraints[index]);
    if (!claimed) continue;
    const Variable& variable = model.variables[*claimed];
    if (variable.is_integral() && variable.introduced && !variable.output && !claims_[*claimed])
      claims_[*claimed] = index;
  }
  Bounds widest = declared;
  for (const std::uint32_t variable : sort_claims()) {
    if (!is_total(variable, widest)) continue;
    total_[variable] = true;
    order.push_back(variable);
    derive(variable, widest);
    add_restrictions(variable);
  }
}

// A topological sort of the claimed definitions. Those on a cycle are left out.
std::vector<std::uint32_t> Definitions::sort_claims() const {
  std::vector<std::vector<std::uint32_t>> dependants(claims_.size());
  std::vector<std::uint32_t> awaited(claims_.size());
  std::vector<std::uint32_t> sorted;
  for (std::uint32_t variable = 0; variable < claims_.size(); ++variable) {
    if (!claims_[variable]) continue;
    Arguments(model_, model_.constraints[*claims_[variable]]).for_each([&](Value value) {
      if (!value.is_variable() || is_variable(value, variable) || !claims_[value.number]) return;
      dependants[value.number].push_back(variable);
      ++awaited[variable];
    });
    if (awaited[variable] == 0) sorted.push_back(variable);
  }
  for (std::size_t next = 0; next < sorted.size(); ++next) {
    for (const std::uint32_t dependant : dependants[sorted[next]]) {
      if (--awaited[dependant] == 0) sorted.push_back(dependant);
    }
  }
  return sorted;
}

bool Definitions::is_total(std::uint32_t variable, Bounds& bounds) const {
  const Narrowing definition(model_, model_.constraints[*claims_[variable]], bounds);
  const Predicate& row = definition.predicate();
  int uses = 0;
  definition.for_each([&](Value value) { uses += is_variable(value, variable) ? 1 : 0; });
  if (uses != 1) return false;
  if (row.mode != Mode::Always) return is_variable(definition.control_boolean(), variable);
  if (row.is_total != nullptr)
    return is_variable(definition.all().back(), variable) && row.is_total(definition);
  if (row.extremum != nullptr) {
    const Extremum extremum = row.extremum(definition);
    return is_variable(extremum.result, variable) && !extremum.operands.empty();
  }
  if (linear_count(definition) != 1 || row.linear.comparison != Comparison::Equal ||
      model_.variables[variable].type != Variable::Type::Int)
    return false;
  WrittenSum sum;
  row.linear.append_sum(definition, 0, sum);
  return std::any_of(sum.begin(), sum.end(), [&](const auto& term) {
    return is_variable(term.second, variable) && std::abs(term.first) == 1;
  });
}

void Definitions::derive(std::uint32_t variable, Bounds& bounds) const {
  Range& range = bounds.by_variable[variable];
  if (model_.variables[variable].unbounded) return;
  range = {0, 1};
  if (model_.variables[variable].type == Variable::Type::Bool) return;
  range = {-kEndless, kEndless};
  bounds.crossed = false;
  const Narrowing definition(model_, model_.constraints[*claims_[variable]], bounds);
  if (linear_count(definition) == 1) bounds.narrow_by(relation_within(definition, bounds));
  definition.run();
  const Integer widest = widest_value(model_);
  range = {std::clamp(range.min, -widest, widest), std::clamp(range.max, -widest, widest)};
}

void Definitions::add_restrictions(std::uint32_t variable) {
  const Range stated = declared.by_variable[variable];
  derive(variable, declared);
  const Range derived = std::exchange(declared.by_variable[variable], stated);
  if (stated.min > derived.min) restrictions.push_back(Piece::bound(minus(variable), -stated.min));
  if (stated.max < derived.max) restrictions.push_back(Piece::bound(plus(variable), stated.max));
  if (model_.variables[variable].domain.size() > 1) restrictions.push_back({Piece::Kind::Holes, variable});
}

}  // namespace utvpi::detail::flatzinc
