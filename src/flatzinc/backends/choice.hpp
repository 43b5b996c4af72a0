// The one place that chooses among the back ends.
#pragma once

#include <memory>
#include <optional>

#include "flatzinc/listener.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

class GecodeSearch;
class LearningSearch;

/// It keeps the searches, so that the result need not wait for them to be freed.
class Backends {
 public:
  /// Both throw InputError. A model with wide numbers is narrowed in place.
  Backends(Model& model, const Options& options, Listener& listener, const Progress& resumed);
  Result solve();
  /// What the learning search has spent.
  [[nodiscard]] std::int64_t work() const;
  ~Backends();

 private:
  // Each gives nothing if it is not the one to run, or if it gives up.
  std::optional<Outcome> try_explanation(std::optional<Explanation>& explanation);
  std::optional<Outcome> try_bounds();
  std::optional<Outcome> try_resumed();
  std::optional<Outcome> try_as_helper();
  std::optional<Outcome> try_graph();
  std::optional<Outcome> try_gecode_first();
  std::optional<Outcome> try_learning();
  Outcome run_gecode();

  Model& model_;
  const Options& options_;
  Listener& listener_;
  const Progress& resumed_;
  const Annotations annotations_;
  std::unique_ptr<LearningSearch> learning_;
  std::unique_ptr<GecodeSearch> gecode_;       // for taking turns
  std::unique_ptr<GecodeSearch> lone_gecode_;  // with all the threads
};

}  // namespace utvpi::detail::flatzinc
