#include "flatzinc/backends/floats/scaling.hpp"

#include <cmath>
#include <map>

#include "flatzinc/backends/floats/float_uses.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Far beyond the integers, and far from overflow.
Wide to_wide(long double number) { return static_cast<Wide>(std::clamp(number, -0x1p120L, 0x1p120L)); }

/// Adds what the marked variables are computed from.
void mark_inputs(const FloatGraph& graph, std::vector<bool>& marked) {
  for (auto node = graph.nodes.rbegin(); node != graph.nodes.rend(); ++node) {
    if (marked[node->variable()]) node->definition.for_each_input([&](int input) { marked[input] = true; });
  }
}

class Scaler {
 public:
  Scaler(const Model& model, const Bounds& bounds, const FloatGraph& graph, Precision precision)
      : source_(model),
        graph_(graph),
        result_{model, std::vector<std::optional<Scaled>>(graph.ranges.size())},
        writer_(result_.model, bounds),
        precision_(precision),
        arithmetic_(writer_, *result_.functions, precision) {}

  ScaledModel run(const Bounds& limits, const FloatObjective& objective) && {
    remove_floats();
    for (int variable = 0; variable < std::ssize(source_.variables); ++variable) {
      const auto [min, max] = limits.by_variable[variable];
      writer_.restrict({Value::Kind::Variable, variable}, min, max);
    }
    const std::vector<bool> needed = find_needed(objective);
    for (const FloatNode& node : graph_.nodes) {
      const FloatDefinition& definition = node.definition;
      writer_.line = node.line;
      if (definition.operation == FloatOperation::Element)
        writer_.restrict(definition.integer, 1, std::ssize(definition.operands));
      if (needed[node.variable()]) define(node);
    }
    for (const FloatRow& row : graph_.rows) post(row);
    Model& model = result_.model;
    model.goal = objective.goal;
    if (objective.variable) {
      const Scaled value = scaled(*objective.variable);
      model.objective = value.count;
      if (value.error > 0)
        result_.error = std::max(result_.error, value.error / graph_.ranges[*objective.variable].magnitude());
    } else if (model.objective.kind == Value::Kind::Float) {
      model.objective = writer_.constant(0);
    }
    mark_output();
    result_.is_relaxation = !arithmetic_.has_cut_range();
    return std::move(result_);
  }

 private:
  void remove_floats() {
    writer_.erase_if([&](const Constraint& each) { return takes_floats(source_.predicate(each)); });
    for (Variable& variable : result_.model.variables) {
      if (variable.type != Variable::Type::Float) continue;
      variable.type = Variable::Type::Int;
      variable.domain = {{0, 0}};
      variable.unbounded = variable.output = false;
    }
  }

  [[nodiscard]] std::vector<bool> find_needed(const FloatObjective& objective) const {
    std::vector<bool> needed(graph_.ranges.size());
    if (objective.variable) needed[*objective.variable] = true;
    for (const FloatRow& row : graph_.rows) {
      for (const FloatTerm& term : row.terms) needed[term.variable] = true;
    }
    for (const FloatNode& node : graph_.nodes) {
      if (node.is_free()) needed[node.variable()] = true;
    }
    mark_inputs(graph_, needed);
    return needed;
  }

  // An enumeration must tell apart the integers that a printed float is computed from.
  void mark_output() {
    std::vector<bool> printed(graph_.ranges.size());
    for (std::size_t i = 0; i < source_.variables.size(); ++i) printed[i] = source_.variables[i].output;
    mark_inputs(graph_, printed);
    for (std::size_t i = 0; i < source_.variables.size(); ++i) {
      if (source_.variables[i].is_integral()) result_.model.variables[i].output = printed[i];
    }
    for (const FloatNode& node : graph_.nodes) {
      if (node.is_free() && printed[node.variable()])
        result_.model.variables[scaled(node.variable()).count.number].output = true;
    }
  }

  Scaled scaled(int variable) {
    if (rounded_sums_.contains(variable) && !result_.floats[variable]) {
      const ScaledSum sum =
          arithmetic_.combine(rounded_sums_[variable], 1, graph_.ranges[variable].magnitude());
      set(variable, as_variable(variable, sum));
    }
    return result_.floats[variable].value_or(Scaled());
  }

  Scaled scaled(Value value) {
    const ScaledList list = in_one_unit({&value, 1});
    return {list.counts.front(), list.unit, list.error};
  }

  ScaledList in_one_unit(std::span<const Value> values) {
    std::vector<Scaled> variables;
    std::vector<double> constants;
    for (const Value value : values) {
      value.is_variable() ? variables.push_back(scaled(value.number))
                          : constants.push_back(source_.floats[value.number]);
    }
    ScaledList list = arithmetic_.join(variables, arithmetic_.constants(constants));
    const ValueList joined = std::exchange(list.counts, {});
    std::size_t next_variable = 0;
    std::size_t next_constant = variables.size();
    for (const Value value : values)
      list.counts.push_back(joined[value.is_variable() ? next_variable++ : next_constant++]);
    return list;
  }

  /// A rounded sum has used up all the bits, so a sum that has it takes its terms and is rounded only once.
  std::vector<ScaledTerm> terms_of(const FloatRow& row, int skipped = -1) {
    std::vector<ScaledTerm> terms;
    for (const auto [coefficient, variable] : row.terms) {
      if (variable == skipped) continue;
      const auto inner = rounded_sums_.find(variable);
      if (inner == rounded_sums_.end() || copies_left_ < std::ssize(inner->second)) {
        terms.push_back({coefficient, kCompilerRounding * std::abs(coefficient), scaled(variable)});
        continue;
      }
      copies_left_ -= std::ssize(inner->second);
      for (const ScaledTerm& term : inner->second)
        terms.push_back({coefficient * term.coefficient, std::abs(coefficient) * term.tolerance, term.value});
    }
    return terms;
  }

  /// The row's other terms, less its constant.
  std::vector<ScaledTerm> rest_of(const FloatRow& row, int variable) {
    std::vector<ScaledTerm> terms = terms_of(row, variable);
    if (row.constant != 0) terms.push_back({-row.constant, row.tolerance, {writer_.constant(1)}});
    return terms;
  }

  Scaled as_variable(int variable, const ScaledSum& sum) {
    return {writer_.sum(sum.terms, counts_in(variable, sum.unit, sum.error)), sum.unit, sum.error};
  }

  void define_sum(int variable, const FloatRow& equation) {
    std::vector<ScaledTerm> terms = rest_of(equation, variable);
    const double divisor = -equation.coefficient_of(variable);
    const ScaledSum sum = arithmetic_.combine(terms, divisor, graph_.ranges[variable].magnitude());
    if (!sum.is_rounded) return set(variable, as_variable(variable, sum));
    for (ScaledTerm& term : terms)
      term = {term.coefficient / divisor, term.tolerance / std::abs(divisor), term.value};
    rounded_sums_[variable] = std::move(terms);
  }

  /// The largest unit of which each threshold is always a whole number, if there is one.
  std::optional<Ratio> unit_of_thresholds(const FloatNode& node) try {
    std::vector<FloatRow> rows = node.thresholds;
    if (node.idle_value) rows.push_back(equal_to(node.variable(), *node.idle_value));
    Ratio unit;
    for (const FloatRow& row : rows)
      unit = common_unit(
          unit, arithmetic_.exact_unit(rest_of(row, node.variable()), row.coefficient_of(node.variable())));
    return unit.numerator() == 0 ? Ratio(1) : unit;
  } catch (const Unscalable&) {
    return std::nullopt;
  }

  Scaled free_variable(const FloatNode& node) {
    constexpr long double kLargestCount = 0x1p58L;
    const FloatInterval range = graph_.ranges[node.variable()];
    const bool is_bounded = range.magnitude() < kFarAway;
    if (node.unit_owner && node.unit_owner != node.variable())
      return {writer_.open_variable(), scaled(*node.unit_owner).unit};
    const std::optional<Ratio> unit = unit_of_thresholds(node);
    if (unit && (!is_bounded || graph_.reads_open_integer || range.magnitude() < unit->value(kLargestCount)))
      return {writer_.open_variable(), *unit};
    if (!is_bounded || node.unit_owner) throw Unscalable();
    return arithmetic_.rounded_variable(range);
  }

  Scaled apply(const FloatMap& map, Value operand, FloatInterval range) {
    // `pow(1.05, n)` is `exp(ln(1.05) * n)`. The product has no exact unit, but n has few values.
    if (operand.is_variable() && rounded_sums_.contains(operand.number)) {
      if (const std::optional<Scaled> table =
              arithmetic_.tabulate_sum(rounded_sums_[operand.number], map, range))
        return *table;
    }
    return arithmetic_.apply(map, scaled(operand), range);
  }

  Scaled look_up(const FloatDefinition& definition) {
    const auto [known, is_new] =
        arrays_.try_emplace({definition.operands.data(), definition.operands.size()});
    Scaled& array = known->second;
    if (is_new) {
      const ScaledList items = in_one_unit(definition.operands);
      array = {writer_.array(items.counts), items.unit, items.error};
    }
    return {writer_.element(definition.integer, array.count), array.unit, array.error};
  }

  Scaled compute(const FloatNode& node) {
    const FloatDefinition& definition = node.definition;
    const std::span<const Value> operands = definition.operands;
    const FloatInterval range = graph_.ranges[node.variable()];
    switch (definition.operation) {
      case FloatOperation::None:
        return free_variable(node);
      case FloatOperation::FromInteger:
        return {definition.integer};
      case FloatOperation::Product: {
        const Scaled x = scaled(operands[0]);
        if (definition.is_square()) return arithmetic_.product(x, x, range);
        return arithmetic_.product(x, scaled(operands[1]), range);
      }
      case FloatOperation::Quotient: {
        const Scaled x = scaled(operands[0]);
        return arithmetic_.quotient(x, scaled(operands[1]), range);
      }
      case FloatOperation::Maximum:
      case FloatOperation::Minimum: {
        const ScaledList list = in_one_unit(operands);
        return {writer_.extremum(list.counts, definition.operation == FloatOperation::Maximum), list.unit,
                list.error};
      }
      case FloatOperation::Magnitude: {
        const Scaled x = scaled(operands[0]);
        return {writer_.absolute(x.count), x.unit, x.error};
      }
      case FloatOperation::Element:
        return look_up(definition);
      default:
        return apply(definition.map, operands[0], range);
    }
  }

  /// The counts that the variable's range leaves, with room for rounding.
  [[nodiscard]] Range counts_in(int variable, Ratio unit, long double error) const {
    const auto [min, max] = graph_.ranges[variable];
    const long double slack = error + unit.value() / 4 + kRangeRounding * graph_.ranges[variable].magnitude();
    const auto end = [](long double count) {
      return static_cast<Integer>(std::clamp<Wide>(to_wide(count), -kEndless, kEndless));
    };
    return {end(std::ceil((min - slack) / unit.value())), end(std::floor((max + slack) / unit.value()))};
  }

  void define(const FloatNode& node) {
    if (node.definition.operation == FloatOperation::Sum)
      return define_sum(node.variable(), node.definition.equation);
    set(node.variable(), compute(node));
    if (node.idle_value) rest_when_idle(node, *node.idle_value);
  }

  /// Or else the search would try all its values where none matters.
  void rest_when_idle(const FloatNode& node, double idle_value) {
    FloatRow is_idle = equal_to(node.variable(), idle_value);
    ValueList cases{is_idle.control.emplace(writer_.add_boolean())};
    post(is_idle);
    for (const FloatRow& row : node.thresholds) cases.push_back(row.control.value_or(kHolds));
    writer_.post("bool_clause", {writer_.array(cases), writer_.array({})});
  }

  void set(int variable, const Scaled& value) {
    result_.floats[variable] = value;
    const auto [min, max] = counts_in(variable, value.unit, value.error);
    if (magnitude(Range{min, max}) < kEndless / 2) writer_.restrict(value.count, min, max);
  }

  /// Whether the error of the row's sum is small enough to count as a tie.
  bool is_precise(const FloatRow& row, const ScaledSum& sum) {
    if (sum.error == 0) return true;
    long double size = std::abs(row.constant);
    for (const FloatTerm& term : row.terms)
      size += std::abs(term.coefficient) * graph_.ranges[term.variable].magnitude();
    result_.error = std::max(result_.error, sum.error / size);
    // A wide tie only relaxes a plain `<=` or `=`, and each solution is checked.
    // In any other row it would lose solutions.
    const bool is_plain =
        !row.control && (row.comparison == Comparison::AtMost || row.comparison == Comparison::Equal);
    const long double share = is_plain ? 1e-5L : 1e-12L;
    return sum.error <= share * std::min<long double>(size, 100 * std::max(1.0, std::abs(row.constant)));
  }

  /// The values of the sum, from `first` to `last`, that count as equal to the row's constant.
  struct Ties {
    Wide first;
    Wide last;
  };

  static Ties ties_of(const FloatRow& row, const ScaledSum& sum) {
    constexpr Wide kShortDecimals = 1'000'000;
    const long double centre = row.constant / sum.unit.value();
    long double radius = (row.tolerance + sum.error) / sum.unit.value();
    // Whole numbers and short decimals stay apart, however large they are.
    if (sum.error == 0 && sum.unit.denominator() <= kShortDecimals) radius = std::min(radius, 0.25L);
    return {to_wide(std::ceil(centre - radius)), to_wide(std::floor(centre + radius))};
  }

  /// control <-> the comparison holds.
  void compare(const WrittenSum& sum, Comparison comparison, Ties ties, Value control) {
    if (comparison == Comparison::AtMost) return writer_.bound_sum(sum, {}, ties.last, control, true);
    if (comparison == Comparison::Below) return writer_.bound_sum(sum, {}, ties.first - 1, control, true);
    writer_.bound_sum(sum, ties.first, ties.last, control, comparison == Comparison::Equal);
  }

  /// The same, but on a tie the control is free.
  void compare_loosely(const WrittenSum& sum, Comparison comparison, Ties ties, Value control) {
    using enum Comparison;
    const bool is_order = comparison == AtMost || comparison == Below;
    if (comparison != Unequal) {
      const Value may_hold = writer_.add_boolean();
      compare(sum, is_order ? AtMost : Equal, ties, may_hold);
      writer_.post("bool_le", {control, may_hold});
    }
    if (comparison != Equal) {
      const Value must_hold = writer_.add_boolean();
      compare(sum, is_order ? Below : Unequal, ties, must_hold);
      writer_.post("bool_le", {must_hold, control});
    }
  }

  void post(const FloatRow& row) {
    if (!std::isfinite(row.constant) || !std::isfinite(row.tolerance)) throw Unscalable();
    const ScaledSum sum = arithmetic_.combine(terms_of(row));
    const Value control = row.control.value_or(kHolds);
    if (is_precise(row, sum)) return compare(sum.terms, row.comparison, ties_of(row, sum), control);
    if (!precision_.relaxes_rows) throw Unscalable();
    compare_loosely(sum.terms, row.comparison, ties_of(row, sum), control);
  }

  const Model& source_;
  const FloatGraph& graph_;
  ScaledModel result_;
  IntegerWriter writer_;
  Precision precision_;
  FixedPointWriter arithmetic_;
  std::map<std::pair<const Value*, std::size_t>, Scaled> arrays_;  // their counts are arrays
  /// By variable. One gets a count only if that is asked for.
  std::map<int, std::vector<ScaledTerm>> rounded_sums_;
  std::int64_t copies_left_ = 5'000'000;  // of their terms
};

}  // namespace

FloatObjective find_float_objective(const Model& model, const FloatGraph& graph) {
  FloatObjective objective{{}, model.goal};
  if (model.goal == Goal::Satisfy || !model.objective.is_variable() || !is_float(model, model.objective))
    return objective;
  objective.variable = model.objective.number;
  for (auto node = graph.nodes.rbegin(); node != graph.nodes.rend(); ++node) {
    if (node->variable() != objective.variable) continue;
    const FloatDefinition& definition = node->definition;
    const std::vector<FloatTerm>& terms = definition.equation.terms;
    const bool is_affine = terms.size() == 2;
    const bool is_monotone = definition.operation == FloatOperation::Function && definition.map.slope != 0 &&
                             definition.operands[0].is_variable();
    if (!is_affine && !is_monotone) break;
    const bool falls =
        is_affine ? (terms[0].coefficient > 0) == (terms[1].coefficient > 0) : definition.map.slope < 0;
    if (falls) objective.goal = objective.goal == Goal::Minimize ? Goal::Maximize : Goal::Minimize;
    definition.for_each_input([&](int input) { objective.variable = input; });
    objective.functions.insert(objective.functions.begin(), &definition);
  }
  return objective;
}

Annotations ScaledModel::scale(Annotations annotations) const {
  for (SearchAnnotation& search : annotations.searches) {
    for (int& variable : search.variables) {
      const std::optional<Scaled>& scaled = floats[variable];
      if (scaled && scaled->count.is_variable()) variable = scaled->count.number;
    }
  }
  std::erase_if(annotations.warm_start,
                [](const Hint& hint) { return hint.value.kind == Value::Kind::Float; });
  return annotations;
}

std::optional<ScaledModel> scale_floats(const Model& model, const Bounds& bounds, const Bounds& limits,
                                        const FloatGraph& graph, const FloatObjective& objective,
                                        Precision precision) try {
  return Scaler(model, bounds, graph, precision).run(limits, objective);
} catch (const Unscalable&) {
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
