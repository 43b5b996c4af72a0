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

inline bool forces_gecode(const Options& options) {
  return options.search == SearchKind::Gecode || (options.no_routing && options.search == SearchKind::Auto);
}

/// It keeps the searches, so that the result need not wait for them to be freed.
class Backends {
 public:
  Backends(Model& model, const Annotations& annotations, const Options& options, Listener& listener,
           Progress resumed);
  /// Searches within the model's domains. Where Gecode must run, it first narrows those of the open integers.
  /// Throws InputError.
  Outcome solve();
  /// The work that the learning search has done.
  [[nodiscard]] std::int64_t work() const;
  ~Backends();

 private:
  // In the order in which they are tried. Each returns nothing if it does not apply, or gives up.
  std::optional<Outcome> try_resumed();
  std::optional<Outcome> try_as_helper();
  std::optional<Outcome> try_graph();
  std::optional<Outcome> try_gecode_first();
  std::optional<Outcome> try_learning();
  Outcome run_gecode();

  Model& model_;
  const Options& options_;
  Listener& listener_;
  const Progress resumed_;
  const Annotations& annotations_;
  std::unique_ptr<LearningSearch> learning_;
  std::unique_ptr<GecodeSearch> gecode_;       // for taking turns
  std::unique_ptr<GecodeSearch> lone_gecode_;  // with all the threads
};

}  // namespace utvpi::detail::flatzinc
