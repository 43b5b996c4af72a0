// A model, sorted into what the search keeps true by moving times and what it may break at a price.
#pragma once

#include "solver/local_search/lowering/arcs.hpp"
#include "solver/local_search/timing/calendar.hpp"
#include "solver/local_search/timing/either_ors.hpp"

namespace utvpi::detail::solver::local {

struct TimedResource {
  std::vector<TimedTask> tasks;
  std::optional<Affine> capacity;  // none for a machine
  bool is_strict;
  Setups setups;
};

struct Layout : Formulation {
  /// Throws TooLarge. The result points into the model.
  Layout(const Model& model, const Literals& assumed);

  std::vector<std::uint8_t> roles;  // by cell
  std::vector<bool> prefers_high;   // by cell: where an amount starts
  Form costs;                       // the objective, with its sums written out
  std::vector<SoftConstraint> soft_constraints;

  std::vector<Timing::Time> times{{0, {0, 0}}};
  std::vector<TimeId> time_of;  // by cell; the origin for one that is no time
  std::vector<Arc> precedences;
  std::vector<SelectedArc> selected_arcs;
  std::vector<TimeId> selected_times;
  EitherOrList either_ors;
  std::vector<TimedResource> timed_resources;
  std::vector<CalendarTask> calendar_tasks;
  /// The cells that the constraints on times read, each with a time that it is read for.
  std::vector<std::pair<Cell, TimeId>> parameters;
};

}  // namespace utvpi::detail::solver::local
