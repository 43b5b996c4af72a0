#include "solver/local_search/search/tour.hpp"

namespace utvpi::detail::solver::local {

Tour::Tour(const CircuitForm& form, Network& network)
    : form(form), network_(network), is_anchored_(form.is_depot), distances_(size()), neighbours_(size()) {
  const Graph& graph = network.graph;
  const auto is_cost = [&](const Network::Reader& each) {
    return each.op == Op::Lookup && network.coefficient(each.cell) != 0;
  };
  for (NodeId node = 0; node < size(); ++node) {
    if (is_fixed(node)) is_anchored_[node] = is_anchored_[next(node)] = true;
    distances_are_costs_ =
        distances_are_costs_ || std::ranges::any_of(network.readers(form.next[node].cell), is_cost);
  }
  if (std::ranges::none_of(is_anchored_, std::identity())) {
    NodeId needed = 0;
    while (needed + 1 < size() && !form.every_node && allows(needed, needed)) ++needed;
    is_anchored_[allows(needed, needed) ? 0 : needed] = true;
  }
  for (NodeId node = 0; node < size(); ++node) {
    if (is_anchored_[node]) anchors_.push_back(node);
    for (const Network::Reader& reader : network.readers(form.next[node].cell)) {
      if (distances_are_costs_ ? !is_cost(reader) : reader.op != Op::Lookup) continue;
      distances_[node] = {&graph.lists[graph[reader.cell].parameter], graph.operands(reader.cell)[0],
                          distances_are_costs_ ? network.coefficient(reader.cell) : 1};
    }
  }
  constexpr std::size_t kNeighbours = 40;
  std::vector<std::pair<Weight, NodeId>> others;
  for (NodeId node = 0; node < size(); ++node) {
    interruption_point(size());
    others.clear();
    // Ties go round from the node, so that without distances every node is some node's neighbour.
    for (NodeId step = 1; step < size(); ++step) {
      const NodeId other = (node + step) % size();
      if (!is_anchored_[other]) others.emplace_back(distance(node, other), step);
    }
    const auto last = others.begin() + static_cast<std::ptrdiff_t>(std::min(kNeighbours, others.size()));
    std::partial_sort(others.begin(), last, others.end());
    for (auto each = others.begin(); each != last; ++each)
      neighbours_[node].push_back((node + each->second) % size());
  }
}

// Each path of fixed links is followed by the one that breaks least, so that a vehicle returns to its own
// depot.
void Tour::join_anchors() {
  std::vector<bool> is_entered(size());
  for (const NodeId node : anchors_) {
    if (!is_fixed(node)) continue;
    link(node, next(node));
    is_entered[next(node)] = true;
  }
  network_.update();
  std::vector<NodeId> firsts;
  std::ranges::copy_if(anchors_, std::back_inserter(firsts), [&](NodeId each) { return !is_entered[each]; });
  if (firsts.empty()) {
    // Only fixed loops are anchored, so some other node has to be.
    NodeId open = 0;
    while (is_fixed(open)) ++open;
    is_anchored_[open] = true;
    anchors_.push_back(open);
    firsts.push_back(open);
  }
  const NodeId start = firsts.front();
  firsts.erase(firsts.begin());
  for (NodeId last = start;;) {
    while (is_fixed(last)) last = next(last);
    if (firsts.empty()) {
      link(last, start);
      network_.update();
      return;
    }
    const double penalty = network_.penalty();
    auto best = firsts.begin();
    double least = std::numeric_limits<double>::infinity();
    for (auto each = firsts.begin(); each != firsts.end() && least > 0; ++each) {
      const Network::Mark mark = network_.mark();
      interruption_point(8);
      link(last, *each);
      if (network_.update() && network_.penalty() - penalty < least)
        std::tie(least, best) = std::pair(network_.penalty() - penalty, each);
      // What was observed before the trial has not been read yet.
      std::vector<Cell> observed = std::move(network_.observed_changes);
      network_.undo(mark);
      network_.observed_changes = std::move(observed);
    }
    link(last, *best);
    network_.update();
    last = *best;
    firsts.erase(best);
  }
}

}  // namespace utvpi::detail::solver::local
