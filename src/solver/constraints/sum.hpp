// Linear inequalities.
#pragma once

#include <span>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// guard -> sum <= d, as a clause, an edge or a constraint. Coefficients may have any sign, and variables may
/// repeat. Throws TooLarge if the sum can pass 125 bits.
void add_at_most(Problem& problem, Literal guard, std::vector<Summand> sum, Wide d);

/// Merges repeated variables of sum <= d, folds fixed ones, and makes the coefficients positive and coprime.
void normalise_sum(const Box& bounds, std::vector<Summand>& sum, Wide& d);

/// Explains the upper bound `literal` on a term of sum <= d or, with `term` past the end, the violation.
void explain_sum(const State::Past& past, std::span<const Summand> sum, Wide d, std::size_t term,
                 Literal literal, Literals& because);

/// Returns nothing unless the constraint is a sum of at most `most_terms` terms. They are sorted by variable.
std::optional<LinearRow> row_of_sum(const Constraint& constraint, std::size_t most_terms);

/// A sum with no rewriting, for use during search. Its variables are distinct, and it fits 125 bits. With
/// Role::Implied it is redundant: other constraints must imply it.
std::unique_ptr<Constraint> make_sum(LinearRow row, Role role = Role::Weighed);

}  // namespace utvpi::detail::solver
