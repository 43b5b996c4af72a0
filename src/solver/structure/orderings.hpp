// Ordering Booleans: finding those that a problem has, and adding them for pairs of tasks.
#pragma once

#include <unordered_map>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {

/// A Boolean b with b -> first + first_duration <= second, and not b -> second + second_duration <= first.
struct Ordering {
  Node first;
  Node second;
  Weight first_duration;
  Weight second_duration;
};
std::vector<Ordering> find_orderings(const Problem& problem);

/// Posts disjunctions between pairs of tasks, as clauses and edges.
class PairOrderer {
 public:
  explicit PairOrderer(Problem& problem) : problem_(problem) {}

  /// Reads the problem's own orderings, so that `separate` skips those pairs.
  void note_orderings();
  /// If both are present they do not overlap. Unless it is `strict`, one of duration 0 may lie anywhere.
  void separate(const Task& a, const Task& b, bool strict);
  /// Adds edge finding for tasks whose pairs have all been separated.
  void add_machine(const std::vector<Task>& tasks);

 private:
  void add_precedence(Literal guard, const Task& first, const Task& second);
  [[nodiscard]] bool already_before(const Task& first, const Task& second) const;

  Problem& problem_;
  std::unordered_map<std::uint64_t, Weight> ordered_;  // the gap that one order of a pair already keeps
  std::optional<TaskEnds> ends_;                       // made when a duration first varies
};

}  // namespace utvpi::detail::solver
