// Routing decides which constraints go to the UTVPI propagator. A constraint is either *replaced* by its
// arcs, or stays with Gecode and gives the graph *redundant* arcs.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "engine/node.hpp"
#include "flatzinc/gecode_thresholds.hpp"
#include "flatzinc/model.hpp"
#include "propagators/posted_network.hpp"

namespace utvpi::detail::flatzinc {

class SpaceBuilder;
using detail::variable_of;  // or the reader's function of that name would hide it

/// Nodes and guards are over the model's variables.
struct Routing {
  std::vector<bool> replaced;    // by constraint: it gets no Gecode propagator
  std::vector<bool> eliminated;  // by variable: a Boolean that needs no Gecode variable and no value
  std::size_t routed = 0;        // the constraints, or rows of an array form, that gave arcs

  std::vector<Inequality> always;
  /// As `always`, but they add nothing to a variable's degree in branching: redundant arcs, and the second
  /// half of an equality.
  std::vector<Inequality> uncounted;
  std::vector<Conditional> conditional;
  std::vector<std::pair<Inequality, Inequality>> either;
  std::vector<Maximum> maxima;  // those on a cycle, where bounds could converge slowly
};

/// With `eliminates_guards`, it ends with a call of `eliminate_guards`.
Routing plan_routing(const Model& model, bool eliminates_guards, const RoutingThresholds& thresholds = {});
/// Removes each introduced Boolean b whose only uses are `b -> c`, for an inequality c, and a clause `b \/
/// l`. The two become `not l -> c`.
void eliminate_guards(const Model& model, Routing& routing);

void post_routing(const Routing& routing, SpaceBuilder& builder);

}  // namespace utvpi::detail::flatzinc
