#include "flatzinc/backends/gecode/search/branching_order.hpp"

#include <algorithm>
#include <limits>

#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr int kWholeStage = std::numeric_limits<int>::max();

class OrderBuilder {
 public:
  OrderBuilder(const Model& model, const Annotations& annotations, const Routing& routing)
      : model_(model), annotations_(annotations), routing_(routing) {
    order_.position_of.assign(model.variables.size(), -1);
  }

  BranchingOrder make(const Options& options) && {
    order_.thresholds = options.gecode;
    for (const SearchAnnotation& search : annotations_.searches) {
      for (const int variable : search.variables) append(variable);
      end_stage(search.strategy, kWholeStage);
    }
    order_.free = !follows_annotation(annotations_, options);

    // The rest follows fzn-gecode's order, except that an enumeration branches on the printed variables
    // first.
    const bool enumerating = options.enumerates(model_.goal);
    if (enumerating) {
      add_default_stages([](const Variable& v) { return v.output && !(v.introduced && v.defined); }, true);
      add_default_stages([](const Variable& v) { return v.output; }, true);
    }
    add_default_stages([](const Variable& v) { return !v.introduced; }, true);
    add_completion_markers();
    add_default_stages([](const Variable& v) { return !v.defined; }, false);
    if (objective() >= 0) {
      append(objective());
      end_stage(
          {Merit::InputOrder, false, model_.goal == Goal::Minimize ? ValueChoice::Min : ValueChoice::Max},
          kWholeStage);
    }
    order_.defined_begin = size();
    add_defined_stage();

    order_.unprinted_begin = size();
    if (enumerating) find_unprinted();
    mark_free_choices();
    return std::move(order_);
  }

 private:
  using Type = Variable::Type;

  [[nodiscard]] int size() const { return static_cast<int>(order_.entries.size()); }
  [[nodiscard]] const Variable& at(int position) const {
    return model_.variables[order_.entries[position].variable];
  }
  [[nodiscard]] int objective() const {
    return model_.goal != Goal::Satisfy && model_.objective.is_variable() ? model_.objective.number : -1;
  }
  [[nodiscard]] int stage_begin() const { return order_.stages.empty() ? 0 : order_.stages.back().end; }

  /// Whether the model may require f < g or f != g of floats. Fixing g at its minimum first would leave f no
  /// value, so the float with the lowest minimum then goes first.
  [[nodiscard]] bool may_separate_floats() const {
    return std::any_of(model_.predicates.begin(), model_.predicates.end(), [](const Predicate* row) {
      const auto comparison = row->float_comparison;
      return comparison && (comparison == Comparison::Below || comparison == Comparison::Unequal ||
                            row->mode != Mode::Always);
    });
  }

  [[nodiscard]] int default_window(std::size_t variables) const {
    return variables > order_.thresholds.large_stage ? order_.thresholds.short_window : kWholeStage;
  }

  void append(int variable) {
    if (order_.position_of[variable] >= 0 || (!routing_.eliminated.empty() && routing_.eliminated[variable]))
      return;
    const Variable& declared = model_.variables[variable];
    order_.position_of[variable] = size();
    order_.entries.push_back(
        {variable, static_cast<int>(order_.stages.size()), declared.unbounded, declared.output, false});
  }

  void end_stage(Strategy strategy, int window) {
    if (size() > stage_begin()) order_.stages.push_back({size(), strategy, window});
  }

  template <class Filter>
  void add_default_stages(Filter wanted, bool mix_ints_and_bools) {
    const auto add = [&](Type type) {
      for (int i = static_cast<int>(model_.variables.size()); i-- > 0;) {
        if (model_.variables[i].type == type && i != objective() && wanted(model_.variables[i])) append(i);
      }
    };
    const auto end = [this](const std::optional<Strategy>& given, Strategy otherwise) {
      end_stage(given.value_or(otherwise), given ? kWholeStage : default_window(size() - stage_begin()));
    };
    add(Type::Int);
    const bool has_ints = size() > stage_begin();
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

  /// The Booleans of on_restart's `complete` are set to false before any introduced variable is branched on.
  /// So one is true in a solution only if the model's own variables force it.
  void add_completion_markers() {
    if (!annotations_.on_restart) return;
    for (const Constraint& constraint : model_.constraints) {
      const Arguments call(model_, constraint);
      if (call.predicate().on_restart == OnRestart::Complete && call[0].is_variable()) append(call[0].number);
    }
    end_stage({Merit::InputOrder, false, ValueChoice::Min}, kWholeStage);
  }

  /// Adds the remaining variables, except those that propagation is sure to fix: each position adds to the
  /// cost of a clone.
  void add_defined_stage() {
    std::vector<bool> dispensable(model_.variables.size());
    for (std::size_t i = 0; i < dispensable.size(); ++i)
      dispensable[i] = order_.position_of[i] < 0 && !model_.variables[i].output;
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
    order_.definitions = find_determined(model_, std::move(dispensable), routing_.replaced);
    std::vector<bool> determined(model_.variables.size());
    for (const Definition& each : order_.definitions) determined[each.variable] = true;
    for (const Constraint& constraint : model_.constraints) {
      const Value control = Arguments(model_, constraint).control_boolean();
      if (control.is_variable() && !routing_.eliminated.empty() && routing_.eliminated[control.number])
        order_.definitions.push_back({control.number, &constraint});
    }
    for (int variable = 0; variable < std::ssize(model_.variables); ++variable) {
      if (!determined[variable]) append(variable);
    }
    end_stage({Merit::InputOrder}, kWholeStage);
  }

  /// Sets `unprinted_begin` and `leaves_are_distinct`.
  void find_unprinted() {
    while (order_.unprinted_begin > 0 && !at(order_.unprinted_begin - 1).output) --order_.unprinted_begin;
    if (order_.unprinted_begin > 0) {
      // Within a stage, a later variable may be chosen before an earlier one.
      const Stage& last = order_.stages[order_.entries[order_.unprinted_begin - 1].stage];
      if (last.end > order_.unprinted_begin && last.strategy.merit != Merit::InputOrder) return;
    }
    order_.leaves_are_distinct = true;
    for (int position = 0; position < order_.unprinted_begin; ++position) {
      // Two float intervals that touch can print alike.
      order_.leaves_are_distinct &= at(position).output && at(position).type != Type::Float;
    }
  }

  /// Marks the variables that free search may branch on. With routed constraints these include the Booleans
  /// that order tasks, though MiniZinc calls them defined.
  void mark_free_choices() {
    std::size_t count = 0;
    for (int position = 0; position < order_.unprinted_begin; ++position) {
      const Type type = at(position).type;
      bool chosen = position < order_.defined_begin || (routing_.routed > 0 && type == Type::Bool);
      if (type == Type::Int && order_.entries[position].variable == objective()) {
        // An objective with few values is often the main decision, such as the number of steps in a planning
        // problem.
        const Range bounds = model_.bounds(model_.objective);
        chosen = std::int64_t{bounds.max} - bounds.min < order_.thresholds.narrow_domain;
      }
      order_.entries[position].free_choice = chosen && type != Type::Float;
      count += order_.entries[position].free_choice ? 1 : 0;
    }
    order_.free_window = default_window(count);
  }

  const Model& model_;
  const Annotations& annotations_;
  const Routing& routing_;
  BranchingOrder order_;
};

}  // namespace

BranchingOrder make_branching_order(const Model& model, const Annotations& annotations,
                                    const Options& options, const Routing& routing) {
  return OrderBuilder(model, annotations, routing).make(options);
}

}  // namespace utvpi::detail::flatzinc
