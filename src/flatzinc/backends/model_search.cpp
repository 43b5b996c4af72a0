#include "flatzinc/backends/model_search.hpp"

#include "flatzinc/backends/graph/diagnosis_text.hpp"
#include "flatzinc/backends/graph/direct.hpp"
#include "flatzinc/backends/width.hpp"

namespace utvpi::detail::flatzinc {

ModelSearch::ModelSearch(Model& model, const Options& options, Listener& listener, const Progress& resumed)
    : model_(model),
      options_(options),
      listener_(listener),
      resumed_(resumed),
      annotations_(read_annotations(model)) {
  for (const std::string& warning : annotations_.warnings) listener.warn(warning);
}

Result ModelSearch::solve() {
  if (std::optional<Explanation> explanation = explain_without_search()) {
    listener_.start_search(graph_only::kSearchName);
    return {Outcome::Exhausted, std::move(explanation)};
  }
  if (model_.has_wide_numbers && !presolve_wide_variables(model_)) {
    listener_.progress("the bounds leave no solution");
    return {Outcome::Exhausted};
  }
  if (ScaledSearch::applies(model_, options_)) {
    if (std::optional<Result> result =
            scaled_.emplace(model_, annotations_, options_, listener_).solve(resumed_))
      return std::move(*result);
    resumed_.solution = scaled_->best_solution();
  }
  return plain_.emplace(model_, annotations_, options_, listener_).solve(resumed_);
}

std::optional<Explanation> ModelSearch::explain_without_search() const {
  if (!options_.explain) return std::nullopt;
  if (model_.empty_domain) {
    return Explanation{
        .kind = Explanation::Kind::Conflict,
        .summary = "No solution: the declaration of " + *model_.empty_domain + " leaves it no value.",
        .minimal = true};
  }
  const auto diagnosis = graph_only::diagnose(model_);
  return diagnosis ? std::optional(describe(model_, *diagnosis)) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
