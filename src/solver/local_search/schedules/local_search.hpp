// A first schedule for an instance, and runs of the local searches that suit it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solver/local_search/schedules/improver.hpp"
#include "solver/local_search/schedules/shop.hpp"
#include "solver/support/allocator.hpp"

namespace utvpi::detail::solver {

class LocalSearch {
 public:
  /// Makes the first schedule. The instance must outlive it. If it `is_warm`, it will be given a good
  /// schedule.
  LocalSearch(const SchedulingInstance& instance, std::uint64_t seed, std::int64_t patience,
              bool is_warm = false);

  /// Goes on for about that much work, or until it has a schedule that costs no more than `floor`.
  void run(std::int64_t work, double floor);
  /// Takes the schedule of a solution, if that is better than its own.
  void adopt(const Assignment& values, double objective);
  /// The search could not complete the best schedule, so it is no measure for others.
  void disown_best();

  [[nodiscard]] const Schedule& best() const { return best_; }
  /// What found it.
  [[nodiscard]] std::string_view finder() const { return finder_; }
  [[nodiscard]] std::int64_t work() const { return work_; }
  [[nodiscard]] std::int64_t tabu_moves() const { return tabu_ == nullptr ? 0 : tabu_->moves; }
  [[nodiscard]] std::int64_t annealing_moves() const;

 private:
  void make_first_schedule();
  void add_improvers();
  void record_run();
  void begin_run();
  void note(const Schedule& schedule, std::string_view finder);

  const SchedulingInstance& instance_;
  std::optional<SchedulingInstance> mirror_;
  std::optional<Shop> shop_;
  RandomGenerator random_;
  bool is_warm_;
  std::vector<std::unique_ptr<Improver>> improvers_;
  Allocator allocator_;  // a budget for each
  const Improver* tabu_ = nullptr;
  Improver* running_ = nullptr;
  std::int64_t run_work_ = 0;
  std::int64_t run_left_ = 0;
  PenalisedCost before_run_;
  Schedule best_;
  std::string_view finder_;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::solver
