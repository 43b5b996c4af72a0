#include "engine/reasoner.hpp"

#include <algorithm>
#include <unordered_map>

namespace utvpi::detail::engine {
namespace {

class LaMu final : public Reasoner {
 public:
  using Reasoner::Reasoner;

  Status add_newest() override {
    const Status status = system().load(system().records().size() - 1);
    if (status == Status::Feasible) check_watches();
    return status;
  }
};

}  // namespace

std::unique_ptr<Reasoner> make_lamu(System& system, Watches& watches) {
  return std::make_unique<LaMu>(system, watches);
}

Status Reasoner::add_newest() {
  if (!system_.insert_newest()) return Status::NoRationalSolution;
  if (system_.newest_breaks_parity()) return Status::NoIntegerSolution;
  check_watches();
  return Status::Feasible;
}

Weight Reasoner::bound(Node p, Node q) {
  const Weight doubled_p = doubled_bound(p);
  if (p == q) return sum_of_halves(doubled_p, doubled_p);
  const Weight by_bounds = doubled_p == kInfinite ? kInfinite : sum_of_halves(doubled_p, doubled_bound(q));
  return std::min(by_bounds, distance(opposite(q), p, std::min(by_bounds - 1, kLongestPath)));
}

bool Reasoner::implies(const Inequality& inequality) {
  const auto [p, q, d] = inequality;
  if (p == q) return bound(p, p) <= d;
  return distance(opposite(q), p, d) <= d || sum_of_halves(doubled_bound(p), doubled_bound(q)) <= d;
}

// At most two searches for each signed variable: one for its bound and one for the paths out of it.
std::vector<bool> Reasoner::implies_each(std::span<const Inequality> inequalities) {
  std::unordered_map<Node, Weight> known;
  const auto doubled = [&](Node node) {
    const auto [entry, is_new] = known.try_emplace(node);
    if (is_new) entry->second = doubled_bound(node);
    return entry->second;
  };
  std::vector<bool> implied(inequalities.size());
  std::vector<std::pair<Node, std::size_t>> by_source;
  for (std::size_t index = 0; index < inequalities.size(); ++index) {
    const auto [p, q, d] = inequalities[index];
    implied[index] = doubled(p) != kInfinite && sum_of_halves(doubled(p), doubled(q)) <= d;
    if (!implied[index] && p != q) by_source.emplace_back(opposite(q), index);
  }
  std::sort(by_source.begin(), by_source.end());
  for (std::size_t place = 0; place < by_source.size(); ++place) {
    const auto [source, index] = by_source[place];
    if (place + 1 < by_source.size() && by_source[place + 1].first == source) focus(source);
    implied[index] = distance(source, inequalities[index].p, inequalities[index].d) != kInfinite;
  }
  return implied;
}

void Reasoner::for_each_implied(const std::function<bool(const Inequality&)>& visit) {
  std::vector<Weight> doubled(system_.node_count());
  for (Node q = 0; q < doubled.size(); ++q) {
    focus(opposite(q));
    doubled[q] = doubled_bound(q);
    for (Node p = 0; p <= q; ++p) {
      if (p == opposite(q)) continue;
      const Weight d =
          std::min(sum_of_halves(doubled[p], doubled[q]), distance(opposite(q), p, kLongestPath));
      if (d != kInfinite && !visit({p, q, d})) return;
    }
  }
}

void Reasoner::check_watches() {
  if (watches_.pending_count() == 0) return;
  std::vector<Watches::Index> pending;
  std::vector<Inequality> inequalities;
  for (Watches::Index index = 0; index < watches_.size(); ++index) {
    if (!watches_.pending(index)) continue;
    pending.push_back(index);
    inequalities.push_back(watches_.inequality(index));
  }
  const std::vector<bool> implied = implies_each(inequalities);
  for (std::size_t place = 0; place < pending.size(); ++place) {
    if (implied[place]) watches_.mark_implied(pending[place]);
  }
}

}  // namespace utvpi::detail::engine
