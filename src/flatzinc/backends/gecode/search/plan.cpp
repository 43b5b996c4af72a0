#include "flatzinc/backends/gecode/search/plan.hpp"

#include <algorithm>
#include <limits>

#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr int kWholePhase = std::numeric_limits<int>::max();

class Planner {
 public:
  Planner(const Model& model, const Annotations& annotations, const Routing& routing)
      : model_(model), annotations_(annotations), routing_(routing) {
    plan_.place_of.assign(model.variables.size(), -1);
  }

  Plan make(const Options& options) && {
    plan_.thresholds = options.gecode;
    for (const SearchAnnotation& search : annotations_.searches) {
      for (const int variable : search.variables) place(variable);
      end_phase(search.strategy, kWholePhase);
    }
    plan_.free = !follows_annotation(annotations_, options);

    // The rest follows fzn-gecode's order, except that an enumeration settles what is printed first.
    const bool enumerating = options.enumerates(model_.goal);
    if (enumerating) {
      add_default_phases([](const Variable& v) { return v.output && !(v.introduced && v.defined); }, true);
      add_default_phases([](const Variable& v) { return v.output; }, true);
    }
    add_default_phases([](const Variable& v) { return !v.introduced; }, true);
    add_completion_markers();
    add_default_phases([](const Variable& v) { return !v.defined; }, false);
    if (objective() >= 0) {
      place(objective());
      end_phase(
          {Merit::InputOrder, false, model_.goal == Goal::Minimize ? ValueChoice::Min : ValueChoice::Max},
          kWholePhase);
    }
    plan_.defined_begin = size();
    add_defined_phase();

    plan_.unprinted_begin = size();
    if (enumerating) find_unprinted();
    mark_free_choices();
    return std::move(plan_);
  }

 private:
  using Type = Variable::Type;

  [[nodiscard]] int size() const { return static_cast<int>(plan_.places.size()); }
  [[nodiscard]] const Variable& at(int place) const { return model_.variables[plan_.places[place].variable]; }
  [[nodiscard]] int objective() const {
    return model_.goal != Goal::Satisfy && model_.objective.is_variable() ? model_.objective.number : -1;
  }
  [[nodiscard]] int phase_begin() const { return plan_.phases.empty() ? 0 : plan_.phases.back().end; }

  /// In f < g, starting with g at its least would leave f no room. Starting with the lowest float avoids
  /// that.
  [[nodiscard]] bool may_separate_floats() const {
    return std::any_of(model_.predicates.begin(), model_.predicates.end(), [](const Predicate* row) {
      const auto comparison = row->float_comparison;
      return comparison && (comparison == Comparison::Below || comparison == Comparison::Unequal ||
                            row->mode != Mode::Always);
    });
  }

  [[nodiscard]] int default_window(std::size_t variables) const {
    return variables > plan_.thresholds.large_phase ? plan_.thresholds.short_window : kWholePhase;
  }

  void place(int variable) {
    if (plan_.place_of[variable] >= 0 || (!routing_.hidden.empty() && routing_.hidden[variable])) return;
    const Variable& declared = model_.variables[variable];
    plan_.place_of[variable] = size();
    plan_.places.push_back(
        {variable, static_cast<int>(plan_.phases.size()), declared.unbounded, declared.output, false});
  }

  void end_phase(Strategy strategy, int window) {
    if (size() > phase_begin()) plan_.phases.push_back({size(), strategy, window});
  }

  template <class Filter>
  void add_default_phases(Filter wanted, bool mix_ints_and_bools) {
    const auto add = [&](Type type) {
      for (int i = static_cast<int>(model_.variables.size()); i-- > 0;) {
        if (model_.variables[i].type == type && i != objective() && wanted(model_.variables[i])) place(i);
      }
    };
    const auto end = [this](const std::optional<Strategy>& given, Strategy otherwise) {
      end_phase(given.value_or(otherwise), given ? kWholePhase : default_window(size() - phase_begin()));
    };
    add(Type::Int);
    const bool has_ints = size() > phase_begin();
    if (!mix_ints_and_bools || annotations_.int_default || annotations_.bool_default) {
      end(annotations_.int_default, {});
    }
    add(Type::Bool);
    end(annotations_.bool_default, {has_ints ? Merit::FailuresPerSize : Merit::Failures});
    add(Type::Float);
    end(annotations_.float_default, {may_separate_floats() ? Merit::Min : Merit::Size, true});
    add(Type::Set);
    end(annotations_.set_default, {});
  }

  /// False goes first, and before the compiler's other variables. So a marker of on_restart's `complete` is
  /// true in a solution only if the model's own variables make it so.
  void add_completion_markers() {
    if (!annotations_.on_restart) return;
    for (const Constraint& constraint : model_.constraints) {
      const Arguments call(model_, constraint);
      if (call.predicate().on_restart == OnRestart::Complete && call[0].is_variable()) place(call[0].number);
    }
    end_phase({Merit::InputOrder, false, ValueChoice::Min}, kWholePhase);
  }

  /// A variable that propagation is sure to assign is left out, since each place adds to the cost of a clone.
  void add_defined_phase() {
    std::vector<bool> dispensable(model_.variables.size());
    for (std::size_t i = 0; i < dispensable.size(); ++i)
      dispensable[i] = plan_.place_of[i] < 0 && !model_.variables[i].output;
    for (const Hint& hint : annotations_.warm_start) dispensable[hint.variable] = false;
    if (annotations_.neighbourhood) {
      for (const int variable : annotations_.neighbourhood->variables) dispensable[variable] = false;
    }
    for (const Constraint& constraint : model_.constraints) {
      if (model_.predicate(constraint).on_restart == OnRestart::None) continue;
      for (const Value value : model_.items(constraint.arguments)) {
        if (value.is_variable()) dispensable[value.number] = false;
      }
    }
    plan_.derivations = find_determined(model_, std::move(dispensable), routing_.taken);
    std::vector<bool> determined(model_.variables.size());
    for (const Derivation& each : plan_.derivations) determined[each.variable] = true;
    for (const Constraint& constraint : model_.constraints) {
      const Value control = Arguments(model_, constraint).control_boolean();
      if (control.is_variable() && !routing_.hidden.empty() && routing_.hidden[control.number])
        plan_.derivations.push_back({control.number, &constraint});
    }
    for (int variable = 0; variable < std::ssize(model_.variables); ++variable) {
      if (!determined[variable]) place(variable);
    }
    end_phase({Merit::InputOrder}, kWholePhase);
  }

  void find_unprinted() {
    while (plan_.unprinted_begin > 0 && !at(plan_.unprinted_begin - 1).output) --plan_.unprinted_begin;
    if (plan_.unprinted_begin > 0) {
      // Within a phase, a later variable may be chosen before an earlier one.
      const Phase& last = plan_.phases[plan_.places[plan_.unprinted_begin - 1].phase];
      if (last.end > plan_.unprinted_begin && last.strategy.merit != Merit::InputOrder) return;
    }
    plan_.leaves_are_distinct = true;
    for (int place = 0; place < plan_.unprinted_begin; ++place) {
      // Two float intervals that touch can print alike.
      plan_.leaves_are_distinct &= at(place).output && at(place).type != Type::Float;
    }
  }

  /// On the graph, the Booleans that order tasks are the real choices, though MiniZinc calls them defined.
  void mark_free_choices() {
    std::size_t count = 0;
    for (int place = 0; place < plan_.unprinted_begin; ++place) {
      const Type type = at(place).type;
      bool chosen = place < plan_.defined_begin || (routing_.routed > 0 && type == Type::Bool);
      if (type == Type::Int && plan_.places[place].variable == objective()) {
        // An objective with few values is often the main decision, as the number of steps in a plan is.
        const Range bounds = model_.bounds(model_.objective);
        chosen = std::int64_t{bounds.max} - bounds.min < plan_.thresholds.narrow_domain;
      }
      plan_.places[place].free_choice = chosen && type != Type::Float;
      count += plan_.places[place].free_choice ? 1 : 0;
    }
    plan_.free_window = default_window(count);
  }

  const Model& model_;
  const Annotations& annotations_;
  const Routing& routing_;
  Plan plan_;
};

}  // namespace

Plan make_plan(const Model& model, const Annotations& annotations, const Options& options,
               const Routing& routing) {
  return Planner(model, annotations, routing).make(options);
}

}  // namespace utvpi::detail::flatzinc
