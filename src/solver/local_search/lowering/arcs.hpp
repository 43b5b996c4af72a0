// Reads Booleans as disjunctions of sets of arcs between times, where they are.
#pragma once

#include <map>

#include "solver/local_search/lowering/roles.hpp"
#include "solver/local_search/timing/selected_arcs.hpp"

namespace utvpi::detail::solver::local {

class ArcReader {
 public:
  /// All of it must hold. The arcs have no guards.
  struct Side {
    Affines conditions;  // they depend on no time
    std::vector<SelectedArc> arcs;
  };
  using Sides = std::vector<Side>;

  /// `time_of` is by cell. The roles are extended for the cells that it adds.
  ArcReader(Graph& graph, std::vector<std::uint8_t>& roles, const std::vector<TimeId>& time_of)
      : graph_(graph), roles_(roles), time_of_(time_of) {}

  /// Nothing if the Boolean has another form.
  std::optional<Sides> read(Affine boolean);
  /// Any expression is a moment, if only one of the origin.
  Moment moment_of(Form form);
  bool is_timed(Cell cell) {
    extend_roles(graph_, roles_);
    return (roles_[cell] & kTime) != 0;
  }

  /// The times that arrays have, of which an arc selects one.
  std::vector<TimeId> selectable;

 private:
  /// time + shift, where the time is itself a value.
  struct Selection {
    Affine time;
    Affine shift;
  };

  bool is_time(Cell cell) { return graph_[cell].op == Op::Decision && is_timed(cell); }
  std::optional<Sides> read_boolean(Affine boolean);
  /// form <= 0.
  std::optional<Sides> read_row(Form form);
  std::optional<Sides> read_arc(Form form);
  /// Takes the widest term with that scale that is a time, or selects one, out of the form.
  std::optional<Selection> take_time(Form& form, Weight scale);
  std::optional<Selection> select(Cell cell);
  Form expand(Form form);

  Graph& graph_;
  std::vector<std::uint8_t>& roles_;
  const std::vector<TimeId>& time_of_;
  Affines assumed_;  // where one of these is false, the Boolean that is being read is true anyway
  int depth_ = 0;
  /// By array, one of its times and one of its shifts. Nothing if it has other entries.
  struct SplitArray {
    std::uint32_t times;
    std::uint32_t shifts;
  };
  std::map<Weight, std::optional<SplitArray>> arrays_;
};

}  // namespace utvpi::detail::solver::local
