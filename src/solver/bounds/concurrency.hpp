// Which sets of tasks can run at the same time, given the resources, the disjunctions and the time lags.
#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/timetable_edge_finding.hpp"

namespace utvpi::detail::solver {

class Concurrency {
 public:
  static constexpr std::size_t kMostTasks = 256;
  using Set = std::bitset<kMostTasks>;

  struct Heaviest {
    Weight weight = 0;
    Set members;
  };

  /// Takes the kMostTasks longest of the cumulative resources' mandatory tasks.
  Concurrency(const Problem& problem, const Box& root);

  /// The `demand` of each is unused.
  [[nodiscard]] const std::vector<MandatoryTask>& tasks() const { return tasks_; }
  /// The greatest energy / capacity of any one resource, over these tasks.
  [[nodiscard]] double longest_load() const;

  /// The set of greatest weight that can run at once, plus any tasks of weight 0 that fit beside it. Returns
  /// nothing if `work` passes `most_work` first.
  std::optional<Heaviest> heaviest(const std::vector<Weight>& weights);

  std::int64_t work = 0;
  std::int64_t most_work = 0;

 private:
  void find_compatible(const Problem& problem, const Box& root);
  void take(std::size_t task, Weight sign);
  [[nodiscard]] bool fits(std::size_t task) const;
  void extend(const std::vector<Weight>& weights, std::size_t first, const Heaviest& chosen);

  std::vector<MandatoryTask> tasks_;
  std::vector<Set> compatible_;                                       // by task, those that it may overlap
  std::vector<std::vector<std::pair<std::size_t, Weight>>> demands_;  // by task, with their resources
  std::vector<Weight> room_;                                          // by resource
  std::vector<std::size_t> candidates_;                               // a list for each depth of the search
  Heaviest best_;
};

}  // namespace utvpi::detail::solver
