// An objective such as a common gap or a cycle time sits in many precedences, which are edges once it is
// fixed. If a worse value never makes a constraint harder, the search can bisect on it.
#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/sum.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/scheduling/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

class ParameterFinder {
 public:
  ParameterFinder(const Problem& problem, Node objective)
      : problem_(problem), copies_(problem), objective_(copies_.original(objective).node) {}

  /// How many precedences and durations it is in, or 0 if a worse value can break a constraint.
  std::size_t count() {
    for (const std::unique_ptr<Constraint>& constraint : problem_.constraints) read(*constraint);
    if (uses_ == 0) return 0;
    for (const Literals& clause : problem_.clauses) {
      for (const Literal literal : clause) bounded_above(literal.node);
    }
    for (const auto& [guard, edge] : problem_.edges) {
      // Among its copies, an edge that always holds is true or false whatever the value.
      if (guard == kTrue && copies_.original(edge.p).node == opposite(copies_.original(edge.q).node))
        continue;
      for (const Node node : {opposite(guard.node), edge.p, edge.q}) bounded_above(node);
    }
    for (const auto& [variable, domain] : problem_.domains) read_both_ways(plus(variable));
    return monotone_ ? uses_ : 0;
  }

 private:
  [[nodiscard]] bool falls(Node node) const { return copies_.original(node).node == opposite(objective_); }
  void bounded_above(Node node) { monotone_ = monotone_ && !falls(opposite(node)); }
  void read_both_ways(Node node) {
    bounded_above(node);
    bounded_above(opposite(node));
  }

  void read(const Constraint& constraint) {
    if (const auto* resource = dynamic_cast<const Cumulative*>(&constraint)) {
      for (const Task& task : resource->tasks) {
        for (const Node node : {task.start, task.demand, task.present.node}) read_both_ways(node);
        bounded_above(task.duration);
        uses_ += falls(task.duration) ? 1 : 0;
      }
      read_both_ways(resource->capacity);
    } else if (std::optional<LinearRow> row = row_of_sum(constraint, 3)) {
      read_both_ways(row->guard.node);
      for (const Summand& each : row->sum) bounded_above(each.node);
      if (std::erase_if(row->sum, [&](Summand each) { return falls(each.node); }) == 0) return;
      const bool is_precedence = row->sum.size() == 2 && row->sum[0].coefficient == row->sum[1].coefficient &&
                                 is_minus(row->sum[0].node) != is_minus(row->sum[1].node);
      uses_ += is_precedence ? 1 : 0;
    } else if (!constraint.redundant()) {
      for (const Use use : constraint.uses()) read_both_ways(use.node);
    }
  }

  const Problem& problem_;
  Copies copies_;
  Node objective_;
  std::size_t uses_ = 0;
  bool monotone_ = true;
};

}  // namespace

void find_parameter(Problem& problem, const Thresholds& thresholds) {
  if (problem.objective && !problem.constraints.empty() &&
      ParameterFinder(problem, *problem.objective).count() >= thresholds.parameter_uses)
    problem.parametric = std::make_unique<Problem>(problem.constraints_only());
}

}  // namespace utvpi::detail::solver
