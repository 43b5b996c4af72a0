#include "flatzinc/solve.hpp"

#include "flatzinc/graph_only/graph_only.hpp"
#include "flatzinc/learning/learning_search.hpp"
#include "flatzinc/search/annotations.hpp"
#include "flatzinc/search/gecode_search.hpp"

namespace utvpi::detail::flatzinc {

void solve(const Model& model, const Options& options, Reporter& reporter) {
  reporter.set_model(model);
  const Annotations annotations = read_annotations(model);
  for (const std::string& warning : annotations.warnings) reporter.warn(warning);
  if (options.explain) explain_from_graph(model, reporter);
  solve_from_graph(model, annotations, options, reporter);

  try_learning_search(model, annotations, options, reporter);
  search_with_gecode(model, annotations, options, reporter);
}

}  // namespace utvpi::detail::flatzinc
