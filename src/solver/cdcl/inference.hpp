// All propagation, run to a common fixpoint, and the explanation of whatever it derived.
#pragma once

#include <cstdint>

#include "solver/cdcl/clauses.hpp"
#include "solver/cdcl/edges.hpp"
#include "solver/cdcl/propagators.hpp"
#include "solver/cdcl/value_links.hpp"

namespace utvpi::detail::solver {

/// Thrown when bounds creep round a cycle that `combine_rows` cannot end, and the trail would take all
/// memory.
struct TrailOverflow {};

class Audit;

class Inference {
 public:
  Inference(const Problem& problem, const Parameters& parameters);

  /// Reaches the first fixpoint. These return false on a conflict, which `State::failure` describes.
  bool load();
  bool propagate();

  /// At a fixpoint of level 0. No edge may end at the variable.
  Node add_variable(Weight low, Weight high);

  /// At a fixpoint.
  void open_level() {
    state.open_level();
    edges.open_level();
    propagators.open_level();
  }

  template <class Undone>
  void backtrack(std::uint32_t level, Undone&& undone) {
    if (level >= state.level()) return;
    propagators.backtrack(level);
    values.backtrack(level);
    edges.backtrack(level);
    state.backtrack(level, undone);
    rewind();
  }

  /// Appends literals that held before `moment` and imply `literal`, which `reason` set, or a tighter bound.
  void explain(Literal literal, Reason reason, EventIndex moment, Literals& because) const;

  /// A count that grows in step with the time spent, and is the same on every run.
  [[nodiscard]] std::int64_t work() const {
    return clauses.work() + edges.work() + propagators.work() + state.charged();
  }

  /// Bounds that creep at the root take no memory, so by default they may go on.
  bool limits_root = false;
  /// Checks the combinations of rows, unless it is null.
  const Audit* audit = nullptr;

  State state;
  ValueLinks values;
  Clauses clauses;
  Edges edges;
  Propagators propagators;

 private:
  bool reach_fixpoint();
  bool end_runaways(EventIndex first);
  void absorb_root();
  void rewind();

  const Problem& problem_;
  std::int64_t longest_trail_;
  std::int64_t first_look_;
  bool refuted_ = false;
};

}  // namespace utvpi::detail::solver
