// Lock analysis: finds the reified constraints that can be half-reified.
//
// In `a \/ b` with `a <-> x < y`, no solution is lost if `a` may be false while x < y holds, so `a -> x < y`
// will do. The search then has half the edges, and presolve can see machines and modes. See Feydy, Somogyi
// and Stuckey, "Half Reification and Flattening" (2011). MiniZinc does this too, but with our library only
// from 2.7.1 on.
#pragma once

#include <vector>

#include "flatzinc/defines_var.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// Describes a relaxation of the model. `postsolve` turns each of its solutions into one of the model, with
/// an objective that is no worse. It changes no other variable that is printed, annotated or declared by the
/// user.
struct HalfReification {
  /// `whole -> part` is the only constraint that can force `part` to be true, so `part` can be replaced by
  /// `whole`.
  struct SharedGuard {
    int part;
    int whole;
  };

  const Model* model = nullptr;
  std::vector<Polarity> polarities;  // by variable; empty if nothing can be half-reified
  std::vector<SharedGuard> shared_guards;
  std::vector<Definition> postsolved;  // the variables that `postsolve` recomputes, in dependency order

  void postsolve(Solution& solution) const;
};

/// With Loose, the objective variable may be worse than its definition until `postsolve` has run.
enum class ObjectiveValue : std::uint8_t { Exact, Loose };

/// The result points into the model.
HalfReification analyse_locks(const Model& model, ObjectiveValue objective);

}  // namespace utvpi::detail::flatzinc
