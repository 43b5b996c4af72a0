// The hooks by which a technique takes part in a worker's CDCL loop.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "solver/cdcl/analysis.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

class Worker;

/// Each worker has its own. The functions that return a bool are called at a fixpoint of level 0 and leave
/// one, or return false if the problem has no further solution.
class Technique {
 public:
  virtual ~Technique() = default;

  /// Before the first decision, and at each restart.
  virtual bool take_turn() { return true; }
  /// A new incumbent. In an enumeration it is the latest solution, and the search may be at any level.
  virtual bool adopt(const Assignment& /*best*/) { return true; }
  /// At a fixpoint before a decision. Returns whether there is more to propagate.
  virtual bool deduces() { return false; }
  /// An open literal to decide next, or nothing to leave that to the later techniques and the brancher.
  /// kFalse ends the search.
  virtual std::optional<Literal> decide() { return std::nullopt; }
  virtual void learned(const Nogood& /*nogood*/) {}
};

/// Returns null where the worker's problem gives the technique nothing to work on.
using TechniqueMaker = std::unique_ptr<Technique>(Worker&);

TechniqueMaker make_clause_sharing;
TechniqueMaker make_fixed_search_turns;
TechniqueMaker make_hints;
TechniqueMaker make_enumeration;
TechniqueMaker make_objective_descent;
TechniqueMaker make_lag_bisection;
TechniqueMaker make_job_by_job;
TechniqueMaker make_linear_relaxation;
TechniqueMaker make_inferred_resources;
TechniqueMaker make_floating_tasks;
TechniqueMaker make_objective_edges;
TechniqueMaker make_lagrangian_relaxation;
TechniqueMaker make_destructive_bounds;
TechniqueMaker make_splitting;
TechniqueMaker make_symmetry;
TechniqueMaker make_wide_rows;

struct TechniqueEntry {
  TechniqueMaker* make;
  bool Parameters::*is_on = nullptr;  // null if the search needs it, or if presolve has the switch
};

/// In the order in which they are asked.
inline constexpr std::array kTechniques{
    TechniqueEntry{make_fixed_search_turns},
    TechniqueEntry{make_clause_sharing, &Parameters::clause_sharing},
    TechniqueEntry{make_hints},
    TechniqueEntry{make_enumeration},
    TechniqueEntry{make_objective_descent},
    TechniqueEntry{make_lag_bisection},
    TechniqueEntry{make_job_by_job, &Parameters::job_by_job},
    TechniqueEntry{make_linear_relaxation, &Parameters::linear_relaxation},
    TechniqueEntry{make_inferred_resources, &Parameters::inferred_resources},
    TechniqueEntry{make_floating_tasks, &Parameters::floating_tasks},
    TechniqueEntry{make_objective_edges, &Parameters::objective_edges},
    TechniqueEntry{make_lagrangian_relaxation, &Parameters::lagrangian_relaxation},
    TechniqueEntry{make_destructive_bounds, &Parameters::destructive_bounds},
    TechniqueEntry{make_symmetry},
    TechniqueEntry{make_splitting, &Parameters::splitting},
    TechniqueEntry{make_wide_rows},
};

}  // namespace utvpi::detail::solver
