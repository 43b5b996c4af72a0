// What takes shortest paths: integer tightening, and guards that paths refute.
#include <algorithm>

#include "propagators/reasoner.hpp"

namespace utvpi::detail {
namespace {

constexpr std::int64_t kRootBudget = 20'000'000;
// What a deduction earns. With sums, bounds are weak and paths decide the search; without, they seldom do.
constexpr std::int64_t kMixedReward = 2'000;
constexpr std::uint8_t kFailuresBeforeTightening = 8;

}  // namespace

bool Reasoner::tighten(Node node, Weight value) {
  if (value >= upper_[node]) return true;
  counters_.tightenings.add();
  return lower(node, value);
}

// The second half of the paper's ScSt.
bool Reasoner::follow_paths_through(const Inequality& inequality) {
  const auto [p, q, d] = inequality;
  through_.run(active_.graph(), upper_, inequality, [](int /*side*/, const PackedArc& /*arc*/) {});
  credit_ -= static_cast<std::int64_t>(through_.work());

  const std::size_t known = guards_.size();
  tighter_.clear();
  for (const Node node : through_.reached()) {
    if (const Weight own = through_.gain(node, node); own > 0) {
      tighter_.emplace_back(node, upper_[node] + floor_half(-own));
    }
    for (const TaggedArc& watch : network_.watches(node)) {
      const Guard guard = Network::guard_of(watch);
      if (Weight{upper_[node]} + upper_[watch.to] + watch.weight < through_.gain(node, watch.to) &&
          !active_.decided(guard)) {
        decide(opposite(guard));
      }
    }
    credit_ -= static_cast<std::int64_t>(network_.watches(node).size());
  }
  const auto refuted = static_cast<std::int64_t>(guards_.size() - known);
  counters_.by_paths.add(refuted);
  if (network_.mixed(p)) credit_ += kMixedReward * (refuted + static_cast<std::int64_t>(tighter_.size()));

  for (const auto& [node, value] : tighter_) {
    if (!tighten(node, value)) return blame(p, q);
  }
  return push_bounds(kNoNode);
}

// One search from -node bounds node + b for every b.
bool Reasoner::follow_paths_into(Node node) {
  const Node source = opposite(node);
  const auto radius_for = [&](const TaggedArc& watch) -> Weight {
    const bool open = node < watch.to && !active_.decided(Network::guard_of(watch));
    return open ? upper_[source] - watch.weight - upper_[watch.to] : 0;
  };
  const Weight width = network_.mixed(node) ? Weight{upper_[node]} + upper_[source] : 0;
  Weight radius = width;
  for (const TaggedArc& watch : network_.watches(node)) radius = std::max(radius, radius_for(watch));
  paths_.run(active_.graph(), upper_, source, radius);
  credit_ -= static_cast<std::int64_t>(paths_.work());

  for (const TaggedArc& watch : network_.watches(node)) {
    if (paths_.reduced(watch.to) >= radius_for(watch)) continue;
    counters_.by_paths.add();
    decide(opposite(Network::guard_of(watch)));
  }
  const Weight gain = width - paths_.reduced(node);
  return (gain <= 0 || tighten(node, upper_[node] + floor_half(-gain))) && fixpoint();
}

bool Reasoner::close_root() {
  const std::int64_t saved = credit_;
  credit_ = kRootBudget;
  bool consistent = fixpoint();
  for (Node node = 0; consistent && credit_ > 0 && node < network_.node_count(); ++node) {
    consistent = follow_paths_into(node);
  }
  root_exact_ = credit_ > 0 || !network_.any_mixed();
  credit_ = saved;
  return consistent;
}

// A variable that keeps failing may be walking, value by value, to a bound that tightening skipped.
void Reasoner::note_suspect() {
  if (suspect_ != kNoNode || changed_.empty() || !network_.mixed(changed_.front())) return;
  failures_.resize(network_.node_count() / 2);
  if (++failures_[variable_of(changed_.front())] < kFailuresBeforeTightening) return;
  failures_[variable_of(changed_.front())] = 0;
  suspect_ = changed_.front();
}

// It stays a suspect while tightening it fails, so that a parity conflict closes the nodes above too.
bool Reasoner::tighten_suspect() {
  for (const Node node : {suspect_, opposite(suspect_)}) {
    if (!tighten(node, tight_upper(node)) || !fixpoint()) return false;
  }
  suspect_ = kNoNode;
  return true;
}

Weight Reasoner::tight_upper(Node node) {
  if (!network_.mixed(node)) return upper_[node];
  const Weight width = Weight{upper_[node]} + upper_[opposite(node)];
  paths_.run(active_.graph(), upper_, opposite(node), width, node);
  return upper_[node] + floor_half(std::min<Weight>(0, paths_.reduced(node) - width));
}

Weight Reasoner::tight_upper(Node p, Node q) {
  if (p == q) return 2 * tight_upper(p);
  const Weight by_bounds = tight_upper(p) + tight_upper(q);
  const Weight shift = Weight{upper_[p]} - upper_[opposite(q)];
  paths_.run(active_.graph(), upper_, opposite(q), by_bounds - shift, p);
  return std::min(by_bounds, paths_.reduced(p) + shift);
}

}  // namespace utvpi::detail
