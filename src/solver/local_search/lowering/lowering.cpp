// Variables, Booleans and functions.
#include "solver/local_search/lowering/lowering.hpp"

namespace utvpi::detail::solver::local {
namespace {

// A wider domain is cut to this much, near 0, so that sums of its values have room to spare.
constexpr Weight kWidestDomain = Weight{1} << 45;

}  // namespace

Lowering::Lowering(const Model& model, Formulation& out)
    : model(model), out(out), graph(out.graph), declared(model.bounds) {
  out.variables.resize(model.variable_count());
  Grouped<Interval>::Entries holes;
  for (const auto& [node, hole] : model.holes)
    holes.emplace_back(variable_of(node), is_minus(node) ? Interval{-hole.max, -hole.min} : hole);
  std::ranges::sort(holes, {}, [](const auto& each) { return each.second.min; });
  holes_ = {model.variable_count(), holes};
}

Affine Lowering::of(View view) const {
  const Affine variable = out.variables[variable_of(view.node)];
  return (is_minus(view.node) ? -variable : variable) + view.offset;
}

Affines Lowering::of(const Views& views) const {
  interruption_point(views.size());
  Affines all;
  for (const View view : views) all.push_back(of(view));
  return all;
}

Affine Lowering::of(Literal literal) {
  if (!declared.open(literal)) return declared.holds(literal) ? kYes : kNo;
  return graph.at_most_zero(Form(of(View{literal.node, 0})) + -literal.value);
}

Form Lowering::form_of(const kinds::Linear& linear, std::uint32_t left_out) const {
  Form form;
  form.constant = -linear.d;
  for (const auto [coefficient, node] : linear.sum) {
    if (variable_of(node) != left_out) form.add(of(View{node, 0}), coefficient);
  }
  return form;
}

Affine Lowering::given(Affine operand, Affine present) const {
  if (graph[operand.cell].op != Op::Element || present.is_constant()) return operand;
  // The presence may be the index, or say which value the index has, as that of a group's leader does.
  const Affine index = graph.operands(operand.cell)[0];
  const Function& test = graph[present.cell];
  Weight place = kAbsent;
  if (index.cell == present.cell) place = index.at(present.preimage({1, 1}).min);
  if (test.op == Op::Is && present.scale > 0 && graph.operands(present.cell)[0].cell == index.cell)
    place = index.at(test.parameter);
  const Graph::Array& array = graph.arrays[graph[operand.cell].parameter];
  if (place == kAbsent || array.is_on_cycle) return operand;
  return graph.sum(Form().add(entry_at(array.entries, place), operand.scale) + operand.offset);
}

ValueSet Lowering::domain_of(std::uint32_t variable) const {
  const Weight low = declared.lower(plus(variable));
  const Weight high = declared.upper(plus(variable));
  const Weight middle = checked(std::clamp<Weight>(0, low, high));
  ValueSet range{{{std::max(low, middle - kWidestDomain), std::min(high, middle + kWidestDomain)}}};
  if (variable >= model.variable_count() || holes_[variable].empty()) return range;
  ValueSet rest = range & ValueSet{{holes_[variable].begin(), holes_[variable].end()}}.complement();
  if (rest.parts.empty()) throw TooLarge("a domain has no value near 0");
  return rest;
}

View Lowering::add_variable(Affine expression) {
  out.variables.push_back(expression);
  return {declared.add_variable(graph.range(expression).min, graph.range(expression).max), 0};
}

Affine Lowering::add_decision(ValueSet domain, std::function<Weight(const Assignment&)> read) {
  const Affine decision = graph.decision(std::move(domain));
  out.decisions.push_back({decision.cell, std::move(read)});
  return decision;
}

std::uint32_t Lowering::bind(View view, Affine expression) {
  const Affine own = expression + -view.offset;
  out.variables[variable_of(view.node)] = is_minus(view.node) ? -own : own;
  return variable_of(view.node);
}

void Lowering::restrict_to_domain(std::uint32_t variable, std::pair<Wide, Wide> implied, bool has_no_holes) {
  const Affine own = out.variables[variable];
  const Weight low = declared.lower(plus(variable));
  const Weight high = declared.upper(plus(variable));
  if (low > implied.first) require(graph.at_most_zero(Form(-own) + low));
  if (high < implied.second) require(graph.at_most_zero(Form(own) + -high));
  if (!has_no_holes && variable < model.variable_count() && !holes_[variable].empty())
    require(graph.member(own, domain_of(variable)));
}

void Lowering::require(Affine boolean) {
  if (boolean != kYes) out.requirements.push_back(boolean);
}

void Lowering::require_within(Affine operand, Weight low, Weight high) {
  require(graph.at_most_zero(Form(-operand) + low));
  require(graph.at_most_zero(Form(operand) + -high));
}

Affine Lowering::truth_of(const kinds::Linear& linear) {
  if (linear.relation == Relation::AtMost) return graph.at_most_zero(form_of(linear));
  const Affine equal = graph.equals_zero(form_of(linear));
  return linear.relation == Relation::Equal ? equal : !equal;
}

Affine Lowering::truth_of(const kinds::Clause& clause) {
  Affines booleans;
  for (const Literal literal : clause.literals) booleans.push_back(of(literal));
  return graph.any(std::move(booleans));
}

Affine Lowering::truth_of(const kinds::Parity& parity) {
  Form count;
  for (const Literal literal : parity.literals) count.add(of(literal));
  return graph.arithmetic(Op::Modulo, graph.sum(count), constant(2));
}

Affine Lowering::truth_of(const kinds::Member& member) {
  return graph.member(of(member.x), ValueSet{*member.set} & ValueSet{{kAnyValue}});
}

Affine Lowering::count_of(const kinds::Count& count) {
  Form matches;
  for (const View item : count.items) matches.add(graph.equals_zero(Form(of(item), of(count.value))));
  return graph.sum(matches);
}

Affine Lowering::truth_of(const kinds::Count& count) {
  const Form excess(count_of(count), of(count.count));
  if (count.sense == kinds::Count::Sense::Exactly) return graph.equals_zero(excess);
  return graph.at_most_zero(count.sense == kinds::Count::Sense::AtMost ? excess : -excess);
}

// One lookup, with a Boolean for each combination of the columns' values.
std::optional<Affine> Lowering::tabulate(const kinds::Table& table) {
  constexpr Wide kMostCombinations = 1 << 16;
  const Affines columns = of(table.columns);
  std::vector<Weight> ranges;
  Form index;
  Wide combinations = 1;
  for (const Affine column : columns) {
    const auto [min, max] = graph.range(column);
    ranges.insert(ranges.end(), {min, max});
    index.add(column + -min, static_cast<Weight>(combinations));
    if ((combinations *= max - min + 1) > kMostCombinations) return std::nullopt;
  }
  const auto [known, is_new] = tables_.try_emplace({table.cells.get(), ranges});
  if (!is_new) return graph.lookup(graph.sum(index), known->second);
  std::vector<Weight> is_row(static_cast<std::size_t>(combinations));
  for (auto row = table.cells->begin(); row != table.cells->end(); row += std::ssize(columns)) {
    Weight place = 0;
    for (auto column = std::ssize(columns); column-- > 0 && place >= 0;) {
      const Weight min = ranges[2 * column];
      const Weight max = ranges[2 * column + 1];
      place = row[column] < min || row[column] > max ? -1 : place * (max - min + 1) + row[column] - min;
    }
    if (place >= 0) is_row[place] = 1;
  }
  known->second = graph.add_list(std::move(is_row));
  return graph.lookup(graph.sum(index), known->second);
}

Affine Lowering::check(std::uint32_t constraint) {
  Affines variables;
  for (const std::uint32_t variable : model.variables_of(constraint))
    variables.push_back(out.variables[variable]);
  return graph.check(constraint, variables);
}

Affine Lowering::holds(std::uint32_t constraint) {
  const Control control = model.control_of(constraint);
  const Affine must_hold = of(control.if_true);
  const Affine must_fail = of(control.if_false);
  if (must_hold == kNo && must_fail == kNo) return kYes;
  std::optional<Affine> truth;
  visit_kinds<kinds::Linear, kinds::Clause, kinds::Parity, kinds::Member, kinds::Count>(
      model, constraint, [&](const auto& kind) { truth = truth_of(kind); });
  visit_kinds<kinds::Table>(model, constraint, [&](const kinds::Table& table) { truth = tabulate(table); });
  if (!truth) return check(constraint);
  if (must_hold == kYes && must_fail == kNo) return *truth;
  return graph.all({graph.any({!must_hold, *truth}), graph.any({!must_fail, !*truth})});
}

void Lowering::require(std::uint32_t constraint) {
  bool is_posted = visit_function(model, constraint, [&](const auto& function) {
    const Affine value = value_of(function);
    require_equal(value, of(function.result));
  });
  visit_kinds<kinds::AllDifferent, kinds::NValue, kinds::GlobalCardinality, kinds::BinPacking, kinds::Regular,
              kinds::ValuePrecede, kinds::SeqPrecedeChain, kinds::Diffn, kinds::Cumulative,
              kinds::StrictDisjunctive, kinds::SetupMachine, kinds::Calendar, kinds::Alternative>(
      model, constraint,
      [&](const auto& kind) { is_posted = post(kind, of(model.control_of(constraint).if_true)); });
  if (!is_posted) require(holds(constraint));
}

Affine Lowering::nonzero(View divisor) {
  require(!graph.is(of(divisor), 0));
  return of(divisor);
}

Affine Lowering::value_of(const kinds::Product& product) {
  return graph.arithmetic(Op::Product, of(product.x), of(product.y));
}

Affine Lowering::value_of(const kinds::Quotient& quotient) {
  return graph.arithmetic(Op::Quotient, of(quotient.x), nonzero(quotient.y));
}

Affine Lowering::value_of(const kinds::Modulo& modulo) {
  return graph.arithmetic(Op::Modulo, of(modulo.x), nonzero(modulo.y));
}

Affine Lowering::value_of(const kinds::Power& power) {
  require(graph.any({!graph.is(of(power.x), 0), graph.at_most_zero(Form(-of(power.y)))}));
  return graph.arithmetic(Op::Power, of(power.x), of(power.y));
}

Affine Lowering::value_of(const kinds::AbsoluteValue& absolute) {
  return graph.max({of(absolute.x), -of(absolute.x), kNo});
}

Affine Lowering::value_of(const kinds::Maximum& maximum) {
  if (maximum.operands.empty()) require(kNo);
  return maximum.operands.empty() ? kNo : graph.max(of(maximum.operands));
}

Affine Lowering::value_of(const kinds::Element& element) {
  const Affine index = of(element.index) + -1;
  require_within(index, 0, std::ssize(*element.items) - 1);
  if (element.items->empty()) return kNo;
  const auto [known, is_new] = arrays_.try_emplace(element.items.get());
  if (is_new) {
    Affines entries = of(*element.items);
    std::vector<Weight> constants;
    for (auto each = entries.begin(); each != entries.end() && each->is_constant(); ++each)
      constants.push_back(each->offset);
    const bool is_constant = constants.size() == entries.size();
    known->second = {element.items,
                     is_constant ? graph.add_list(std::move(constants)) : graph.add_array(std::move(entries)),
                     is_constant};
  }
  const ArrayForm& array = known->second;
  return array.is_constant ? graph.lookup(index, array.number) : graph.element(index, array.number);
}

// Values beyond the entries' domains break those, but how far they go still guides the search.
void Lowering::declare_cyclic(const SharedArray<View>& items) {
  Wide low = kLargest;
  Wide high = -kLargest;
  for (const View item : *items) {
    const ValueSet domain = domain_of(variable_of(item.node));
    low = std::min(low, item.offset + (is_minus(item.node) ? -domain.max() : domain.min()));
    high = std::max(high, item.offset + (is_minus(item.node) ? -domain.min() : domain.max()));
  }
  arrays_[items.get()] = {items, static_cast<std::uint32_t>(graph.arrays.size()), false};
  graph.arrays.push_back({{}, {checked(2 * low - high - 1), checked(2 * high - low + 1)}, true});
}

void Lowering::fill_cyclic_arrays() {
  for (const auto& [address, array] : arrays_) {
    if (array.is_constant || !graph.arrays[array.number].is_on_cycle) continue;
    graph.arrays[array.number].entries = of(*array.items);
    for (const Affine entry : graph.arrays[array.number].entries) static_cast<void>(graph.range(entry));
  }
}

}  // namespace utvpi::detail::solver::local
