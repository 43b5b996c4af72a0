// Which tasks can run at one time, as far as the resources, the orderings and the graph say.
#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/energy.hpp"

namespace utvpi::detail::solver {

class Concurrency {
 public:
  static constexpr std::size_t kMostTasks = 256;
  using Set = std::bitset<kMostTasks>;

  struct Heaviest {
    Weight weight = 0;
    Set members;
  };

  /// Of the tasks that cumulatives are sure to have, it takes the longest.
  Concurrency(const Problem& problem, const Box& root);

  /// Their demands mean nothing.
  [[nodiscard]] const std::vector<Block>& tasks() const { return tasks_; }
  /// The longest that any one resource takes over them.
  [[nodiscard]] double longest_load() const;

  /// The heaviest set that can run at once, with any weightless tasks that fit beside it. Nothing if `work`
  /// passes `most_work` first.
  std::optional<Heaviest> heaviest(const std::vector<Weight>& weights);

  std::int64_t work = 0;
  std::int64_t most_work = 0;

 private:
  void find_partners(const Problem& problem, const Box& root);
  void take(std::size_t task, Weight sign);
  [[nodiscard]] bool fits(std::size_t task) const;
  void extend(const std::vector<Weight>& weights, std::size_t first, const Heaviest& chosen);

  std::vector<Block> tasks_;
  std::vector<Set> partners_;                                         // by task, those that it may overlap
  std::vector<std::vector<std::pair<std::size_t, Weight>>> demands_;  // by task, with their resources
  std::vector<Weight> room_;                                          // by resource
  std::vector<std::size_t> candidates_;                               // a list for each depth of the search
  Heaviest best_;
};

}  // namespace utvpi::detail::solver
