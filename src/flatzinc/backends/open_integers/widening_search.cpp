#include "flatzinc/backends/open_integers/widening_search.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "flatzinc/backends/implied_bounds.hpp"
#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/backends/open_integers/auxiliary_models.hpp"
#include "flatzinc/backends/open_integers/small_model.hpp"
#include "flatzinc/backends/side_search.hpp"
#include "flatzinc/backends/source_names.hpp"
#include "flatzinc/backends/width.hpp"
#include "flatzinc/input_error.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The first is small enough for the linear relaxation's floating point.
constexpr std::array kWiderRanges{Integer{1} << 43, kValueLimit};

bool is_at_end_of_floats(const Model& model, std::optional<Number> cost) {
  return cost && is_float(model, model.objective) &&
         std::abs(as_double(*cost)) > std::numeric_limits<double>::max() / 2;
}

std::string describe_truncation(const TruncatedVariables& truncated) {
  const auto covered_radius = [&](int variable) { return truncated.covered_radius(variable); };
  const auto tightest = std::ranges::min_element(truncated.all(), {}, covered_radius);
  if (tightest == truncated.all().end()) return "an unbounded integer was limited to a range";
  const std::string limit = std::to_string(covered_radius(*tightest));
  const std::string name = SourceNames(truncated.model).variable(*tightest);
  return "'" + name + "' is unbounded and was limited to the range -" + limit + ".." + limit;
}

}  // namespace

WideningSearch::WideningSearch(Model& model, const Annotations& annotations, const Options& options,
                               Listener& listener)
    : model_(model),
      annotations_(annotations),
      options_(options),
      single_process_options_(options),
      listener_(listener),
      range_listener_(model, listener, options.statistics || options.verbose) {
  single_process_options_.peers = nullptr;
  // With `--search learning`, a model that is too wide would be an error. With Auto the search only gives up.
  if (single_process_options_.search == SearchKind::Learning)
    single_process_options_.search = SearchKind::Auto;
}

std::int64_t WideningSearch::work() const { return searches_.empty() ? 0 : searches_.back().work(); }

Outcome WideningSearch::search(Model& model, const Options& options, Listener& listener, Progress start) {
  return searches_.emplace_back(model, annotations_, options, listener, std::move(start)).solve();
}

Result WideningSearch::solve(const Progress& resumed) {
  const bool has_ranges = !model_.empty_domain && std::ranges::any_of(model_.variables, is_open);
  Outcome outcome = Outcome::Exhausted;
  if (resumed.solution && is_out_of_range(*resumed.solution)) {
    if (!range_listener_.solution(*resumed.solution)) return {Outcome::Stopped};
    while (is_out_of_range(*resumed.solution)) {
      const TruncatedVariables truncated = find_truncated();
      if (!widen(truncated)) return inconclusive(truncated);
    }
  } else {
    outcome = search(model_, options_, has_ranges ? range_listener_ : listener_, resumed);
  }
  if (outcome == Outcome::Exhausted && is_at_end_of_floats(model_, listener_.best_cost()))
    return {.caveat = "the objective reached the end of the range of floats, so it is probably unbounded"};
  if (!has_ranges) return {outcome};

  for (bool is_searched = wider_.empty(); outcome == Outcome::Exhausted; is_searched = true) {
    if (is_searched) {
      const TruncatedVariables truncated = find_truncated();
      if (std::optional<Result> result = try_to_conclude(truncated)) return std::move(*result);
      if (!widen(truncated)) return inconclusive(truncated);
      if (wider_.size() == 1)
        listener_.warn(describe_truncation(truncated) +
                       ", so a wider one is searched too; bounds would save that time");
    }
    try {
      outcome =
          search(wider_.back(), single_process_options_, range_listener_, {range_listener_.best_solution()});
    } catch (const InputError& error) {
      listener_.progress(std::string("no search takes these ranges: ") + error.what());
      unsearched_.splice(unsearched_.end(), wider_, std::prev(wider_.end()));
      return inconclusive(find_truncated());
    }
  }
  return {outcome};
}

bool WideningSearch::is_out_of_range(const Solution& solution) const {
  for (std::size_t i = 0; i < model_.variables.size(); ++i) {
    if (is_open(model_.variables[i]) && !contains(searched().variables[i].domain, solution.integers[i]))
      return true;
  }
  return false;
}

bool WideningSearch::widen(const TruncatedVariables& truncated) {
  if (forces_gecode(options_) || find_unfit_variable(model_, options_.learning)) return false;
  // Bounds that assume a better cost would exclude the incumbent, from which the next search starts.
  const Bounds bounds = truncated.cost ? find_implied_bounds(model_) : truncated.implied_bounds();
  Model wider = searched();
  bool is_wider = false;
  while (!is_wider && next_range_ < kWiderRanges.size()) {
    const Integer limit = kWiderRanges.at(next_range_++);
    for (int i = 0; i < std::ssize(model_.variables); ++i) {
      if (!is_open(model_.variables[i])) continue;
      const Range before = wider.bounds({Value::Kind::Variable, i});
      const Ranges after = intersection({{std::min(before.min, -limit), std::max(before.max, limit)}},
                                        {bounds.by_variable[i]});
      if (after.empty()) continue;
      is_wider = is_wider || !covers({before}, after);
      wider.variables[i].domain = after;
    }
    if (is_wider) listener_.progress("open integers now range up to " + std::to_string(limit));
  }
  if (!is_wider) return false;
  // The back ends are to take these ranges as they are.
  for (Variable& variable : wider.variables) variable.unbounded = variable.unbounded && !is_open(variable);
  wider.has_wide_numbers = true;
  range_listener_.set_searched_model(wider_.emplace_back(std::move(wider)));
  return true;
}

std::optional<Result> WideningSearch::try_to_conclude(const TruncatedVariables& truncated) {
  constexpr std::int64_t kLeastNodes = 10'000;
  const bool has_enumerated = model_.goal == Goal::Satisfy && listener_.has_solution();
  if (ranges_suffice(truncated,
                     has_enumerated ? std::optional(range_listener_.largest_printed()) : std::nullopt))
    return Result{Outcome::Exhausted};

  if (const std::optional<Solution> best = range_listener_.best_solution();
      best && truncated.has(model_.objective)) {
    // Rays with short steps are found soonest, but a chain of unit conversions needs long ones.
    for (const int bits : {8, 24, 42}) {
      Model rays = ray_model(truncated, *best, Integer{1} << bits);
      if (search_aside(rays, kLeastNodes).solution) return Result{.unbounded = true};
    }
  }
  // If the proof did not use the dropped constraints, the relaxation takes about as many nodes to refute.
  if (std::optional<Model> relaxed = has_enumerated ? std::nullopt : relaxed_model(truncated)) {
    const bool is_refuted = search_aside(*relaxed, kLeastNodes + 4 * range_listener_.nodes()).is_refuted;
    if (is_refuted && ranges_suffice(TruncatedVariables(*relaxed, *relaxed, std::nullopt)))
      return Result{Outcome::Exhausted};
  }
  return std::nullopt;
}

Result WideningSearch::inconclusive(const TruncatedVariables& truncated) const {
  const char* missed = !listener_.has_solution()      ? "a solution"
                       : model_.goal == Goal::Satisfy ? "more solutions"
                                                      : "a better solution";
  return {.caveat = describe_truncation(truncated) + "; there may be " + missed + " outside it"};
}

}  // namespace utvpi::detail::flatzinc
