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
  return {literal, mode == Mode::Equivalent ? !literal : solver::kFalse};
}

void Encoding::rising(const Views& items) const {
  for (std::size_t i = 1; i < items.size(); ++i) encoder.ordered(solver::kTrue, items[i - 1], items[i]);
}

void Encoding::all_equal(Views items) const {
  rising(items);
  std::reverse(items.begin(), items.end());
  rising(items);
}

void Encoding::member(View x, const Ranges& set) const {
  std::vector<Encoder::Interval> intervals;
  for (const auto [min, max] : intersection(set, {{-kValueLimit, kValueLimit}}))
    intervals.push_back({min, max});
  encoder.member(x, intervals, control());
}

void Encoding::resource(const Resource& resource) const {
  std::vector<Encoder::TaskViews> tasks;
  tasks.reserve(resource.tasks.size());
  for (const auto& [start, duration, demand, present] : resource.tasks) {
    tasks.push_back({view(start), view(duration), view(demand), truth(present)});
  }
  if (resource.capacity) return encoder.cumulative(tasks, view(*resource.capacity));
  encoder.disjunctive(tasks, resource.strict);
}

void Encoding::linear(const Linear& linear) const {
  std::vector<solver::Summand> sum;
  sum.reserve(linear.terms.size());
  Wide d = linear.d;
  for (const auto& [coefficient, variable] : linear.terms) {
    sum.push_back({coefficient, views_[variable].node});
    Wide shift = 0;
    if (__builtin_mul_overflow(coefficient, views_[variable].offset, &shift) ||
        __builtin_sub_overflow(d, shift, &d))
      throw solver::TooLarge("a sum can pass 125 bits");
  }
  encoder.linear(sum, linear.relation, d, control(linear.mode));
}

}  // namespace utvpi::detail::flatzinc
