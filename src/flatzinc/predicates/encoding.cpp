#include "flatzinc/predicates/encoding.hpp"

#include <algorithm>

namespace utvpi::detail::flatzinc {

Encoding::Views Encoding::views(int i) const {
  Views all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(view(value));
  return all;
}

Encoding::Literals Encoding::truths(int i) const {
  Literals all;
  all.reserve(size(i));
  for (const Value value : items(i)) all.push_back(truth(value));
  return all;
}

Encoder::Control Encoding::control(Mode mode) const {
  if (mode == Mode::Always) return {};
  const Literal literal = truth(control_boolean());
  return {literal, mode == Mode::Equivalent ? !literal : learning::kFalse};
}

void Encoding::rising(const Views& items) const {
  for (std::size_t i = 1; i < items.size(); ++i) encoder.ordered(learning::kTrue, items[i - 1], items[i]);
}

void Encoding::all_equal(Views items) const {
  rising(items);
  std::reverse(items.begin(), items.end());
  rising(items);
}

void Encoding::member(View x, const Ranges& set) const {
  encoder.member(x, intersection(set, {{-kValueLimit, kValueLimit}}), control());
}

void Encoding::resource(const Resource& resource) const {
  std::vector<Encoder::Task> tasks;
  tasks.reserve(resource.tasks.size());
  for (const auto& [start, duration, demand, present] : resource.tasks) {
    tasks.push_back({view(start), view(duration), view(demand), truth(present)});
  }
  if (resource.capacity) return encoder.cumulative(tasks, view(*resource.capacity));
  encoder.disjunctive(tasks, resource.strict);
}

bool Encoding::linear(const Linear& linear) const {
  std::vector<learning::Term> terms;
  terms.reserve(linear.terms.size());
  Int128 d = linear.d;
  for (const auto& [coefficient, variable] : linear.terms) {
    terms.push_back({coefficient, views_[variable].node});
    if (__builtin_sub_overflow(d, Int128{coefficient} * views_[variable].offset, &d)) return false;
  }
  constexpr Weight kLimit = Weight{1} << 61;
  return -kLimit < d && d < kLimit &&
         encoder.linear(terms, linear.relation, static_cast<Weight>(d), control(linear.mode));
}

}  // namespace utvpi::detail::flatzinc
