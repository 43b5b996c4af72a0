// Searches a model with floats as one of integers, so that the learning search and local search can run.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "flatzinc/backends/floats/scaling.hpp"
#include "flatzinc/listener.hpp"
#include "flatzinc/options.hpp"

namespace utvpi::detail::flatzinc {

/// The listener reads statistics from it, so it must live until the run has ended.
class ScaledSearch {
 public:
  static bool applies(const Model& model, const Options& options);

  ScaledSearch(const Model& model, const Annotations& annotations, const Options& options,
               Listener& listener);
  ~ScaledSearch();

  /// Nothing if Gecode must search the floats themselves. It may have reported solutions by then.
  std::optional<Result> solve(const Progress& resumed);
  [[nodiscard]] std::optional<Solution> best_solution() const;
  /// The last model searched, if the floats constrain nothing and so take no part in any conflict.
  [[nodiscard]] const Model* without_floats() const;

 private:
  class Attempt;

  [[nodiscard]] std::optional<ScaledModel> scale_finely() const;
  [[nodiscard]] long double objective_error(const ScaledModel& scaled) const;
  std::optional<Result> run(ScaledModel scaled, const Progress& resumed, bool is_last);
  [[nodiscard]] bool is_proof(const Result& result) const;
  [[nodiscard]] bool may_prove(const ScaledModel& scaled) const;
  /// Of the objective's innermost variable.
  [[nodiscard]] std::optional<double> best_value() const;
  [[nodiscard]] double size_of_objective(double value) const;
  void narrow_objective();
  std::nullopt_t give_up(std::string_view cause);

  const Model& model_;
  const Annotations& annotations_;
  Options options_;
  Listener& listener_;
  Bounds bounds_;
  FloatGraph graph_;
  FloatObjective objective_{};
  double objective_size_ = 0;  // the most that its variable can be
  std::vector<const Constraint*> float_constraints_;
  std::vector<std::unique_ptr<Attempt>> attempts_;

  mutable std::mutex mutex_;  // guards the best solution
  std::optional<Solution> best_;
};

}  // namespace utvpi::detail::flatzinc
