// Recognises variables that are determined by times or by other choices, and so must not become selectors.
#pragma once

#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

/// Whether times determine the node: the day of a start, a wait, or whether a task is late or comes first.
bool follows_times(const Draft& draft, Node node);
/// Whether the node compares selected variables, as in machine[a] = machine[b].
bool compares_selected(const Draft& draft, Node node);
/// Whether the node only guards one side of a conditional disjunction: a before b \/ b before a \/ other.
bool guards_order(const Draft& draft, Node node);

}  // namespace utvpi::detail::solver
