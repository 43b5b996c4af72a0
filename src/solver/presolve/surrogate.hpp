// Loads and budgets pull a task's choice different ways, so a weighted sum of them bounds the objective where
// none does alone.
#pragma once

#include "solver/presolve/implication_prober.hpp"

namespace utvpi::detail::solver {

/// What a Boolean adds to a sum where it holds. It is not negative.
struct Charge {
  Literal option;
  Weight amount;
};

/// Adds them to the row, whose coefficients may then be negative. If `one_holds` at least, they count from
/// the second least, so that the sum also grows when the least is ruled out.
void add_charges(LinearRow& row, std::vector<Charge> charges, bool one_holds);

/// A sum of the rows, on the choices' Booleans and the objective, if it bounds that better than each of them.
/// The rows have positive coefficients. A choice is left out unless exactly one of its Booleans holds.
std::optional<LinearRow> find_surrogate(ImplicationProber& prober, std::vector<Literals> choices,
                                        const std::vector<LinearRow>& rows, Node objective);

}  // namespace utvpi::detail::solver
