// What the back ends report to the output: solutions, bounds and statistics while they run, and a result at
// the end.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "flatzinc/explanation.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

enum class Outcome : std::uint8_t {
  Exhausted,  // there is no other solution, or no better one
  Stopped,    // by a limit, or because enough solutions were found
};

struct Result {
  Outcome outcome = Outcome::Stopped;
  std::optional<Explanation> explanation = {};
  std::optional<std::vector<std::string>> core = {};  // the names of the assumptions to blame
  std::string caveat = {};                            // why a search that ran to its end has proved nothing
  bool unbounded = false;                             // the objective can improve without end
};

using NamedCounts = std::vector<std::pair<std::string, std::int64_t>>;

/// Any thread may call it. If a limit or a signal ends the run, the incumbent and the bound that it last
/// heard of are printed.
class Listener {
 public:
  virtual ~Listener() = default;

  /// Names the search in the statistics. The first call starts the clock of `solveTime`.
  virtual void start_search(std::string_view name) = 0;
  /// Promises that no later solution will be found twice, so the listener need not store them to filter
  /// duplicates.
  virtual void expect_distinct_solutions() = 0;

  /// Ignores a solution that repeats an earlier one or does not improve on it. Returns whether to go on.
  virtual bool solution(Solution solution) = 0;
  /// A dual bound: no solution is better than `bound`, except perhaps the incumbent.
  virtual void objective_bound(Number bound) = 0;

  virtual void statistic(std::string_view name, std::int64_t value) = 0;
  /// `source` appends statistics that change too often to be reported; those of one name add up. Any thread
  /// may call it, until the run has ended.
  virtual void add_statistics(std::function<void(NamedCounts&)> source) = 0;

  virtual void warn(std::string_view message) = 0;
  /// For -v.
  virtual void progress(std::string_view message) = 0;

  [[nodiscard]] virtual bool has_solution() const = 0;
  /// The cost of the incumbent, as `as_cost` gives it.
  [[nodiscard]] virtual std::optional<Number> best_cost() const = 0;
};

}  // namespace utvpi::detail::flatzinc
