// Decides when to reduce the learned clause database, and when to drop the edges that the root has settled.
#pragma once

#include <algorithm>

#include "solver/cdcl/inference.hpp"
#include "solver/portfolio/search.hpp"

namespace utvpi::detail::solver {

class DatabaseReduction {
 public:
  DatabaseReduction(Inference& inference, const Parameters& parameters)
      : inference_(inference), parameters_(parameters), clause_limit_(parameters.first_clause_limit) {}

  /// Multiplies the limit on learned clauses.
  void allow_more(std::size_t factor) {
    factor_ = factor;
    clause_limit_ *= factor;
  }

  /// A reduction also visits the problem's own clauses, so it waits until that is a small share of the work.
  [[nodiscard]] bool is_due() const {
    const Clauses& clauses = inference_.clauses;
    return clauses.learned() > clause_limit_ &&
           inference_.work() - reduced_at_ >= parameters_.rebuild_work * static_cast<std::int64_t>(own_size_);
  }

  /// At a fixpoint of level 0.
  void run(Statistics& statistics) {
    if (statistics.conflicts == 0) own_size_ = inference_.clauses.size();
    if (is_due()) reduce_clauses(statistics);
    simplify_graph(statistics);
  }

 private:
  void reduce_clauses(Statistics& statistics) {
    constexpr std::size_t kClauseLimitStep = 50;
    Clauses& clauses = inference_.clauses;
    const std::size_t before = clauses.learned();
    clauses.reduce(clause_limit_ / 2);
    statistics.deleted_clauses += static_cast<std::int64_t>(before - clauses.learned());
    clause_limit_ =
        std::min(clause_limit_ + kClauseLimitStep * factor_, parameters_.last_clause_limit * factor_);
    reduced_at_ = inference_.work();
  }

  void simplify_graph(Statistics& statistics) {
    constexpr std::size_t kSettledShare = 20;
    Edges& edges = inference_.edges;
    const std::size_t count = edges.network().edges().size();
    const auto size = static_cast<std::int64_t>(count + inference_.state.root().node_count());
    if (edges.work() - simplified_at_ < parameters_.rebuild_work * size ||
        edges.settled_guards() * kSettledShare <= count)
      return;
    edges.simplify();
    simplified_at_ = edges.work();
    ++statistics.graph_rebuilds;
  }

  Inference& inference_;
  const Parameters& parameters_;
  std::size_t clause_limit_;
  std::size_t factor_ = 1;
  std::size_t own_size_ = 0;  // of the problem's clauses
  std::int64_t reduced_at_ = 0;
  std::int64_t simplified_at_ = 0;
};

}  // namespace utvpi::detail::solver
