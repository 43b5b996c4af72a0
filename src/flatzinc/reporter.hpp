// All that fzn-utvpi prints, and the end of the process.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include "flatzinc/integer_limit.hpp"
#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

using Clock = std::chrono::steady_clock;
using NamedCounts = std::vector<std::pair<std::string, std::int64_t>>;

enum class Outcome : std::uint8_t {
  Exhausted,  // there is no other solution, or no better one
  Stopped,    // by a limit, or because enough solutions were found
};

/// Any thread may call it. `finish` and `fail` end the process without unwinding, because freeing a large
/// model takes long; so whatever is handed to it by reference only has to outlive those calls.
class Reporter {
 public:
  Reporter(const Options& options, Clock::time_point start);

  void set_model(const Model& model);
  /// Names the search in the statistics. The first call starts the clock of `solveTime`.
  void start_search(std::string_view name);
  /// Spares remembering every solution printed, where the search cannot find one twice.
  void expect_distinct_solutions();

  /// Ignores a solution that repeats an earlier one or does not improve on it. Returns whether to go on.
  /// `overtaken` counts worse solutions that were found before it and never reported.
  bool solution(Solution solution, std::int64_t overtaken = 0);
  /// No solution is better than `bound`, except perhaps the best one so far.
  void objective_bound(double bound);
  void statistic(std::string_view name, std::int64_t value);
  /// `source` appends statistics that change too often to be reported. It may be called from any thread.
  void add_statistics(std::function<void(NamedCounts&)> source);

  /// Prints each line of `text` as a `%` comment, if the run proves that there is no solution.
  void comment_if_unsatisfiable(std::string_view text);
  void warn(std::string_view message);
  /// With -v, prints `message` on standard error.
  void progress(std::string_view message);
  void show_counters();

  /// `flush` runs first in `interrupt`, to hand over a solution that is on its way.
  void before_interrupt(std::function<void()> flush);
  /// Ends the run from outside the search.
  [[noreturn]] void interrupt(std::string_view reason);
  [[noreturn]] void finish(Outcome outcome);
  /// Prints the best solution so far, then `message`, and exits with status 1.
  [[noreturn]] void fail(std::string_view message);

  /// The best objective so far, as `as_cost` gives it.
  [[nodiscard]] std::optional<double> best_cost();
  /// When the time limit ends, if there is one.
  [[nodiscard]] std::optional<Clock::time_point> deadline() const;

 private:
  void write(std::string_view text) const;
  void print_pending_solution();
  [[nodiscard]] LimitNote limit_note();
  [[nodiscard]] NamedCounts counters() const;
  [[nodiscard]] std::string format_objective(double cost) const;
  [[nodiscard]] std::string format_statistics() const;

  const Options& options_;
  const Clock::time_point start_;
  int output_;

  std::recursive_mutex mutex_;  // guards all below; an error may be reported while it is held
  const Model* model_ = nullptr;
  std::string search_ = "none";
  std::optional<Clock::time_point> search_start_;
  std::int64_t solutions_ = 0;
  std::optional<Solution> pending_;  // the best solution, until it is printed
  std::optional<double> best_cost_;
  std::optional<double> least_cost_;
  bool distinct_ = false;
  std::unordered_set<std::string> printed_;
  NamedCounts counters_;
  std::vector<std::function<void(NamedCounts&)>> sources_;
  std::function<void()> flush_;
  std::string unsatisfiable_comment_;
};

/// The most that this process has held, in bytes.
std::int64_t peak_memory();

/// Writes all of `text` to a file descriptor, or exits with a message and status 1.
void write_or_exit(int descriptor, std::string_view text);

}  // namespace utvpi::detail::flatzinc
