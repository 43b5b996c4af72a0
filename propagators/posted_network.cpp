#include "propagators/posted_network.hpp"

#include <stdexcept>

namespace utvpi::detail {
namespace {

std::size_t checked_node_count(const Constraints& constraints) {
  const std::size_t nodes = 2 * std::size_t{constraints.integers};
  if (nodes >= PackedArc::kNodeLimit) throw std::length_error("utvpi: too many variables");
  return nodes;
}

std::vector<Conditional> take_conditionals(Constraints& constraints) {
  std::vector<Conditional> conditional = std::move(constraints.conditional);
  std::uint32_t boolean = constraints.booleans;
  for (const auto& [first, second] : constraints.either) {
    conditional.push_back({first, plus(boolean), false});
    conditional.push_back({second, minus(boolean++), false});
  }
  return conditional;
}

}  // namespace

PostedNetwork::PostedNetwork(Constraints constraints)
    : Network(checked_node_count(constraints), 2 * (constraints.booleans + constraints.either.size()),
              constraints.always, take_conditionals(constraints)),
      surplus_(std::move(constraints.surplus)),
      visible_booleans_(constraints.booleans),
      maxima_(std::move(constraints.maxima)),
      limits_(constraints.limits) {
  surplus_.resize(constraints.integers);
}

}  // namespace utvpi::detail
