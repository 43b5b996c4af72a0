// Gecode's search as one more subsolver of the portfolio.
#pragma once

#include "flatzinc/backends/gecode/gecode_search.hpp"
#include "flatzinc/backends/learning/translation.hpp"
#include "solver/portfolio/search.hpp"

namespace utvpi::detail::flatzinc {

class Partner final : public solver::ExternalSearch {
 public:
  Partner(GecodeSearch& gecode, const Translation& translation, const Model& model)
      : gecode_(gecode), translation_(translation), model_(model) {}

  [[nodiscard]] std::int64_t setup_work() const override { return gecode_.setup_work(); }
  void dismiss() { dismissed_ = true; }
  [[nodiscard]] bool ended_the_search() const { return ended_; }

  Turn run(std::int64_t work) override {
    Turn turn;
    std::optional<Outcome> outcome;
    const std::int64_t before = gecode_.work();
    if (!dismissed_ && work > 0) outcome = gecode_.run_for(work);
    ended_ = outcome.has_value();
    if (outcome)
      turn.outcome = outcome == Outcome::Exhausted ? solver::Outcome::Exhausted : solver::Outcome::Stopped;
    if (dismissed_ || gecode_.has_dropped_out()) turn.outcome = solver::Outcome::GaveUp;
    turn.work = gecode_.work() - before;
    std::tie(turn.nodes, turn.failures) = gecode_.nodes_and_failures();
    if (model_.goal == Goal::Satisfy) return turn;
    if (const std::optional<Solution> best = gecode_.take_best()) turn.solution = suggestion(*best);
    if (const std::optional<Integer> least = gecode_.least_cost())
      turn.bound = translation_.at_most(translation_.cost, *least - 1).value + 1;
    return turn;
  }

 private:
  [[nodiscard]] solver::Suggestion suggestion(const Solution& solution) const {
    const Integer cost = std::get<Integer>(cost_of(model_, solution));
    return {translation_.literals_of(model_, solution),
            translation_.at_most(translation_.cost, cost - 1).value};
  }

  GecodeSearch& gecode_;
  const Translation& translation_;
  const Model& model_;
  bool dismissed_ = false;
  bool ended_ = false;
};

}  // namespace utvpi::detail::flatzinc
