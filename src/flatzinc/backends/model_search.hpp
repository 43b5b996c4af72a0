// The search of a model as it was read. Floats are scaled, and open integers get ranges, before a back end
// sees it.
#pragma once

#include <optional>

#include "flatzinc/backends/floats/scaled_search.hpp"
#include "flatzinc/backends/open_integers/widening_search.hpp"

namespace utvpi::detail::flatzinc {

/// It keeps the searches, so that the result need not wait for them to be freed.
class ModelSearch {
 public:
  /// Both throw InputError. A model with wide numbers is narrowed in place.
  ModelSearch(Model& model, const Options& options, Listener& listener, const Progress& resumed);
  Result solve();

  /// The work that the learning search has done.
  [[nodiscard]] std::int64_t work() const { return plain_ ? plain_->work() : 0; }
  /// The model with the ranges that its open integers had in the end, if they were widened.
  [[nodiscard]] const Model* widened() const { return plain_ ? plain_->widened() : nullptr; }
  /// A model of integers alone that has the same conflicts, if this one has floats that constrain nothing.
  [[nodiscard]] const Model* without_floats() const { return scaled_ ? scaled_->without_floats() : nullptr; }

 private:
  [[nodiscard]] std::optional<Explanation> explain_without_search() const;

  Model& model_;
  const Options& options_;
  Listener& listener_;
  Progress resumed_;
  const Annotations annotations_;
  std::optional<ScaledSearch> scaled_;
  std::optional<WideningSearch> plain_;
};

}  // namespace utvpi::detail::flatzinc
