// Finds the reified constraints whose Boolean is needed in one direction only.
//
// In `a \/ b`, with `a <-> x < y`, nothing is lost if `a` is false while x < y holds, so `a -> x < y` will
// do. The search then has half the edges, and presolve can see machines and modes. See Feydy, Somogyi and
// Stuckey, "Half Reification and Flattening" (2011). MiniZinc does this too, but not with our library
// before 2.7.1.
#pragma once

#include <vector>

#include "flatzinc/defines_var.hpp"
#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// Each solution of the weakened model becomes one of the real model by `repair`, with an objective that is
/// no worse. The two agree on all other variables that are printed, searched or declared by the user.
struct Weakening {
  /// `part` is true exactly if `whole` is. It has no other reason to be, as in `whole -> part /\ ...`.
  struct SharedGuard {
    int part;
    int whole;
  };

  const Model* model = nullptr;
  std::vector<Polarity> polarities;  // by variable, or empty if all are mixed
  std::vector<SharedGuard> shared_guards;
  std::vector<Definition> loose;  // those that the search may get wrong, each after those that it reads

  void repair(Solution& solution) const;
};

/// Only a caller that repairs its solutions can let the objective be loose.
enum class ObjectiveValue : std::uint8_t { Exact, Loose };

/// The result points into the model.
Weakening weaken(const Model& model, ObjectiveValue objective);

}  // namespace utvpi::detail::flatzinc
