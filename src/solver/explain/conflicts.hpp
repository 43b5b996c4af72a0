// Shrinks conflicts, and finds what to drop. Where there is a choice, later parts are left out first.
#pragma once

#include "solver/explain/oracle.hpp"

namespace utvpi::detail::solver {

/// Parts that cannot hold together.
struct PartConflict {
  Parts parts;
  bool minimal = false;  // none can be left out
};

/// Goes on until it is minimal, unless the inquiry is interrupted or the search gives up. `shrunk` hears of
/// each smaller conflict.
PartConflict minimise(Oracle& oracle, Parts conflict, const std::function<void(const Parts&)>& shrunk = {});

/// Leaves out what it can within the inquiry's budget.
PartConflict trim(Oracle& oracle, Parts conflict);

/// Leaves out each part that it cannot show to be needed within the budget. The rest may not conflict.
Parts find_needed(Oracle& oracle, Parts conflict);

struct Repair {
  Parts dropped;
  bool smallest;
};

/// Parts without which the others can hold. It settles for more than the fewest when its budget runs out.
std::optional<Repair> find_repair(Oracle& oracle, const Parts& all, const Parts& conflict);

}  // namespace utvpi::detail::solver
