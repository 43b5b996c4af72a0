#include "flatzinc/backends/choice.hpp"

#include <algorithm>
#include <stdexcept>

#include "flatzinc/backends/gecode/gecode_search.hpp"
#include "flatzinc/backends/graph/direct.hpp"
#include "flatzinc/backends/learning/learning_search.hpp"
#include "flatzinc/backends/width.hpp"
#include "flatzinc/input_error.hpp"
#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool prescribes_search_order(const Annotations& annotations) {
  return !annotations.searches.empty() || !annotations.warm_start.empty() || annotations.int_default ||
         annotations.bool_default;
}

/// Counts the reified constraints of the form `b -> x + objective <= y`, in which the objective is a common
/// gap between tasks.
std::size_t count_gaps(const Model& model) {
  if (model.goal == Goal::Satisfy || !model.objective.is_variable()) return 0;
  const auto is_objective = [&](const auto& term) {
    return term.second.is_variable() && term.second.number == model.objective.number;
  };
  std::size_t count = 0;
  WrittenSum sum;
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    if (arguments.predicate().mode == Mode::Always || linear_count(arguments) != 1) continue;
    sum.clear();
    arguments.predicate().linear.append_sum(arguments, 0, sum);
    std::erase_if(sum, [](const auto& term) { return !term.second.is_variable(); });
    count += sum.size() == 3 && std::any_of(sum.begin(), sum.end(), is_objective) ? 1 : 0;
  }
  return count;
}

/// The options of Gecode's search beside the learning search. Gecode gets one thread on a schedule, where the
/// other can use them all; every thread in an enumeration, where the other uses one; and otherwise half.
Options partner_options(const Model& model, Options options) {
  const auto& rows = model.predicates;
  const bool schedules =
      std::any_of(rows.begin(), rows.end(), [](const Predicate* row) { return row->resource != nullptr; });
  if (!options.enumerates(model.goal)) options.threads = schedules ? 1 : std::max(options.threads / 2, 1);
  return options;
}

}  // namespace

Backends::Backends(Model& model, const Annotations& annotations, const Options& options, Listener& listener,
                   Progress resumed)
    : model_(model),
      options_(options),
      listener_(listener),
      resumed_(std::move(resumed)),
      annotations_(annotations) {}

Backends::~Backends() = default;

Outcome Backends::solve() {
  if (model_.goal != Goal::Satisfy && !is_float(model_, model_.objective)) {
    const Range bounds = model_.bounds(model_.objective);
    listener_.objective_bound(model_.goal == Goal::Minimize ? bounds.min : bounds.max);
  }
  std::optional<Outcome> outcome = try_resumed();
  if (!outcome) outcome = try_as_helper();
  if (!outcome) outcome = try_graph();
  if (!outcome) outcome = try_gecode_first();
  if (!outcome) outcome = try_learning();
  return outcome ? *outcome : run_gecode();
}

std::int64_t Backends::work() const { return learning_ ? learning_->work() : 0; }

std::optional<Outcome> Backends::try_resumed() {
  const auto& [solution, least_cost] = resumed_;
  if (least_cost) listener_.objective_bound(as_cost(model_, *least_cost));
  if (solution && !listener_.solution(*solution)) return Outcome::Stopped;
  if (solution && least_cost && Number(*least_cost) >= cost_of(model_, *solution)) return Outcome::Exhausted;
  return std::nullopt;
}

// In a process other than the first, only the learning search runs. The first process decides the outcome.
std::optional<Outcome> Backends::try_as_helper() {
  if (options_.peers == nullptr || options_.peers->rank == 0) return std::nullopt;
  learning_ = std::make_unique<LearningSearch>(model_, annotations_, options_, listener_);
  if (!learning_->obstacle()) learning_->run(nullptr, resumed_);
  return Outcome::Stopped;
}

std::optional<Outcome> Backends::try_graph() {
  const bool asks_for_search = options_.no_routing || options_.search != SearchKind::Auto ||
                               (prescribes_search_order(annotations_) && !options_.free_search) ||
                               options_.enumerates(model_.goal);
  return asks_for_search ? std::nullopt : graph_only::solve_directly(model_, listener_);
}

std::optional<Outcome> Backends::try_gecode_first() {
  // on_restart carries values from one run to the next, so Gecode's search must make all the runs.
  if (annotations_.on_restart) return std::nullopt;
  if (options_.search != SearchKind::Auto || options_.no_routing || options_.audit ||
      find_excess_width(model_) || find_unfit_variable(model_, options_.learning))
    return std::nullopt;
  constexpr std::int64_t kWorkPerValue = 300;
  constexpr std::int64_t kLargestConstraints = 5;
  const std::int64_t values = estimate_listed_values(model_);
  if (values > kLargestConstraints * options_.learning.most_literals) {
    listener_.progress("the learning search would need literals for too many values");
    return run_gecode();
  }
  gecode_ =
      std::make_unique<GecodeSearch>(model_, annotations_, partner_options(model_, options_), listener_);
  // The learning search bisects such a gap from the start, so Gecode gets no first turn.
  if (!prescribes_search_order(annotations_) && count_gaps(model_) >= options_.learning.shared_lag_uses)
    return std::nullopt;
  // Gecode's first turn is at least as long as the learning search will need to create its literals.
  const std::int64_t turn = std::max(options_.gecode.first_turn, kWorkPerValue * values);
  if ((options_.free_search && turn == options_.gecode.first_turn) || gecode_->setup_work() > turn)
    return std::nullopt;
  const std::optional<Outcome> outcome = gecode_->run_first(turn);
  if (gecode_->has_dropped_out()) gecode_.reset();
  return outcome;
}

std::optional<Outcome> Backends::try_learning() {
  if (forces_gecode(options_)) return std::nullopt;
  // A search of a mere graph meets no conflicts to learn from.
  if (gecode_ && !options_.free_search && graph_only::is_graph(model_)) return std::nullopt;
  learning_ = std::make_unique<LearningSearch>(model_, annotations_, options_, listener_);
  if (const auto& obstacle = learning_->obstacle()) {
    const std::string why = "the learning search cannot explain " + *obstacle;
    if (options_.search == SearchKind::Learning) throw std::runtime_error(why);
    listener_.progress(why);
    return std::nullopt;
  }

  const std::optional<Outcome> outcome = learning_->run(gecode_.get(), resumed_);
  if (!outcome) listener_.progress("bounds creep round a cycle of sums, so Gecode takes over");
  return outcome;
}

Outcome Backends::run_gecode() {
  if (options_.peers != nullptr && options_.peers->size > 1)
    listener_.warn("Gecode's search runs in one process only");
  const bool has_learned = learning_ && !learning_->obstacle() && listener_.has_solution();
  if (has_wide_variable(model_) && !has_learned) confine_unbounded(model_);
  if (has_wide_variable(model_)) {
    std::string cause = describe_wide_variable(model_, learning_ ? learning_->refused() : nullptr);
    cause +=
        ", but Gecode takes the range -" + std::to_string(kGecodeLimit) + ".." + std::to_string(kGecodeLimit);
    if (learning_ && learning_->obstacle())
      cause += " and the learning search cannot explain " + *learning_->obstacle();
    throw InputError(cause + "; narrow its domain, or count in larger units or from a later origin");
  }
  if (gecode_ && gecode_->work() > 0 && gecode_->threads() == options_.threads) return gecode_->run();
  lone_gecode_ = std::make_unique<GecodeSearch>(model_, annotations_, options_, listener_);
  return lone_gecode_->run();
}

}  // namespace utvpi::detail::flatzinc
