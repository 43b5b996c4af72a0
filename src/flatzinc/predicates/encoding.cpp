#include "flatzinc/predicates/encoding.hpp"

#include <algorithm>

#include "solver/encodings/resources.hpp"

namespace utvpi::detail::flatzinc {

Encoding::Views Encoding::views(int i, Integer first) const {
  Views all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(view(value) + -first);
  return all;
}

Encoding::Literals Encoding::truths(int i) const {
  Literals all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(truth(value));
  return all;
}

solver::Set Encoding::set(Value value) const {
  if (value.is_variable()) return variables_.sets.at(value.number);
  solver::Set constant;
  for (const auto [min, max] : model.sets[value.number]) constant.push_back({{min, max}, solver::kTrue});
  return constant;
}

solver::Sets Encoding::sets(int i) const {
  solver::Sets all;
  for (const Value value : items(i)) all.push_back(set(value));
  return all;
}

std::vector<Weight> Encoding::constants(int i) const {
  std::vector<Weight> all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(model.integer(value));
  return all;
}

Encoder::Control Encoding::control(Mode mode) const {
  if (mode == Mode::Always) return Encoder::kAlways;
  const Value control = control_boolean();
  const Literal literal = truth(control);
  if (mode == Mode::Implied) return {literal, solver::kFalse};
  const bool is_listed = control.is_variable() && !variables_.polarities.empty();
  const Polarity polarity = is_listed ? variables_.polarities[control.number] : Polarity::Mixed;
  return {polarity == Polarity::Negative ? solver::kFalse : literal,
          polarity == Polarity::Positive ? solver::kFalse : !literal};
}

void Encoding::rising(const Views& items) const {
  for (std::size_t i = 1; i < items.size(); ++i) encoder.ordered(solver::kTrue, items[i - 1], items[i]);
}

void Encoding::all_equal(Views items) const {
  rising(items);
  std::reverse(items.begin(), items.end());
  rising(items);
}

Encoding::Literals Encoding::memberships(int i, const solver::Set& set) const {
  Literals all;
  for (const View item : views(i)) {
    const Literal inside = all.emplace_back(encoder.problem.add_boolean());
    encode_membership(encoder, item, set, {inside, !inside});
  }
  return all;
}

void Encoding::resource(const Resource& resource) const {
  std::vector<solver::TaskViews> tasks;
  tasks.reserve(resource.tasks.size());
  for (const auto& [start, duration, demand, present] : resource.tasks) {
    tasks.push_back({view(start), view(duration), view(demand), truth(present)});
  }
  if (resource.capacity) return encode_cumulative(encoder, tasks, view(*resource.capacity));
  encode_disjunctive(encoder, tasks, resource.strict);
}

void Encoding::linear(const Linear& linear) const {
  Encoder::Terms terms;
  terms.reserve(linear.terms.size());
  for (const auto& [coefficient, variable] : linear.terms)
    terms.push_back({coefficient, variables_.views[variable]});
  encoder.linear(terms, linear.relation, linear.d, control(linear.mode));
}

}  // namespace utvpi::detail::flatzinc
