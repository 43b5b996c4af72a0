// The Listener of every search outside Gecode: a solution counts only once plain Gecode has accepted it.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "flatzinc/listener.hpp"
#include "flatzinc/reporter.hpp"

namespace utvpi::detail::flatzinc {

/// Unless every solution was asked for, a thread confirms the latest one from time to time, and those that
/// it overtook are dropped.
class ConfirmingListener final : public Listener {
 public:
  ConfirmingListener(const Model& model, const Options& options, Reporter& reporter);
  ~ConfirmingListener() override;

  bool solution(std::span<const int> values) override;
  void objective_bound(std::int64_t bound) override;
  void statistic(std::string_view name, std::int64_t value) override;

  /// Confirms the last solution and ends the process.
  [[noreturn]] void finish(Outcome outcome);

 private:
  bool confirm_and_report(Solution solution, std::int64_t overtaken);
  void confirm_in_background();
  /// Returns when no solution is waiting, or at `latest`.
  void flush(Clock::time_point latest);

  const Model& model_;
  Reporter& reporter_;
  const bool confirms_each_;

  std::mutex mutex_;  // guards all below
  std::condition_variable changed_;
  std::optional<double> best_cost_;
  std::optional<Solution> waiting_;
  std::optional<Solution>
      runner_up_;  // the last one dropped, to fall back on if Gecode rejects its successor
  std::int64_t overtaken_ = 0;
  bool confirming_ = false;
  bool hurry_ = false;
  bool closed_ = false;
  std::thread thread_;
};

}  // namespace utvpi::detail::flatzinc
