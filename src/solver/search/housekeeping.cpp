// Drops the clauses that have not earned their place, and the edges that the root has settled.
#include <algorithm>

#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Housekeeping final : public Technique {
 public:
  explicit Housekeeping(Worker& worker)
      : worker_(worker),
        thresholds_(worker.options.thresholds),
        clause_limit_(thresholds_.first_clause_limit) {}

  bool take_turn() override {
    reduce_clauses();
    simplify_graph();
    return true;
  }

 private:
  void reduce_clauses() {
    constexpr std::size_t kClauseLimitStep = 50;
    Clauses& clauses = worker_.inference.clauses;
    const std::size_t before = clauses.learned();
    if (before <= clause_limit_) return;
    clauses.reduce(clause_limit_ / 2);
    worker_.statistics.deleted_clauses += static_cast<std::int64_t>(before - clauses.learned());
    clause_limit_ = std::min(clause_limit_ + kClauseLimitStep, thresholds_.last_clause_limit);
  }

  void simplify_graph() {
    constexpr std::size_t kSettledShare = 20;
    Edges& edges = worker_.inference.edges;
    const std::size_t count = edges.network().edges().size();
    const auto size = static_cast<std::int64_t>(count + worker_.problem.node_count());
    if (edges.work() - simplified_at_ < thresholds_.rebuild_work * size ||
        edges.settled_guards() * kSettledShare <= count)
      return;
    edges.simplify();
    simplified_at_ = edges.work();
    ++worker_.statistics.graph_rebuilds;
  }

  Worker& worker_;
  const Thresholds& thresholds_;
  std::size_t clause_limit_;
  std::int64_t simplified_at_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_housekeeping(Worker& worker) {
  return std::make_unique<Housekeeping>(worker);
}

}  // namespace utvpi::detail::solver
