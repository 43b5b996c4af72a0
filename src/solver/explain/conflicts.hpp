// Minimal unsatisfiable subsets (MUS) and minimal correction sets (MCS) of a model's parts. Where there is a
// choice, later parts are left out first.
#pragma once

#include "solver/explain/oracle.hpp"

namespace utvpi::detail::solver {

/// Parts that cannot hold together.
struct PartConflict {
  Parts parts;
  bool minimal = false;  // none can be left out
};

/// Shrinks the conflict to a MUS, unless the inquiry is interrupted or the search gives up. `shrunk` is
/// called with each smaller conflict.
PartConflict minimise(Oracle& oracle, Parts conflict, const std::function<void(const Parts&)>& shrunk = {});

/// Shrinks the conflict as far as the inquiry's budget allows.
PartConflict trim(Oracle& oracle, Parts conflict);

/// Drops each part that cannot be shown to be needed within the budget. The result may be satisfiable.
Parts find_needed(Oracle& oracle, Parts conflict);

struct Repair {
  Parts dropped;
  bool smallest;
};

/// A correction set: parts without which the others can hold. It is smallest unless the budget runs out.
std::optional<Repair> find_repair(Oracle& oracle, const Parts& all, const Parts& conflict);

}  // namespace utvpi::detail::solver
