// With last - first <= objective, the incumbent bounds a distance. Once it stops improving, that bound is
// added as an edge. Otherwise the proof would be repeated for each place in the horizon.
#include "solver/cdcl/search/worker.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

class ObjectiveEdges final : public Technique {
 public:
  /// Each distance says p + q <= d + objective.
  ObjectiveEdges(Worker& worker, std::vector<Inequality> distances)
      : worker_(worker), objective_(*worker.problem.objective), distances_(std::move(distances)) {}

  // Adding edges rebuilds the graph, so it waits until enough other work has been done.
  bool take_turn() override {
    const Weight ceiling = worker_.state.upper(objective_);
    const auto cost = worker_.options.parameters.rebuild_work * std::ssize(worker_.problem.edges);
    const bool is_stable = last_ceiling_ == ceiling;
    last_ceiling_ = ceiling;
    if (!is_stable || ceiling == added_ceiling_ || worker_.work() < added_at_ + cost) return true;
    for (const auto [p, q, d] : distances_)
      worker_.add_edge({at_most(objective_, ceiling), {p, q, as_bound(Wide{d} + ceiling)}});
    const bool open = worker_.inference.edges.admit() && worker_.inference.propagate();
    added_ceiling_ = ceiling;
    added_at_ = worker_.work();
    return open;
  }

 private:
  Worker& worker_;
  Node objective_;
  std::vector<Inequality> distances_;
  std::optional<Weight> last_ceiling_;
  std::optional<Weight> added_ceiling_;
  std::int64_t added_at_ = 0;
};

std::vector<Inequality> distances_within(const Problem& problem, Node objective) {
  std::vector<Inequality> distances;
  const auto is_small = [](Wide value) { return -kValueLimit / 4 < value && value < kValueLimit / 4; };
  if (!is_small(problem.lower(objective)) || !is_small(problem.upper(objective))) return distances;
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    std::optional<LinearRow> row = triple_of(*constraint);
    if (!row || row->guard != kTrue || !is_small(row->d)) continue;
    if (std::erase_if(row->sum, [&](const Summand& each) { return each.node == opposite(objective); }) != 1)
      continue;
    const Node p = row->sum[0].node;
    const Node q = row->sum[1].node;
    if (is_minus(p) != is_minus(q) && p != opposite(q))
      distances.push_back({p, q, static_cast<Weight>(row->d)});
  }
  return distances;
}

}  // namespace

std::unique_ptr<Technique> make_objective_edges(Worker& worker) {
  if (!worker.problem.objective) return nullptr;
  std::vector<Inequality> distances = distances_within(worker.problem, *worker.problem.objective);
  return distances.empty() ? nullptr : std::make_unique<ObjectiveEdges>(worker, std::move(distances));
}

}  // namespace utvpi::detail::solver
