#include "flatzinc/solve.hpp"

#include "flatzinc/learning/learning_search.hpp"
#include "flatzinc/search/annotations.hpp"
#include "flatzinc/search/gecode_search.hpp"

namespace utvpi::detail::flatzinc {

void solve(const Model& model, const Options& options, Reporter& reporter) {
  reporter.set_model(model);
  const Annotations annotations = read_annotations(model);
  for (const std::string& warning : annotations.warnings) reporter.warn(warning);

  try_learning_search(model, annotations, options, reporter);
  search_with_gecode(model, annotations, options, reporter);
}

}  // namespace utvpi::detail::flatzinc
