#include "flatzinc/backends/floats/float_graph.hpp"

#include <cmath>
#include <deque>
#include <limits>

#include "flatzinc/backends/floats/cases.hpp"
#include "flatzinc/backends/floats/thresholds.hpp"
#include "flatzinc/defines_var.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr double kLargestDouble = std::numeric_limits<double>::max();

/// Defines each float as soon as all that it depends on is defined.
class GraphBuilder {
 public:
  GraphBuilder(const Model& model, const Bounds& bounds) : model_(model) {
    for (std::size_t i = 0; i < model.variables.size(); ++i) {
      const Variable& variable = model.variables[i];
      const Range range = bounds.by_variable[i];
      const bool is_real = variable.type == Variable::Type::Float;
      known_.push_back(!is_real);
      graph_.declared.push_back(
          is_real ? FloatInterval{variable.float_min, variable.float_max}
                  : FloatInterval{static_cast<double>(range.min), static_cast<double>(range.max)});
    }
    graph_.ranges = graph_.declared;
    uses_.by_variable.resize(model.variables.size());
  }

  std::optional<FloatGraph> build(bool keeps_all) && {
    if (!read_uses()) return std::nullopt;
    for (int variable = 0; variable < std::ssize(model_.variables); ++variable) {
      const auto [min, max] = graph_.declared[variable];
      if (known_[variable]) continue;
      candidates_.push_back(variable);
      if (min == max)
        define({solve_for(variable,
                          {{{1, variable}}, Comparison::Equal, min, kCompilerRounding * std::abs(min)})});
    }
    while (!overflows_) {
      if (!ready_.empty()) {
        take_ready();
      } else if (!candidates_.empty() && !keeps_all) {
        try_rounding();
      } else if (!try_cases()) {
        break;
      }
    }
    if (overflows_ || std::ranges::count(known_, false) > 0) return std::nullopt;
    for (FloatUse& use : uses_.all) {
      if (use.row) graph_.rows.push_back(std::move(*use.row));
    }
    return std::move(graph_);
  }

 private:
  /// False if a constraint on floats has neither form.
  bool read_uses() {
    for (const Constraint& constraint : model_.constraints) {
      const Arguments arguments(model_, constraint);
      if (!takes_floats(arguments.predicate())) continue;
      FloatUse use;
      use.row = read_float_row(arguments);
      use.claimed = claimed_variable(arguments.model, arguments.constraint);
      use.line = constraint.line;
      if (!use.row) {
        const std::optional<FloatDefinition> function = read_float_function(arguments);
        if (!function || (function->operands.empty() && function->operation != FloatOperation::FromInteger))
          return false;
        use.function = *function;
      }
      add(std::move(use));
    }
    return true;
  }

  void add(FloatUse use) {
    const int index = static_cast<int>(uses_.all.size());
    const auto note = [&](int variable) {
      std::vector<int>& users = uses_.by_variable[variable];
      if (known_[variable] || (!users.empty() && users.back() == index)) return 0;
      users.push_back(index);
      return 1;
    };
    int unknown = 0;
    if (use.row) {
      for (const FloatTerm& term : use.row->terms) unknown += note(term.variable);
    } else {
      use.function.for_each_input([&](int input) { unknown += note(input); });
    }
    const Value result = use.function.result;
    unread_results_.push_back(result.is_variable() && note(result.number) == 1 ? result.number : -1);
    uses_.all.push_back(std::move(use));
    unknown_inputs_.push_back(unknown);
    schedule(index);
  }

  // Functions go first, since an equation can also be solved for another variable.
  void schedule(int index) {
    const std::optional<FloatRow>& row = uses_.all[index].row;
    if (!row && unknown_inputs_[index] == 0) ready_.push_front(index);
    if (!row || unknown_inputs_[index] != 1) return;
    if (row->is_equation()) return ready_.push_back(index);
    if (const std::optional<int> last = unknown_variable(*row)) candidates_.push_back(*last);
  }

  [[nodiscard]] std::optional<int> unknown_variable(const FloatRow& row) const {
    for (const FloatTerm& term : row.terms) {
      if (!known_[term.variable]) return term.variable;
    }
    return std::nullopt;
  }

  void take_ready() {
    FloatUse& use = uses_.all[ready_.front()];
    ready_.pop_front();
    if (!use.row) return define_function(use.function, use.line);
    const std::optional<int> variable = unknown_variable(*use.row);
    if (!variable) return;
    define({solve_for(*variable, *use.row), {}, use.line});
    use.row.reset();
  }

  void try_rounding() {
    const int variable = candidates_.front();
    candidates_.pop_front();
    if (known_[variable]) return;
    std::optional<FloatNode> node = find_thresholds(model_, uses_, graph_, known_, variable);
    if (!node) return;
    const auto always_stops = [](const FloatRow& row) {
      return !row.control && row.comparison != Comparison::Below;
    };
    const bool has_hull = std::ranges::any_of(node->thresholds, always_stops);
    define_free(std::move(*node), has_hull);
  }

  /// With `has_hull`, it always lies at one of its thresholds or at its idle value.
  void define_free(FloatNode node, bool has_hull) {
    const int variable = node.variable();
    FloatInterval hull;
    if (node.idle_value) hull = {*node.idle_value, *node.idle_value};
    for (const FloatRow& row : node.thresholds) hull = hull.joined(computed_range(solve_for(variable, row)));
    // No definition keeps it within its declared bounds, so they all become rows.
    define(std::move(node), {-kFarAway, kFarAway});
    const FloatInterval range = graph_.ranges[variable].within(hull);
    if (has_hull && !range.empty() && !graph_.reads_open_integer) graph_.ranges[variable] = range;
  }

  /// Whether that has defined any.
  bool try_cases() {
    // Each takes a search, and only cases that depend on other cases need another.
    if (--case_rounds_left_ < 0) return false;
    std::vector<bool> has_definition(known_.size());
    for (const FloatUse& use : uses_.all) {
      if (use.claimed) has_definition[*use.claimed] = true;
    }
    FloatCases cases;
    for (std::size_t index = 0; index < uses_.all.size(); ++index) {
      const std::optional<FloatRow>& row = uses_.all[index].row;
      if (!row || !row->control || row->comparison != Comparison::Equal || unknown_inputs_[index] != 1)
        continue;
      if (const int variable = unknown_variable(*row).value_or(0); !has_definition[variable])
        cases[variable].push_back(*row);
    }
    keep_complete_cases(model_, cases);
    for (auto& [variable, rows] : cases)
      define_free({{.result = {Value::Kind::Variable, variable}}, std::move(rows)}, true);
    return !cases.empty();
  }

  void define_function(FloatDefinition function, std::uint32_t line) {
    require_domain(function);
    if (function.operation == FloatOperation::FromInteger && function.integer.is_variable() &&
        graph_.ranges[function.integer.number].magnitude() >= static_cast<double>(kEndless))
      graph_.reads_open_integer = true;
    if (const Value stated = function.result; !stated.is_variable() || known_[stated.number]) {
      function.result =
          append_value(Value::Kind::Variable, graph_.declared, {-kLargestDouble, kLargestDouble});
      graph_.ranges.emplace_back();
      known_.push_back(false);
      uses_.by_variable.emplace_back();
      FloatRow same = compare(stated, 1, Comparison::Equal, 0);
      same.terms.push_back({-1, function.result.number});
      graph_.rows.push_back(std::move(same));
    }
    define({function, {}, line});
  }

  /// sign * value ~ sign * limit.
  [[nodiscard]] FloatRow compare(Value value, double sign, Comparison comparison, double limit) const {
    if (value.is_variable()) return {{{sign, value.number}}, comparison, sign * limit};
    const double constant = model_.floats[value.number];
    return {{}, comparison, sign * (limit - constant), kCompilerRounding * std::abs(constant)};
  }

  [[nodiscard]] FloatInterval range_of(Value value) const {
    return value.is_variable() ? graph_.ranges[value.number]
                               : FloatInterval{model_.floats[value.number], model_.floats[value.number]};
  }

  // A function is false where it is undefined.
  void require_domain(const FloatDefinition& function) {
    const FloatMap& map = function.map;
    if (function.operation == FloatOperation::Quotient && range_of(function.operands[1]).holds(0))
      graph_.rows.push_back(compare(function.operands[1], 1, Comparison::Unequal, 0));
    if (function.operation != FloatOperation::Function) return;
    const Value x = function.operands[0];
    if (range_of(x).min < map.min || (map.has_pole && range_of(x).min == map.min))
      graph_.rows.push_back(compare(x, -1, map.has_pole ? Comparison::Below : Comparison::AtMost, map.min));
    if (range_of(x).max > map.max) graph_.rows.push_back(compare(x, 1, Comparison::AtMost, map.max));
  }

  [[nodiscard]] FloatInterval computed_range(const FloatDefinition& definition) const {
    const FloatInterval range =
        evaluate(model_, definition, [this](int input) { return graph_.ranges[input]; });
    const bool has_pole = definition.map.has_pole || (definition.operation == FloatOperation::Quotient &&
                                                      range_of(definition.operands[1]).holds(0));
    return has_pole ? FloatInterval{std::max(range.min, -kFarAway), std::min(range.max, kFarAway)} : range;
  }

  // MiniZinc derives most bounds as we do, but rounds in another order. Those are no constraints.
  void require_bounds(const FloatDefinition& definition, FloatInterval computed) {
    const int variable = definition.result.number;
    const auto [min, max] = graph_.declared[variable];
    if (computed.min < min - rounding_at_end(definition, graph_.ranges, computed.min, -1))
      graph_.rows.push_back(
          {{{-1, variable}}, Comparison::AtMost, -min, 4 * kCompilerRounding * std::abs(min)});
    if (computed.max > max + rounding_at_end(definition, graph_.ranges, computed.max, 1))
      graph_.rows.push_back(
          {{{1, variable}}, Comparison::AtMost, max, 4 * kCompilerRounding * std::abs(max)});
    graph_.ranges[variable] = {std::clamp(computed.min, min, max), std::clamp(computed.max, min, max)};
  }

  void define(FloatNode node) {
    const FloatInterval computed = computed_range(node.definition);
    define(std::move(node), computed);
  }

  void define(FloatNode node, FloatInterval computed) {
    const int variable = node.variable();
    overflows_ = overflows_ || !std::isfinite(computed.min) || !std::isfinite(computed.max);
    require_bounds(node.definition, computed);
    graph_.nodes.push_back(std::move(node));
    known_[variable] = true;
    for (const int index : uses_.by_variable[variable]) {
      if (unread_results_[index] == variable) continue;
      --unknown_inputs_[index];
      schedule(index);
    }
  }

  const Model& model_;
  FloatGraph graph_;
  FloatUses uses_;
  std::vector<bool> known_;          // by variable
  std::vector<int> unknown_inputs_;  // by use
  std::vector<int> unread_results_;  // by use: a function's result, unless that is an input too
  std::deque<int> ready_;            // uses that can define a variable
  std::deque<int> candidates_;       // variables that may be only bounded
  int case_rounds_left_ = 8;
  bool overflows_ = false;
};

}  // namespace

std::optional<FloatGraph> find_float_graph(const Model& model, const Bounds& bounds, bool keeps_all) {
  return GraphBuilder(model, bounds).build(keeps_all);
}

}  // namespace utvpi::detail::flatzinc
