// Searches a model with floats as one of integers, so that the learning search and local search can run.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "flatzinc/backends/floats/search_limits.hpp"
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

  // Integers and free floats that have no bounds. See search_limits.hpp.
  std::optional<Result> search_open();
  std::optional<Result> search_within(const SearchLimits& limits, bool may_assume);
  std::optional<Result> search_without_objective();
  [[nodiscard]] std::optional<Result> leave_unproved() const;
  bool build_graph(const Bounds& limits);
  bool confine(SearchLimits limits, std::optional<Integer> radius);
  [[nodiscard]] bool has_narrower_limits() const;
  [[nodiscard]] bool is_final(const std::optional<Result>& result) const;

  // The scalings of one graph.
  std::optional<Result> search_scalings();
  [[nodiscard]] std::optional<ScaledModel> scale(Precision precision) const;
  [[nodiscard]] std::optional<ScaledModel> scale_finely() const;
  [[nodiscard]] long double objective_error(const ScaledModel& scaled) const;
  std::optional<Result> run(ScaledModel scaled, bool is_last);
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
  const OpenInputs open_inputs_;
  std::optional<Integer> least_cost_;  // of the run that this one resumes
  Bounds bounds_;
  Bounds limits_;               // within those; the graph is for these
  bool is_confined_ = false;    // the limits or the graph's ranges may leave out solutions
  bool is_assumed_ = false;     // even the best ones, so a search proves nothing
  bool has_exhausted_ = false;  // a search of the graph has run to its end
  FloatGraph graph_;
  FloatObjective objective_{};
  double objective_size_ = 0;  // the most that its variable can be
  std::vector<const Constraint*> float_constraints_;
  std::vector<std::unique_ptr<Attempt>> attempts_;

  mutable std::mutex mutex_;  // guards the best solution
  std::optional<Solution> best_;
};

}  // namespace utvpi::detail::flatzinc
