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

  /// Throws InputError.
  Outcome run();

 private:
  struct State;

  void build();

  const Model& model_;
  const Annotations& annotations_;
  const Options& options_;
  Listener& listener_;
  std::unique_ptr<State> state_;
};

}  // namespace utvpi::detail::flatzinc
