// Which constraints of a model go to the UTVPI propagator, and in what form.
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
  std::vector<bool> taken;   // by constraint: Gecode does not need it
  std::vector<bool> hidden;  // by variable: a Boolean that needs no Gecode variable and no value
  std::size_t routed = 0;    // the constraints, or rows of an array form, that gave arcs

  std::vector<Inequality> always;
  std::vector<Inequality> uncounted;  // as `always`, but second halves and lent arcs
  std::vector<Conditional> conditional;
  std::vector<std::pair<Inequality, Inequality>> either;
  std::vector<Maximum> maxima;  // those on a cycle, which bounds could creep round
};

/// With `hide_booleans`, an introduced Boolean that only links an inequality to a two-literal clause goes.
Routing plan_routing(const Model& model, bool hide_booleans, const RoutingThresholds& thresholds = {});
void hide_links(const Model& model, Routing& routing);

void post_routing(const Routing& routing, SpaceBuilder& builder);

}  // namespace utvpi::detail::flatzinc
