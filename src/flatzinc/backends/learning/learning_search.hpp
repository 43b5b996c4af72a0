// The back end that runs the learning search.
#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "flatzinc/backends/gecode/gecode_search.hpp"
#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/listener.hpp"
#include "flatzinc/options.hpp"
#include "solver/portfolio/search.hpp"

namespace utvpi::detail::flatzinc {

/// Passes on restarts, hints and neighbourhoods, for a presolved problem. A cutoff that does not grow is
/// doubled after each so many runs.
void follow_annotations(const Model& model, const Annotations& annotations, const Translation& translation,
                        std::int64_t runs_per_doubling, solver::SearchOptions& settings);

/// The listener reads statistics from it, so it must live until the run has ended.
class LearningSearch {
 public:
  LearningSearch(const Model& model, const Annotations& annotations, const Options& options,
                 Listener& listener);

  /// What the solver cannot take. If there is anything, it cannot run.
  [[nodiscard]] const std::optional<std::string>& obstacle() const { return translation_.obstacle; }
  [[nodiscard]] const Constraint* refused() const { return translation_.refused; }
  [[nodiscard]] std::int64_t work() const { return work_; }

  /// Unless `partner` is null, Gecode's search shares the work. Returns nothing if the solver gives up.
  std::optional<Outcome> run(GecodeSearch* partner, const Progress& resumed);

 private:
  class SharedCounts {
   public:
    void set(NamedCounts counts) {
      const std::lock_guard lock(mutex_);
      counts_ = std::move(counts);
    }
    void append_to(NamedCounts& counts) const {
      const std::lock_guard lock(mutex_);
      counts.insert(counts.end(), counts_.begin(), counts_.end());
    }

   private:
    mutable std::mutex mutex_;
    NamedCounts counts_;
  };

  [[nodiscard]] solver::SearchOptions settings() const;
  void resume(const Progress& resumed, solver::SearchOptions& settings) const;
  bool pass_on(const solver::Assignment& values, std::string_view finder) const;
  void report_progress(const solver::Statistics& statistics, std::optional<Weight> bound);

  const Model& model_;
  const Annotations& annotations_;
  const Options& options_;
  Listener& listener_;
  const bool enumerates_;
  solver::Peers* const peers_;  // null where it works alone
  Translation translation_;
  SharedCounts counts_;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::flatzinc
