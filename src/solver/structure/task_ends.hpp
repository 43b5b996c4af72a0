// The variable that stands for start + duration, so that what follows a task is an edge and not a sum.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// The variables for which two edges say x = y + c, where y is an earlier variable.
class Copies {
 public:
  explicit Copies(const Problem& problem);

  /// The node as a view of the earliest variable that it is a copy of.
  [[nodiscard]] View original(Node node) const;
  [[nodiscard]] bool are_tied(Node a, Node b) const {
    return variable_of(original(a).node) == variable_of(original(b).node);
  }

 private:
  std::map<std::uint32_t, View> original_of_;  // by variable
};

/// The row of a sum of three terms whose coefficients are all 1.
std::optional<LinearRow> triple_of(const Constraint& constraint);

class TaskEnds {
 public:
  explicit TaskEnds(Problem& problem);

  /// The variable for start + duration, which is added unless an equation of the problem has one. Returns
  /// nothing if it could pass kValueLimit.
  std::optional<View> end_of(Node start, Node duration);

 private:
  using Pair = std::pair<Node, Node>;

  [[nodiscard]] std::optional<View> find(Node start, Node duration) const;
  void note(Node a, Node b, View sum);

  Problem& problem_;
  Copies copies_;
  std::map<Pair, View> sums_;  // of originals, the lesser first
  std::set<Pair> has_edges_;   // the pairs that have edges between their start and end
};

}  // namespace utvpi::detail::solver
