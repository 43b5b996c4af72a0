// Round a cycle through sums, bounds can creep for as long as their range is wide: 2x < 3y and 3y < 2x lower
// x and y by about 1 on each lap. This finds such cycles on the trail.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

class Inference;

/// A strongly connected set of bounds that have moved again and again.
struct Runaway {
  std::vector<LinearRow> rows;           // the sums and edges that moved them
  Literals bounds;                       // on its variables, which the rows may need too
  std::vector<std::uint32_t> variables;  // in rising order, each once
  Node last_moved = kNoNode;
  std::int64_t events = 0;
  std::int64_t exact_work = 0;  // for an integer program, beyond what the events pay for
};

/// Among the events from `first` on.
std::vector<Runaway> find_runaways(const Inference& inference, EventIndex first);

}  // namespace utvpi::detail::solver
