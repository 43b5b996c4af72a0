#include "solver/cdcl/problem.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

Node Problem::add_variable(Weight low, Weight high) {
  interruption_point();
  if (low < -kValueLimit || high > kValueLimit) throw TooLarge("a value can pass 62 bits");
  return bounds.add_variable(low, high);
}

std::optional<Literal> Problem::known_literal(Node x, Weight value) const {
  interruption_point();
  if (value < lower(x) || value > upper(x)) return kFalse;
  if (const auto domain = domains.find(variable_of(x)); domain != domains.end()) {
    const auto& [holes, literals, listed] = domain->second;
    if (const auto known = literals.find(value); known != literals.end())
      return holds(!known->second) ? kFalse : known->second;
    const auto after = holes.upper_bound(value);
    if (after != holes.begin() && std::prev(after)->second >= value) return kFalse;
  }
  if (fixed(x)) return kTrue;
  if (is_boolean(x)) return value == lower(x) ? at_most(x, value) : at_least(x, value);
  return std::nullopt;
}

void Problem::add_value_literal(Node x, Weight value, Literal literal) {
  domains[variable_of(x)].literals.emplace(value, literal);
  has_value_role_.resize(variable_count());
  has_value_role_[variable_of(x)] = has_value_role_[variable_of(literal.node)] = true;
}

Literal Problem::equals(Node node, Weight value) {
  if (is_minus(node)) return equals(opposite(node), -value);
  if (const std::optional<Literal> known = known_literal(node, value)) return *known;
  const Literal literal = add_boolean();
  add_value_literal(node, value, literal);
  return literal;
}

void Problem::equals_iff(Node node, Weight value, Literal truth) {
  if (is_minus(node)) return equals_iff(opposite(node), -value, truth);
  has_value_role_.resize(variable_count());
  if (open(truth) && is_boolean(truth.node) && !has_value_role_[variable_of(truth.node)] &&
      !known_literal(node, value))
    return add_value_literal(node, value, truth);
  const Literal equal = equals(node, value);
  add_clause({!truth, equal});
  add_clause({truth, !equal});
}

void Problem::exclude(Node node, Interval hole) {
  if (is_minus(node)) return exclude(opposite(node), {-hole.max, -hole.min});
  if (hole.max < lower(node) || hole.min > upper(node) || hole.min > hole.max) return;
  if (hole.min > lower(node) && hole.max < upper(node)) {
    auto& [holes, literals, listed] = domains[variable_of(node)];
    for (auto each = literals.lower_bound(hole.min); each != literals.end() && each->first <= hole.max;
         ++each)
      add_clause({!each->second});
    for (auto after = holes.upper_bound(hole.max);
         after != holes.begin() && std::prev(after)->second >= hole.min;) {
      hole = {std::min(hole.min, std::prev(after)->first), std::max(hole.max, std::prev(after)->second)};
      holes.erase(std::prev(after));
    }
    holes.emplace(hole.min, hole.max);
  }
  add_clause({at_most(node, hole.min - 1), at_least(node, hole.max + 1)});
}

Wide Problem::count_values(Node node) const {
  const Node x = plus(variable_of(node));
  Wide count = Wide{width(x)} + 1;
  if (const auto domain = domains.find(variable_of(x)); domain != domains.end()) {
    for (const auto& [min, max] : domain->second.holes)
      count -= std::max<Wide>(Wide{std::min(max, upper(x))} - std::max(min, lower(x)) + 1, 0);
  }
  return count;
}

Values::Entries Problem::list_values(Node node) {
  const Node x = plus(variable_of(node));
  Values::Entries entries;
  Weight next = lower(x);
  const auto list_up_to = [&](Weight last) {
    for (; next <= std::min(last, upper(x)); ++next) {
      if (const Literal literal = equals(x, next); literal != kFalse) entries.push_back({next, literal});
    }
  };
  if (width(x) > 1) {
    Domain& domain = domains[variable_of(x)];
    domain.listed = true;
    for (const auto& [min, max] : domain.holes) {
      list_up_to(min - 1);
      next = std::max(next, max + 1);
    }
  }
  list_up_to(upper(x));
  if (node == x) return entries;
  std::reverse(entries.begin(), entries.end());
  for (ValueLiteral& each : entries) each.value = -each.value;
  return entries;
}

void Problem::add_clause(Literals clause) {
  interruption_point(1 + clause.size());
  if (holds_any(clause)) return;
  std::erase_if(clause, [&](Literal each) { return holds(!each); });
  // Of two bounds on one node the weaker is enough.
  std::sort(clause.begin(), clause.end(),
            [](Literal a, Literal b) { return std::pair(a.node, a.value) > std::pair(b.node, b.value); });
  clause.erase(
      std::unique(clause.begin(), clause.end(), [](Literal a, Literal b) { return a.node == b.node; }),
      clause.end());
  for (std::size_t i = 1; i < clause.size(); ++i) {
    if (clause[i].node == opposite(clause[i - 1].node) && (!clause[i]).value <= clause[i - 1].value) return;
  }
  if (clause.empty()) {
    infeasible = true;
  } else if (clause.size() == 1) {
    bounds.assume(clause.front());
  } else {
    clauses.push_back(std::move(clause));
  }
}

void Problem::add_edge(Literal guard, Node p, Node q, Wide d) {
  interruption_point();
  if (holds(!guard) || upper(p) + upper(q) <= d) return;
  if (p == opposite(q)) return d < 0 ? add_clause({!guard}) : void();
  if (lower(p) + lower(q) > d) return add_clause({!guard});
  if (p == q) return add_clause({!guard, at_most(p, as_bound(d >> 1))});
  if (fixed(q)) return add_clause({!guard, at_most(p, as_bound(d - upper(q)))});
  if (fixed(p)) return add_clause({!guard, at_most(q, as_bound(d - upper(p)))});
  if (is_boolean(q)) std::swap(p, q);
  if (is_boolean(p)) {
    const Weight low = lower(p);
    add_clause({!guard, at_most(p, low), at_most(q, as_bound(d - low - 1))});
    return add_clause({!guard, at_most(q, as_bound(d - low))});
  }
  if (d < -kValueLimit || d > kValueLimit) {
    // The graph takes no such constant, so it goes in two halves, by way of a variable in between.
    const Node between = add_variable(-kValueLimit, kValueLimit);
    add_edge(guard, p, opposite(between), d / 2);
    return add_edge(guard, between, q, d - d / 2);
  }
  if (holds(guard)) {
    guard = kTrue;
  } else if (!is_boolean(guard.node)) {
    const Literal implied = add_boolean();
    add_clause({!guard, implied});
    guard = implied;
  }
  edges.push_back({guard, {p, q, static_cast<Weight>(d)}});
}

std::vector<bool> Problem::pinned() const {
  std::vector<bool> pins = pinned_from_outside();
  const auto pin = [&](Node node) { pins[variable_of(node)] = true; };
  for (const Edge& edge : edges) {
    interruption_point();
    pin(edge.inequality.p);
    pin(edge.inequality.q);
  }
  for (const std::unique_ptr<Constraint>& constraint : constraints) {
    interruption_point();
    for (const Use use : constraint->uses()) pin(use.node);
  }
  std::vector<std::uint32_t> stated;
  for (const auto& each : setup_machines) append_variables(each.constraint, stated);
  for (const auto& each : calendars) append_variables(each.constraint, stated);
  for (const std::uint32_t variable : stated) pins[variable] = true;
  return pins;
}

std::vector<bool> Problem::pinned_from_outside() const {
  std::vector<bool> pins = has_value_role_;
  pins.resize(variable_count());
  const auto pin = [&](Node node) { pins[variable_of(node)] = true; };
  if (objective) pin(*objective);
  if (shared_lag) pin(*shared_lag);
  if (breaks_symmetry) pin(breaks_symmetry->node);
  std::for_each(projection.begin(), projection.end(), pin);
  if (!follows_annotations) return pins;
  for (const SearchAnnotation& annotation : annotations) {
    for (const Target& target : annotation.targets) {
      pin(target.view.node);
      for (const ValueLiteral& member : target.members) pin(member.literal.node);
    }
  }
  return pins;
}

void Problem::eliminate(const Remainder& remainder) {
  bounds.assume(at_most(remainder.node, lower(remainder.node)));
  remainders_.push_back(remainder);
}

Problem Problem::part(const NodeFilter& keeps,
                      const std::function<bool(const Constraint&)>& keeps_constraint) const {
  Problem copy;
  copy.bounds = bounds;
  copy.infeasible = infeasible;
  for (const auto& domain : domains) {
    interruption_point(1 + domain.second.literals.size());
    copy.domains.insert(copy.domains.end(), domain);
  }
  std::vector<Node> nodes;
  const auto is_kept = [&](const auto& items) {
    interruption_point(items.size());
    nodes.clear();
    for (const auto& item : items) nodes.push_back(item.node);
    return !keeps || keeps(nodes);
  };
  std::ranges::copy_if(clauses, std::back_inserter(copy.clauses), is_kept);
  std::ranges::copy_if(edges, std::back_inserter(copy.edges), [&](const Edge& edge) {
    return is_kept(std::array{edge.guard, at_most(edge.inequality.p, 0), at_most(edge.inequality.q, 0)});
  });
  for (const std::unique_ptr<Constraint>& each : constraints) {
    if ((!keeps_constraint || keeps_constraint(*each)) && is_kept(each->uses()))
      copy.constraints.push_back(each->copy());
  }
  copy.setup_machines = copy_interruptibly(setup_machines);
  copy.calendars = copy_interruptibly(calendars);
  copy.has_value_role_ = has_value_role_;
  return copy;
}

void Problem::restore_eliminated(Assignment& values) const {
  // Latest first, since what restores a variable may have been eliminated after it.
  for (auto each = remainders_.rbegin(); each != remainders_.rend(); ++each) {
    const auto value =
        static_cast<Weight>(each->total - value_of(values, each->a) - value_of(values, each->b));
    values[variable_of(each->node)] = is_minus(each->node) ? -value : value;
  }
}

}  // namespace utvpi::detail::solver
