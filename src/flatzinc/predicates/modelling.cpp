#include "flatzinc/predicates/modelling.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// With no cache, the array is made anew.
template <class Cache, class Make>
auto cached_array(Cache* cache, const typename Cache::key_type& key, Make make) {
  if (cache == nullptr) return solver::shared_array(make());
  auto& array = (*cache)[key];
  if (!array) array = solver::shared_array(make());
  return array;
}

solver::Literals negations_of(solver::Literals literals) {
  for (solver::Literal& literal : literals) literal = !literal;
  return literals;
}

}  // namespace

bool Modelling::holds_on_values(const Evaluation& evaluation) {
  const Modelling modelling(evaluation);
  evaluation.predicate().solver(modelling);
  return modelling.holds_;
}

Modelling::Views Modelling::views(int i, Integer first) const {
  Views all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(view(value) + -first);
  return all;
}

Modelling::Literals Modelling::truths(int i) const {
  Literals all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(truth(value));
  return all;
}

std::vector<Weight> Modelling::constants(int i) const {
  std::vector<Weight> all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(model.integer(value));
  return all;
}

kinds::Tasks Modelling::tasks(const std::vector<Task>& tasks) const {
  kinds::Tasks all;
  all.reserve(tasks.size());
  for (const auto& [start, duration, demand, present] : tasks)
    all.push_back({view(start), view(duration), truth(present), view(demand)});
  return all;
}

solver::SharedArray<View> Modelling::shared_views(int i) const {
  return cached_array(target_ ? &target_->views : nullptr, (*this)[i].number, [&] { return views(i); });
}

solver::SharedArray<Weight> Modelling::shared_constants(int i) const {
  return cached_array(target_ ? &target_->constants : nullptr, (*this)[i].number,
                      [&] { return constants(i); });
}

solver::SharedArray<kinds::Break> Modelling::shared_breaks(int starts, int ends) const {
  const auto make = [&] {
    std::vector<kinds::Break> all(size(starts));
    for (int i = 0; i < size(starts); ++i) all[i] = {constant(starts, i), constant(ends, i)};
    return all;
  };
  return cached_array(target_ ? &target_->breaks : nullptr, {(*this)[starts].number, (*this)[ends].number},
                      make);
}

// A meaning is that of the plain relation.
solver::Control Modelling::control(Mode mode) const {
  if (mode == Mode::Always || target_ == nullptr) return solver::kAlways;
  const Value control = control_boolean();
  const Literal literal = truth(control);
  if (mode == Mode::Implied) return {literal, solver::kFalse};
  const std::vector<Polarity>& polarities = target_->variables.polarities;
  const bool is_listed = control.is_variable() && !polarities.empty();
  const Polarity polarity = is_listed ? polarities[control.number] : Polarity::Mixed;
  return {polarity == Polarity::Negative ? solver::kFalse : literal,
          polarity == Polarity::Positive ? solver::kFalse : !literal};
}

void Modelling::all_of(Literals literals, Control control) const {
  clause(negations_of(std::move(literals)), !control);
}

void Modelling::chain(const Views& items, solver::Relation relation) const {
  for (std::size_t i = 1; i < items.size(); ++i) linear({{1, items[i - 1]}, {-1, items[i]}}, relation, 0);
}

SetLiterals Modelling::set(Value value) const {
  if (value.is_variable()) return target_->variables.sets.at(value.number);
  SetLiterals constant;
  for (const Range range : model.sets[value.number]) constant.push_back({range, solver::kTrue});
  return constant;
}

void Modelling::linear(const Linear& linear) const {
  kinds::Linear stated{{}, linear.relation, linear.d};
  stated.sum.reserve(linear.terms.size());
  for (const auto& [coefficient, variable] : linear.terms)
    stated.add(coefficient, target_->variables.views[variable]);
  // The equation that made two variables views of one now says x - x = 0.
  const auto& sum = stated.sum;
  const auto factor = [&](int i) { return is_minus(sum[i].node) ? -sum[i].coefficient : sum[i].coefficient; };
  if (linear.relation == solver::Relation::Equal && linear.mode == Mode::Always && stated.d == 0 &&
      sum.size() == 2 && variable_of(sum[0].node) == variable_of(sum[1].node) && factor(0) == -factor(1))
    return;
  add(stated, control(linear.mode));
}

void Modelling::confine(View x, Wide low, Wide high) const {
  target_->model.restrict(x.at_least(low));
  target_->model.restrict(x.at_most(high));
}

View Modelling::new_integer(Wide low, Wide high) const {
  if (low > high) target_->model.infeasible = true;
  if (low >= high) return solver::constant_view(low);
  return {target_->model.bounds.add_variable(solver::as_bound(low), solver::as_bound(high)), 0};
}

void Modelling::define(View auxiliary) const {
  target_->model.define_by_last(variable_of(auxiliary.node));
  --main_constraints_;
}

View Modelling::indicator(Literal literal) const {
  if (domains().open(literal)) return solver::indicator_of(literal);
  return solver::constant_view(domains().holds(literal) ? 1 : 0);
}

solver::Literal Modelling::equals(View x, Wide value) const {
  if (value < domains().least(x) || value > domains().most(x)) return solver::kFalse;
  if (domains().fixed(x.node)) return solver::kTrue;
  const auto [known, fresh] = target_->is_zero.try_emplace(x + -value);
  if (fresh) known->second = reify(kinds::Linear::of({{1, x}}, solver::Relation::Equal, value));
  return known->second;
}

solver::Literal Modelling::disjunction(Literals literals) const {
  if (domains().holds_any(literals)) return solver::kTrue;
  std::erase_if(literals, [&](Literal each) { return domains().holds(!each); });
  if (literals.size() < 2) return literals.empty() ? solver::kFalse : literals.front();
  return reify(kinds::Clause{std::move(literals)});
}

solver::Literal Modelling::conjunction(Literals literals) const {
  return !disjunction(negations_of(std::move(literals)));
}

solver::SharedArray<solver::Interval> shared_intervals(const Ranges& set) {
  std::vector<solver::Interval> all;
  for (const auto [min, max] : intersection(set, {{-kValueLimit, kValueLimit}})) all.push_back({min, max});
  return solver::shared_array(std::move(all));
}

}  // namespace utvpi::detail::flatzinc
