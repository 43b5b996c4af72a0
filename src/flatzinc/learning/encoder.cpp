#include "flatzinc/learning/encoder.hpp"

#include <algorithm>

namespace utvpi::detail::flatzinc {

using learning::Choice;
using learning::kFalse;
using learning::kTrue;
using learning::Term;

namespace {

std::vector<Term> negated(std::vector<Term> terms) {
  for (Term& term : terms) term.coefficient = -term.coefficient;
  return terms;
}

}  // namespace

void Encoder::any_of(Literals literals, Control control) {
  if (control.if_false != kFalse) {
    for (const Literal literal : literals) problem_.add_clause({!control.if_false, !literal});
  }
  literals.push_back(!control.if_true);
  problem_.add_clause(std::move(literals));
}

void Encoder::all_of(Literals literals, Control control) {
  for (Literal& literal : literals) literal = !literal;
  any_of(std::move(literals), !control);
}

void Encoder::odd(std::span<const Literal> literals, Control control) {
  const auto differ = [&](Literal a, Literal b, Control when) {
    for (const bool flip : {false, true}) {
      problem_.add_clause({!when.if_true, flip ? !a : a, flip ? !b : b});
      problem_.add_clause({!when.if_false, flip ? !a : a, flip ? b : !b});
    }
  };
  Literal so_far = literals.empty() ? kFalse : literals.front();
  for (std::size_t i = 1; i + 1 < literals.size(); ++i) {
    const Literal next = problem_.add_boolean();
    differ(std::exchange(so_far, next), literals[i], {next, !next});
  }
  differ(so_far, literals.size() > 1 ? literals.back() : kFalse, control);
}

void Encoder::at_most(Literal guard, const std::vector<Term>& terms, Weight d) {
  if (guard != kFalse && !problem_.add_at_most(guard, terms, d)) too_large_ = true;
}

Encoder::Literal Encoder::implying(const std::vector<Term>& terms, Weight d) {
  if (terms.size() == 1 && std::abs(terms[0].coefficient) == 1) {
    return learning::at_most(terms[0].coefficient > 0 ? terms[0].node : opposite(terms[0].node), d);
  }
  const Literal guard = problem_.add_boolean();
  at_most(guard, terms, d);
  return guard;
}

bool Encoder::linear(const std::vector<Term>& terms, Linear::Relation relation, Weight d, Control control) {
  if (relation == Linear::Relation::AtMost) {
    at_most(control.if_true, terms, d);
    if (control.if_false != kFalse) at_most(control.if_false, negated(terms), -d - 1);
    return !too_large_;
  }
  if (relation == Linear::Relation::Unequal) control = !control;
  at_most(control.if_true, terms, d);
  at_most(control.if_true, negated(terms), -d);
  if (control.if_false == kFalse) return !too_large_;
  const Literal below = implying(terms, d - 1);
  const Literal above = implying(negated(terms), -d - 1);
  problem_.add_clause({!control.if_false, below, above});
  return !too_large_;
}

void Encoder::ordered(Literal guard, View smaller, View larger) {
  problem_.add_edge(guard, {smaller.node, opposite(larger.node), larger.offset - smaller.offset});
}

void Encoder::member(View x, const Ranges& set, Control control) {
  if (set.empty()) return problem_.add_clause({!control.if_true});
  problem_.add_clause({!control.if_true, x.at_least(set.front().min)});
  problem_.add_clause({!control.if_true, x.at_most(set.back().max)});
  for (std::size_t i = 0; i < set.size(); ++i) {
    if (i > 0) problem_.add_clause({!control.if_true, x.at_most(set[i - 1].max), x.at_least(set[i].min)});
    problem_.add_clause({!control.if_false, !x.at_least(set[i].min), !x.at_most(set[i].max)});
  }
}

void Encoder::maximum(View result, const std::vector<View>& operands) {
  Choice choice{result.node, {}};
  Literals reached;
  for (const View operand : operands) {
    ordered(kTrue, operand, result);
    choice.options.push_back({kTrue, operand.node, operand.offset - result.offset});
    if (problem_.fixed(operand.node)) {
      reached.push_back(result.at_most(problem_.upper(operand.node) + operand.offset));
    } else {
      ordered(reached.emplace_back(problem_.add_boolean()), result, operand);
    }
  }
  problem_.add_clause(std::move(reached));
  problem_.choices.push_back(std::move(choice));
}

Encoder::Literal Encoder::equals(View x, Weight value) {
  const Literal from_above = x.at_most(value);
  const Literal from_below = x.at_least(value);
  if (problem_.holds(!from_above) || problem_.holds(!from_below)) return kFalse;
  if (problem_.holds(from_above)) return from_below;
  if (problem_.holds(from_below)) return from_above;
  const auto [known, fresh] = equalities_.try_emplace({x.node, value - x.offset});
  if (fresh) {
    const Literal equal = known->second = problem_.add_boolean();
    all_of({from_above, from_below}, {equal, !equal});
  }
  return known->second;
}

void Encoder::element(View index, const std::vector<View>& items, View result) {
  problem_.add_clause({index.at_least(1)});
  problem_.add_clause({index.at_most(std::ssize(items))});
  Choice above{result.node, {}};
  Choice below{opposite(result.node), {}};
  for (Weight place = 1; place <= std::ssize(items); ++place) {
    const Literal chosen = equals(index, place);
    if (chosen == kFalse) continue;
    const View item = items[place - 1];
    ordered(chosen, result, item);
    ordered(chosen, item, result);
    above.options.push_back({chosen, item.node, item.offset - result.offset});
    below.options.push_back({chosen, opposite(item.node), result.offset - item.offset});
  }
  problem_.choices.push_back(std::move(above));
  problem_.choices.push_back(std::move(below));
}

std::vector<learning::Task> Encoder::on_nodes(const std::vector<Task>& tasks) {
  std::vector<learning::Task> all;
  for (const auto& [start, duration, demand, present] : tasks) {
    clause({duration.at_least(0)});
    clause({demand.at_least(0)});
    all.push_back({node_for(start), node_for(duration), node_for(demand), present});
  }
  return all;
}

void Encoder::disjunctive(const std::vector<Task>& tasks, bool strict) {
  problem_.disjunctives.push_back({on_nodes(tasks), strict});
}

void Encoder::cumulative(const std::vector<Task>& tasks, View capacity) {
  if (tasks.empty()) return;
  clause({capacity.at_least(0)});
  problem_.cumulatives.push_back({on_nodes(tasks), node_for(capacity)});
}

Node Encoder::node_for(View view) {
  if (view.offset == 0) return view.node;
  const auto [known, fresh] = shifted_.try_emplace({view.node, view.offset});
  if (fresh) {
    const auto bound = [&](Weight value) {
      return static_cast<int>(std::clamp<Weight>(value + view.offset, -kGecodeLimit, kGecodeLimit));
    };
    known->second = problem_.add_variable(bound(problem_.lower(view.node)), bound(problem_.upper(view.node)));
    ordered(kTrue, view, {known->second, 0});
    ordered(kTrue, {known->second, 0}, view);
  }
  return known->second;
}

}  // namespace utvpi::detail::flatzinc
