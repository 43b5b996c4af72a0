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
  /// This is the best solution so far or, in an enumeration and at any level, the latest.
  virtual bool adopt(const Assignment& /*best*/) { return true; }
  /// At a fixpoint before a decision. Returns whether there is more to propagate.
  virtual bool deduces() { return false; }
  /// An open literal to decide next, or nothing to leave that to those after it. kFalse ends the search.
  virtual std::optional<Literal> decide() { return std::nullopt; }
  virtual void learned(const Lesson& /*lesson*/) {}
};

/// Returns null where the worker's problem gives the technique nothing to work on.
using TechniqueMaker = std::unique_ptr<Technique>(Worker&);

TechniqueMaker make_clause_sharing;
TechniqueMaker make_steering;
TechniqueMaker make_hints;
TechniqueMaker make_enumeration;
TechniqueMaker make_objective_descent;
TechniqueMaker make_bisection;
TechniqueMaker make_parameter_ranges;
TechniqueMaker make_first_schedule;
TechniqueMaker make_job_by_job;
TechniqueMaker make_probing;
TechniqueMaker make_relaxation;
TechniqueMaker make_inferred_resources;
TechniqueMaker make_task_orders;
TechniqueMaker make_objective_edges;
TechniqueMaker make_pricing;
TechniqueMaker make_objective_ascent;
TechniqueMaker make_splitting;
TechniqueMaker make_symmetry;
TechniqueMaker make_wide_rows;

/// In the order in which they are asked.
inline constexpr std::array kTechniques{
    make_steering,         make_clause_sharing,    make_hints,
    make_enumeration,      make_objective_descent, make_bisection,
    make_parameter_ranges, make_first_schedule,    make_job_by_job,
    make_probing,          make_relaxation,        make_inferred_resources,
    make_task_orders,      make_objective_edges,   make_pricing,
    make_objective_ascent, make_symmetry,          make_splitting,
    make_wide_rows,
};

}  // namespace utvpi::detail::solver
