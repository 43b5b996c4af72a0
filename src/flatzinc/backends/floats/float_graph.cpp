#include "flatzinc/backends/floats/float_graph.hpp"

#include <cmath>
#include <deque>
#include <limits>
#include <map>

#include "flatzinc/backends/floats/cases.hpp"
#include "flatzinc/backends/floats/differences.hpp"
#include "flatzinc/backends/floats/thresholds.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr double kLargestDouble = std::numeric_limits<double>::max();

/// Defines each float as soon as all that it depends on is defined.
class GraphBuilder {
 public:
  GraphBuilder(const Model& model, const Bounds& bounds, bool keeps_all)
      : model_(model), keeps_all_(keeps_all), uses_{model} {
    for (std::size_t i = 0; i < model.variables.size(); ++i) {
      const Variable& variable = model.variables[i];
      const Range range = bounds.by_variable[i];
      if (variable.type == Variable::Type::Float) {
        add_variable({variable.float_min, variable.float_max}, false);
      } else {
        add_variable({static_cast<double>(range.min), static_cast<double>(range.max)}, true);
      }
    }
  }

  std::optional<FloatGraph> build() && {
    if (!read_uses()) return std::nullopt;
    for (int variable = 0; variable < std::ssize(model_.variables); ++variable) {
      if (uses_.known[variable]) continue;
      candidates_.push_back(variable);
      const auto [min, max] = uses_.declared[variable];
      if (min == max) define({solve_for(variable, equal_to(variable, min))});
    }
    while (!overflows_) {
      if (!ready_.empty()) {
        take_ready();
      } else if (!candidates_.empty() && !keeps_all_) {
        try_thresholds();
      } else if (!try_cases()) {
        break;
      }
    }
    if (has_unknown() && !keeps_all_) try_differences();
    if (overflows_ || has_unknown()) return std::nullopt;
    for (std::size_t index = 0; index < uses_.all.size(); ++index) {
      std::optional<FloatRow>& row = uses_.all[index].row;
      if (row && !is_definition_[index]) graph_.rows.push_back(std::move(*row));
    }
    graph_.declared = std::move(uses_.declared);
    return std::move(graph_);
  }

 private:
  Value add_variable(FloatInterval declared, bool is_known) {
    uses_.by_variable.emplace_back();
    uses_.known.push_back(is_known);
    graph_.ranges.push_back(declared);
    return append_value(Value::Kind::Variable, uses_.declared, declared);
  }

  [[nodiscard]] bool has_unknown() const { return std::ranges::count(uses_.known, false) > 0; }

  /// False if a constraint on floats has neither form.
  bool read_uses() {
    for (const Constraint& constraint : model_.constraints) {
      const Arguments arguments(model_, constraint);
      if (!takes_floats(arguments.predicate())) continue;
      std::optional<FloatUse> use = read_float_use(arguments);
      if (!use) return false;
      add(std::move(*use));
    }
    return true;
  }

  void add(FloatUse use) {
    const int index = static_cast<int>(uses_.all.size());
    const auto note = [&](int variable) {
      std::vector<int>& users = uses_.by_variable[variable];
      if (uses_.known[variable] || (!users.empty() && users.back() == index)) return 0;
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
    is_definition_.push_back(false);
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
      if (!uses_.known[term.variable]) return term.variable;
    }
    return std::nullopt;
  }

  void take_ready() {
    const int index = ready_.front();
    const FloatUse& use = uses_.all[index];
    ready_.pop_front();
    if (!use.row) return define_function(use.function, use.line);
    const std::optional<int> variable = unknown_variable(*use.row);
    if (!variable) return;
    define({solve_for(*variable, *use.row), {}, use.line});
    is_definition_[index] = true;
  }

  void try_thresholds() {
    const int variable = candidates_.front();
    candidates_.pop_front();
    if (uses_.known[variable]) return;
    std::optional<FloatNode> node = find_thresholds(uses_, variable);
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
    std::vector<bool> has_definition(uses_.known.size());
    for (const FloatUse& use : uses_.all) {
      if (use.claimed) has_definition[*use.claimed] = true;
    }
    std::map<int, std::vector<FloatRow>> cases;
    for (std::size_t index = 0; index < uses_.all.size(); ++index) {
      const std::optional<FloatRow>& row = uses_.all[index].row;
      if (!row || !row->control || row->comparison != Comparison::Equal || unknown_inputs_[index] != 1)
        continue;
      if (const int variable = unknown_variable(*row).value_or(0); !has_definition[variable])
        cases[variable].push_back(*row);
    }
    std::vector<FloatNode> nodes;
    nodes.reserve(cases.size());
    for (auto& [variable, rows] : cases) nodes.push_back(FloatNode::free(variable, std::move(rows)));
    nodes = find_complete_cases(uses_, std::move(nodes), keeps_all_);
    for (const FloatNode& node : nodes) define_free(node, true);
    return !nodes.empty();
  }

  void try_differences() {
    std::optional<DifferenceSystem> system = overflows_ ? std::nullopt : find_difference_system(uses_);
    if (!system) return;
    for (const int variable : system->variables) {
      if (uses_.known[variable]) continue;
      FloatNode node = FloatNode::free(variable, std::exchange(system->constants, {}));
      node.unit_owner = system->variables.front();
      define_free(std::move(node), false);
      while (!ready_.empty() && !overflows_) take_ready();
    }
  }

  void define_function(FloatDefinition function, std::uint32_t line) {
    require_domain(function);
    if (function.operation == FloatOperation::FromInteger && function.integer.is_variable() &&
        graph_.ranges[function.integer.number].magnitude() >= static_cast<double>(kEndless))
      graph_.reads_open_integer = true;
    if (const Value stated = function.result; !stated.is_variable() || uses_.known[stated.number]) {
      function.result = add_variable({-kLargestDouble, kLargestDouble}, false);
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
    const auto [min, max] = uses_.declared[variable];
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
    uses_.known[variable] = true;
    for (const int index : uses_.by_variable[variable]) {
      if (unread_results_[index] == variable) continue;
      --unknown_inputs_[index];
      schedule(index);
    }
  }

  const Model& model_;
  bool keeps_all_;
  FloatGraph graph_;
  FloatUses uses_;
  std::vector<bool> is_definition_;  // by use: an equation that has defined a variable
  std::vector<int> unknown_inputs_;  // by use
  std::vector<int> unread_results_;  // by use: a function's result, unless that is an input too
  std::deque<int> ready_;            // uses that can define a variable
  std::deque<int> candidates_;       // variables that may be only bounded
  int case_rounds_left_ = 8;
  bool overflows_ = false;
};

}  // namespace

std::optional<FloatGraph> find_float_graph(const Model& model, const Bounds& bounds, bool keeps_all) {
  return GraphBuilder(model, bounds, keeps_all).build();
}

}  // namespace utvpi::detail::flatzinc
