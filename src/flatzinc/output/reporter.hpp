// Prints solutions, the final status, statistics and diagnostics.
#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <unordered_set>

#include "flatzinc/listener.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/output/checker.hpp"
#include "flatzinc/output/sink.hpp"

namespace utvpi::detail::flatzinc {

/// The first call of `finish`, `interrupt` or `fail`, from any thread, ends the run: it prints the best
/// solution, and nothing is printed after it. Each returns the run's exit status. The model must live until
/// then.
class Reporter final : public Listener {
 public:
  Reporter(const Options& options, Clock::time_point start, Sink& output, Sink& diagnostics);

  /// Sets aside room for printing the best solution after memory has run out.
  void reserve_memory();
  void set_model(const Model& model);

  void start_search(std::string_view name) override;
  void expect_distinct_solutions() override;
  bool solution(Solution solution) override;
  void objective_bound(Number bound) override;
  void statistic(std::string_view name, std::int64_t value) override;
  void add_statistics(std::function<void(NamedCounts&)> source) override;
  void warn(std::string_view message) override;
  void progress(std::string_view message) override;
  [[nodiscard]] bool has_solution() const override;
  [[nodiscard]] std::optional<Number> best_cost() const override;

  /// With -v, says how far the search has come.
  void show_counters();

  /// The bound and the checked incumbent. The incumbent is included only with --explain-objective or
  /// --checkpoint.
  Progress progress_so_far();
  /// The text of the incumbent, if it has not been printed yet.
  std::string unprinted_best();
  /// The run's first error, or the empty string.
  [[nodiscard]] std::string error() const;
  /// For the time in which the answer is known and is being explained. If a limit then ends the run,
  /// `interrupt` prints what `result` returns.
  void set_provisional_result(std::function<Result()> result);
  [[nodiscard]] Result provisional_result() const;

  int finish(const Result& result);
  /// `finish`, from outside the search.
  int interrupt(std::string_view reason);
  int fail(std::string_view message);

  /// The exit status, once only diagnostics are left to write. This never waits.
  [[nodiscard]] std::optional<int> status() const {
    const int status = status_;
    return status == kRunning ? std::nullopt : std::optional(status);
  }

 private:
  static constexpr int kRunning = -1;

  // These need the lock.
  bool accept(Solution solution, bool checked);
  void print(std::string_view text);
  void note_checked(Solution solution);
  void check_incumbent();
  void print_incumbent(std::string_view statistics = {});
  void print_ending(const Result& result);
  [[nodiscard]] NamedCounts counters() const;
  [[nodiscard]] std::string format_cost(Number cost) const;
  [[nodiscard]] std::string format_gap() const;
  [[nodiscard]] std::string format_objective() const;
  [[nodiscard]] std::string format_statistics() const;

  /// `final_message` goes to the diagnostics.
  int end(const Result& result, std::string final_message);
  [[nodiscard]] std::string progress_line(std::string_view message) const;
  void write_diagnostic(std::string_view text);

  const Options& options_;
  const Clock::time_point start_;
  Sink& output_;
  Sink& diagnostics_;  // never written under the lock, or a stalled reader of it would block solutions
  Checker checker_;
  std::atomic<bool> ending_ = false;
  std::atomic<int> status_ = kRunning;
  std::timed_mutex arrival_;  // held while a solution is checked
  std::once_flag final_message_written_;

  mutable std::recursive_mutex mutex_;  // guards all below; an uncaught error is reported while it is held
  std::unique_ptr<void, void (*)(void*)> reserve_{nullptr, std::free};
  const Model* model_ = nullptr;
  std::string search_ = "none";
  std::optional<Clock::time_point> search_start_;
  std::int64_t solutions_ = 0;
  std::optional<Solution> checked_incumbent_;    // the best that has been checked, until it is printed
  std::optional<Solution> unchecked_incumbent_;  // a better one, whose check is put off
  std::optional<Solution> saved_incumbent_;      // the best checked one, for checkpoints and explanations
  std::function<Result()> provisional_result_;
  std::optional<Number> best_cost_;
  std::optional<Number> least_cost_;
  bool distinct_ = false;
  std::unordered_set<std::string> printed_;
  NamedCounts counters_{{"nodes", 0}, {"failures", 0}};
  std::vector<std::function<void(NamedCounts&)>> sources_;
  std::optional<std::string> error_;  // the first
  bool has_wrong_solution_ = false;
  bool output_failed_ = false;
  std::string final_message_;
};

}  // namespace utvpi::detail::flatzinc
