// The Gecode search above a single tree: warm starts, restarts, neighbourhoods and leaps of the objective.
#pragma once

#include <optional>
#include <random>

#include "flatzinc/backends/gecode/search/heuristics.hpp"
#include "flatzinc/backends/gecode/search/tree_search.hpp"
#include "flatzinc/listener.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

class Explorer {
 public:
  /// `root` has its brancher, and is stable and not failed. `meter` is null unless it takes turns.
  Explorer(SearchSpace& root, Heuristics& heuristics, const Model& model, const Annotations& annotations,
           const Options& options, Listener& listener, Meter* meter);

  Outcome run();
  /// Any thread may call it.
  [[nodiscard]] Effort effort() const;

 private:
  /// Explores the whole problem until the cutoff. Returns whether the search is over.
  bool explore(std::int64_t cutoff);
  /// Searches `space`, a restriction of the root, for one solution. Returns whether it has none.
  bool probe(SpacePointer space, std::int64_t cutoff);
  /// Counts a run, and returns how often a cutoff that does not grow has been doubled for it.
  std::int64_t next_doublings();
  void try_warm_start();
  void search_neighbourhoods();
  /// Whether the objective improves by steps that are small beside what is left of its range.
  [[nodiscard]] bool creeping() const;
  void bisect_objective();

  void accept(SpacePointer solution);
  /// Tells the root of the best solution, propagates, and reports the bound. Returns false if that fails, or
  /// if the search has been stopped.
  bool update_root();
  /// What is left of the node and failure limits. Stops the search if nothing is.
  Effort allowance();

  SearchSpace& root_;
  Heuristics& heuristics_;
  const Plan& plan_;
  const Model& model_;
  const Annotations& annotations_;
  const Options& options_;
  Listener& listener_;
  Meter* meter_;
  const bool optimising_;
  const Restarts restarts_;
  const bool records_nogoods_;
  TreeSearch main_;
  TreeSearch prober_;
  std::mt19937_64 random_;

  bool stopped_ = false;
  SpacePointer best_;
  std::vector<Integer> best_values_;  // by variable, kept for neighbourhoods
  std::int64_t solutions_ = 0;
  std::int64_t runs_ = 0;
  std::int64_t fruitless_runs_ = 0;
  std::int64_t nogoods_ = 0;
  const Impatience impatience_;
  std::int64_t patience_;    // improvements to watch before judging their size
  std::int64_t streak_ = 0;  // improvements watched
  double streak_start_ = 0;  // the cost before them
};

}  // namespace utvpi::detail::flatzinc
