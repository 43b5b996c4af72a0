// Chooses the variable to branch on and the value to try.
#pragma once

#include <atomic>
#include <limits>
#include <span>
#include <vector>

#include "flatzinc/backends/gecode/search/branching_order.hpp"
#include "flatzinc/backends/gecode/search/space.hpp"

namespace utvpi::detail::flatzinc {

/// One serves all the spaces and threads of a search.
class Heuristics {
 public:
  /// `root` has adopted the order and has not been cloned.
  Heuristics(const BranchingOrder& order, const Options& options, SearchSpace& root);

  [[nodiscard]] const BranchingOrder& order() const { return order_; }

  /// Chooses by the strategy of the stage of `open.front()`, which is unassigned.
  const Slot& choose_in_stage(const SearchSpace& space, std::span<const Slot> open);
  /// Free search: the variable with the highest accumulated failure count (AFC) over domain size, or null if
  /// none is left. This is dom/wdeg (Boussemart, Hemery, Lecoutre and Sais, "Boosting Systematic Search by
  /// Weighting Constraints", 2004).
  const Slot* choose_freely(const SearchSpace& space, std::span<const Slot> open);

  /// The left branch of a binary choice. `refuted` says that the search has just backtracked from a decision
  /// on this variable.
  Decision decide(const Slot& slot, Strategy strategy, bool refuted);

  /// From now on the automatic value choice tries this value first, for a warm start or for solution-guided
  /// search.
  void prefer(int position, int value) { preferred_[position].store(value, std::memory_order_relaxed); }

  /// The highest cost that would improve on the learning search's incumbent.
  std::atomic<double> max_cost = std::numeric_limits<double>::infinity();

  /// The impact of a decision is the share of the search space that it removes (Refalo, "Impact-Based Search
  /// Strategies for Constraint Programming", 2004). `record_decision` counts 1, as for a failure. If the
  /// search goes on below it, `record_survival` subtracts the share that is left.
  void record_decision(int position);
  void record_survival(int position, double share);

 private:
  /// Gecode's *action* is a decaying count of how often propagation has changed a variable (Michel and Van
  /// Hentenryck, "Activity-Based Search for Black-Box Constraint Programming Solvers", 2012).
  struct Actions {
    Gecode::IntAction integers;
    Gecode::BoolAction booleans;
    Gecode::SetAction sets;
    Gecode::FloatAction floats;
    std::vector<int> index;  // by position
  };
  struct Impact {
    std::atomic<double> total = 1;
    std::atomic<double> decisions = 1;
  };

  void record_actions(SearchSpace& root, double decay);
  [[nodiscard]] double action(const Slot& slot) const;

  Decision decide_integer(const Slot& slot, ValueChoice choice);
  Decision decide_automatically(const Slot& slot, bool refuted);
  Decision decide_boolean(const Slot& slot, ValueChoice choice);
  Decision decide_set(const Slot& slot, ValueChoice choice);
  Decision decide_float(const Slot& slot, ValueChoice choice);

  const BranchingOrder& order_;
  Gecode::Rnd random_;
  std::vector<std::atomic<int>> preferred_;  // by position
  Actions actions_;
  std::vector<Impact> impacts_;  // by position

  static constexpr int kNoPreference = kGecodeLimit + 1;
};

/// How many values are left: for a set its undecided members, and for a float its width.
inline double domain_size(const Slot& slot) {
  if (slot.type == Variable::Type::Int) return slot.integer().size();
  if (slot.type == Variable::Type::Bool) return slot.boolean().size();
  return slot.type == Variable::Type::Set ? slot.set().unknownSize() : slot.real().size();
}

}  // namespace utvpi::detail::flatzinc
