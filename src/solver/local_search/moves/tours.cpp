// Moves in a circuit that bring a node next to one of its neighbours: relocate and exchange stretches,
// exchange the tails of two routes, and reverse a stretch (2-opt).
#include "solver/local_search/moves/move.hpp"

namespace utvpi::detail::solver::local {
namespace {

class TourMover {
 public:
  TourMover(Plan& plan, std::uint32_t circuit)
      : plan_(plan), tour_(plan.tours[circuit]), items_(plan.items.of_node[circuit]) {}

  bool attempt(double limit) {
    constexpr double kNearest = 20;
    constexpr double kLongestStretch = 4;
    RandomGenerator& random = plan_.random;
    const NodeId first = random.below(tour_.size());
    const std::vector<NodeId>& neighbours = tour_.neighbours(first);
    plan_.network.work += 20;
    if (neighbours.empty() || !tour_.has(first) || tour_.is_fixed(first)) return false;
    const NodeId second =
        neighbours[std::min(static_cast<std::size_t>(random.size(kNearest)), neighbours.size()) - 1];
    if (!tour_.has(second) || tour_.next(first) == second) return false;
    links_.clear();
    const std::uint32_t kind = random.below(4);
    const std::size_t moved =
        kind == 2 ? tour_.size() : static_cast<std::size_t>(random.size(kLongestStretch));
    const std::size_t displaced = kind == 0   ? 0
                                  : kind == 2 ? moved
                                              : static_cast<std::size_t>(random.size(kLongestStretch));
    return (kind == 3 ? reverse(first, second) : exchange(first, displaced, second, moved)) && relink(limit);
  }

 private:
  using NodeId = Tour::NodeId;

  /// Appends up to so many nodes that follow `before`, until an anchor.
  void take_stretch(NodeId before, std::size_t most, std::vector<NodeId>& nodes) const {
    nodes.clear();
    for (NodeId node = tour_.next(before); nodes.size() < most && !tour_.is_anchored(node);
         node = tour_.next(node))
      nodes.push_back(node);
    plan_.network.work += 2 * std::ssize(nodes);
  }
  void put_between(NodeId before, const std::vector<NodeId>& nodes, NodeId after) {
    links_.emplace_back(before, nodes.empty() ? after : nodes.front());
    if (!nodes.empty()) links_.emplace_back(nodes.back(), after);
  }

  /// The stretch after `first` and the one that begins with `second` exchange their places.
  bool exchange(NodeId first, std::size_t displaced, NodeId second, std::size_t moved) {
    const NodeId before_second = tour_.previous(second);
    take_stretch(first, displaced, one_);
    take_stretch(before_second, moved, other_);
    if (std::ranges::count(one_, before_second) > 0 || std::ranges::count(other_, first) > 0) return false;
    put_between(first, other_, tour_.next(one_.empty() ? first : one_.back()));
    put_between(before_second, one_, tour_.next(other_.back()));
    return true;
  }

  bool reverse(NodeId first, NodeId second) {
    constexpr std::size_t kLongest = 100;
    one_.clear();
    other_.clear();
    for (NodeId node = first; node != second; one_.push_back(node)) {
      node = tour_.next(node);
      ++plan_.network.work;
      if (tour_.is_anchored(node) || one_.size() == kLongest) return false;
    }
    links_ = {{first, second}, {one_.front(), tour_.next(second)}};
    for (std::size_t place = 1; place < one_.size(); ++place)
      links_.emplace_back(one_[place], one_[place - 1]);
    return true;
  }

  bool relink(double limit) {
    Timing& timing = plan_.timing;
    double cost = static_cast<double>(plan_.network.objective());
    for (const auto& [from, to] : links_)
      cost += static_cast<double>(tour_.distance(from, to) - tour_.distance(from, tour_.next(from)));
    plan_.network.work += 4 * std::ssize(links_);
    if (cost > limit && tour_.distances_are_costs() && tour_.form.every_node && timing.is_regular())
      return false;

    // The times of the moved nodes start again from their earliest, or their old values would push others too
    // far.
    one_.insert(one_.end(), other_.begin(), other_.end());
    for (const NodeId node : one_) {
      for (const TimeId time : plan_.items[items_[node]].times) timing.lift(time);
    }
    for (const auto& [from, to] : links_) tour_.link(from, to);
    if (!timing.settle()) return false;
    for (const NodeId node : one_) {
      for (const TimeId time : plan_.items[items_[node]].times) {
        timing.place(time, timing.fit(time, timing.release(time)), kLastKey, Heading::Later);
        if (!timing.is_regular()) timing.loosen(time);
      }
    }
    return timing.settle(limit);
  }

  Plan& plan_;
  Tour& tour_;
  const std::vector<ItemId>& items_;
  std::vector<NodeId> one_;
  std::vector<NodeId> other_;
  std::vector<std::pair<NodeId, NodeId>> links_;
};

}  // namespace

void add_tour_moves(Workshop& shop, std::vector<Move>& moves) {
  std::vector<TourMover> movers;
  for (std::uint32_t circuit = 0; circuit < shop.plan.tours.size(); ++circuit)
    movers.emplace_back(shop.plan, circuit);
  if (movers.empty()) return;
  const auto all = std::make_shared<std::vector<TourMover>>(std::move(movers));
  moves.push_back({"tour", [&shop, all](double limit) {
                     return (*all)[shop.plan.random.below(all->size())].attempt(limit);
                   }});
}

}  // namespace utvpi::detail::solver::local
