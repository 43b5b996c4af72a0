// The back end that runs any model: Gecode's search, with the UTVPI propagator.
#pragma once

#include <memory>

#include "flatzinc/listener.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

/// The listener reads statistics from it, so it must live until the run has ended.
class GecodeSearch {
 public:
  GecodeSearch(const Model& model, const Annotations& annotations, const Options& options,
               Listener& listener);
  ~GecodeSearch();

  /// To the end, also after turns. Throws InputError.
  Outcome run();

  // For taking turns with another search, whose best solution it hears of through the listener.
  /// Goes on for about that much work, or drops out if Gecode refuses the model.
  std::optional<Outcome> run_for(std::int64_t work);
  /// The same, before the other has begun.
  std::optional<Outcome> run_first(std::int64_t work);
  /// The other search will print all that is left of an enumeration.
  void mute();
  [[nodiscard]] bool has_dropped_out() const { return dropped_out_; }
  /// What its next turn will cost before it searches at all.
  [[nodiscard]] std::int64_t setup_work() const;
  [[nodiscard]] std::int64_t work() const;
  [[nodiscard]] std::pair<std::int64_t, std::int64_t> nodes_and_failures() const;
  [[nodiscard]] int threads() const { return options_.threads; }
  /// Its best solution, if that is new.
  std::optional<Solution> take_best();
  /// A bound on the cost of a better solution.
  [[nodiscard]] std::optional<Integer> least_cost() const;

 private:
  struct State;

  void build();
  Outcome search();
  std::optional<Outcome> give_turn(std::int64_t work);

  const Model& model_;
  const Annotations& annotations_;
  const Options options_;
  Listener& listener_;
  std::unique_ptr<State> state_;
  bool dropped_out_ = false;
};

}  // namespace utvpi::detail::flatzinc
