// Simulates many single-threaded processes in this one. They take turns on a clock that counts work, so the
// result is the same on every run and on any number of cores.
#pragma once

#include "cluster/relay.hpp"
#include "solver/portfolio/search.hpp"

namespace utvpi::detail::cluster {

/// About what a core does.
inline constexpr double kWorkPerSecond = 3e8;

struct Simulation {
  unsigned processes = 1;
  Time limit = Time::max();
  Time poll_period{0.002};
  Pace pace = {};
};

struct SimulatedRun {
  solver::Outcome outcome = solver::Outcome::Stopped;
  Time time{};                  // when the first process ended
  std::int64_t most_bytes = 0;  // that one process has sent
  std::int64_t conflicts = 0;
};

/// The observer is that of the first process.
SimulatedRun simulate(const solver::Problem& problem, const solver::SearchOptions& options,
                      const solver::Observer& observer, const Simulation& simulation);

}  // namespace utvpi::detail::cluster
