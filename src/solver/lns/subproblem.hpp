// The freed tasks of a time window as a small problem of their own. The rest of the schedule becomes edges
// for the longest paths that lead through it, so a round here costs nothing for the other tasks.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/lns/partial_order.hpp"

namespace utvpi::detail::solver {

class Subproblem {
 public:
  /// `state` is a fixpoint under what `order` keeps of `values`, which are a solution of `whole`.
  Subproblem(const Problem& whole, const State& state, const PartialOrder& order,
             const std::vector<Restriction::Precedence>& precedences, const Assignment& values);

  /// The orders, times and choices of one of its solutions, in terms of the whole.
  [[nodiscard]] Literals decisions(const Assignment& own_values) const;

  Problem problem;

  Assignment solution;  // the part of the given one
  std::int64_t work = 0;

 private:
  class Extractor;

  std::vector<std::uint32_t> origin_;  // by variable, its number in the whole
};

}  // namespace utvpi::detail::solver
