// Time-tabling for a cumulative resource, explained as in Schutt, Feydy, Stuckey and Wallace (2011). A run
// is incremental, and its cost does not depend on the horizon.
#pragma once

#include <limits>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/profile.hpp"

namespace utvpi::detail::solver {

/// Durations and demands are never negative.
struct Task {
  Node start;
  Node duration;
  Node demand;
  Literal present;
};

/// A demand of 0 or 1 is how many models say that a task is optional.
inline Literal presence_of(const Problem& problem, const Task& task) {
  const bool by_demand =
      problem.holds(task.present) && problem.lower(task.demand) == 0 && problem.is_boolean(task.demand);
  return by_demand ? at_least(task.demand, 1) : task.present;
}

/// At no time do the present tasks need more than the capacity. All demands together are within kValueLimit.
class Cumulative final : public Copyable<Cumulative> {
 public:
  Cumulative(std::vector<Task> tasks, Node capacity) : tasks(std::move(tasks)), capacity(capacity) {}

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] Cost cost() const override { return Cost::Sweep; }
  [[nodiscard]] bool explains_briefly() const override { return true; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

  std::vector<Task> tasks;
  Node capacity;

 private:
  static constexpr Weight kLatest = std::numeric_limits<Weight>::max();
  static constexpr Weight kEarliest = -kLatest;

  /// A task's bounds as the profile last saw them. Its compulsory part is [lst, ect), which may be empty.
  struct Part {
    Weight est = 0;
    Weight lst = 0;
    Weight ect = 0;  // equals lst if the task is not sure to use the resource
    Weight duration = 0;
    Weight demand = 0;
    bool pending = false;
  };

  void read_part(const State& state, std::uint32_t task, bool in_profile);
  void rebuild_profile(State& state);
  void mark_pending(std::uint32_t task);
  bool check_growth(State& state);
  bool check_energy(State& state);
  bool filter(State& state, std::uint32_t index);
  bool filter_presence(State& state, std::uint32_t index);
  bool raise_est(State& state, std::uint32_t index);
  bool lower_lst(State& state, std::uint32_t index);
  [[nodiscard]] bool blocks(const State& state, const Profile::Segment& segment, std::uint32_t task) const;
  void explain_height(const State::Past& past, Weight begin, Weight end, Weight height, std::size_t except,
                      Literals& because);
  void explain_no_room(const State::Past& past, std::uint32_t task, Weight begin, Weight end,
                       Literals& because);

  std::vector<Part> parts_;
  std::vector<std::uint32_t> pending_;  // tasks whose bounds must be checked against the profile
  std::pair<Weight, Weight> grown_{kLatest, kEarliest};  // where the profile has risen since the last check
  Weight greatest_demand_ = 0;
  Profile profile_;
  std::vector<std::pair<Weight, std::uint32_t>> covering_;  // demands and their tasks
  Literals because_;
};

}  // namespace utvpi::detail::solver
