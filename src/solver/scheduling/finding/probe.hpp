// Propagation on a part of a problem, to see what a value implies whichever way the model says it.
#pragma once

#include <functional>

#include "solver/core/inference.hpp"

namespace utvpi::detail::solver {

class Probe {
 public:
  /// Says whether to keep a clause, edge or constraint that has these nodes.
  using Filter = std::function<bool(std::span<const Node>)>;

  Probe(const Problem& problem, const Filter& keeps, const Thresholds& thresholds)
      : part_(part_of(problem, keeps)), inference_(part_, cautious(thresholds, problem)) {
    inference_.limits_root = true;
    consistent_ = inference_.load();
  }

  /// If it is not, nothing else may be called.
  [[nodiscard]] bool consistent() const { return consistent_; }
  [[nodiscard]] const State& state() const { return inference_.state; }
  [[nodiscard]] std::int64_t work() const { return inference_.work() + work_; }

  /// Adds a level, whether or not they can hold.
  bool assume(std::span<const Literal> literals) {
    inference_.open_level();
    return std::all_of(literals.begin(), literals.end(),
                       [&](Literal each) { return inference_.state.assume(each); }) &&
           inference_.propagate();
  }
  void undo() {
    constexpr std::int64_t kPerEvent = 10;
    work_ += kPerEvent;
    inference_.backtrack(state().level() - 1, [&](const State::Event& /*event*/) { work_ += kPerEvent; });
  }

 private:
  // Bounds can creep in the part where the whole would fail at once. That throws TrailOverflow.
  static Thresholds cautious(Thresholds thresholds, const Problem& problem) {
    constexpr std::int64_t kEventsPerNode = 50;
    thresholds.longest_trail = kEventsPerNode * static_cast<std::int64_t>(problem.node_count());
    thresholds.paths = {0, 0, 0};
    return thresholds;
  }

  // One value seldom fixes a function of two.
  static bool is_needless(const Constraint& constraint, const Problem& problem) {
    const std::optional<Function> function =
        constraint.cost() == Cost::Sweep ? constraint.function() : std::nullopt;
    return constraint.cost() == Cost::Quadratic || (function && !problem.fixed(function->operands[0].node) &&
                                                    !problem.fixed(function->operands[1].node));
  }

  static Problem part_of(const Problem& problem, const Filter& keeps) {
    Problem part;
    part.bounds = problem.bounds;
    part.domains = problem.domains;
    std::vector<Node> nodes;
    const auto is_kept = [&](const auto& items) {
      nodes.clear();
      for (const auto& item : items) nodes.push_back(item.node);
      return keeps(nodes);
    };
    std::copy_if(problem.clauses.begin(), problem.clauses.end(), std::back_inserter(part.clauses), is_kept);
    for (const Edge& edge : problem.edges) {
      if (keeps(std::array{edge.guard.node, edge.inequality.p, edge.inequality.q}))
        part.edges.push_back(edge);
    }
    for (const std::unique_ptr<Constraint>& each : problem.constraints) {
      if (!is_needless(*each, problem) && is_kept(each->uses())) part.constraints.push_back(each->copy());
    }
    return part;
  }

  Problem part_;
  Inference inference_;
  bool consistent_ = false;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::solver
