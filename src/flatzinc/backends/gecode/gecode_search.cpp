#include "flatzinc/backends/gecode/gecode_search.hpp"

#include <algorithm>

#include "flatzinc/backends/gecode/builder.hpp"
#include "flatzinc/backends/gecode/relay.hpp"
#include "flatzinc/backends/gecode/routing/routing.hpp"
#include "flatzinc/backends/gecode/search/brancher.hpp"
#include "flatzinc/backends/gecode/search/explorer.hpp"
#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Rounding can move the bounds of `1000 * x - 1000 * y + z = 5` by one step for each of 2^32 laps. Gecode
/// makes them all in one run of its propagator, as it does for a product.
bool creeps_alone(const Arguments& arguments, LinearReader& reader) {
  if (linear_count(arguments) != 1) return arguments.predicate().arithmetic != Arithmetic::None;
  const Linear& linear = reader.read(arguments, 0);
  const auto is_scaled = [](const Linear::Term& term) { return std::abs(term.coefficient) > 1; };
  return linear.relation != Linear::Relation::AtMost && std::ranges::count_if(linear.terms, is_scaled) > 1;
}

/// The wide ones that a constraint outside the graph has, of those that `counts` accepts.
Gecode::IntVarArgs creeping_variables(const Model& model, const Routing& routing, SpaceBuilder& builder,
                                      const Options& options,
                                      const std::function<bool(const Arguments&)>& counts) {
  Gecode::IntVarArgs variables;
  std::vector<bool> seen(model.variables.size());
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (!routing.taken.empty() && routing.taken[index]) continue;
    const Arguments arguments(model, model.constraints[index]);
    if (!counts(arguments)) continue;
    arguments.for_each([&](Value value) {
      if (!value.is_variable() || seen[value.number] ||
          model.variables[value.number].type != Variable::Type::Int)
        return;
      seen[value.number] = true;
      if (builder.int_var(value).width() > options.gecode.creeping_domain)
        variables << builder.int_var(value);
    });
  }
  return variables;
}

/// on_restart's last values have an order only on one thread.
Options search_options(Options options, const Annotations& annotations) {
  if (annotations.on_restart) options.threads = 1;
  return options;
}

}  // namespace

struct GecodeSearch::State {
  State(const Model& model, const Options& options, Listener& listener)
      : relay(model, listener, options.most_shared_solutions), root(model, options.float_step, random) {}

  /// A search that runs alone never asks.
  std::int64_t setup_work(const Model& model) {
    if (!known_setup_work) known_setup_work = Meter::setup_work(model);
    return *known_setup_work;
  }

  Relay relay;
  Plan plan;
  Gecode::Rnd random{0};
  std::optional<Heuristics> heuristics;
  SearchSpace root;
  std::optional<Explorer> explorer;
  std::optional<std::int64_t> known_setup_work;
  std::int64_t routed = 0;  // constraints that have no propagator of their own
  bool goes_first = false;
  std::optional<Meter> meter;
  std::optional<Turns> turns;
};

GecodeSearch::GecodeSearch(const Model& model, const Annotations& annotations, const Options& options,
                           Listener& listener)
    : model_(model),
      annotations_(annotations),
      options_(search_options(options, annotations)),
      listener_(listener),
      state_(std::make_unique<State>(model, options, listener)) {}

GecodeSearch::~GecodeSearch() {
  if (state_->turns) state_->turns->cancel();
}

void GecodeSearch::build() {
  Routing routing;
  if (!options_.no_routing)
    routing = plan_routing(model_, follows_annotation(annotations_, options_), options_.gecode.routing);
  state_->routed = std::count(routing.taken.begin(), routing.taken.end(), true);
  listener_.statistic("routed", static_cast<std::int64_t>(routing.routed));
  state_->plan = make_plan(model_, annotations_, options_, routing);

  SearchSpace& root = state_->root;
  SpaceBuilder builder(root, model_, routing.hidden);
  if (!options_.no_routing) post_routing(routing, builder);
  if (state_->turns) {
    Meter& meter = state_->meter.emplace(*state_->turns);
    builder.post(routing.taken, [&](const Constraint& each) { meter.note_posting(root, {model_, each}); });
    meter.trace_heavy_propagators(root);
    if (!root.failed()) {
      LinearReader reader(model_);
      const auto any = [](const Arguments& /*arguments*/) { return true; };
      const auto alone = [&reader](const Arguments& arguments) { return creeps_alone(arguments, reader); };
      meter.watch_wide_variables(root, creeping_variables(model_, routing, builder, options_, any));
      meter.watch_each_change(root, creeping_variables(model_, routing, builder, options_, alone));
    }
  } else {
    builder.post(routing.taken);
  }
  if (!root.failed()) root.adopt(state_->plan, builder);
  // Another search may have found solutions.
  if (const std::optional<Number> cost = listener_.best_cost();
      cost && std::holds_alternative<Integer>(*cost) && !root.failed())
    root.require_cost_at_most(as_double(*cost) - 1);
}

Outcome GecodeSearch::search() {
  build();
  if (!state_->turns || state_->goes_first) listener_.start_search("gecode");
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
      const unsigned propagators = Gecode::PropagatorGroup::all.size(root);
      listener_.statistic("propagators", propagators);
      Meter* meter = state_->meter ? &*state_->meter : nullptr;
      if (meter != nullptr) meter->calibrate(propagators, std::ssize(root.open_slots()), state_->routed);
      return state_->explorer.emplace(root, heuristics, model_, annotations_, options_, state_->relay, meter)
          .run();
    }
  }
  listener_.statistic("failures", 1);
  return Outcome::Exhausted;
}

Outcome GecodeSearch::run() {
  state_->relay.go_alone();
  if (!state_->turns) return search();
  listener_.start_search("gecode");
  return *give_turn(std::numeric_limits<std::int64_t>::max() / 2);
}

std::optional<Outcome> GecodeSearch::run_first(std::int64_t work) {
  state_->goes_first = true;
  return run_for(work);
}

std::optional<Outcome> GecodeSearch::run_for(std::int64_t work) {
  if (!state_->turns) state_->turns.emplace([this] { return search(); });
  try {
    const std::optional<Outcome> outcome = give_turn(work);
    return !outcome && state_->relay.leads() ? run() : outcome;
  } catch (const InputError& error) {
    listener_.progress(std::string("Gecode's search drops out: ") + error.what());
    dropped_out_ = true;
    return std::nullopt;
  }
}

std::optional<Outcome> GecodeSearch::give_turn(std::int64_t work) {
  if (const std::optional<Number> cost = listener_.best_cost(); cost && state_->heuristics)
    state_->heuristics->ceiling = as_double(*cost) - 1;
  return state_->turns->give(work);
}

std::int64_t GecodeSearch::setup_work() const { return state_->turns ? 0 : state_->setup_work(model_); }
std::int64_t GecodeSearch::work() const {
  return state_->turns ? state_->setup_work(model_) + state_->turns->spent() : 0;
}
void GecodeSearch::mute() { state_->relay.mute(); }
std::optional<Solution> GecodeSearch::take_best() { return state_->relay.take_best(); }

std::pair<std::int64_t, std::int64_t> GecodeSearch::nodes_and_failures() const {
  const Effort effort = state_->explorer ? state_->explorer->effort() : Effort();
  return {effort.nodes, effort.failures};
}

std::optional<Integer> GecodeSearch::least_cost() const {
  const std::optional<Number> cost = state_->relay.least_cost();
  return cost ? std::optional(std::get<Integer>(*cost)) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
