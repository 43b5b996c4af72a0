// Bounds, negative cycles and guards: what runs at every node of the search.
#include "propagators/reasoner.hpp"

#include <algorithm>

#include "engine/batch.hpp"
#include "engine/relax.hpp"

namespace utvpi::detail {
namespace {

// Enough for small models to get every path implication, whatever it earns.
constexpr std::int64_t kOpeningCredit = 500'000;

}  // namespace

Reasoner::Reasoner(const Network& network)
    : network_(network), active_(network), marks_(network.node_count()), credit_(kOpeningCredit) {
  lowered_.grow_to(network.node_count());
}

bool Reasoner::load() {
  std::vector<Weight> labels(upper_, upper_ + network_.node_count());
  if (!settle(network_.always(), labels)) {
    counters_.cycles.add();
    return false;
  }
  for (Node node = 0; node < labels.size(); ++node) {
    if (!store(node, labels[node])) return false;
  }
  return !network_.any_mixed() || !find_parity_conflict(network_.always(), labels);
}

bool Reasoner::lower(Node node, Weight value) {
  const Weight drop = upper_[node] - value;
  if (drop <= 0) return true;
  if (!store(node, value)) return false;
  lowered_.lower_by(node, drop);
  return true;
}

bool Reasoner::push_bounds(Node tail) {
  return relax(active_.graph(), upper_, lowered_, [&](Node from, const PackedArc& arc, Weight value) {
    if (arc.to == tail) counters_.cycles.add();
    return (arc.to != tail && store(arc.to, value)) || blame(from, arc.to);
  });
}

bool Reasoner::add_arc(Node from, Node to, Weight weight) {
  active_.add_arc(from, to, weight);
  const Weight value = upper_[from] + weight;
  if (value >= upper_[to]) return true;
  return lower(to, value) ? push_bounds(from) : blame(from, to);
}

bool Reasoner::activate(const Inequality& inequality) {
  const auto [p, q, d] = inequality;
  if (entailed(p, q, d)) return true;
  counters_.activations.add();
  active_.announce(inequality);
  return add_arc(opposite(q), p, d) && add_arc(opposite(p), q, d) &&
         (credit_ <= 0 || follow_paths_through(inequality));
}

void Reasoner::scan_watches() {
  const std::size_t known = guards_.size();
  for (const Node node : unscanned_) {
    marks_[node] = kChanged;
    const Weight upper = upper_[node];
    for (const TaggedArc& watch : network_.watches(node)) {
      const Guard guard = Network::guard_of(watch);
      // Each test alone is a coin toss, so one branch on both is much cheaper than two.
      const bool refuted = upper + upper_[watch.to] + watch.weight < 0;
      if (static_cast<int>(refuted) > static_cast<int>(active_.decided(guard))) decide(opposite(guard));
    }
  }
  credit_ += static_cast<std::int64_t>(unscanned_.size());
  unscanned_.clear();
  counters_.by_bounds.add(static_cast<std::int64_t>(guards_.size() - known));
}

bool Reasoner::fixpoint() {
  if (!push_bounds(kNoNode)) return false;
  do {
    while (activated_guards_ < guards_.size()) {
      const Guard guard = guards_[activated_guards_++];
      culprit_ = variable_of(guard);
      for (const Conditional& each : network_.guarded(guard)) {
        if (!activate(each.inequality)) return false;
      }
    }
    culprit_ = FailureWeights::kNobody;
    scan_watches();
  } while (activated_guards_ < guards_.size());
  return true;
}

bool Reasoner::propagate() { return fixpoint() && (suspect_ == kNoNode || tighten_suspect()); }

void Reasoner::forget_changes() {
  for (const Node node : changed_) marks_[node] = 0;
  counters_.bound_updates.add(static_cast<std::int64_t>(changed_.size()));
  changed_.clear();
  guards_.clear();
  activated_guards_ = 0;
}

void Reasoner::failed() {
  note_suspect();
  lowered_.clear();
  unscanned_.clear();
  culprit_ = FailureWeights::kNobody;
  forget_changes();
}

bool Reasoner::blame(Node a, Node b) {
  if (failure_weights_.wanted()) {
    const bool guarded = culprit_ < network_.visible_booleans();
    const auto integers = static_cast<std::uint32_t>(network_.node_count() / 2);
    failure_weights_.blame(variable_of(a), variable_of(b),
                           guarded ? integers + culprit_ : FailureWeights::kNobody);
  }
  return false;
}

int Reasoner::integer_degree(std::uint32_t variable) const {
  int in_force = -static_cast<int>(network_.surplus()[variable]);
  int open = 0;
  for (const Node node : {plus(variable), minus(variable)}) {
    active_.graph().each_arc(node, [&](const PackedArc& arc) {
      in_force += entailed(opposite(node), arc.to, arc.weight) ? 0 : 1;
      return true;
    });
    for (const TaggedArc& watch : network_.watches(node)) {
      const bool idle = Network::is_twin(watch) || active_.decided(Network::guard_of(watch)) ||
                        entailed(opposite(node), opposite(watch.to), watch.weight);
      open += idle ? 0 : 1;
    }
  }
  return std::max(in_force, 0) + open;
}

int Reasoner::boolean_degree(std::uint32_t boolean) const {
  int open = 0;
  for (const Guard guard : {plus(boolean), minus(boolean)}) {
    for (const auto& [inequality, ignored, twin] : network_.guarded(guard)) {
      open += twin || entailed(inequality.p, inequality.q, inequality.d) ? 0 : 1;
    }
  }
  return open;
}

}  // namespace utvpi::detail
