// UTVPI constraints, some of them under guards. It never changes, so threads and clones can share one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <type_traits>
#include <vector>

#include "engine/graph.hpp"
#include "engine/interruption.hpp"
#include "engine/sign_classes.hpp"

namespace utvpi::detail {

/// A Boolean or its negation, numbered as signed variables are, so `opposite` and `variable_of` apply.
using Guard = std::uint32_t;
inline constexpr Guard kNoGuard = kNoNode;

/// guard -> inequality.
struct Conditional {
  Inequality inequality;
  Guard guard;
  bool twin;  // the second half of one constraint, which adds nothing to a degree
};

/// A conditional as one of its two ends sees it. It is refuted when rho(end) + rho(to) < least.
struct Watch {
  Weight least;
  Node to;
  Guard guard : 31;
  bool twin : 1;
};

/// With TaggedArc, edge e has the arcs tagged 2e, from -q to p, and 2e + 1, from -p to q.
/// No constant may pass kValueLimit.
template <class Arc>
class Network {
 public:
  static constexpr bool kTagged = std::is_same_v<Arc, TaggedArc>;

  template <class Inequalities>
  Network(std::size_t nodes, std::size_t guards, const Inequalities& always,
          std::vector<Conditional> conditional)
      : always_(nodes), edges_(std::move(conditional)), first_guarded_(guards + 1), sign_class_(nodes) {
    index_conditionals();
    SignClasses classes(nodes);
    for (const Conditional& each : edges_) {
      interruption_point();
      classes.join(each.inequality.p, each.inequality.q);
    }
    std::vector<std::uint32_t> degree(nodes);
    for (const auto& [p, q, d] : always) {
      interruption_point();
      ++degree[opposite(p)];
      ++degree[opposite(q)];
      classes.join(p, q);
    }
    for (Node node = 0; node < nodes; ++node) {
      interruption_point();
      sign_class_[node] = classes.find(node);
      any_mixed_ = any_mixed_ || classes.mixed(node);
    }
    always_.reserve(degree);
    for (const Inequality& each : always) {
      interruption_point();
      const auto tag = static_cast<std::uint32_t>(2 * edges_.size());
      always_.add_permanent(opposite(each.q), make_arc(each.d, each.p, tag));
      always_.add_permanent(opposite(each.p), make_arc(each.d, each.q, tag + 1));
      if constexpr (kTagged) edges_.push_back({each, kNoGuard, false});
    }
  }

  static Arc make_arc(Weight weight, Node to, [[maybe_unused]] std::uint32_t tag) {
    if constexpr (kTagged) {
      return {weight, to, tag};
    } else {
      return {weight, to};
    }
  }

  [[nodiscard]] std::size_t node_count() const { return always_.node_count(); }
  [[nodiscard]] std::size_t guard_count() const { return first_guarded_.size() - 1; }
  [[nodiscard]] const Graph<Arc>& always() const { return always_; }
  /// The conditionals in order of their guards and then, if arcs are tagged, the others.
  [[nodiscard]] std::span<const Conditional> edges() const { return edges_; }
  [[nodiscard]] std::span<const Conditional> guarded(Guard guard) const {
    return {edges_.data() + first_guarded_[guard], edges_.data() + first_guarded_[guard + 1]};
  }
  [[nodiscard]] std::uint32_t index_of(const Conditional& edge) const {
    return static_cast<std::uint32_t>(&edge - edges_.data());
  }
  [[nodiscard]] std::span<const Watch> watches(Node node) const {
    return watches_.node_count() == 0 ? std::span<const Watch>() : watches_.out(node);
  }

  [[nodiscard]] const Conditional& edge_of(std::uint32_t tag) const { return edges_[tag / 2]; }
  [[nodiscard]] Node tail_of(std::uint32_t tag) const {
    return opposite(tag % 2 == 0 ? edge_of(tag).inequality.q : edge_of(tag).inequality.p);
  }

  /// The least node of those that arcs could ever join to this one.
  [[nodiscard]] Node sign_class(Node node) const { return sign_class_[node]; }
  /// Whether a path from the node to its opposite can ever exist.
  [[nodiscard]] bool mixed(Node node) const { return sign_class_[node] == sign_class_[opposite(node)]; }
  [[nodiscard]] bool any_mixed() const { return any_mixed_; }

 private:
  void index_conditionals() {
    if (edges_.empty()) return;
    std::stable_sort(
        edges_.begin(), edges_.end(),
        interruptible([](const Conditional& a, const Conditional& b) { return a.guard < b.guard; }));
    std::vector<std::uint32_t> degree(node_count());
    for (const Conditional& each : edges_) {
      ++first_guarded_[each.guard + 1];
      ++degree[opposite(each.inequality.p)];
      ++degree[opposite(each.inequality.q)];
    }
    std::partial_sum(first_guarded_.begin(), first_guarded_.end(), first_guarded_.begin());
    watches_.grow_to(node_count());
    watches_.reserve(degree);
    for (const auto& [inequality, guard, twin] : edges_) {
      interruption_point();
      const auto [p, q, d] = inequality;
      watches_.add_permanent(opposite(p), {-d, opposite(q), guard, twin});
      watches_.add_permanent(opposite(q), {-d, opposite(p), guard, twin});
    }
  }

  Graph<Arc> always_;
  Graph<Watch> watches_;
  std::vector<Conditional> edges_;
  std::vector<std::uint32_t> first_guarded_;
  std::vector<Node> sign_class_;
  bool any_mixed_ = false;
};

}  // namespace utvpi::detail
