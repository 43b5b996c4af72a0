#include "solver/cdcl/clauses.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace utvpi::detail::solver {
namespace {

constexpr int kCoreLbd = 2;
constexpr int kMiddleLbd = 6;

// One unsigned comparison tests after <= threshold < before.
bool is_crossed(Weight threshold, Weight before, Weight after) {
  return static_cast<std::uint64_t>(threshold - after) < static_cast<std::uint64_t>(before - after);
}

}  // namespace

std::uint32_t Clauses::add(std::span<const Literal> literals, int lbd) {
  interruption_point(literals.size());
  const bool binary = literals.size() == 2;
  const auto clause = static_cast<std::uint32_t>(binary ? binaries_.size() : records_.size());
  if (binary) {
    binaries_.push_back({literals[0], literals[1]});
  } else {
    records_.push_back({static_cast<std::uint32_t>(arena_.size()),
                        static_cast<std::uint32_t>(literals.size()), lbd, true, false, bump_});
    for (const Literal literal : literals) arena_.emplace_back(literal);
    learned_ += lbd == kPermanent ? 0 : 1;
  }
  watch(binary ? &Band::binary : &Band::longer, literals[0], clause, Packed(literals[1]));
  watch(binary ? &Band::binary : &Band::longer, literals[1], clause, Packed(literals[0]));
  return clause;
}

bool Clauses::learn(std::span<const Literal> literals, int lbd) {
  if (literals.size() == 1) return state_.set(literals.front(), Source::Lemma, 0);
  return state_.set(literals.front(), literals.size() == 2 ? Source::Binary : Source::Clause,
                    add(literals, lbd));
}

bool Clauses::add_at_root(std::span<const Literal> literals, int lbd) {
  interruption_point();
  scratch_.clear();
  for (const Literal literal : literals) {
    if (state_.holds(literal)) return true;
    if (!state_.holds(!literal)) scratch_.push_back(literal);
  }
  if (scratch_.size() < 2) return state_.assume(scratch_.empty() ? kFalse : scratch_.front());
  add(scratch_, lbd);
  return true;
}

bool Clauses::propagate() {
  while (head_ < state_.trail().size()) {
    const State::Event& event = state_.trail().event(head_++);
    const Node node = event.node;
    if (!watches_.watched(node)) continue;
    const Weight after = event.after;
    const Weight before = std::max(unseen_from_[node], event.before);
    unseen_from_[node] = kNothingUnseen;
    if (state_.upper(node) != after) {
      unseen_from_[node] = before;
      continue;
    }
    const auto [first, last] = watches_.crossed(node, before, after);
    for (std::uint32_t band = first; band <= last; ++band) {
      if (!watches_[band].binary.empty() && !visit_binary(band, before, after)) return false;
      if (!watches_[band].longer.empty() && !visit_longer(band, node, before, after)) return false;
    }
  }
  return true;
}

bool Clauses::visit_binary(std::uint32_t band, Weight before, Weight after) {
  const std::vector<Watcher>& list = watches_[band].binary;
  work_ += std::ssize(list);
  return std::ranges::all_of(list, [&](const Watcher& watcher) {
    return !is_crossed(watcher.threshold, before, after) ||
           state_.set(watcher.blocker.get(), Source::Binary, watcher.clause);
  });
}

bool Clauses::visit_longer(std::uint32_t band, Node node, Weight before, Weight after) {
  const Weight* rho = state_.trail().rho();
  const auto holds = [rho](Literal literal) { return rho[literal.node] <= literal.value; };

  // A clause has one literal on a node, so no watch moves to this list while it is walked.
  Watcher* const begin = watches_[band].longer.data();
  Watcher* watcher = begin;
  Watcher* end = begin + watches_[band].longer.size();
  work_ += 2 + (end - begin);
  bool consistent = true;
  while (watcher != end) {
    // Not crossed, or the blocker holds: one comparison, which saves a branch.
    if (static_cast<int>(is_crossed(watcher->threshold, before, after)) <=
        static_cast<int>(holds(watcher->blocker.get()))) {
      ++watcher;
      continue;
    }
    const std::span<Packed> clause = literals(watcher->clause);
    if (clause[0].node() == opposite(node)) std::swap(clause[0], clause[1]);
    if (holds(clause[0].get())) {
      (watcher++)->blocker = clause[0];
      continue;
    }
    auto open = clause.begin() + 2;
    while (open != clause.end() && holds(!open->get())) ++open;
    work_ += 8 + (open - clause.begin());
    if (open == clause.end()) {
      watcher->blocker = clause[0];
      consistent = state_.set(clause[0].get(), Source::Clause, watcher->clause);
      ++watcher;
      if (!consistent) break;
    } else if (holds(open->get())) {
      (watcher++)->blocker = *open;
    } else {
      std::swap(clause[1], *open);
      watch(&Band::longer, clause[1].get(), watcher->clause, clause[0]);
      *watcher = *--end;
    }
  }
  watches_[band].longer.resize(end - begin);
  return consistent;
}

void Clauses::explain(Reason reason, Node node, Literals& because) const {
  if (reason.source == Source::Binary) {
    const auto& [first, second] = binaries_[reason.index];
    return because.push_back(first.node == node ? !second : !first);
  }
  for (const Packed& literal : records_[reason.index].in(arena_)) {
    if (literal.node() != node) because.push_back(!literal.get());
  }
}

void Clauses::for_each_learned(std::size_t longest, const std::function<void(Literals, int)>& visit) const {
  for (const auto& [first, second] : std::span(binaries_).subspan(own_binaries_))
    visit({first, second}, kCoreLbd);
  for (const Record& record : records_) {
    if (record.lbd == kPermanent || record.size > longest) continue;
    Literals clause;
    for (const Packed& literal : record.in(arena_)) clause.push_back(literal.get());
    visit(std::move(clause), record.lbd);
  }
}

void Clauses::note_use(std::uint32_t clause) {
  constexpr double kRescaleAbove = 1e100;
  records_[clause].activity += bump_;
  records_[clause].used = true;
  if (bump_ < kRescaleAbove) return;
  for (Record& record : records_) record.activity /= kRescaleAbove;
  bump_ /= kRescaleAbove;
}

void Clauses::protect_reasons() {
  for (EventIndex index = 0; index < state_.trail().size(); ++index) {
    const Reason reason = state_.trail().event(index).reason;
    if (reason.source == Source::Clause) records_[reason.index].needed = true;
  }
}

void Clauses::choose_survivors(std::vector<Record>& records, std::size_t keep) const {
  const auto first_learned = std::stable_partition(records.begin(), records.end(), [](const Record& each) {
    return each.lbd == kPermanent || each.needed;
  });
  // Within a tier, LBD decides, and activity only among clauses whose LBD is close.
  constexpr double kLbdWeight = 20;
  std::vector<std::pair<std::pair<int, double>, Record>> ranked;
  for (const Record& record : std::span(first_learned, records.end())) {
    const int tier = record.lbd <= kCoreLbd ? 0 : record.lbd <= kMiddleLbd && record.used ? 1 : 2;
    ranked.push_back({{tier, kLbdWeight * std::log(record.lbd) - std::log(record.activity)}, record});
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.first; });
  records.erase(first_learned, records.end());
  for (std::size_t rank = 0; rank < std::min(keep, ranked.size()); ++rank)
    records.push_back(ranked[rank].second);
}

void Clauses::reduce(std::size_t keep) {
  const std::vector<Packed> arena = std::exchange(arena_, {});
  std::vector<Record> records = std::exchange(records_, {});
  std::erase_if(records, [&](const Record& record) {
    interruption_point(record.size);
    return std::ranges::any_of(record.in(arena), [&](Packed each) { return state_.holds(each.get()); });
  });
  choose_survivors(records, keep);

  watches_.reset(state_.root());
  arena_.reserve(arena.size());
  learned_ = 0;
  const std::vector<std::array<Literal, 2>> binaries = std::exchange(binaries_, {});
  const std::size_t own = std::exchange(own_binaries_, 0);
  for (std::size_t index = 0; index < binaries.size(); ++index) {
    if (state_.open(binaries[index][0]) && state_.open(binaries[index][1])) add(binaries[index], kPermanent);
    if (index < own) own_binaries_ = binaries_.size();
  }
  for (const Record& record : records) {
    scratch_.clear();
    for (const Packed literal : record.in(arena)) {
      if (!state_.holds(!literal.get())) scratch_.push_back(literal.get());
    }
    add(scratch_, record.lbd);
    if (scratch_.size() == 2) continue;
    records_.back().activity = record.activity;
    records_.back().used = false;
  }
}

}  // namespace utvpi::detail::solver
