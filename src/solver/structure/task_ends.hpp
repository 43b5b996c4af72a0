// The variable that stands for start + duration, so that what follows a task is an edge and not a sum.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// The variables that two edges tie to an earlier one, as x = y + c.
class Copies {
 public:
  explicit Copies(const Problem& problem);

  /// The node in terms of the first variable that it is tied to.
  [[nodiscard]] View original(Node node) const;

 private:
  std::map<std::uint32_t, View> tied_to_;  // by variable
};

/// The row of a sum of three terms whose coefficients are all 1.
std::optional<LinearRow> triple_of(const Constraint& constraint);

class TaskEnds {
 public:
  explicit TaskEnds(Problem& problem);

  /// Whether an equation of the problem gives the sum.
  [[nodiscard]] bool has(Node start, Node duration) const;
  /// Adds a variable if none does, unless it could pass the limit.
  std::optional<View> end_of(Node start, Node duration);

 private:
  using Pair = std::pair<Node, Node>;

  [[nodiscard]] std::optional<View> find(Node start, Node duration) const;
  void note(Node a, Node b, View sum);

  Problem& problem_;
  Copies copies_;
  std::map<Pair, View> sums_;  // of originals, the lesser first
  std::set<Pair> linked_;      // edges keep the end within reach of the start
};

}  // namespace utvpi::detail::solver
