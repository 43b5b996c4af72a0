// The caller's model, with the ids by which its constraints are removed, guarded and blamed. It is encoded
// anew for each search, since presolve rewrites a problem for good.
#pragma once

#include "solver/api/handles.hpp"
#include "solver/encodings/model_encoding.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::library {

/// The caller's sum is its constant plus `scale` times the cost, which is the model's objective.
struct Objective {
  api::Expression sum;
  Wide scale;

  [[nodiscard]] Weight at(Weight cost) const {
    return static_cast<Weight>(scale * cost + Handles::constant(sum));
  }
};

struct GuardedModel {
  /// The variable that stands for an objective of several terms.
  static constexpr std::uint32_t kCost = 1;
  static constexpr std::uint32_t kFirstVariable = 2;

  GuardedModel() { stated.bounds.add_variable(0, 0); }

  /// Gives the cost variable the value that follows from the others.
  void derive_cost(Values& values) const;
  void erase(const std::vector<bool>& is_erased);

  solver::Model stated;
  std::vector<std::optional<api::Id>> ids;   // by constraint
  std::vector<bool> is_start{false, false};  // by variable: whether it is a task's start
  std::optional<Objective> objective;
};

using Assumptions = std::vector<api::Assumption>;
/// Says whether the constraints and assumptions of an id are in force.
using IdFilter = std::function<bool(api::Id)>;
/// For each id, a literal under which they are. It is kTrue, kFalse or a Boolean that it adds to the problem.
using Guards = std::function<solver::Literal(api::Id, solver::Problem&)>;

bool is_solution(const GuardedModel& model, const Assumptions& assumptions, const Values& values,
                 const IdFilter& is_in_force = {});
/// The same for what a search has found, so it throws std::logic_error.
void check_solution(const GuardedModel& model, const Assumptions& assumptions, const Values& values,
                    const IdFilter& is_in_force = {});

solver::Disposable<solver::Problem> encode(const GuardedModel& model, const Assumptions& assumptions,
                                           const solver::Parameters& parameters, const Guards& guards = {});
/// The values of the model's variables in a solution of the presolved problem.
Values decode(const GuardedModel& model, const solver::Problem& problem, const solver::Assignment& solution);

}  // namespace utvpi::detail::library
