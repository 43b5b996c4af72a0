#include "flatzinc/backends/gecode/gecode_search.hpp"

#include "flatzinc/backends/gecode/builder.hpp"
#include "flatzinc/backends/gecode/routing/routing.hpp"
#include "flatzinc/backends/gecode/search/brancher.hpp"
#include "flatzinc/backends/gecode/search/explorer.hpp"

namespace utvpi::detail::flatzinc {

struct GecodeSearch::State {
  State(const Model& model, const Options& options) : root(model, options.float_step, random) {}

  Plan plan;
  Gecode::Rnd random{0};
  std::optional<Heuristics> heuristics;
  SearchSpace root;
  std::optional<Explorer> explorer;
};

GecodeSearch::GecodeSearch(const Model& model, const Annotations& annotations, const Options& options,
                           Listener& listener)
    : model_(model),
      annotations_(annotations),
      options_(options),
      listener_(listener),
      state_(std::make_unique<State>(model, options)) {}

GecodeSearch::~GecodeSearch() = default;

void GecodeSearch::build() {
  Routing routing;
  if (!options_.no_routing)
    routing = plan_routing(model_, follows_annotation(annotations_, options_), options_.gecode.routing);
  listener_.statistic("routed", static_cast<std::int64_t>(routing.routed));
  state_->plan = make_plan(model_, annotations_, options_, routing);

  SearchSpace& root = state_->root;
  SpaceBuilder builder(root, model_, routing.hidden);
  if (!options_.no_routing) post_routing(routing, builder);
  builder.post(routing.taken);
  if (!root.failed()) root.adopt(state_->plan, builder);
  // Another search may have given up after finding solutions. Its objective is an integer.
  if (const std::optional<Number> cost = listener_.best_cost())
    root.require_cost_at_most(as_double(*cost) - 1);
}

Outcome GecodeSearch::run() {
  build();
  listener_.start_search("gecode");
  listener_.statistic("restarts", 0);
  SearchSpace& root = state_->root;
  if (!root.failed()) {
    root.graph = GraphHandle(root);
    Heuristics& heuristics = state_->heuristics.emplace(state_->plan, options_, root);
    post_brancher(root, heuristics);
    const bool consistent = root.status() != Gecode::SS_FAILED;
    listener_.add_statistics([engine = root.graph.statistics()](NamedCounts& counts) {
      for (const auto& [name, value] : engine.read()) counts.emplace_back(name, value);
    });
    if (consistent) {
      listener_.statistic("propagators", Gecode::PropagatorGroup::all.size(root));
      return state_->explorer.emplace(root, heuristics, model_, annotations_, options_, listener_).run();
    }
  }
  listener_.statistic("failures", 1);
  return Outcome::Exhausted;
}

}  // namespace utvpi::detail::flatzinc
