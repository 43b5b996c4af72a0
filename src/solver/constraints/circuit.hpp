// `circuit` and `subcircuit`, given that the successors all differ. A node that is its own successor is not
// visited. For the explanations, see Francis and Stuckey (2014).
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

/// The graph of possible successors. Nodes count from 0.
class Tour {
 public:
  struct Step {
    std::uint32_t other;  // its far end
    Literal taken;
  };

  explicit Tour(std::vector<Values> successors);

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(next.size()); }

  std::vector<Values> next;
  Literals visited;
  std::array<std::vector<std::vector<Step>>, 2> steps;  // out of each node, and into it
};

/// No path closes into a cycle while a node outside it must be visited.
class NoSubtours final : public Copyable<NoSubtours> {
 public:
  explicit NoSubtours(std::shared_ptr<const Tour> tour) : tour_(std::move(tour)) {}

  [[nodiscard]] const Tour& tour() const { return *tour_; }
  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] Cost cost() const override { return Cost::Sweep; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  bool follow(State& state, std::uint32_t first);

  std::shared_ptr<const Tour> tour_;
  std::vector<std::uint32_t> successor_;
  std::vector<std::uint32_t> path_of_;  // the first node of the path that it lies on
  std::vector<bool> entered_;
  std::vector<std::uint32_t> required_;
};

}  // namespace utvpi::detail::solver
