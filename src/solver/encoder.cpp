#include "solver/encoder.hpp"

#include <algorithm>

#include "solver/constraints/choice.hpp"
#include "solver/constraints/cumulative.hpp"

namespace utvpi::detail::solver {
namespace {

std::vector<Summand> negated(std::vector<Summand> sum) {
  for (Summand& each : sum) each.node = opposite(each.node);
  return sum;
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

Literal Encoder::implying(const std::vector<Summand>& sum, Wide d) {
  if (sum.size() == 1 && std::abs(sum[0].coefficient) == 1) {
    return at_most(sum[0].coefficient > 0 ? sum[0].node : opposite(sum[0].node), as_bound(d));
  }
  const Literal guard = problem_.add_boolean();
  add_at_most(problem_, guard, sum, d);
  return guard;
}

void Encoder::linear(const std::vector<Summand>& sum, Relation relation, Wide d, Control control) {
  if (relation == Relation::AtMost) {
    add_at_most(problem_, control.if_true, sum, d);
    if (control.if_false != kFalse) add_at_most(problem_, control.if_false, negated(sum), -d - 1);
    return;
  }
  if (relation == Relation::Unequal) control = !control;
  add_at_most(problem_, control.if_true, sum, d);
  add_at_most(problem_, control.if_true, negated(sum), -d);
  if (control.if_false == kFalse) return;
  const Literal below = implying(sum, d - 1);
  const Literal above = implying(negated(sum), -d - 1);
  problem_.add_clause({!control.if_false, below, above});
}

void Encoder::ordered(Literal guard, View smaller, View larger) {
  problem_.add_edge(guard, smaller.node, opposite(larger.node), larger.offset - smaller.offset);
}

void Encoder::member(View x, std::span<const Interval> set, Control control) {
  if (set.empty()) return problem_.add_clause({!control.if_true});
  problem_.add_clause({!control.if_true, x.at_least(set.front().min)});
  problem_.add_clause({!control.if_true, x.at_most(set.back().max)});
  for (std::size_t i = 0; i < set.size(); ++i) {
    if (i > 0) problem_.add_clause({!control.if_true, x.at_most(set[i - 1].max), x.at_least(set[i].min)});
    problem_.add_clause({!control.if_false, !x.at_least(set[i].min), !x.at_most(set[i].max)});
  }
}

void Encoder::maximum(View result, const std::vector<View>& operands) {
  std::vector<Choice::Option> options;
  Literals reached;
  for (const View operand : operands) {
    ordered(kTrue, operand, result);
    options.push_back({kTrue, operand.node, operand.offset - result.offset});
    if (problem_.fixed(operand.node)) {
      reached.push_back(result.at_most(as_bound(problem_.upper(operand.node) + operand.offset)));
    } else {
      ordered(reached.emplace_back(problem_.add_boolean()), result, operand);
    }
  }
  problem_.add_clause(std::move(reached));
  problem_.add(Choice(result.node, std::move(options)));
}

void Encoder::element(View index, const std::vector<View>& items, View result) {
  problem_.add_clause({index.at_least(1)});
  problem_.add_clause({index.at_most(std::ssize(items))});
  std::vector<Choice::Option> above;
  std::vector<Choice::Option> below;
  for (Weight place = 1; place <= std::ssize(items); ++place) {
    const Literal chosen = equals(index, place);
    if (chosen == kFalse) continue;
    const View item = items[place - 1];
    ordered(chosen, result, item);
    ordered(chosen, item, result);
    above.push_back({chosen, item.node, item.offset - result.offset});
    below.push_back({chosen, opposite(item.node), result.offset - item.offset});
  }
  problem_.add(Choice(result.node, std::move(above)));
  problem_.add(Choice(opposite(result.node), std::move(below)));
}

Node Encoder::node_for(View view) {
  if (view.offset == 0) return view.node;
  const auto [known, fresh] = shifted_.try_emplace({view.node, view.offset});
  if (fresh) {
    known->second = problem_.add_variable(as_bound(problem_.lower(view.node) + view.offset),
                                          as_bound(problem_.upper(view.node) + view.offset));
    ordered(kTrue, view, {known->second, 0});
    ordered(kTrue, {known->second, 0}, view);
  }
  return known->second;
}

std::vector<Task> Encoder::tasks_for(const std::vector<TaskViews>& tasks) {
  std::vector<Task> all;
  for (const auto& [start, duration, demand, present] : tasks) {
    clause({duration.at_least(0)});
    clause({demand.at_least(0)});
    all.push_back({node_for(start), node_for(duration), node_for(demand), present});
  }
  return all;
}

void Encoder::disjunctive(std::vector<TaskViews> tasks, bool strict) {
  for (TaskViews& task : tasks) task.demand = {kZero, 1};
  const auto lasts = [&](const TaskViews& task) { return problem_.holds(task.duration.at_least(1)); };
  if (!strict || std::all_of(tasks.begin(), tasks.end(), lasts)) return cumulative(tasks, {kZero, 1});
  const std::vector<Task> all = tasks_for(tasks);
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) orderer_.separate(all[j], all[i], true);
  }
  orderer_.add_machine(all);
}

void Encoder::cumulative(const std::vector<TaskViews>& tasks, View capacity) {
  if (tasks.empty()) return;
  clause({capacity.at_least(0)});
  std::vector<Task> all = tasks_for(tasks);
  Wide demands = 0;
  for (const Task& task : all) demands += problem_.upper(task.demand);
  if (demands > kValueLimit) throw TooLarge("the demands together can pass 62 bits");
  problem_.add(Cumulative(std::move(all), node_for(capacity)));
}

}  // namespace utvpi::detail::solver
