// Queries on bounds, for any class that has an upper bound for each signed variable.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "solver/model/view.hpp"

namespace utvpi::detail::solver {

/// `Owner` has `upper(node)`.
template <class Owner>
class Bounds {
 public:
  [[nodiscard]] Weight lower(Node node) const { return -bound(opposite(node)); }
  [[nodiscard]] Weight width(Node node) const { return bound(node) - lower(node); }
  [[nodiscard]] bool fixed(Node node) const { return bound(node) == lower(node); }
  [[nodiscard]] bool holds(Literal literal) const { return bound(literal.node) <= literal.value; }
  [[nodiscard]] bool holds_any(std::span<const Literal> clause) const {
    return std::any_of(clause.begin(), clause.end(), [this](Literal each) { return holds(each); });
  }
  [[nodiscard]] bool open(Literal literal) const { return !holds(literal) && !holds(!literal); }
  [[nodiscard]] Wide least(View view) const { return lower(view.node) + view.offset; }
  [[nodiscard]] Wide most(View view) const { return bound(view.node) + view.offset; }

 private:
  [[nodiscard]] Weight bound(Node node) const { return static_cast<const Owner*>(this)->upper(node); }
};

/// Plain bounds, with no history.
class Box : public Bounds<Box> {
 public:
  [[nodiscard]] std::size_t node_count() const { return upper_.size(); }
  [[nodiscard]] Weight upper(Node node) const { return upper_[node]; }
  [[nodiscard]] const std::vector<Weight>& uppers() const { return upper_; }

  Node add_variable(Weight low, Weight high) {
    upper_.insert(upper_.end(), {high, -low});
    return static_cast<Node>(upper_.size() - 2);
  }
  /// The bounds may cross.
  void assume(Literal literal) { upper_[literal.node] = std::min(upper_[literal.node], literal.value); }
  void set_upper(Node node, Weight bound) { upper_[node] = bound; }

 private:
  std::vector<Weight> upper_;
};

}  // namespace utvpi::detail::solver
