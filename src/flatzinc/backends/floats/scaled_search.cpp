#include "flatzinc/backends/floats/scaled_search.hpp"

#include <array>
#include <atomic>
#include <bit>
#include <cmath>

#include "flatzinc/backends/floats/float_values.hpp"
#include "flatzinc/backends/floats/range_tightening.hpp"
#include "flatzinc/backends/implied_bounds.hpp"
#include "flatzinc/backends/listener_proxy.hpp"
#include "flatzinc/backends/open_integers/widening_search.hpp"
#include "flatzinc/backends/width.hpp"
#include "flatzinc/predicates/evaluation.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Where nothing is exact, this keeps an objective in the range that Gecode and the linear relaxation take.
constexpr Precision kCoarse{20, 30, 44};
/// The sum of a rounded number and a long decimal has no room for the bits of both, unless the decimal is
/// rounded too.
constexpr std::array<Precision, 2> kFine{{{56, 60, 54}, {56, 60, 12}}};
constexpr Precision kLoose{.value_bits = 56, .sum_bits = 60, .exact_bits = 12, .relaxes_rows = true};
/// It gives up linear terms, and so the search is slower.
constexpr Precision kFinest{
    .value_bits = 56, .sum_bits = 60, .exact_bits = 12, .linear_bits = 4, .relaxes_rows = true};
/// An objective within this share of its value is as good as a double that a long sum gives.
constexpr long double kObjectiveRounding = 1e-13L;
/// The same, for how much better the scaled objective may be, by the slack of ties and of rounded functions.
constexpr long double kObjectiveSlack = 1e-12L;
/// No range is assumed if that can be, and else the widest that has a scaling.
constexpr std::array<std::optional<Integer>, 5> kAssumedRadii{std::nullopt, kGecodeLimit, 1 << 20, 1 << 10,
                                                              1 << 5};

struct BoundsCreep {};

}  // namespace

/// One search of one scaling. It hears that search, and tells the listener in the terms of the floats.
class ScaledSearch::Attempt final : public ListenerProxy {
 public:
  Attempt(ScaledSearch& owner, ScaledModel scaled, bool is_last)
      : ListenerProxy(owner.listener_),
        owner_(owner),
        options_(owner.options_),
        scaled_(std::move(scaled)),
        annotations_(scaled_.scale(owner.annotations_)),
        is_last_(is_last),
        has_same_conflicts_(!owner.is_confined_ && owner.graph_.rows.empty()) {
    // Such limits are wide only for want of bounds. A narrower range, or Gecode, may do better.
    if (owner.is_confined_) scaled_.functions->search = &watched_;
  }

  Result run() {
    if (const std::optional<Solution> best = owner_.best_solution()) hint_at(*best);
    if (scaled_.model.has_wide_numbers && !narrow_wide_variables(scaled_.model)) return {Outcome::Exhausted};
    return search_.emplace(scaled_.model, annotations_, options_, *this).solve({{}, owner_.least_cost_});
  }

  [[nodiscard]] const ScaledModel& scaled() const { return scaled_; }
  [[nodiscard]] bool has_same_conflicts() const { return has_same_conflicts_; }
  /// Whether it was stopped only to make way for a search within narrower limits.
  [[nodiscard]] bool has_yielded() const { return has_yielded_ && !is_dismissed_; }
  /// Whether rounding has let in a solution that the floats refuse, and no better one has taken its place.
  [[nodiscard]] bool is_too_coarse() const {
    const std::lock_guard lock(owner_.mutex_);
    return refused_cost_ && (!best_cost_ || *refused_cost_ < *best_cost_);
  }

  // Gecode would take over the scaled model, and creep through the same functions.
  void start_search(std::string_view name) override {
    if (watched_.has_crept) throw BoundsCreep();
    ListenerProxy::start_search(name);
  }

  // Several solutions of the integers may print the same floats.
  void expect_distinct_solutions() override {}

  bool solution(Solution found) override {
    const Model& model = owner_.model_;
    const Number scaled_cost = cost_of(scaled_.model, found);
    std::optional<Solution> solution = with_floats(model, owner_.graph_, scaled_, std::move(found));
    const auto holds = [&](const Constraint* each) { return Evaluation(model, *each, *solution).holds(); };
    if (!solution || !std::ranges::all_of(owner_.float_constraints_, holds)) {
      const std::lock_guard lock(owner_.mutex_);
      refused_cost_ = std::min(scaled_cost, refused_cost_.value_or(scaled_cost));
      return is_last_ && model.goal != Goal::Satisfy;
    }
    if (model.goal != Goal::Satisfy) {
      const std::lock_guard lock(owner_.mutex_);
      best_cost_ = std::min(scaled_cost, best_cost_.value_or(scaled_cost));
      if (!owner_.best_ || cost_of(model, *solution) < cost_of(model, *owner_.best_)) owner_.best_ = solution;
    }
    if (!ListenerProxy::solution(std::move(*solution))) is_dismissed_ = true;
    // The test reads the whole model, so it runs at solutions 1, 2, 4, 8, ... Other processes could not
    // follow.
    const bool is_due = std::has_single_bit(++watched_.solutions) && options_.peers == nullptr;
    if (is_due && !is_dismissed_ && owner_.has_narrower_limits()) has_yielded_ = true;
    return !is_dismissed_ && !has_yielded_;
  }

  void objective_bound(Number bound) override {
    const Model& model = owner_.model_;
    // The bound may rest on the solution that was refused.
    if (is_too_coarse() || !scaled_.is_relaxation || owner_.is_assumed_) return;
    if (!is_float(model, model.objective)) return ListenerProxy::objective_bound(bound);
    if (!owner_.objective_.variable) return;
    const double objective = objective_at(model, owner_.objective_, unscaled_bound(bound));
    if (std::isfinite(objective)) ListenerProxy::objective_bound(objective);
  }

  /// A bound on the innermost variable of a float objective.
  [[nodiscard]] double unscaled_bound(Number bound) const {
    const Scaled value = scaled_.floats[owner_.objective_.variable.value_or(0)].value_or(Scaled());
    const long double error = scaled_.model.goal == Goal::Minimize ? -value.error : value.error;
    return static_cast<double>(value.unit.value(static_cast<long double>(std::get<Integer>(bound))) + error);
  }

  /// The same, once the search has run to its end.
  [[nodiscard]] std::optional<double> proved_bound() const {
    const std::optional<Number> cost = best_cost();
    if (!cost || !scaled_.is_relaxation) return std::nullopt;
    return unscaled_bound(as_cost(scaled_.model, *cost));
  }

  [[nodiscard]] bool has_solution() const override {
    return owner_.model_.goal == Goal::Satisfy ? ListenerProxy::has_solution() : best_cost().has_value();
  }

  [[nodiscard]] std::optional<Number> best_cost() const override {
    const std::lock_guard lock(owner_.mutex_);
    return best_cost_;
  }

 private:
  void hint_at(const Solution& solution) {
    annotations_.warm_start.clear();
    for (int variable = 0; variable < std::ssize(owner_.model_.variables); ++variable) {
      const Variable& declared = owner_.model_.variables[variable];
      if (declared.is_integral() && !declared.defined && fits_gecode(solution.integers[variable]))
        annotations_.warm_start.push_back({variable, scaled_.model.add_integer(solution.integers[variable])});
    }
  }

  ScaledSearch& owner_;
  const Options options_;
  ScaledModel scaled_;
  Annotations annotations_;
  std::optional<WideningSearch> search_;
  std::optional<Number> best_cost_;  // in the scaled model
  std::optional<Number> refused_cost_;
  bool is_last_;  // no finer scaling follows, so it goes on after a refusal
  bool has_same_conflicts_;
  WatchedSearch watched_;
  std::atomic<bool> is_dismissed_ = false;  // the listener wants no more solutions
  std::atomic<bool> has_yielded_ = false;
};

bool ScaledSearch::applies(const Model& model, const Options& options) {
  const auto is_real = [](const Variable& variable) { return variable.type == Variable::Type::Float; };
  const bool has_floats = std::ranges::any_of(model.variables, is_real) || is_float(model, model.objective) ||
                          std::ranges::any_of(model.predicates, [](auto* row) { return takes_floats(*row); });
  return has_floats && !forces_gecode(options) && !model.empty_domain;
}

ScaledSearch::ScaledSearch(const Model& model, const Annotations& annotations, const Options& options,
                           Listener& listener)
    : model_(model), annotations_(annotations), options_(options), listener_(listener), open_inputs_(model) {
  for (const Constraint& constraint : model.constraints) {
    if (takes_floats(model.predicate(constraint))) float_constraints_.push_back(&constraint);
  }
}

ScaledSearch::~ScaledSearch() = default;

std::optional<Solution> ScaledSearch::best_solution() const {
  const std::lock_guard lock(mutex_);
  return best_;
}

const Model* ScaledSearch::without_floats() const {
  return attempts_.empty() || !attempts_.back()->has_same_conflicts() ? nullptr
                                                                      : &attempts_.back()->scaled().model;
}

std::optional<Result> ScaledSearch::solve(const Progress& resumed) {
  best_ = resumed.solution;
  least_cost_ = resumed.least_cost;
  bounds_ = find_implied_bounds(model_);
  const bool has_graph = build_graph(bounds_);
  // A function such as `exp` has no graph on a range where it overflows.
  if (!has_graph && (open_inputs_.empty() || !confine({bounds_}, kAssumedRadii.back())))
    return give_up("some floats are continuous");
  if (resumed.solution && !listener_.solution(*resumed.solution)) return Result{Outcome::Stopped};

  std::optional<Result> result = has_graph ? search_scalings() : std::nullopt;
  if (result || (open_inputs_.empty() && !has_open_float(graph_))) return result;
  return search_open();
}

std::optional<Result> ScaledSearch::search_open() {
  // Other processes must search the same model, and they do not know of a resumed solution.
  std::optional<Result> result;
  if (!has_exhausted_) result = search_within(prove_limits(model_, graph_, std::nullopt), true);
  if (!is_final(result) && !best_solution()) result = search_without_objective();

  std::optional<double> last_width;
  while (!is_final(result)) {
    if (model_.goal == Goal::Satisfy || !best_solution()) return std::nullopt;
    const SearchLimits limits = prove_limits(model_, graph_, best_solution());
    const double width = open_inputs_.width(limits.integers);
    if (last_width && 2 * width >= *last_width) return leave_unproved();
    last_width = width;
    // Unless the last search was cut short, an assumed range has nothing more to give.
    result = search_within(limits, result && attempts_.back()->has_yielded());
  }
  return result;
}

/// Gecode goes on from the best solution, if it can.
std::optional<Result> ScaledSearch::leave_unproved() const {
  const Solution best = best_solution().value_or(Solution());
  if (std::ranges::all_of(best.integers, [](Integer value) { return fits_gecode(value); }))
    return std::nullopt;
  return Result{.caveat = "no scaling of the floats proves the optimum, so there may be a better solution"};
}

std::optional<Result> ScaledSearch::search_within(const SearchLimits& limits, bool may_assume) {
  for (const std::optional<Integer> radius : kAssumedRadii) {
    if (radius && !may_assume) break;
    if (!confine(limits, radius) || (radius && !is_assumed_)) continue;
    if (radius > kAssumedRadii.back() && spans_many_periods(graph_)) continue;
    listener_.progress(radius ? "assuming a range of " + std::to_string(*radius) + " for what has no bounds"
                              : "taking the bounds that the floats imply");
    std::optional<Result> result = search_scalings();
    if (result || has_exhausted_) return result;
  }
  return std::nullopt;
}

// If only the objective needs bounds, this settles for all integers whether there is a solution.
std::optional<Result> ScaledSearch::search_without_objective() {
  if (!objective_.variable || !build_graph(bounds_)) return std::nullopt;
  listener_.progress("searching without the objective");
  objective_ = {{}, model_.goal};
  std::optional<Result> result = search_scalings();
  is_assumed_ = best_solution().has_value();
  return result;
}

/// False if a float is continuous.
bool ScaledSearch::build_graph(const Bounds& limits) {
  std::optional<FloatGraph> graph = find_float_graph(model_, limits, options_.enumerates(model_.goal));
  if (!graph) return false;
  graph_ = std::move(*graph);
  limits_ = limits;
  is_confined_ = is_assumed_ = has_exhausted_ = false;
  tighten_ranges(model_, graph_);
  objective_ = find_float_objective(model_, graph_);
  if (objective_.variable) objective_size_ = graph_.ranges[*objective_.variable].magnitude();
  return true;
}

/// The same. What the limits leave wider than the radius is assumed to lie within it.
bool ScaledSearch::confine(SearchLimits limits, std::optional<Integer> radius) {
  const bool cuts_integers = radius && open_inputs_.assume(*radius, limits.integers);
  if (!build_graph(limits.integers)) return false;
  is_confined_ = true;
  is_assumed_ = cuts_integers;
  if (graph_.reads_open_integer) return true;

  bound_open_floats(model_, graph_);
  if (objective_.variable) {
    FloatInterval& range = graph_.ranges[*objective_.variable];
    if (!range.within(limits.objective).empty()) range = range.within(limits.objective);
  }
  tighten_ranges(model_, graph_);
  if (radius && assume_open_floats(*radius, graph_)) {
    is_assumed_ = true;
    tighten_ranges(model_, graph_);
  }
  return true;
}

/// Whether the best solution proves limits so much narrower that it pays to start again.
bool ScaledSearch::has_narrower_limits() const {
  constexpr double kWorthwhile = 16;
  if (!is_confined_ || open_inputs_.empty() || model_.goal == Goal::Satisfy) return false;
  const SearchLimits limits = prove_limits(model_, graph_, best_solution());
  return kWorthwhile * open_inputs_.width(limits.integers) < open_inputs_.width(limits_);
}

bool ScaledSearch::is_final(const std::optional<Result>& result) const {
  if (!result) return false;
  const bool has_ended = result->outcome == Outcome::Exhausted || !result->caveat.empty();
  return has_ended ? !is_assumed_ : !attempts_.back()->has_yielded();
}

std::optional<Result> ScaledSearch::search_scalings() {
  if (std::optional<ScaledModel> coarse = scale(kCoarse)) {
    std::optional<Result> result = run(std::move(*coarse), false);
    if (result && is_proof(*result)) return result;
    if (result) narrow_objective();
  }
  std::optional<ScaledModel> fine = scale_finely();
  if (!fine) return give_up("the floats have no scaling that fits the integers");
  std::optional<Result> result = run(std::move(*fine), true);
  if (!result || is_assumed_ || is_proof(*result)) return result;

  narrow_objective();
  std::optional<ScaledModel> finest = scale(kFinest);
  if (finest && may_prove(*finest)) {
    result = run(std::move(*finest), true);
    if (!result || is_proof(*result)) return result;
  }
  return give_up("no scaling is fine enough to prove the optimum");
}

std::optional<ScaledModel> ScaledSearch::scale(Precision precision) const {
  return scale_floats(model_, bounds_, limits_, graph_, objective_, precision);
}

std::optional<ScaledModel> ScaledSearch::scale_finely() const {
  std::optional<ScaledModel> finest;
  for (const Precision precision : kFine) {
    std::optional<ScaledModel> scaled = scale(precision);
    if (!scaled) continue;
    if (!finest || scaled->error < finest->error) finest = std::move(scaled);
    if (finest->error <= std::numeric_limits<double>::epsilon()) break;
  }
  if (finest) return finest;
  return scale(kLoose);
}

long double ScaledSearch::objective_error(const ScaledModel& scaled) const {
  return objective_.variable ? scaled.floats[*objective_.variable].value_or(Scaled()).error : 0;
}

std::optional<Result> ScaledSearch::run(ScaledModel scaled, bool is_last) try {
  const auto error = static_cast<double>(objective_error(scaled));
  listener_.progress("scaled the floats to integers" +
                     (error == 0 ? "" : ", the objective to within " + format_number(error)));
  Attempt& attempt = *attempts_.emplace_back(std::make_unique<Attempt>(*this, std::move(scaled), is_last));
  // Other processes join one search only.
  options_.peers = nullptr;
  Result result = attempt.run();
  if (attempt.is_too_coarse()) return give_up("the scaling lets in a solution that the floats refuse");
  has_exhausted_ = has_exhausted_ || result.outcome == Outcome::Exhausted;
  // An unbounded x does not make `atan(x)` unbounded. It does make a root or a logarithm so.
  const auto may_level_off = [](const FloatDefinition* function) {
    return function->operation == FloatOperation::Function && function->map.min != 0;
  };
  if (result.unbounded && std::ranges::any_of(objective_.functions, may_level_off))
    return Result{.caveat = "the objective improves for ever, so there is no optimum"};
  return result;
} catch (const BoundsCreep&) {
  return give_up("bounds creep through a function of floats");
} catch (const InputError& error) {
  return give_up(std::string("no search takes the scaled model: ") + error.what());
}

// Anything but an optimum holds for the floats as it does for a relaxation.
bool ScaledSearch::is_proof(const Result& result) const {
  const Attempt& last = *attempts_.back();
  if (result.outcome != Outcome::Exhausted) return true;
  if (!may_prove(last.scaled())) return false;
  const std::optional<double> reached = best_value();
  if (!reached || objective_error(last.scaled()) == 0) return true;
  const double gap = std::abs(*reached - last.proved_bound().value_or(*reached));
  return gap <= kObjectiveSlack * size_of_objective(*reached);
}

bool ScaledSearch::may_prove(const ScaledModel& scaled) const {
  const std::optional<double> reached = best_value();
  return scaled.is_relaxation &&
         (!reached || objective_error(scaled) <= kObjectiveRounding * size_of_objective(*reached));
}

std::optional<double> ScaledSearch::best_value() const {
  const std::lock_guard lock(mutex_);
  if (!best_ || !objective_.variable) return std::nullopt;
  return best_->floats.at(*objective_.variable);
}

// An objective near 0 is a difference of larger numbers, and is no more precise than those.
double ScaledSearch::size_of_objective(double value) const {
  return std::max(std::abs(value), std::min(objective_size_, 1.0));
}

// The optimum lies between the last search's bound and the best solution.
// So narrow a range leaves more bits for each weight.
void ScaledSearch::narrow_objective() {
  const Attempt& last = *attempts_.back();
  const std::optional<double> reached = best_value();
  if (!reached || !objective_.variable) return;
  const auto margin = static_cast<double>(objective_error(last.scaled()));
  FloatInterval& range = graph_.ranges[*objective_.variable];
  const double open_end = objective_.goal == Goal::Minimize ? range.min : range.max;
  range = FloatInterval::around({*reached, last.proved_bound().value_or(open_end)}).widened(margin);
  tighten_ranges(model_, graph_);
}

std::nullopt_t ScaledSearch::give_up(std::string_view cause) {
  listener_.progress(cause);
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
