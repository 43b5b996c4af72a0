// Tells the variables that follow from times or from other choices, and so are no choice themselves.
#pragma once

#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

/// Such as the day of a start, a wait, or whether a task is late or comes first.
bool follows_times(const Draft& draft, Node node);
/// Such as whether two tasks are on one machine.
bool compares_selected(const Draft& draft, Node node);
/// It is one side of an either-or that has an excuse, and nothing else.
bool guards_order(const Draft& draft, Node node);

}  // namespace utvpi::detail::solver
