#include "flatzinc/predicates/linear.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "flatzinc/input_error.hpp"

namespace utvpi::detail::flatzinc {

void Linear::clear() {
  terms.clear();
  relation = Relation::AtMost;
  d = 0;
  mode = Mode::Always;
}

void Linear::add(Integer coefficient, std::uint32_t variable, Range bounds) {
  if (bounds.min != bounds.max) {
    if (coefficient != 0) terms.push_back({coefficient, variable});
    return;
  }
  constexpr Wide kLargest = Wide{1} << 125U;
  d -= Wide{coefficient} * bounds.min;
  if (d <= -kLargest || d >= kLargest)
    throw std::overflow_error("its constants add up to more than 125 bits");
}

void Linear::compare_with_zero(Comparison comparison, Mode reification, Range control_bounds) {
  relation = comparison == Comparison::Equal     ? Relation::Equal
             : comparison == Comparison::Unequal ? Relation::Unequal
                                                 : Relation::AtMost;
  if (comparison == Comparison::Below || comparison == Comparison::AtLeast) --d;
  if (comparison == Comparison::AtLeast || comparison == Comparison::Above) negate();

  mode = control_bounds.min == control_bounds.max ? Mode::Always : reification;
  if (control_bounds.max == 0 && reification == Mode::Equivalent) negate();
  if (control_bounds.max == 0 && reification == Mode::Implied) clear();
  merge_repeated();
  divide_by_common_factor();
}

void Linear::negate() {
  if (relation != Relation::AtMost) {
    relation = relation == Relation::Equal ? Relation::Unequal : Relation::Equal;
    return;
  }
  for (Term& term : terms) term.coefficient = -term.coefficient;
  d = -d - 1;
}

void Linear::merge_repeated() {
  if (terms.size() < 2 || (terms.size() == 2 && terms[0].variable != terms[1].variable)) return;
  std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) { return a.variable < b.variable; });
  std::size_t kept = 0;
  Wide total = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    total += terms[i].coefficient;
    if (i + 1 < terms.size() && terms[i + 1].variable == terms[i].variable) continue;
    if (std::max(total, -total) > std::numeric_limits<Integer>::max()) {
      throw std::overflow_error("the coefficients of one variable add up to more than 63 bits");
    }
    if (total != 0) terms[kept++] = {static_cast<Integer>(total), terms[i].variable};
    total = 0;
  }
  terms.resize(kept);
}

void Linear::divide_by_common_factor() {
  Integer factor = 0;
  for (const Term& term : terms) {
    factor = std::abs(term.coefficient) == 1 ? 1 : std::gcd(factor, term.coefficient);
    if (factor == 1) return;
  }
  if (factor == 0) return;
  if (relation != Relation::AtMost && d % factor != 0) {
    terms.clear();
    d = 1;
    return;
  }
  for (Term& term : terms) term.coefficient /= factor;
  d = floor_div<Wide>(d, factor);
}

LinearReader::LinearReader(const Model& model) : model_(model) {
  bounds_.reserve(model.variables.size());
  for (const Variable& variable : model.variables) {
    const Ranges& domain = variable.domain;
    bounds_.push_back(domain.empty() ? Range{0, 0} : Range{domain.front().min, domain.back().max});
  }
}

const Linear& LinearReader::read(const Arguments& arguments, int which) try {
  const Predicate& predicate = arguments.predicate();
  written_.clear();
  predicate.linear.append_sum(arguments, which, written_);
  linear_.clear();
  for (const auto& [coefficient, value] : written_) linear_.add(coefficient, value.number, bounds(value));
  const Value control = arguments.control_boolean();
  linear_.control = control.number;
  linear_.compare_with_zero(predicate.linear.comparison, predicate.mode, bounds(control));
  return linear_;
} catch (const std::overflow_error& error) {
  throw arguments.refusal(error.what());
}

const Linear& LinearReader::read_order(Value smaller, Value larger) {
  linear_.clear();
  linear_.add(1, smaller.number, bounds(smaller));
  linear_.add(-1, larger.number, bounds(larger));
  linear_.compare_with_zero(Comparison::AtMost);
  return linear_;
}

}  // namespace utvpi::detail::flatzinc
