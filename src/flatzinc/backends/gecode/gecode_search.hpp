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

  /// Searches to the end, going on from any earlier turns. Throws InputError.
  Outcome run();

  // Runs one turn of about `work` units, under the listener's incumbent. Returns nothing if the search is not
  // over, or if Gecode refuses the model: see `has_dropped_out`.
  std::optional<Outcome> run_for(std::int64_t work);
  /// The same, for the turn before the learning search starts.
  std::optional<Outcome> run_first(std::int64_t work);
  /// The other search will print all that is left of an enumeration.
  void mute();
  [[nodiscard]] bool has_dropped_out() const { return dropped_out_; }
  /// The estimated work of building the space, or 0 once that has begun.
  [[nodiscard]] std::int64_t setup_work() const;
  [[nodiscard]] std::int64_t work() const;
  [[nodiscard]] std::pair<std::int64_t, std::int64_t> nodes_and_failures() const;
  [[nodiscard]] int threads() const { return options_.threads; }
  /// Its incumbent, if that has changed since the last call.
  std::optional<Solution> take_best();
  /// A lower bound on the cost of any solution better than the incumbent.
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
