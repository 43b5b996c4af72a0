// Time-table edge finding: no stretch of time holds more work than the resource can do in it.
#pragma once

#include <array>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/constraints/rest.hpp"

namespace utvpi::detail::solver {

/// A task that is sure to run, for at least that long and with at least that demand. Both are positive.
struct Block {
  Node start;
  Weight duration;
  Weight demand;
};

/// Other constraints must keep the blocks within the capacity. A run takes quadratic time.
class Energy final : public Copyable<Energy> {
 public:
  /// Whether all sums of energy fit 64 bits.
  static bool can_count(const Box& root, const std::vector<Block>& blocks, Weight capacity);

  Energy(std::vector<Block> blocks, Weight capacity) : blocks_(std::move(blocks)), capacity_(capacity) {}

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] bool redundant() const override { return true; }
  [[nodiscard]] Cost cost() const override { return Cost::Quadratic; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

 private:
  /// A block that starts at node + shift. The second side sees time reversed.
  struct Job {
    Node node;
    Weight shift;
    Weight duration;
    Weight demand;
    Weight earliest = 0;
    Weight latest = 0;
    Weight sure_before = 0;  // the energy that the profile has before `earliest`

    /// How long it runs in [open, close), wherever it starts.
    [[nodiscard]] Weight overlap(Weight open, Weight close) const;
  };
  using Jobs = std::vector<Job>;

  static Weight sure_energy_before(const Jobs& jobs, Weight time);
  bool sweep(State& state, Jobs& jobs);
  bool check_windows(State& state, const Jobs& jobs, Weight close);
  bool delay(State& state, const Jobs& jobs, const Job& job, Weight open, Weight close);
  void explain_work(const State& state, const Jobs& jobs, const Job* except, Weight open, Weight close,
                    Weight surplus);

  std::vector<Block> blocks_;
  Weight capacity_;
  std::array<Jobs, 2> sides_;  // each sorted by earliest start
  Literals because_;
  Rest rest_;
};

}  // namespace utvpi::detail::solver
