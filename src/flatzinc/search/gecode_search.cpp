#include "flatzinc/search/gecode_search.hpp"

#include "flatzinc/posting/builder.hpp"
#include "flatzinc/routing/routing.hpp"
#include "flatzinc/search/brancher.hpp"
#include "flatzinc/search/explorer.hpp"

namespace utvpi::detail::flatzinc {

void search_with_gecode(const Model& model, const Annotations& annotations, const Options& options,
                        Reporter& reporter) {
  Routing routing;
  if (!options.no_routing) routing = plan_routing(model, follows_annotation(annotations, options));
  reporter.statistic("routed", static_cast<std::int64_t>(routing.routed));
  const Plan plan = make_plan(model, annotations, options, routing);

  Gecode::Rnd random(0);
  SearchSpace root(model, options.float_step, random);
  {
    SpaceBuilder builder(root, model, routing.hidden);
    if (!options.no_routing) post_routing(routing, builder);
    builder.post(routing.taken);
    if (!root.failed()) root.adopt(plan, builder);
    // Another search may have given up after finding solutions. Its objective is an integer.
    if (const std::optional<double> cost = reporter.best_cost()) root.require_cost_at_most(*cost - 1);
    routing = {};
  }

  reporter.start_search("gecode");
  reporter.statistic("restarts", 0);
  if (!root.failed()) {
    root.graph = GraphHandle(root);
    Heuristics heuristics(plan, options, root);
    post_brancher(root, heuristics);
    const bool consistent = root.status() != Gecode::SS_FAILED;
    reporter.add_statistics([engine = root.graph.statistics()](NamedCounts& counts) {
      for (const auto& [name, value] : engine.read()) counts.emplace_back(name, value);
    });
    if (consistent) {
      reporter.statistic("propagators", Gecode::PropagatorGroup::all.size(root));
      Explorer(root, heuristics, model, annotations, options, reporter).run();
    }
  }
  reporter.statistic("failures", 1);
  reporter.finish(Outcome::Exhausted);
}

}  // namespace utvpi::detail::flatzinc
