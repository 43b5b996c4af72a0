// Probing on a part of a problem, to see what a value implies however the model states it.
#pragma once

#include <algorithm>
#include <functional>

#include "solver/cdcl/sandbox.hpp"

namespace utvpi::detail::solver {

class Prober : public Sandbox {
 public:
  /// Says whether to keep a clause, edge or constraint that has these nodes.
  using Filter = std::function<bool(std::span<const Node>)>;

  Prober(const Problem& whole, const Filter& keeps, const Parameters& parameters)
      : Sandbox(part_of(whole, keeps), parameters,
                kEventsPerNode * static_cast<std::int64_t>(whole.node_count())),
        consistent_(inference_.load()) {}

  /// If this is false, nothing else may be called.
  [[nodiscard]] bool consistent() const { return consistent_; }
  [[nodiscard]] std::int64_t work() const { return inference_.work() + work_; }

  using Sandbox::assume;
  void undo() {
    constexpr std::int64_t kPerEvent = 10;
    work_ += kPerEvent;
    inference_.backtrack(state().level() - 1, [&](const State::Event& /*event*/) { work_ += kPerEvent; });
  }

 private:
  static constexpr std::int64_t kEventsPerNode = 50;

  // Leaves out costly constraints, such as a lookup by two variables, which one value seldom fixes.
  static bool is_needless(const Constraint& constraint, const Problem& problem) {
    const std::optional<Function> function =
        constraint.cost() == Cost::Sweep ? constraint.function() : std::nullopt;
    return constraint.cost() == Cost::Quadratic || (function && !problem.fixed(function->operands[0].node) &&
                                                    !problem.fixed(function->operands[1].node));
  }

  static Problem part_of(const Problem& problem, const Filter& keeps) {
    Problem part;
    part.bounds = problem.bounds;
    for (const auto& domain : problem.domains) {
      interruption_point(1 + domain.second.literals.size());
      part.domains.insert(part.domains.end(), domain);
    }
    std::vector<Node> nodes;
    const auto is_kept = [&](const auto& items) {
      interruption_point(items.size());
      nodes.clear();
      for (const auto& item : items) nodes.push_back(item.node);
      return keeps(nodes);
    };
    std::ranges::copy_if(problem.clauses, std::back_inserter(part.clauses), is_kept);
    for (const Edge& edge : problem.edges) {
      interruption_point();
      if (keeps(std::array{edge.guard.node, edge.inequality.p, edge.inequality.q}))
        part.edges.push_back(edge);
    }
    for (const std::unique_ptr<Constraint>& each : problem.constraints) {
      if (!is_needless(*each, problem) && is_kept(each->uses())) part.constraints.push_back(each->copy());
    }
    return part;
  }

  bool consistent_;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::solver
