// A `var int` has no bounds, but a search needs some. While the answer may rest on those, this widens them
// and searches again.
#pragma once

#include <list>
#include <optional>

#include "flatzinc/backends/choice.hpp"
#include "flatzinc/backends/open_integers/cut_variables.hpp"
#include "flatzinc/backends/open_integers/range_watch.hpp"

namespace utvpi::detail::flatzinc {

/// The listener reads statistics from it, so it must live until the run has ended.
class WideningSearch {
 public:
  WideningSearch(Model& model, const Annotations& annotations, const Options& options, Listener& listener);

  /// It is exhausted only if that holds for all integers. Throws InputError.
  Result solve(const Progress& resumed);

  [[nodiscard]] std::int64_t work() const;
  [[nodiscard]] const Model* widened() const { return wider_.empty() ? nullptr : &wider_.back(); }

 private:
  [[nodiscard]] const Model& searched() const { return wider_.empty() ? model_ : wider_.back(); }
  Outcome search(Model& model, const Options& options, Listener& listener, Progress start);
  [[nodiscard]] CutVariables find_cut() const { return {model_, searched(), listener_.best_cost()}; }
  bool widen(const CutVariables& cut);
  [[nodiscard]] bool is_out_of_range(const Solution& solution) const;
  std::optional<Result> judge(const CutVariables& cut);
  [[nodiscard]] Result unsettled(const CutVariables& cut) const;

  Model& model_;
  const Annotations& annotations_;
  const Options& options_;
  Options alone_;  // other processes join one search only
  Listener& listener_;
  RangeWatch watch_;
  std::size_t next_range_ = 0;
  std::list<Model> wider_;
  std::list<Model> unsearched_;  // too wide for any search, but one of `searches_` refers to it
  std::list<Backends> searches_;
};

}  // namespace utvpi::detail::flatzinc
