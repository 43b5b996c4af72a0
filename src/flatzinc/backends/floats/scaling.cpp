#include "flatzinc/backends/floats/scaling.hpp"

#include <cmath>
#include <map>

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
        lattice_(writer_, precision) {}

  ScaledModel run(const FloatObjective& objective) && {
    remove_floats();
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
      if (node.definition.operation == FloatOperation::None) needed[node.variable()] = true;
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
      if (node.definition.operation == FloatOperation::None && printed[node.variable()])
        result_.model.variables[scaled(node.variable()).count.number].output = true;
    }
  }

  Scaled scaled(int variable) {
    if (rounded_sums_.contains(variable) && !result_.floats[variable]) {
      const ScaledSum sum = lattice_.combine(rounded_sums_[variable], 1, graph_.ranges[variable].magnitude());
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
    ScaledList list = lattice_.join(variables, lattice_.constants(constants));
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
    const ScaledSum sum = lattice_.combine(terms, divisor, graph_.ranges[variable].magnitude());
    if (!sum.is_rounded) return set(variable, as_variable(variable, sum));
    for (ScaledTerm& term : terms)
      term = {term.coefficient / divisor, term.tolerance / std::abs(divisor), term.value};
    rounded_sums_[variable] = std::move(terms);
  }

  Scaled on_thresholds(const FloatNode& node) {
    Ratio unit;
    for (const FloatRow& row : node.thresholds) {
      const ScaledSum threshold =
          lattice_.combine(rest_of(row, node.variable()), row.coefficient_of(node.variable()), 0);
      if (threshold.error > 0) throw Unscalable();
      if (!threshold.terms.empty()) unit = common_unit(unit, threshold.unit);
    }
    return {writer_.open_variable(), unit.numerator() == 0 ? Ratio(1) : unit};
  }

  Scaled apply(const FloatMap& map, Value operand) {
    // `pow(1.05, n)` is `exp(ln(1.05) * n)`. The product has no exact unit, but n has few values.
    if (operand.is_variable() && rounded_sums_.contains(operand.number)) {
      if (const std::optional<Scaled> table = lattice_.tabulate_sum(rounded_sums_[operand.number], map))
        return *table;
    }
    return lattice_.apply(map, scaled(operand));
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
    switch (definition.operation) {
      case FloatOperation::None:
        return on_thresholds(node);
      case FloatOperation::FromInteger:
        return {definition.integer};
      case FloatOperation::Product: {
        const Scaled x = scaled(operands[0]);
        return lattice_.product(x, scaled(operands[1]));
      }
      case FloatOperation::Quotient: {
        const Scaled x = scaled(operands[0]);
        return lattice_.quotient(x, scaled(operands[1]));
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
        return apply(definition.map, operands[0]);
    }
  }

  /// The counts that the variable's range leaves, with room for rounding.
  [[nodiscard]] Range counts_in(int variable, Ratio unit, long double error) const {
    const auto [min, max] = graph_.ranges[variable];
    const long double slack = error + unit.value() / 4 + 1e-12L * graph_.ranges[variable].magnitude();
    const auto end = [](long double count) {
      return static_cast<Integer>(std::clamp<Wide>(to_wide(count), -kEndless, kEndless));
    };
    return {end(std::ceil((min - slack) / unit.value())), end(std::floor((max + slack) / unit.value()))};
  }

  void define(const FloatNode& node) {
    if (node.definition.operation == FloatOperation::Sum)
      return define_sum(node.variable(), node.definition.equation);
    set(node.variable(), compute(node));
  }

  void set(int variable, const Scaled& value) {
    result_.floats[variable] = value;
    const auto [min, max] = counts_in(variable, value.unit, value.error);
    if (magnitude(Range{min, max}) < kEndless / 2) writer_.restrict(value.count, min, max);
  }

  /// How far from the row's constant, in the sum's unit, a count is still a tie.
  long double tie_width(const FloatRow& row, const ScaledSum& sum) {
    // Whole numbers and short decimals stay apart, however large they are.
    constexpr Wide kShortDecimals = 1'000'000;
    if (sum.error == 0 && sum.unit.denominator() <= kShortDecimals)
      return std::min(row.tolerance / sum.unit.value(), 0.25L);
    long double size = std::abs(row.constant);
    for (const FloatTerm& term : row.terms)
      size += std::abs(term.coefficient) * graph_.ranges[term.variable].magnitude();
    // A wide tie only relaxes a plain `<=` or `=`, and each solution is checked.
    // In any other row it would lose solutions.
    const bool is_relaxed =
        !row.control && (row.comparison == Comparison::AtMost || row.comparison == Comparison::Equal);
    const long double limit = is_relaxed ? 1e-5L : 1e-12L;
    if (sum.error > limit * std::min<long double>(size, 100 * std::max(1.0, std::abs(row.constant))))
      throw Unscalable();
    if (sum.error > 0) result_.error = std::max(result_.error, sum.error / size);
    return (row.tolerance + sum.error) / sum.unit.value();
  }

  void post(const FloatRow& row) {
    if (!std::isfinite(row.constant) || !std::isfinite(row.tolerance)) throw Unscalable();
    const ScaledSum sum = lattice_.combine(terms_of(row));
    const long double limit = row.constant / sum.unit.value();
    const long double width = tie_width(row, sum);
    const Wide first_tie = to_wide(std::ceil(limit - width));
    const Wide last_tie = to_wide(std::floor(limit + width));
    const Value control = row.control.value_or(kHolds);
    switch (row.comparison) {
      case Comparison::AtMost:
        return writer_.bound_sum(sum.terms, {}, last_tie, control, true);
      case Comparison::Below:
        return writer_.bound_sum(sum.terms, {}, first_tie - 1, control, true);
      default:
        return writer_.bound_sum(sum.terms, first_tie, last_tie, control,
                                 row.comparison == Comparison::Equal);
    }
  }

  const Model& source_;
  const FloatGraph& graph_;
  ScaledModel result_;
  IntegerWriter writer_;
  Lattice lattice_;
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

std::optional<ScaledModel> scale_floats(const Model& model, const Bounds& bounds, const FloatGraph& graph,
                                        const FloatObjective& objective, Precision precision) try {
  return Scaler(model, bounds, graph, precision).run(objective);
} catch (const Unscalable&) {
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
