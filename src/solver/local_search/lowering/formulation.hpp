// A model in the terms of the expression graph: few decisions, from which all its variables follow.
#pragma once

#include <functional>

#include "solver/local_search/expressions/graph.hpp"
#include "solver/local_search/timing/machine.hpp"

namespace utvpi::detail::solver::local {

struct TaskForm {
  Affine start;
  Affine duration;
  Affine demand;  // 0 while it is not present
};

struct ResourceForm {
  std::vector<TaskForm> tasks;
  Affine capacity = constant(1);
  bool is_strict = false;
  Setups setups = {};
};

struct CalendarForm {
  TaskForm task;
  SharedArray<Interval> breaks;
};

/// The search keeps the present nodes in one cycle. Whether a successor is in its domain is a soft
/// constraint.
struct CircuitForm {
  Affines next;  // a decision or a constant, counted from 0
  std::vector<Cell> previous;
  std::vector<ValueSet> successors;  // those that the model allows
  std::vector<bool> is_depot;        // what is passed along the circuit is constant there
  bool every_node;
};

struct Formulation {
  struct Decision {
    Cell cell;
    std::function<Weight(const Assignment&)> read;  // its value in a solution of the model
  };

  /// Throws TooLarge. The result points into the model.
  Formulation(const Model& model, const Literals& assumed);

  Graph graph;
  std::vector<Decision> decisions;
  Affines variables;     // the model's, and then some of its own
  Affines requirements;  // Booleans that must be true
  Affine objective;
  std::vector<ResourceForm> resources;
  std::vector<CalendarForm> calendars;
  std::vector<CircuitForm> circuits;
  std::vector<std::array<Affines, 2>> corners;  // of rectangles that may not overlap, by axis
  /// Arrays that must use their values in order, as in value precedence.
  std::vector<Affines> labellings;
  /// The first of each pair names a representative, and the second only counts while that is the item itself.
  std::vector<std::pair<Cell, Cell>> companions;
};

}  // namespace utvpi::detail::solver::local
