#include "flatzinc/backends/gecode/gecode_search.hpp"

#include <algorithm>

#include "flatzinc/backends/gecode/builder.hpp"
#include "flatzinc/backends/gecode/routing/routing.hpp"
#include "flatzinc/backends/gecode/search/brancher.hpp"
#include "flatzinc/backends/gecode/search/meta_search.hpp"
#include "flatzinc/backends/gecode/turn_listener.hpp"
#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Whether the constraint can converge slowly inside one run of its own propagator. In `1000 * x - 1000 * y +
/// z = 5`, rounding moves each bound by 1 in a lap, for up to 2^32 laps. A product can do the same.
bool converges_slowly_alone(const Arguments& arguments, LinearReader& reader) {
  if (linear_count(arguments) != 1) return arguments.predicate().arithmetic != Arithmetic::None;
  const Linear& linear = reader.read(arguments, 0);
  const auto is_scaled = [](const Linear::Term& term) { return std::abs(term.coefficient) > 1; };
  return linear.relation != Linear::Relation::AtMost && std::ranges::count_if(linear.terms, is_scaled) > 1;
}

/// The integer variables with wide domains in the constraints that Gecode propagates and that `counts`
/// accepts.
Gecode::IntVarArgs wide_variables(const Model& model, const Routing& routing, SpaceBuilder& builder,
                                  const Options& options,
                                  const std::function<bool(const Arguments&)>& counts) {
  Gecode::IntVarArgs variables;
  std::vector<bool> seen(model.variables.size());
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (!routing.replaced.empty() && routing.replaced[index]) continue;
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

/// on_restart's `last_val` is the latest value that a variable took, which is defined only on one thread.
Options search_options(Options options, const Annotations& annotations) {
  if (annotations.on_restart) options.threads = 1;
  return options;
}

}  // namespace

struct GecodeSearch::State {
  State(const Model& model, const Options& options, Listener& listener)
      : turn_listener(model, listener, options.most_shared_solutions),
        root(model, options.float_step, random) {}

  /// Computed on demand, since only a search that takes turns needs it.
  std::int64_t setup_work(const Model& model) {
    if (!known_setup_work) known_setup_work = WorkCounter::setup_work(model);
    return *known_setup_work;
  }

  TurnListener turn_listener;
  BranchingOrder order;
  Gecode::Rnd random{0};
  std::optional<Heuristics> heuristics;
  SearchSpace root;
  std::optional<MetaSearch> meta_search;
  std::optional<std::int64_t> known_setup_work;
  std::int64_t routed = 0;  // constraints that have no propagator of their own
  bool goes_first = false;
  std::optional<WorkCounter> counter;
  std::optional<SearchCoroutine> coroutine;
};

GecodeSearch::GecodeSearch(const Model& model, const Annotations& annotations, const Options& options,
                           Listener& listener)
    : model_(model),
      annotations_(annotations),
      options_(search_options(options, annotations)),
      listener_(listener),
      state_(std::make_unique<State>(model, options, listener)) {}

GecodeSearch::~GecodeSearch() {
  if (state_->coroutine) state_->coroutine->cancel();
}

void GecodeSearch::build() {
  Routing routing;
  if (!options_.no_routing)
    routing = plan_routing(model_, follows_annotation(annotations_, options_), options_.gecode.routing);
  state_->routed = std::count(routing.replaced.begin(), routing.replaced.end(), true);
  listener_.statistic("routed", static_cast<std::int64_t>(routing.routed));
  state_->order = make_branching_order(model_, annotations_, options_, routing);

  SearchSpace& root = state_->root;
  SpaceBuilder builder(root, model_, routing.eliminated);
  if (!options_.no_routing) post_routing(routing, builder);
  if (state_->coroutine) {
    WorkCounter& counter = state_->counter.emplace(*state_->coroutine);
    builder.post(routing.replaced, [&](const Constraint& each) {
      counter.note_posting(root, {model_, each});
    });
    counter.trace_heavy_propagators(root);
    if (!root.failed()) {
      LinearReader reader(model_);
      const auto any = [](const Arguments& /*arguments*/) { return true; };
      const auto alone = [&reader](const Arguments& arguments) {
        return converges_slowly_alone(arguments, reader);
      };
      counter.watch_wide_variables(root, wide_variables(model_, routing, builder, options_, any));
      counter.watch_each_change(root, wide_variables(model_, routing, builder, options_, alone));
    }
  } else {
    builder.post(routing.replaced);
  }
  if (!root.failed()) root.adopt(state_->order, builder);
  // The learning search may have an incumbent already.
  if (const std::optional<Number> cost = listener_.best_cost();
      cost && std::holds_alternative<Integer>(*cost) && !root.failed())
    root.require_cost_at_most(as_double(*cost) - 1);
}

Outcome GecodeSearch::search() {
  build();
  if (!state_->coroutine || state_->goes_first) listener_.start_search("gecode");
  listener_.statistic("restarts", 0);
  SearchSpace& root = state_->root;
  if (!root.failed()) {
    root.graph = GraphHandle(root);
    Heuristics& heuristics = state_->heuristics.emplace(state_->order, options_, root);
    post_brancher(root, heuristics);
    const bool consistent = root.status() != Gecode::SS_FAILED;
    listener_.add_statistics([engine = root.graph.statistics()](NamedCounts& counts) {
      for (const auto& [name, value] : engine.read()) counts.emplace_back(name, value);
    });
    if (consistent) {
      const unsigned propagators = Gecode::PropagatorGroup::all.size(root);
      listener_.statistic("propagators", propagators);
      WorkCounter* counter = state_->counter ? &*state_->counter : nullptr;
      if (counter != nullptr) counter->calibrate(propagators, std::ssize(root.open_slots()), state_->routed);
      return state_->meta_search
          .emplace(root, heuristics, model_, annotations_, options_, state_->turn_listener, counter)
          .run();
    }
  }
  listener_.statistic("failures", 1);
  return Outcome::Exhausted;
}

Outcome GecodeSearch::run() {
  state_->turn_listener.go_alone();
  if (!state_->coroutine) return search();
  listener_.start_search("gecode");
  return *give_turn(std::numeric_limits<std::int64_t>::max() / 2);
}

std::optional<Outcome> GecodeSearch::run_first(std::int64_t work) {
  state_->goes_first = true;
  return run_for(work);
}

std::optional<Outcome> GecodeSearch::run_for(std::int64_t work) {
  if (!state_->coroutine) state_->coroutine.emplace([this] { return search(); });
  try {
    const std::optional<Outcome> outcome = give_turn(work);
    return !outcome && state_->turn_listener.should_go_alone() ? run() : outcome;
  } catch (const InputError& error) {
    listener_.progress(std::string("Gecode's search drops out: ") + error.what());
    dropped_out_ = true;
    return std::nullopt;
  }
}

std::optional<Outcome> GecodeSearch::give_turn(std::int64_t work) {
  if (const std::optional<Number> cost = listener_.best_cost(); cost && state_->heuristics)
    state_->heuristics->max_cost = as_double(*cost) - 1;
  return state_->coroutine->resume(work);
}

std::int64_t GecodeSearch::setup_work() const { return state_->coroutine ? 0 : state_->setup_work(model_); }
std::int64_t GecodeSearch::work() const {
  return state_->coroutine ? state_->setup_work(model_) + state_->coroutine->spent() : 0;
}
void GecodeSearch::mute() { state_->turn_listener.mute(); }
std::optional<Solution> GecodeSearch::take_best() { return state_->turn_listener.take_best(); }

std::pair<std::int64_t, std::int64_t> GecodeSearch::nodes_and_failures() const {
  const SearchCounts counts = state_->meta_search ? state_->meta_search->counts() : SearchCounts();
  return {counts.nodes, counts.failures};
}

std::optional<Integer> GecodeSearch::least_cost() const {
  const std::optional<Number> cost = state_->turn_listener.least_cost();
  return cost ? std::optional(std::get<Integer>(*cost)) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
