// The solution that the local search works on. Some of its items may be missing, and soft constraints broken.
#pragma once

#include "solver/local_search/search/items.hpp"
#include "solver/local_search/search/tour.hpp"

namespace utvpi::detail::solver::local {

/// Fewer missing items come before any cost.
struct Score {
  Weight missing = 0;  // by their weights
  double cost = 0;

  auto operator<=>(const Score& other) const {
    return std::pair(missing, cost) <=> std::pair(other.missing, other.cost);
  }
};

inline constexpr double kNoLimit = std::numeric_limits<double>::infinity();

class Plan {
 public:
  /// All items are missing at first.
  Plan(const Layout& layout, std::uint64_t seed);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan() = default;

  [[nodiscard]] Score score() const { return {missing_weight_, network.cost()}; }
  [[nodiscard]] bool is_solution() const { return missing_weight_ == 0 && network.violations() == 0; }
  [[nodiscard]] bool has(ItemId item) const { return is_missing_[item] == 0; }
  /// As of the last commit.
  [[nodiscard]] const std::vector<ItemId>& missing() const { return missing_; }
  [[nodiscard]] ItemId item_of(TimeId time) const { return items.of_cell[timing[time].cell]; }
  [[nodiscard]] bool is_anchored(ItemId item) const {
    return items[item].circuit && tours[*items[item].circuit].is_anchored(items[item].node);
  }
  [[nodiscard]] bool are_in_one_tour(std::span<const ItemId> job) const {
    return job.size() > 1 &&
           std::ranges::all_of(job, [&](ItemId each) { return items[each].circuit && !is_anchored(each); });
  }
  /// Where an amount starts.
  [[nodiscard]] Weight first_value(Cell amount) const {
    return layout.prefers_high[amount] ? layout.graph.domain(amount).max()
                                       : layout.graph.domain(amount).min();
  }

  /// Makes its decisions absent. An anchor keeps its links. A settling must follow.
  void remove(ItemId item);
  /// Once it has all its decisions again.
  void count_in(ItemId item);
  /// While it lives, the times of the items give way to all others.
  class Yielding {
   public:
    Yielding(Plan& plan, std::span<const ItemId> items) : plan_(plan), items_(items) { add(1); }
    Yielding(const Yielding&) = delete;
    Yielding& operator=(const Yielding&) = delete;
    ~Yielding() { add(-1); }

   private:
    void add(int step) {
      for (const ItemId item : items_) {
        for (const TimeId time : plan_.items[item].times) plan_.timing.yields[time] += step;
      }
    }

    Plan& plan_;
    std::span<const ItemId> items_;
  };
  /// Makes the missing items weigh more, so that others give way to them. It follows a commit.
  void weigh_missing();

  [[nodiscard]] Network::Mark mark() const { return network.mark(); }
  void undo(const Network::Mark& mark) { timing.undo(mark); }
  void commit();

  /// The values of the layout's decisions.
  using Snapshot = std::vector<Weight>;
  [[nodiscard]] Snapshot snapshot() const;
  /// Makes a snapshot of the committed plan. If it is the one of the last call, only what has changed is
  /// copied.
  void update_tracked(Snapshot& tracked);
  void stop_tracking() { is_tracking_ = false; }
  [[nodiscard]] Snapshot snapshot_of(const Assignment& solution) const;
  /// Returns false, and changes nothing, if its times cannot be settled.
  bool load(const Snapshot& snapshot);
  /// The values of the model's variables, if they pass the model's own check.
  [[nodiscard]] std::optional<Assignment> solution_of(const Snapshot& snapshot) const;

  const Layout& layout;
  RandomGenerator random;
  Network network;
  Inverter inverter;
  Timing timing;
  const Items items;
  std::vector<Tour> tours;
  /// Only the model's check tells a solution: tasks clash that are in every plan, or definitions can go round
  /// a cycle, which leaves them absent.
  bool needs_check = false;
  std::vector<double> job_ranks =
      std::vector<double>(items.jobs.size());  // from 0 to 1, in a good order of insertion

 private:
  void set_missing(ItemId item, bool is_missing);

  std::vector<Weight> is_missing_;
  std::vector<Weight> weights_;
  Weight missing_weight_;
  std::vector<ItemId> missing_;
  std::vector<ItemId> removed_;  // since the last commit, even if that was undone
  std::vector<bool> is_listed_;  // in either

  bool is_tracking_ = false;
  std::vector<Cell> untracked_;        // the decisions that have changed since the tracked snapshot
  std::vector<std::uint32_t> places_;  // by cell, in a snapshot
};

}  // namespace utvpi::detail::solver::local
