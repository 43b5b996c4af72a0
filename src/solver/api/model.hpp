// What the caller has stated. It is encoded anew for each search, since presolve rewrites a problem for good.
#pragma once

#include <variant>

#include "solver/api/handles.hpp"
#include "solver/model/bounds.hpp"
#include "solver/model/values.hpp"

namespace utvpi::detail::library {

struct Clause {
  std::vector<api::Bool> any;
};
struct Alternative {
  api::Task task;
  std::vector<api::Task> options;
};
struct Resource {
  std::vector<api::Demand> demands;
  api::Int capacity;
};
struct SetupMachine {
  std::vector<api::Task> tasks;
  api::Setups setups;

  [[nodiscard]] Weight setup(std::size_t before, std::size_t after) const {
    return setups.times[setups.kinds[before]][setups.kinds[after]];
  }
};
struct Calendar {
  api::Task task;
  std::vector<api::Period> breaks;
  std::optional<api::Int> work;  // if the task pauses
};

struct Statement {
  std::variant<api::Relation, Clause, Alternative, Resource, SetupMachine, Calendar> what;
  api::Terms terms;
};

/// An objective is `scale` times the node, which is to be minimised, plus a constant.
struct Objective {
  api::Expression sum;
  Node node;
  Wide scale;

  [[nodiscard]] Weight at(Weight cost) const {
    return static_cast<Weight>(scale * cost + Handles::constant(sum));
  }
};

struct Model {
  /// The variable that stands for an objective of several terms.
  static constexpr std::uint32_t kCost = 1;
  static constexpr std::uint32_t kFirstVariable = 2;

  [[nodiscard]] bool has_cost_variable() const { return objective && objective->node == plus(kCost); }
  /// Gives that variable the value that follows from the others.
  void derive_cost(Values& values) const;

  std::vector<solver::Interval> domains{{0, 0}, {0, 0}};
  std::vector<bool> is_start{false, false};  // of a task
  std::vector<Statement> statements;
  std::optional<Objective> objective;
};

using Assumptions = std::vector<api::Assumption>;
using IdFilter = std::function<bool(api::Id)>;

/// By the definitions, apart from any encoding. With a filter, ids that it refuses are ignored.
bool is_solution(const Model& model, const Assumptions& assumptions, const Values& values,
                 const IdFilter& counts = {});
/// The same for what a search has found, so it throws std::logic_error.
void check_solution(const Model& model, const Assumptions& assumptions, const Values& values,
                    const IdFilter& counts = {});

}  // namespace utvpi::detail::library
