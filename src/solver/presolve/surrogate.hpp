// A surrogate constraint (Glover, 1968): a weighted sum of resource loads and budgets. A task can choose a
// mode that is light on any one of those, but not on all, so the sum bounds the objective better than each.
#pragma once

#include "solver/presolve/implication_prober.hpp"

namespace utvpi::detail::solver {

/// Adds `amount`, which is not negative, to a sum if `option` holds.
struct OptionCost {
  Literal option;
  Weight amount;
};

/// Adds the costs to the row. If at least `one_holds`, each is written relative to the second least, so that
/// the sum's bound rises when the cheapest option is ruled out. That makes one coefficient negative.
void add_option_costs(LinearRow& row, std::vector<OptionCost> costs, bool one_holds);

/// A weighted sum of the rows, over the choices' Booleans and the objective, if its bound beats every single
/// row's. The rows have positive coefficients. A choice counts only if exactly one of its Booleans holds.
std::optional<LinearRow> find_surrogate(ImplicationProber& prober, std::vector<Literals> choices,
                                        const std::vector<LinearRow>& rows, Node objective);

}  // namespace utvpi::detail::solver
