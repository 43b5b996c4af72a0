// Chooses the variable to branch on and the value to try.
#pragma once

#include <atomic>
#include <limits>
#include <span>
#include <vector>

#include "flatzinc/backends/gecode/search/plan.hpp"
#include "flatzinc/backends/gecode/search/space.hpp"

namespace utvpi::detail::flatzinc {

/// One serves all the spaces and threads of a search.
class Heuristics {
 public:
  /// `root` has adopted the plan and has not been cloned.
  Heuristics(const Plan& plan, const Options& options, SearchSpace& root);

  [[nodiscard]] const Plan& plan() const { return plan_; }

  /// `open` starts with an unassigned slot, and the choice is made within that slot's phase.
  const Slot& choose_in_phase(const SearchSpace& space, std::span<const Slot> open);
  /// The free choice with most failures for its size, or null if none is left.
  const Slot* choose_freely(const SearchSpace& space, std::span<const Slot> open);

  /// The first of two opposite alternatives. `refuted` says that the last decision took a value from this
  /// same variable.
  Decision decide(const Slot& slot, Strategy strategy, bool refuted);

  /// From now on the automatic value choice tries this value first.
  void prefer(int place, int value) { preferred_[place].store(value, std::memory_order_relaxed); }

  /// Another search has left only costs up to this one to find.
  std::atomic<double> ceiling = std::numeric_limits<double>::infinity();

  /// The impact of a decision is the share of the search space that it removes. It is taken to be all of it,
  /// until `record_survival` says what share is left.
  void record_decision(int place);
  void record_survival(int place, double share);

 private:
  /// Gecode's count of how often propagation changed each variable of one type.
  struct Actions {
    Gecode::IntAction integers;
    Gecode::BoolAction booleans;
    Gecode::SetAction sets;
    Gecode::FloatAction floats;
    std::vector<int> index;  // by place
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

  const Plan& plan_;
  Gecode::Rnd random_;
  std::vector<std::atomic<int>> preferred_;  // by place
  Actions actions_;
  std::vector<Impact> impacts_;  // by place

  static constexpr int kNoPreference = kGecodeLimit + 1;
};

/// How many values are left: for a set its undecided members, and for a float its width.
inline double domain_size(const Slot& slot) {
  if (slot.type == Variable::Type::Int) return slot.integer().size();
  if (slot.type == Variable::Type::Bool) return slot.boolean().size();
  return slot.type == Variable::Type::Set ? slot.set().unknownSize() : slot.real().size();
}

}  // namespace utvpi::detail::flatzinc
