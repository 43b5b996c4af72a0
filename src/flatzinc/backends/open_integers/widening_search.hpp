// A `var int` has no bounds, but a search needs some. While the answer may depend on those, this widens them
// and searches again.
#pragma once

#include <list>
#include <optional>

#include "flatzinc/backends/choice.hpp"
#include "flatzinc/backends/open_integers/range_listener.hpp"
#include "flatzinc/backends/open_integers/truncated_variables.hpp"

namespace utvpi::detail::flatzinc {

/// The listener reads statistics from it, so it must live until the run has ended.
class WideningSearch {
 public:
  WideningSearch(Model& model, const Annotations& annotations, const Options& options, Listener& listener);

  /// The outcome is Exhausted only if that holds over all integers. Throws InputError.
  Result solve(const Progress& resumed);

  [[nodiscard]] std::int64_t work() const;
  [[nodiscard]] const Model* widened() const { return wider_.empty() ? nullptr : &wider_.back(); }

 private:
  [[nodiscard]] const Model& searched() const { return wider_.empty() ? model_ : wider_.back(); }
  Outcome search(Model& model, const Options& options, Listener& listener, Progress start);
  [[nodiscard]] TruncatedVariables find_truncated() const {
    return {model_, searched(), listener_.best_cost()};
  }
  /// Adds a model with the next wider ranges. Returns false if there are none, or if no search can take them.
  bool widen(const TruncatedVariables& truncated);
  [[nodiscard]] bool is_out_of_range(const Solution& solution) const;
  /// After a search has exhausted its ranges: the result, if it can be shown to hold over all integers.
  std::optional<Result> try_to_conclude(const TruncatedVariables& truncated);
  [[nodiscard]] Result inconclusive(const TruncatedVariables& truncated) const;

  Model& model_;
  const Annotations& annotations_;
  const Options& options_;
  Options single_process_options_;  // for the wider searches, which other processes do not join
  Listener& listener_;
  RangeListener range_listener_;
  std::size_t next_range_ = 0;
  std::list<Model> wider_;
  std::list<Model> unsearched_;  // too wide for any search, but one of `searches_` refers to it
  std::list<Backends> searches_;
};

}  // namespace utvpi::detail::flatzinc
