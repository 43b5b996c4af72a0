// Counts Gecode's work in the units of the learning search, and ends its turn.
#pragma once

#include <gecode/int.hh>

#include "flatzinc/backends/gecode/search/turns.hpp"
#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

class Meter {
 public:
  explicit Meter(Turns& turns) : turns(turns) {}

  /// An estimate of what it takes to build the space.
  static std::int64_t setup_work(const Model& model);

  /// Bounds can creep for minutes within one propagation, so a propagator on the wide variables counts too.
  static void watch_wide_variables(Gecode::Space& home, const Gecode::IntVarArgs& variables, Turns& turns);
  /// Estimates the cost of a node and a propagation from the size of the root.
  /// `routed` is by constraint, or empty.
  void calibrate(const Model& model, const std::vector<bool>& routed, std::int64_t propagators,
                 std::int64_t open_variables);

  /// Returns false if the search is to end.
  bool count(std::int64_t nodes, std::int64_t propagations) {
    return turns.spend(nodes * per_node_ + propagations * per_propagation_);
  }

  Turns& turns;

 private:
  std::int64_t per_node_ = 0;
  std::int64_t per_propagation_ = 0;
};

}  // namespace utvpi::detail::flatzinc
