#include "propagators/network.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "engine/sign_classes.hpp"

namespace utvpi::detail {

Network::Network(Constraints constraints)
    : always_(2 * std::size_t{constraints.integers}),
      conditional_(std::move(constraints.conditional)),
      sign_class_(node_count()),
      surplus_(std::move(constraints.surplus)),
      visible_booleans_(constraints.booleans) {
  if (node_count() >= PackedArc::kNodeLimit) throw std::length_error("utvpi: too many variables");
  surplus_.resize(constraints.integers);
  std::uint32_t booleans = visible_booleans_;
  for (const auto& [first, second] : constraints.either) {
    conditional_.push_back({first, plus(booleans), false});
    conditional_.push_back({second, minus(booleans++), false});
  }
  index_conditionals(booleans);

  SignClasses classes(node_count());
  std::vector<std::uint32_t> degree(node_count());
  for (const auto& [p, q, d] : constraints.always) {
    ++degree[opposite(p)];
    ++degree[opposite(q)];
    classes.join(p, q);
  }
  for (const Conditional& each : conditional_) classes.join(each.inequality.p, each.inequality.q);
  for (Node node = 0; node < node_count(); ++node) {
    sign_class_[node] = classes.find(node);
    any_mixed_ = any_mixed_ || classes.mixed(node);
  }

  always_.reserve(degree);
  for (const auto& [p, q, d] : constraints.always) {
    always_.add_permanent(opposite(q), {d, p});
    always_.add_permanent(opposite(p), {d, q});
  }
}

void Network::index_conditionals(std::size_t booleans) {
  guarded_begin_.resize(2 * booleans + 1);
  if (conditional_.empty()) return;
  std::stable_sort(conditional_.begin(), conditional_.end(),
                   [](const Conditional& a, const Conditional& b) { return a.guard < b.guard; });
  std::vector<std::uint32_t> degree(node_count());
  for (const Conditional& each : conditional_) {
    ++guarded_begin_[each.guard + 1];
    ++degree[opposite(each.inequality.p)];
    ++degree[opposite(each.inequality.q)];
  }
  std::partial_sum(guarded_begin_.begin(), guarded_begin_.end(), guarded_begin_.begin());

  watches_.grow_to(node_count());
  watches_.reserve(degree);
  for (const Conditional& each : conditional_) {
    const auto [p, q, d] = each.inequality;
    const std::uint32_t tag = 2 * each.guard + (each.twin ? 1 : 0);
    watches_.add_permanent(opposite(p), {d, opposite(q), tag});
    watches_.add_permanent(opposite(q), {d, opposite(p), tag});
  }
}

}  // namespace utvpi::detail
