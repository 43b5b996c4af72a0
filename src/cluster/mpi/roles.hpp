// What the first process does beside relaying, and what the others do. Each searches on threads of its own.
#pragma once

#include <memory>

#include "cluster/mpi/keeper.hpp"
#include "cluster/relay.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/output/clock.hpp"

namespace utvpi::detail::cluster {

/// Its threads never end, so it must not be destroyed.
class Role {
 public:
  virtual ~Role() = default;
  /// After each poll. Returns the exit status, once the process has nothing left to print.
  virtual std::optional<int> step(const Relay::State& state) = 0;
};

std::unique_ptr<Role> make_leader(const flatzinc::Options& options, flatzinc::Clock::time_point start,
                                  Relay& relay, Keeper& keeper);
std::unique_ptr<Role> make_helper(const flatzinc::Options& options, Relay& relay);

}  // namespace utvpi::detail::cluster
