#include "learning/clauses.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace utvpi::detail::learning {

std::uint32_t Clauses::add(std::span<const Literal> literals, int glue) {
  const auto clause = static_cast<std::uint32_t>(arena_.size());
  arena_.push_back({static_cast<Node>(literals.size()), static_cast<int>(records_.size())});
  arena_.insert(arena_.end(), literals.begin(), literals.end());
  records_.push_back({clause, glue, bump_});
  watch(literals[0], clause, literals[1]);
  watch(literals[1], clause, literals[0]);
  learned_ += glue == kPermanent ? 0 : 1;
  return clause;
}

bool Clauses::add_at_root(State& state, std::span<const Literal> literals, int glue) {
  scratch_.clear();
  for (const Literal literal : literals) {
    if (state.holds(literal)) return true;
    if (!state.holds(!literal)) scratch_.push_back(literal);
  }
  if (scratch_.size() < 2)
    return state.set(scratch_.empty() ? kFalse : scratch_.front(), Source::Decision, 0);
  add(scratch_, glue);
  return true;
}

bool Clauses::propagate(State& state) {
  while (head_ < state.trail().size()) {
    const State::Event& event = state.trail().event(head_++);
    const Node node = event.node;
    if (watches_[node].empty()) continue;
    int& unseen = unseen_from_[node];
    unseen = std::max(unseen, event.before);
    if (state.upper(node) == event.after &&
        !visit_watches(state, node, std::exchange(unseen, kNothingUnseen))) {
      return false;
    }
  }
  return true;
}

bool Clauses::visit_watches(State& state, Node node, int before) {
  const int* upper = state.trail().uppers();
  const auto holds = [upper](Literal literal) { return upper[literal.node] <= literal.value; };
  // One unsigned comparison tests after <= threshold < before.
  const auto after = static_cast<std::uint32_t>(upper[node]);
  const std::uint32_t span = static_cast<std::uint32_t>(before) - after;

  // A clause has one literal on a node, so no watch moves to this list while it is walked.
  std::vector<Watch>& list = watches_[node];
  Watch* watch = list.data();
  Watch* end = watch + list.size();
  work_ += static_cast<std::int64_t>(list.size());
  bool consistent = true;
  while (watch != end) {
    if (static_cast<std::uint32_t>(watch->threshold) - after >= span || holds(watch->blocker)) {
      ++watch;
      continue;
    }
    const std::span<Literal> clause = literals(watch->clause);
    if (clause[0].node == opposite(node)) std::swap(clause[0], clause[1]);
    if (holds(clause[0])) {
      (watch++)->blocker = clause[0];
      continue;
    }
    const auto open =
        std::find_if(clause.begin() + 2, clause.end(), [&](Literal each) { return !holds(!each); });
    work_ += 8 + (open - clause.begin());
    if (open == clause.end()) {
      watch->blocker = clause[0];
      consistent = state.set(clause[0], Source::Clause, (watch++)->clause);
      if (!consistent) break;
    } else if (holds(*open)) {
      (watch++)->blocker = *open;
    } else {
      std::swap(clause[1], *open);
      this->watch(clause[1], watch->clause, clause[0]);
      *watch = *--end;
    }
  }
  list.resize(end - list.data());
  return consistent;
}

void Clauses::explain(std::uint32_t clause, Node node, Literals& because) const {
  for (const Literal literal : std::span(arena_.data() + clause + 1, arena_[clause].node)) {
    if (literal.node != node) because.push_back(!literal);
  }
}

void Clauses::note_use(std::uint32_t clause) {
  constexpr double kRescaleAbove = 1e100;
  records_[arena_[clause].value].activity += bump_;
  if (bump_ < kRescaleAbove) return;
  for (Record& record : records_) record.activity /= kRescaleAbove;
  bump_ /= kRescaleAbove;
}

void Clauses::reduce(const State& state, std::size_t keep) {
  std::vector<Record> records = std::exchange(records_, {});
  std::erase_if(records, [&](const Record& record) {
    const std::span<Literal> clause = literals(record.clause);
    return std::any_of(clause.begin(), clause.end(), [&](Literal each) { return state.holds(each); });
  });
  const auto first_learned = std::stable_partition(
      records.begin(), records.end(), [](const Record& each) { return each.glue == kPermanent; });
  // Glue decides, and activity only among clauses whose glue is close.
  constexpr double kGlueWeight = 20;
  const auto merit = [](const Record& record) {
    return std::log(record.activity) - kGlueWeight * std::log(record.glue);
  };
  std::sort(first_learned, records.end(),
            [&](const Record& a, const Record& b) { return merit(a) > merit(b); });
  records.resize(std::min(records.size(), static_cast<std::size_t>(first_learned - records.begin()) + keep));

  const Literals old = std::exchange(arena_, {});
  arena_.reserve(old.size());
  // Watches wander, and every list would keep the largest size that it ever had.
  constexpr std::size_t kSpare = 16;
  for (std::vector<Watch>& list : watches_) {
    if (list.capacity() > 4 * list.size() + kSpare) list = std::vector<Watch>();
    list.clear();
  }
  learned_ = 0;
  for (const Record& record : records) {
    scratch_.assign(&old[record.clause] + 1, &old[record.clause] + 1 + old[record.clause].node);
    std::erase_if(scratch_, [&](Literal each) { return state.holds(!each); });
    add(scratch_, record.glue);
    records_.back().activity = record.activity;
  }
}

}  // namespace utvpi::detail::learning
