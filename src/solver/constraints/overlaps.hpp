// Tasks that overlap in pairs all run at one time, so together they must fit each resource. That needs only
// the literals "a ends before b starts", which the graph decides, and no absolute time.
#pragma once

#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

/// What a task takes of a resource.
struct Claim {
  Node demand = kZero;
  Literal present = kTrue;
  Literal lasts = kTrue;  // as long as its orders take it to
};

/// Other constraints must keep the tasks within the capacities. Each task lasts for some time.
class Overlaps final : public Copyable<Overlaps> {
 public:
  static constexpr std::size_t kMostTasks = 64;

  struct Resource {
    Node capacity;
    std::vector<Claim> claims;  // by task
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

  /// The other tasks, as one sees them.
  struct Neighbours {
    Set start_sooner = 0;  // than it ends
    Set end_later = 0;     // than it starts
    Set unchecked = 0;

    [[nodiscard]] Set overlapping() const { return start_sooner & end_later; }
    [[nodiscard]] Set one_step_away() const { return start_sooner ^ end_later; }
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
  Set find_crowd(const Usage& usage, Set candidates, Weight room);
  void explain_crowd(const State& state, std::size_t resource, Set crowd, Literal conclusion);

  std::vector<Literals> before_;
  std::vector<Resource> resources_;
  std::vector<Neighbours> neighbours_;  // by task
  std::vector<Usage> usages_;           // by resource
  std::int64_t steps_left_ = 0;         // of the search for one pair's crowd
  Literals because_;
};

}  // namespace utvpi::detail::solver
