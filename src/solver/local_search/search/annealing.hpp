// Simulated annealing on the plan's penalised cost. The moves share the work, and one that never gains loses
// its share.
#pragma once

#include "solver/local_search/moves/move.hpp"
#include "solver/support/allocator.hpp"

namespace utvpi::detail::solver::local {

class Annealing {
 public:
  /// `note` is called after each step that is accepted.
  Annealing(Plan& plan, std::function<void()> note);

  /// A batch of steps of one move. Returns the share of them that were accepted though they cost more.
  double run_batch(double temperature);

  /// The price of violations falls while the plan has none, so that the search can cross infeasible ground.
  bool relaxes = false;
  /// Batches without a feasible plan until the weights of the broken constraints begin to rise.
  std::int64_t patience = 0;
  std::int64_t steps = 0;

 private:
  /// Returns by how much the cost fell.
  double step(const Move& move, double temperature);
  void adapt_penalties(double temperature);

  Plan& plan_;
  std::function<void()> note_;
  Workshop shop_;
  std::vector<Move> moves_;
  Allocator allocator_;
  std::int64_t rises_ = 0;  // accepted in this batch
  const double highest_price_;
  std::int64_t infeasible_batches_ = 0;
  double decay_ = 1;  // that the weights are still to take
};

}  // namespace utvpi::detail::solver::local
