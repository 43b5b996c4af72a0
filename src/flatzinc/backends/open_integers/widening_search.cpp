#include "flatzinc/backends/open_integers/widening_search.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/backends/open_integers/side_questions.hpp"
#include "flatzinc/backends/open_integers/small_model.hpp"
#include "flatzinc/backends/side_search.hpp"
#include "flatzinc/backends/source_names.hpp"
#include "flatzinc/backends/true_bounds.hpp"
#include "flatzinc/backends/width.hpp"
#include "flatzinc/input_error.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The linear relaxation still works in the first.
constexpr std::array kWiderRanges{Integer{1} << 43, kValueLimit};

bool is_at_end_of_floats(const Model& model, std::optional<Number> cost) {
  return cost && is_float(model, model.objective) &&
         std::abs(as_double(*cost)) > std::numeric_limits<double>::max() / 2;
}

std::string describe_cut(const CutVariables& cut) {
  const auto reach = [&](int variable) { return cut.reach(variable); };
  const auto tightest = std::ranges::min_element(cut.all(), {}, reach);
  if (tightest == cut.all().end()) return "an unbounded integer was limited to a range";
  const std::string limit = std::to_string(reach(*tightest));
  const std::string name = SourceNames(cut.model).variable(*tightest);
  return "'" + name + "' is unbounded and was limited to the range -" + limit + ".." + limit;
}

}  // namespace

WideningSearch::WideningSearch(Model& model, const Annotations& annotations, const Options& options,
                               Listener& listener)
    : model_(model),
      annotations_(annotations),
      options_(options),
      alone_(options),
      listener_(listener),
      watch_(model, listener, options.statistics || options.verbose) {
  alone_.peers = nullptr;
  // Forced learning throws on a model that is too wide for it. Auto gives up on it instead.
  if (alone_.search == SearchKind::Learning) alone_.search = SearchKind::Auto;
}

std::int64_t WideningSearch::work() const { return searches_.empty() ? 0 : searches_.back().work(); }

Outcome WideningSearch::search(Model& model, const Options& options, Listener& listener, Progress start) {
  return searches_.emplace_back(model, annotations_, options, listener, std::move(start)).solve();
}

Result WideningSearch::solve(const Progress& resumed) {
  const bool has_ranges = !model_.empty_domain && std::ranges::any_of(model_.variables, is_open);
  Outcome outcome = Outcome::Exhausted;
  if (resumed.solution && is_out_of_range(*resumed.solution)) {
    if (!watch_.solution(*resumed.solution)) return {Outcome::Stopped};
    while (is_out_of_range(*resumed.solution)) {
      const CutVariables cut = find_cut();
      if (!widen(cut)) return unsettled(cut);
    }
  } else {
    outcome = search(model_, options_, has_ranges ? watch_ : listener_, resumed);
  }
  if (outcome == Outcome::Exhausted && is_at_end_of_floats(model_, listener_.best_cost()))
    return {.caveat = "the objective reached the end of the range of floats, so it is probably unbounded"};
  if (!has_ranges) return {outcome};

  for (bool is_searched = wider_.empty(); outcome == Outcome::Exhausted; is_searched = true) {
    if (is_searched) {
      const CutVariables cut = find_cut();
      if (std::optional<Result> result = judge(cut)) return std::move(*result);
      if (!widen(cut)) return unsettled(cut);
      if (wider_.size() == 1)
        listener_.warn(describe_cut(cut) + ", so a wider one is searched too; bounds would save that time");
    }
    try {
      outcome = search(wider_.back(), alone_, watch_, {watch_.best_solution()});
    } catch (const InputError& error) {
      listener_.progress(std::string("no search takes these ranges: ") + error.what());
      unsearched_.splice(unsearched_.end(), wider_, std::prev(wider_.end()));
      return unsettled(find_cut());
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

bool WideningSearch::widen(const CutVariables& cut) {
  if (forces_gecode(options_) || find_unfit_variable(model_, options_.learning)) return false;
  // Bounds that assume a better cost would exclude the incumbent, from which the next search starts.
  const Bounds bounds = cut.cost ? find_true_bounds(model_) : cut.true_bounds();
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
  watch_.watch(wider_.emplace_back(std::move(wider)));
  return true;
}

// The last search has run to its end.
std::optional<Result> WideningSearch::judge(const CutVariables& cut) {
  constexpr std::int64_t kLeastNodes = 10'000;
  const bool has_enumerated = model_.goal == Goal::Satisfy && listener_.has_solution();
  if (ranges_suffice(cut, has_enumerated ? std::optional(watch_.largest_printed()) : std::nullopt))
    return Result{Outcome::Exhausted};

  if (const std::optional<Solution> best = watch_.best_solution(); best && cut.has(model_.objective)) {
    // Short steps are found soonest, but a few conversions of units in a row need long ones.
    for (const int bits : {8, 24, 42}) {
      Model rays = ray_model(cut, *best, Integer{1} << bits);
      if (search_aside(rays, kLeastNodes).solution) return Result{.unbounded = true};
    }
  }
  // A proof that does not need the open integers is about as long without them.
  if (std::optional<Model> relaxed = has_enumerated ? std::nullopt : relaxed_model(cut)) {
    const bool is_refuted = search_aside(*relaxed, kLeastNodes + 4 * watch_.nodes()).is_refuted;
    if (is_refuted && ranges_suffice(CutVariables(*relaxed, *relaxed, std::nullopt)))
      return Result{Outcome::Exhausted};
  }
  return std::nullopt;
}

Result WideningSearch::unsettled(const CutVariables& cut) const {
  const char* missed = !listener_.has_solution()      ? "a solution"
                       : model_.goal == Goal::Satisfy ? "more solutions"
                                                      : "a better solution";
  return {.caveat = describe_cut(cut) + "; there may be " + missed + " outside it"};
}

}  // namespace utvpi::detail::flatzinc
