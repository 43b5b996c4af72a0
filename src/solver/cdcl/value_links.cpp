#include "solver/cdcl/value_links.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

ValueLinks::ValueLinks(const Problem& problem, State& state) : state_(state) {
  if (problem.domains.empty()) return;
  ranges_.resize(problem.variable_count());
  if (!problem.annotations.empty()) {
    left_.resize(ranges_.size());
    counted_.resize(ranges_.size());
  }
  for (const auto& [variable, domain] : problem.domains) {
    if (domain.literals.empty()) continue;
    ranges_[variable] = {static_cast<std::uint32_t>(entries_.size()),
                         static_cast<std::uint32_t>(domain.literals.size())};
    const bool counted = domain.listed && !left_.empty();
    if (counted) counted_[variable] = true;
    for (const auto& [value, literal] : domain.literals) {
      interruption_point();
      ranges_[variable_of(literal.node)].begin = static_cast<std::uint32_t>(entries_.size());
      entries_.push_back({value, literal, plus(variable)});
      if (counted && !problem.holds(!literal)) ++left_[variable];
    }
  }
}

bool ValueLinks::load() {
  for (const Entry& entry : entries_) {
    interruption_point();
    if (!state_.open(entry.literal) && !follow_literal(entry)) return false;
    if (&entry != of(variable_of(entry.x)).data()) continue;
    for (const Node node : {entry.x, opposite(entry.x)}) {
      if (!follow_bound(node, kValueLimit, state_.upper(node))) return false;
    }
  }
  return true;
}

const ValueLinks::Entry* ValueLinks::find(std::uint32_t variable, Weight value) const {
  const std::span<const Entry> all = of(variable);
  const Entry* found = first_from(all.data(), all.data() + all.size(), value);
  return found != all.data() + all.size() && found->value == value ? found : nullptr;
}

bool ValueLinks::follow_literal(const Entry& entry) {
  const auto [value, literal, x] = entry;
  if (state_.holds(literal))
    return set(at_most(x, value), entry, kTaken) && set(at_least(x, value), entry, kTaken);
  if (state_.upper(x) == value) return set(at_most(x, value - 1), entry, kPassedOver);
  return state_.lower(x) != value || set(at_least(x, value + 1), entry, kPassedOver);
}

bool ValueLinks::follow_bound(Node node, Weight before, Weight after) {
  const std::span<const Entry> all = of(variable_of(node));
  const Entry* const begin = all.data();
  const Entry* const end = begin + all.size();
  const Weight bound = is_minus(node) ? -after : after;
  const Entry* const place = first_from(begin, end, bound);
  const bool has_literal = place != end && place->value == bound;
  if (is_minus(node)) {
    for (const Entry* each = place; each != begin && each[-1].value >= -before; --each) {
      if (!set(!each[-1].literal, each[-1], kBelowBounds)) return false;
    }
  } else {
    for (const Entry* each = has_literal ? place + 1 : place; each != end && each->value <= before; ++each) {
      if (!set(!each->literal, *each, kAboveBounds)) return false;
    }
  }
  if (!has_literal || state_.upper(node) != after) return true;
  if (state_.fixed(node)) return set(place->literal, *place, kOnlyOneLeft);
  return !state_.holds(!place->literal) || set(at_most(node, after - 1), *place, kPassedOver);
}

void ValueLinks::count(Node decided, int change) {
  const Entry* entry = meaning_of(variable_of(decided));
  if (entry != nullptr && decided != entry->literal.node && counted_[variable_of(entry->x)])
    left_[variable_of(entry->x)] += change;
}

bool ValueLinks::propagate() {
  while (!idle()) {
    const State::Event event = state_.trail().event(head_++);
    const EntryRange range = range_of(variable_of(event.node));
    if (range.begin == kNone) continue;
    if (!left_.empty()) count(event.node, -1);
    const bool consistent = range.size == 0 ? follow_literal(entries_[range.begin])
                                            : follow_bound(event.node, event.before, event.after);
    if (!consistent) return false;
  }
  return true;
}

void ValueLinks::backtrack(std::uint32_t level) {
  for (EventIndex index = state_.events_up_to(level); !left_.empty() && index < head_; ++index)
    count(state_.trail().event(index).node, 1);
}

void ValueLinks::explain(Literal literal, std::uint32_t index, Literals& because) const {
  const auto [value, taken, x] = entries_[index / kRules];
  switch (index % kRules) {
    case kTaken:
      because.push_back(taken);
      break;
    case kPassedOver:
      because.insert(because.end(), {!taken, literal.node == x ? at_most(x, value) : at_least(x, value)});
      break;
    case kAboveBounds:
      because.push_back(at_most(x, value - 1));
      break;
    case kBelowBounds:
      because.push_back(at_least(x, value + 1));
      break;
    default:
      because.insert(because.end(), {at_most(x, value), at_least(x, value)});
  }
}

}  // namespace utvpi::detail::solver
