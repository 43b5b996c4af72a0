#include "flatzinc/solve.hpp"

#include "flatzinc/confirming_listener.hpp"
#include "flatzinc/search/annotations.hpp"
#include "flatzinc/search/gecode_search.hpp"

namespace utvpi::detail::flatzinc {

void solve(const Model& model, const Options& options, Reporter& reporter) {
  reporter.set_model(model);
  const Annotations annotations = read_annotations(model);
  for (const std::string& warning : annotations.warnings) reporter.warn(warning);

  // A search outside Gecode goes here: reporter.start_search(name), run it on `listener`, and end with
  // listener.finish(outcome). One that does not apply falls through.
  ConfirmingListener listener(model, options, reporter);

  search_with_gecode(model, annotations, options, reporter);
}

}  // namespace utvpi::detail::flatzinc
