#include "engine/system.hpp"

#include <algorithm>
#include <limits>
#include <memory>

#include "engine/batch.hpp"
#include "engine/inc_con_diff.hpp"

namespace utvpi::detail::engine {
namespace {

/// The potential only ever falls. Below this it is computed afresh, long before a sum could overflow.
constexpr Weight kLowestPotential = -2 * kLongestPath;

}  // namespace

void System::grow_to(std::size_t nodes) {
  graph_.grow_to(nodes);
  pi_.resize(nodes);
  gamma_.grow_to(nodes);
  focus_ = kNoNode;
}

void System::undo(const Checkpoint& checkpoint) {
  graph_.undo(checkpoint.arcs);
  records_.resize(checkpoint.records);
  focus_ = kNoNode;
}

void System::reserve_records(std::size_t extra) {
  if (extra > records_.capacity()) records_.reserve(records_.size() + extra);
}

template <class Visit>
bool System::each_arc_of(const Inequality& inequality, std::size_t tag, Visit&& visit) {
  const auto [p, q, d] = inequality;
  const auto index = static_cast<std::uint32_t>(tag);
  return visit(opposite(q), TaggedArc{d, p, index}) && (p == q || visit(opposite(p), TaggedArc{d, q, index}));
}

bool System::insert_newest() {
  focus_ = kNoNode;
  old_pi_.clear();
  const bool inserted =
      each_arc_of(records_.back().inequality, records_.size() - 1, [&](Node tail, const TaggedArc& arc) {
        graph_.add(tail, arc);
        return repair(tail, arc);
      });
  if (!inserted) {
    for (; !old_pi_.empty(); old_pi_.pop_back()) {
      pi_[old_pi_.back().first] = old_pi_.back().second;
    }
    return false;
  }
  const auto too_low = [&](const auto& change) { return pi_[change.first] < kLowestPotential; };
  if (std::any_of(old_pi_.begin(), old_pi_.end(), too_low)) {
    std::fill(pi_.begin(), pi_.end(), 0);
    settle(graph_, pi_);
  }
  return true;
}

bool System::repair(Node tail, const TaggedArc& arc) {
  const Weight drop = pi_[arc.to] - (pi_[tail] + arc.weight);
  if (drop <= 0) return true;
  const auto lower = [&](Node /*from*/, const TaggedArc& next, Weight value) {
    if (next.to == tail) return false;
    old_pi_.emplace_back(next.to, pi_[next.to]);
    pi_[next.to] = value;
    return true;
  };
  lower(tail, arc, pi_[tail] + arc.weight);
  gamma_.lower_by(arc.to, drop);
  return inc_con_diff(graph_, pi_.data(), gamma_, lower);
}

// A new conflict lies on a tight component that holds the new arcs. That component is its own mirror and
// has one parity throughout, so it is enough to look at p.
bool System::newest_breaks_parity() {
  const auto [p, q, d] = records_.back().inequality;
  const Weight doubled = doubled_value(pi_, p);
  if (doubled % 2 == 0 || doubled + doubled_value(pi_, q) != 2 * d) return false;
  return distance(p, opposite(p), -doubled) != kInfinite && distance(opposite(p), p, doubled) != kInfinite;
}

void System::add_arcs(std::size_t first) {
  const auto each_arc_at = [&](std::size_t index, auto&& visit) {
    each_arc_of(records_[index].inequality, index, [&](Node tail, const TaggedArc& arc) {
      visit(tail, arc);
      return true;
    });
  };
  // Repacking copies the old arcs, which pays only if there are as many new ones.
  if (records_.size() - first > first) {
    std::vector<std::uint32_t> extra(node_count());
    for (std::size_t index = first; index < records_.size(); ++index) {
      each_arc_at(index, [&](Node tail, const TaggedArc& /*arc*/) { ++extra[tail]; });
    }
    graph_.reserve(extra);
  }
  // The arcs land all over a graph that may be far larger than the cache, so their places are fetched early.
  constexpr std::size_t kLookAhead = 16;
  for (std::size_t index = first; index < records_.size(); ++index) {
    const Inequality& coming = records_[std::min(index + kLookAhead, records_.size() - 1)].inequality;
    __builtin_prefetch(std::to_address(graph_.out(opposite(coming.p)).end()), 1);
    __builtin_prefetch(std::to_address(graph_.out(opposite(coming.q)).end()), 1);
    each_arc_at(index, [&](Node tail, const TaggedArc& arc) { graph_.add(tail, arc); });
  }
}

template <class Label>
Status System::check(std::vector<Label>& potential, Walk* walk) {
  focus_ = kNoNode;
  potential.assign(node_count(), 0);
  std::vector<Node> cycle;
  if (!settle(graph_, potential, cycle)) {
    if (walk != nullptr) *walk = walk_around(cycle);
    return Status::NoRationalSolution;
  }
  const std::optional<Node> node = find_parity_conflict(graph_, potential);
  if (node && walk != nullptr) {
    walk->clear();
    append_tight_path(potential, *node, opposite(*node), *walk);
    append_tight_path(potential, opposite(*node), *node, *walk);
  }
  return node ? Status::NoIntegerSolution : Status::Feasible;
}

Status System::load(std::size_t first, Walk* walk) {
  add_arcs(first);
  std::vector<Weight> potential;
  const Status status = check(potential, walk);
  if (status == Status::Feasible) pi_.swap(potential);
  return status;
}

Status System::load_wide(std::size_t first, std::vector<Wide>& potential, Walk* walk) {
  add_arcs(first);
  return check(potential, walk);
}

Walk System::walk_around(const std::vector<Node>& cycle) const {
  Walk walk;
  for (std::size_t step = 0; step < cycle.size(); ++step) {
    const Node next = cycle[(step + 1) % cycle.size()];
    TaggedArc lightest{std::numeric_limits<Weight>::max(), next, 0};
    for (const TaggedArc& arc : graph_.out(cycle[step])) {
      if (arc.to == next && arc.weight < lightest.weight) lightest = arc;
    }
    walk.push_back(records_[lightest.tag]);
  }
  return walk;
}

Weight System::distance(Node from, Node to, Weight limit) {
  const Weight offset = pi_[from] - pi_[to];
  if (from != focus_) paths_.run(graph_, pi_.data(), from, limit + offset + 1, to);
  const Weight reduced = (from == focus_ ? focused_ : paths_).reduced(to);
  return reduced == kInfinite || reduced - offset > limit ? kInfinite : reduced - offset;
}

void System::focus(Node from) {
  if (from != focus_) focused_.run(graph_, pi_.data(), from);
  focus_ = from;
}

bool System::append_path(Node from, Node to, Weight limit, Walk& walk) {
  parent_.resize(node_count());
  paths_.run(graph_, pi_.data(), from, limit + pi_[from] - pi_[to] + 1, to,
             [&](Node tail, const TaggedArc& arc) {
               parent_[arc.to] = {tail, arc.tag};
             });
  if (paths_.reduced(to) == kInfinite) return false;
  append_by_parents(from, to, walk);
  return true;
}

template <class Label>
void System::append_tight_path(const std::vector<Label>& potential, Node from, Node to, Walk& walk) {
  parent_.assign(node_count(), {kNoNode, 0});
  std::vector<Node> reached{from};
  for (std::size_t next = 0; parent_[to].node == kNoNode; ++next) {
    const Node tail = reached[next];
    for (const TaggedArc& arc : graph_.out(tail)) {
      if (parent_[arc.to].node != kNoNode || potential[tail] + arc.weight != potential[arc.to]) continue;
      parent_[arc.to] = {tail, arc.tag};
      reached.push_back(arc.to);
    }
  }
  append_by_parents(from, to, walk);
}

void System::append_by_parents(Node from, Node to, Walk& walk) const {
  const auto start = static_cast<std::ptrdiff_t>(walk.size());
  for (Node node = to; node != from; node = parent_[node].node) walk.push_back(records_[parent_[node].tag]);
  std::reverse(walk.begin() + start, walk.end());
}

// By the paper's implication theorem, the negation follows from one path or from the two variables' bounds.
Walk System::refute(const Record& refused) {
  const auto [p, q, d] = refused.inequality;
  Walk walk{refused};
  if (append_path(p, opposite(q), -d - 1, walk)) return walk;
  append_path(p, opposite(p), kLongestPath, walk);
  walk.push_back(refused);
  append_path(q, opposite(q), kLongestPath, walk);
  return walk;
}

}  // namespace utvpi::detail::engine
