// A turn of a search that goes in rounds, on a learner of its own.
#pragma once

#include <optional>

#include "solver/portfolio/subsolver.hpp"

namespace utvpi::detail::solver {

/// The learner is made from the arguments in the first turn, which pays for that.
template <class Rounds, class... Arguments>
Subsolver::Turn run_rounds(std::optional<Rounds>& rounds, std::int64_t work, const Arguments&... arguments) {
  const Subsolver::Turn before =
      rounds ? Subsolver::Turn{rounds->all_work(), rounds->gain} : Subsolver::Turn();
  bool open = rounds || rounds.emplace(arguments...).start();
  const std::int64_t last = rounds->all_work() + work;
  while (open && rounds->has_scope() && rounds->all_work() < last && !rounds->exchange.finished())
    open = rounds->step();
  if (!open) rounds->exchange.finish(Outcome::Exhausted);
  rounds->report();
  return {rounds->all_work() - before.work, rounds->gain - before.gain};
}

}  // namespace utvpi::detail::solver
