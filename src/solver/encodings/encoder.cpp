#include "solver/encodings/encoder.hpp"

#include <algorithm>

#include "solver/constraints/at_most_one.hpp"
#include "solver/constraints/differ.hpp"

namespace utvpi::detail::solver {
namespace {

std::vector<Summand> negated(std::vector<Summand> sum) {
  for (Summand& each : sum) each.node = opposite(each.node);
  return sum;
}

}  // namespace

View Encoder::add_integer(Wide low, Wide high) {
  if (low > high) problem.infeasible = true;
  if (low >= high) return constant_view(low);
  return {problem.add_variable(as_bound(low), as_bound(high)), 0};
}

Node Encoder::node_for(View view) {
  if (view.offset == 0) return view.node;
  const auto [known, fresh] = shifted_.try_emplace(view);
  if (fresh) {
    known->second = problem.add_variable(as_bound(problem.least(view)), as_bound(problem.most(view)));
    ordered(kTrue, view, {known->second, 0});
    ordered(kTrue, {known->second, 0}, view);
  }
  return known->second;
}

View Encoder::sum_of(View a, View b) {
  if (is_fixed(a)) return b + problem.most(a);
  if (is_fixed(b)) return a + problem.most(b);
  const auto [known, fresh] = sums_.try_emplace({a, b});
  if (fresh) {
    known->second = add_integer(problem.least(a) + problem.least(b), problem.most(a) + problem.most(b));
    linear({{1, a}, {1, b}, {-1, known->second}}, Relation::Equal, 0);
  }
  return known->second;
}

View Encoder::indicator(Literal literal) {
  if (!problem.open(literal)) return constant_view(problem.holds(literal) ? 1 : 0);
  if (problem.is_boolean(literal.node)) return indicator_of(literal);
  const Literal copy = problem.add_boolean();
  same(literal, copy);
  return indicator_of(copy);
}

Values Encoder::values(View x) {
  std::shared_ptr<const Values::Entries>& entries = listed_[x.node];
  const bool stale = !entries || entries->size() > problem.count_values(x.node) ||
                     (!entries->empty() && (entries->front().value < problem.lower(x.node) ||
                                            entries->back().value > problem.upper(x.node)));
  if (stale) entries = std::make_shared<const Values::Entries>(problem.list_values(x.node));
  return {x, entries};
}

Literal Encoder::equals(View x, View y) {
  if (is_fixed(x)) return equals(y, problem.most(x));
  if (is_fixed(y)) return equals(x, problem.most(y));
  if (problem.most(x) < problem.least(y) || problem.most(y) < problem.least(x)) return kFalse;
  const Literal equal = problem.add_boolean();
  equate(x, y, {equal, !equal});
  return equal;
}

Literal Encoder::disjunction(Literals literals) {
  if (problem.holds_any(literals)) return kTrue;
  std::erase_if(literals, [&](Literal each) { return problem.holds(!each); });
  if (literals.size() < 2) return literals.empty() ? kFalse : literals.front();
  const Literal any = problem.add_boolean();
  any_of(std::move(literals), {any, !any});
  return any;
}

Literal Encoder::conjunction(Literals literals) {
  for (Literal& literal : literals) literal = !literal;
  return !disjunction(std::move(literals));
}

void Encoder::any_of(Literals literals, Control control) {
  if (control.if_false != kFalse) {
    for (const Literal literal : literals) problem.add_clause({!control.if_false, !literal});
  }
  literals.push_back(!control.if_true);
  problem.add_clause(std::move(literals));
}

void Encoder::all_of(Literals literals, Control control) {
  for (Literal& literal : literals) literal = !literal;
  any_of(std::move(literals), !control);
}

void Encoder::odd(std::span<const Literal> literals, Control control) {
  const auto differ = [&](Literal a, Literal b, Control when) {
    for (const bool flip : {false, true}) {
      problem.add_clause({!when.if_true, flip ? !a : a, flip ? !b : b});
      problem.add_clause({!when.if_false, flip ? !a : a, flip ? b : !b});
    }
  };
  Literal so_far = literals.empty() ? kFalse : literals.front();
  for (std::size_t i = 1; i + 1 < literals.size(); ++i) {
    const Literal next = problem.add_boolean();
    differ(so_far, literals[i], {next, !next});
    so_far = next;
  }
  differ(so_far, literals.size() > 1 ? literals.back() : kFalse, control);
}

void Encoder::at_most_one(Literals literals) {
  constexpr std::size_t kMostPaired = 4;
  std::erase_if(literals, [&](Literal each) { return problem.holds(!each); });
  if (literals.size() > kMostPaired) {
    for (Literal& literal : literals) literal = indicator(literal).at_least(1);
    return problem.add(AtMostOne(std::move(literals)));
  }
  for (std::size_t i = 0; i < literals.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) clause({!literals[i], !literals[j]});
  }
}

Literal Encoder::implying(const std::vector<Summand>& sum, Wide d) {
  const Literal guard = problem.add_boolean();
  add_at_most(problem, guard, sum, d);
  return guard;
}

void Encoder::linear(const kinds::Linear& linear, Control control) {
  kinds::Linear open{{}, linear.relation, linear.d};
  open.sum.reserve(linear.sum.size());
  for (const auto [coefficient, node] : linear.sum) open.add(coefficient, simplified({node, 0}));
  auto& [sum, relation, d] = open;
  if (relation != Relation::AtMost) return equation(sum, d, relation == Relation::Equal ? control : !control);
  if (control.if_false == kFalse) return add_at_most(problem, control.if_true, std::move(sum), d);
  add_at_most(problem, control.if_true, sum, d);
  add_at_most(problem, control.if_false, negated(std::move(sum)), -d - 1);
}

void Encoder::equation(const std::vector<Summand>& sum, Wide d, Control control) {
  const auto is_unit = [](const Summand& each) { return std::abs(each.coefficient) == 1; };
  const auto term = [&](std::size_t i) {
    return View{sum[i].coefficient > 0 ? sum[i].node : opposite(sum[i].node), 0};
  };
  const bool unit = std::all_of(sum.begin(), sum.end(), is_unit);
  if (unit && sum.size() == 1) return value_equation(term(0) + -d, control);
  add_at_most(problem, control.if_true, sum, d);
  add_at_most(problem, control.if_true, negated(sum), -d);
  if (sum.size() == 3 && problem.holds(control.if_true)) note_two_term_sum(sum, d);
  if (problem.holds(!control.if_false)) return;
  if (unit && sum.size() == 2 && variable_of(sum[0].node) != variable_of(sum[1].node) &&
      has_at_most(term(0), parameters.narrow_values) && has_at_most(term(1), parameters.narrow_values))
    return problem.add(Differ(control.if_false, values(term(0)), values(-term(1) + d)));
  const Literal below = implying(sum, d - 1);
  const Literal above = implying(negated(sum), -d - 1);
  clause({!control.if_false, below, above});
}

// x = 0.
void Encoder::value_equation(View x, Control control) {
  const Weight value = as_bound(-x.offset);
  if (problem.holds(control.if_false)) problem.exclude(x.node, {value, value});
  if (problem.holds(control.if_true)) confine(x, 0, 0);
  if (control.if_false == !control.if_true) return problem.equals_iff(x.node, value, control.if_true);
  const Literal equal = equals(x, 0);
  clause({!control.if_true, equal});
  clause({!control.if_false, !equal});
}

void Encoder::note_two_term_sum(std::vector<Summand> sum, Wide d) {
  std::sort(sum.begin(), sum.end(), [&](const Summand& a, const Summand& b) {
    return problem.width(a.node) > problem.width(b.node);
  });
  if (std::abs(sum[0].coefficient) != 1) return;
  const Weight sign = is_minus(sum[0].node) ? -sum[0].coefficient : sum[0].coefficient;
  two_term_sums_.emplace(
      variable_of(sum[0].node),
      TwoTermSum{{{{-sign * sum[1].coefficient, sum[1].node}, {-sign * sum[2].coefficient, sum[2].node}}},
                 sign * d});
}

const Encoder::TwoTermSum* Encoder::two_term_sum_of(std::uint32_t variable) const {
  const auto found = two_term_sums_.find(variable);
  return found == two_term_sums_.end() ? nullptr : &found->second;
}

void Encoder::ordered(Literal guard, View smaller, View larger) {
  problem.add_edge(guard, smaller.node, opposite(larger.node), larger.offset - smaller.offset);
}

void Encoder::confine(View x, Wide low, Wide high) {
  clause({x.at_least(low)});
  clause({x.at_most(high)});
}

void Encoder::member(View x, std::span<const Interval> set, Control control) {
  if (set.empty()) return clause({!control.if_true});
  const auto keep_out = [&](Literal guard, Wide min, Wide max) {
    if (problem.holds(!guard)) return;
    if (problem.holds(guard))
      return problem.exclude(x.node, {as_bound(min - x.offset), as_bound(max - x.offset)});
    clause({!guard, x.at_most(min - 1), x.at_least(max + 1)});
    if (min <= problem.least(x) || max >= problem.most(x) || !has_at_most(x, parameters.few_values)) return;
    const Values all = values(x);
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (min <= all.value(i) && all.value(i) <= max) clause({!guard, !all.literal(i)});
    }
  };
  clause({!control.if_true, x.at_least(set.front().min)});
  clause({!control.if_true, x.at_most(set.back().max)});
  for (std::size_t i = 0; i < set.size(); ++i) {
    if (i > 0) keep_out(control.if_true, set[i - 1].max + 1, set[i].min - 1);
    keep_out(control.if_false, set[i].min, set[i].max);
  }
}

void Encoder::confine_to(View x, std::span<const Weight> values) {
  std::vector<Interval> set;
  for (const Weight value : values) {
    if (set.empty() || set.back().max + 1 < value) set.push_back({value, value});
    set.back().max = value;
  }
  member(x, set);
}

void kinds::Linear::encode(Encoder& encoder, Control control) const { encoder.linear(*this, control); }
void kinds::Clause::encode(Encoder& encoder, Control control) const { encoder.any_of(literals, control); }
void kinds::Parity::encode(Encoder& encoder, Control control) const { encoder.odd(literals, control); }

}  // namespace utvpi::detail::solver
