#include "flatzinc/search/gecode_search.hpp"

#include "flatzinc/posting/builder.hpp"
#include "flatzinc/search/brancher.hpp"
#include "flatzinc/search/explorer.hpp"

namespace utvpi::detail::flatzinc {

void search_with_gecode(const Model& model, const Annotations& annotations, const Options& options,
                        Reporter& reporter) {
  const Plan plan = make_plan(model, annotations, options, {}, false);
  Gecode::Rnd random(0);
  SearchSpace root(model, options.float_step, random);
  SpaceBuilder builder(root, model, {});
  builder.post({});

  reporter.start_search("gecode");
  reporter.statistic("restarts", 0);
  if (!root.failed()) {
    root.adopt(plan, builder);
    Heuristics heuristics(plan, options, root, false);
    post_brancher(root, heuristics);
    if (root.status() != Gecode::SS_FAILED) {
      reporter.statistic("propagators", Gecode::PropagatorGroup::all.size(root));
      Explorer(root, heuristics, model, annotations, options, reporter).run();
    }
  }
  reporter.statistic("failures", 1);
  reporter.finish(Outcome::Exhausted);
}

}  // namespace utvpi::detail::flatzinc
