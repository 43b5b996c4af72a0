// The interface of whatever steers a worker's search, or takes turns with it.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "solver/core/analysis.hpp"

namespace utvpi::detail::solver {

class Worker;

/// Each worker has its own. The functions that return a bool are called at a fixpoint of level 0 and leave
/// one, or return false if the problem has no further solution.
class Technique {
 public:
  virtual ~Technique() = default;

  /// Before the first decision, and at each restart.
  virtual bool take_turn() { return true; }
  /// Some worker has found this, the best solution so far.
  virtual bool adopt(const Assignment& /*best*/) { return true; }
  /// An open literal to decide next, or nothing to leave that to those after it.
  virtual std::optional<Literal> decide() { return std::nullopt; }
  virtual void learned(const Lesson& /*lesson*/) {}
};

/// Returns null where the worker's problem gives the technique nothing to work on.
using TechniqueMaker = std::unique_ptr<Technique>(Worker&);

TechniqueMaker make_clause_sharing;
TechniqueMaker make_warm_start;
TechniqueMaker make_enumeration;
TechniqueMaker make_objective_descent;
TechniqueMaker make_tabu_turns;
TechniqueMaker make_first_schedule;
TechniqueMaker make_housekeeping;

/// In the order in which they are asked.
inline constexpr std::array kTechniques{
    make_clause_sharing, make_warm_start,     make_enumeration,  make_objective_descent,
    make_tabu_turns,     make_first_schedule, make_housekeeping,
};

}  // namespace utvpi::detail::solver
