// The loop around Gecode's tree search: warm starts, restarts with nogoods, large neighbourhood search (LNS),
// and bisection of the objective.
#pragma once

#include <optional>
#include <random>

#include "flatzinc/backends/gecode/search/heuristics.hpp"
#include "flatzinc/backends/gecode/search/on_restart.hpp"
#include "flatzinc/backends/gecode/search/tree_search.hpp"
#include "flatzinc/listener.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

class MetaSearch {
 public:
  /// `root` has its brancher, and is stable and not failed. `counter` is null unless the search takes turns.
  MetaSearch(SearchSpace& root, Heuristics& heuristics, const Model& model, const Annotations& annotations,
             const Options& options, Listener& listener, WorkCounter* counter);

  Outcome run();
  /// Any thread may call it.
  [[nodiscard]] SearchCounts counts() const;

 private:
  /// One run on the whole problem, of at most `cutoff` failures. Returns whether the search is over.
  bool explore(std::int64_t cutoff);
  /// Searches `space`, a restriction of the root, for one solution. Returns whether it proved that there is
  /// none.
  bool probe(SpacePointer space, std::int64_t cutoff);
  /// Counts a run, and returns how often a cutoff that does not grow has been doubled for it.
  std::int64_t next_doublings();
  void try_warm_start(SearchSpace& from);
  void search_neighbourhoods();
  /// Whether the objective improves by steps that are small beside what is left of its range.
  [[nodiscard]] bool improves_slowly() const;
  void bisect_objective();

  /// The whole search, for a model that steers it through on_restart.
  Outcome follow_restart_values(RestartValues& values);
  RunStatus run_with(RestartValues& values, SpacePointer space, RunStatus last, std::int64_t cutoff);
  /// Tries to prove that no solution is left, whatever values on_restart's functions take.
  bool refutes_rest(std::int64_t cutoff);

  void accept(SpacePointer solution);
  /// Constrains the root to improve on the incumbent, propagates, and reports the bound. Returns false if
  /// that fails, or if the search has been stopped.
  bool update_root();
  /// What is left of the node and failure limits. Stops the search if nothing is.
  SearchCounts check_limits();

  SearchSpace& root_;
  Heuristics& heuristics_;
  const BranchingOrder& order_;
  const Model& model_;
  const Annotations& annotations_;
  const Options& options_;
  Listener& listener_;
  WorkCounter* counter_;
  const bool optimising_;
  const Restarts restarts_;
  const bool records_nogoods_;
  TreeSearch main_;
  TreeSearch prober_;
  std::mt19937_64 random_;
  std::optional<RestartValues> restart_values_;
  std::optional<double> reachable_cost_;  // of a solution that `refutes_rest` has met; 0 with no objective

  bool stopped_ = false;
  SpacePointer incumbent_;
  std::vector<Integer> incumbent_values_;  // by variable, kept for LNS
  std::int64_t solutions_ = 0;
  std::int64_t runs_ = 0;
  std::int64_t stagnant_runs_ = 0;  // since the last solution
  std::int64_t nogoods_ = 0;
  std::atomic<std::int64_t> failed_starts_ = 0;  // runs that on_restart's values refuted at once
  const BisectionTrigger bisection_trigger_;
  std::int64_t improvements_to_watch_;  // before the next test for slow progress
  std::int64_t streak_ = 0;             // improvements since the last test
  double streak_start_ = 0;             // the cost before them
};

}  // namespace utvpi::detail::flatzinc
