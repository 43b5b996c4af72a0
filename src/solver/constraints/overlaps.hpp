// Intervals that overlap in pairs share a point, so a clique of overlapping tasks must fit each resource.
// This needs no absolute times, only the literals "a ends before b starts", which the graph decides.
#pragma once

#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

/// What a task takes of a resource.
struct Requirement {
  Node demand = kZero;
  Literal present = kTrue;
  Literal lasts = kTrue;  // its duration is at least the one that `before` assumes
};

/// Redundant: other constraints must keep the tasks within the capacities. All durations are positive.
class Overlaps final : public Copyable<Overlaps> {
 public:
  static constexpr std::size_t kMostTasks = 64;

  struct Resource {
    Node capacity;
    std::vector<Requirement> requirements;  // by task
  };

  /// Where `before[a][b]` is false, b starts before a ends.
  Overlaps(std::vector<Literals> before, std::vector<Resource> resources)
      : before_(std::move(before)), resources_(std::move(resources)) {}

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] bool redundant() const override { return true; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

 private:
  using Set = std::uint64_t;

  /// The other tasks, relative to one task.
  struct Neighbours {
    Set start_sooner = 0;  // they start before this one ends
    Set end_later = 0;     // they end after this one starts
    Set unchecked = 0;     // their pair with this one awaits `check_pair`

    [[nodiscard]] Set overlapping() const { return start_sooner & end_later; }
    [[nodiscard]] Set half_overlapping() const { return start_sooner ^ end_later; }
  };

  /// A resource as it is now.
  struct Usage {
    Set users = 0;
    std::vector<Weight> demands;  // by task
  };

  void read(const State& state, std::uint32_t item);
  void note_affected(std::uint32_t item);
  void note_pairs_within(Set tasks);
  bool check_pair(State& state, std::uint32_t a, std::uint32_t b);
  Set find_clique(const Usage& usage, Set candidates, Weight room);
  void explain_clique(const State& state, std::size_t resource, Set clique, Literal conclusion);

  std::vector<Literals> before_;
  std::vector<Resource> resources_;
  std::vector<Neighbours> neighbours_;  // by task
  std::vector<Usage> usages_;           // by resource
  std::int64_t steps_left_ = 0;         // for `find_clique` on the current pair
  Literals because_;
};

}  // namespace utvpi::detail::solver
