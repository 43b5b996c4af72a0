// The back end that runs the learning search.
#pragma once

#include <optional>
#include <string>

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/listener.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

class LearningSearch {
 public:
  LearningSearch(const Model& model, const Options& options);

  /// What it cannot explain. If there is anything, it cannot run.
  [[nodiscard]] const std::optional<std::string>& obstacle() const { return translation_.obstacle; }
  [[nodiscard]] const Constraint* refused() const { return translation_.refused; }
  [[nodiscard]] bool has_choices() const { return translation_.has_choices(); }

  /// Returns nothing if another search is to go on from here, as after enumerating `most_solutions`.
  std::optional<Outcome> run(const Annotations& annotations, std::optional<std::int64_t> most_solutions,
                             Listener& listener);

 private:
  const Model& model_;
  const Options& options_;
  const bool enumerates_;
  Translation translation_;
};

}  // namespace utvpi::detail::flatzinc
