// The part of a space's UTVPI constraints that never changes, shared by all its clones.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "engine/graph.hpp"

namespace utvpi::detail {

/// Boolean b being true is 2b, and being false 2b + 1, so `opposite` and `variable_of` apply.
using Guard = std::uint32_t;

struct Conditional {
  Inequality inequality;
  Guard guard;
  bool twin;  // the second arc pair of one constraint, which adds nothing to a degree
};

/// Constraints as they are posted. A deque grows without a second copy of itself.
struct Constraints {
  std::uint32_t integers = 0;
  std::uint32_t booleans = 0;
  std::deque<Inequality> always;
  std::vector<Conditional> conditional;
  std::vector<std::pair<Inequality, Inequality>> either;
  std::vector<std::uint32_t> surplus;  // per integer, the members of `always` that add nothing to its degree
};

class Network {
 public:
  explicit Network(Constraints constraints);

  [[nodiscard]] std::size_t node_count() const { return always_.node_count(); }
  /// The Booleans below this are Gecode's. Each one above it picks a side of an either-or.
  [[nodiscard]] std::uint32_t visible_booleans() const { return visible_booleans_; }
  [[nodiscard]] std::size_t boolean_count() const { return guarded_begin_.size() / 2; }
  [[nodiscard]] const Graph<PackedArc>& always() const { return always_; }
  [[nodiscard]] std::span<const Conditional> guarded(Guard guard) const {
    return {conditional_.data() + guarded_begin_[guard], conditional_.data() + guarded_begin_[guard + 1]};
  }

  /// A watch out of u is refuted when upper(u) + upper(to) + weight < 0. Its tag is 2 * guard + twin.
  [[nodiscard]] std::span<const TaggedArc> watches(Node node) const {
    return conditional_.empty() ? std::span<const TaggedArc>() : watches_.out(node);
  }
  static Guard guard_of(const TaggedArc& watch) { return watch.tag >> 1U; }
  static bool is_twin(const TaggedArc& watch) { return (watch.tag & 1U) != 0; }

  /// Whether a path from the node to its opposite can ever exist.
  [[nodiscard]] bool mixed(Node node) const { return sign_class_[node] == sign_class_[opposite(node)]; }
  /// Whether `mixed` would stay right with this constraint in the graph.
  [[nodiscard]] bool keeps_sign_classes(const Inequality& inequality) const {
    return sign_class_[inequality.p] == sign_class_[opposite(inequality.q)];
  }
  [[nodiscard]] bool any_mixed() const { return any_mixed_; }
  [[nodiscard]] const std::vector<std::uint32_t>& surplus() const { return surplus_; }

 private:
  void index_conditionals(std::size_t booleans);

  Graph<PackedArc> always_;
  Graph<TaggedArc> watches_;
  std::vector<Conditional> conditional_;  // sorted by guard
  std::vector<std::uint32_t> guarded_begin_;
  std::vector<Node> sign_class_;
  std::vector<std::uint32_t> surplus_;
  std::uint32_t visible_booleans_;
  bool any_mixed_ = false;
};

}  // namespace utvpi::detail
