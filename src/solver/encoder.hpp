// Relations on views, written as the clauses, edges and constraints that the search explains.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "solver/constraints/sum.hpp"
#include "solver/core/problem.hpp"
#include "solver/core/view.hpp"
#include "solver/relation.hpp"
#include "solver/scheduling/orderings.hpp"

namespace utvpi::detail::solver {

/// Any call may throw TooLarge.
class Encoder {
 public:
  /// A relation holds if `if_true` does, and fails if `if_false` does.
  struct Control {
    Literal if_true = kTrue;
    Literal if_false = kFalse;

    Control operator!() const { return {if_false, if_true}; }
  };

  struct Interval {
    Weight min;
    Weight max;
  };

  /// No duration or demand may be negative.
  struct TaskViews {
    View start;
    View duration;
    View demand;
    Literal present;
  };

  explicit Encoder(Problem& problem) : problem_(problem), orderer_(problem) {}

  /// For a constraint that needs no encoding.
  Problem& problem() { return problem_; }
  /// A node that equals the view.
  Node node_for(View view);
  Literal equals(View x, Weight value) { return problem_.equals(x.node, as_bound(value - x.offset)); }

  void clause(Literals literals) { problem_.add_clause(std::move(literals)); }
  void any_of(Literals literals, Control control);
  void all_of(Literals literals, Control control);
  /// An odd number of them hold.
  void odd(std::span<const Literal> literals, Control control);
  void linear(const std::vector<Summand>& sum, Relation relation, Wide d, Control control);
  void ordered(Literal guard, View smaller, View larger);
  /// The intervals are in order, with gaps between them.
  void member(View x, std::span<const Interval> set, Control control);
  void maximum(View result, const std::vector<View>& operands);
  /// result = items[index], counting from 1.
  void element(View index, const std::vector<View>& items, View result);
  /// Demands are ignored. Unless it is `strict`, a task of duration 0 may lie inside another.
  void disjunctive(std::vector<TaskViews> tasks, bool strict);
  void cumulative(const std::vector<TaskViews>& tasks, View capacity);

 private:
  /// A literal that implies sum <= d: a bound, or a new Boolean.
  Literal implying(const std::vector<Summand>& sum, Wide d);
  std::vector<Task> tasks_for(const std::vector<TaskViews>& tasks);

  Problem& problem_;
  PairOrderer orderer_;
  std::map<std::pair<Node, Wide>, Node> shifted_;
};

}  // namespace utvpi::detail::solver
