// Where several sums say start + duration + c <= other, each becomes an edge from one variable for the end.
#include <algorithm>
#include <map>
#include <tuple>

#include "solver/presolve/presolve.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

/// guard -> start + duration + other <= d or, if it is `negated`, the same with -(start + duration).
struct EndPrecedence {
  std::size_t constraint;
  Literal guard;
  Node start;
  Node duration;
  Node other;
  Wide d;
  bool negated;
};

using SumCounts = std::map<std::pair<Node, Node>, int>;

// Two terms have one sign, and the third has the other. Of those two, the narrower is taken as the duration.
std::optional<EndPrecedence> as_end_precedence(const Problem& problem, std::size_t constraint,
                                               LinearRow row) {
  const auto negatives = std::ranges::count_if(row.sum, [](Summand each) { return is_minus(each.node); });
  if (negatives == 0 || negatives == 3) return std::nullopt;
  const bool negated = negatives == 2;
  const auto rank = [&](Summand each) {
    return std::tuple(is_minus(each.node) != negated, problem.width(each.node), each.node);
  };
  std::ranges::sort(row.sum, {}, rank);
  const Node start = plus(variable_of(row.sum[1].node));
  const Node duration = plus(variable_of(row.sum[0].node));
  return EndPrecedence{constraint, row.guard, start, duration, row.sum[2].node, row.d, negated};
}

// A sum also posts an edge with its duration at a bound. The edge from the end makes that one redundant.
void drop_implied_edges(Problem& problem, const std::vector<EndPrecedence>& replaced) {
  using Key = std::tuple<Node, Weight, Node, Node>;
  const auto key = [](Literal guard, Node p, Node q) {
    return Key(guard.node, guard.value, std::min(p, q), std::max(p, q));
  };
  std::map<Key, Wide> implied;
  for (const EndPrecedence& each : replaced) {
    interruption_point();
    const auto with_sign = [&](Node node) { return each.negated ? opposite(node) : node; };
    if (each.guard != kTrue)
      implied.emplace(key(each.guard, with_sign(each.start), each.other),
                      each.d - problem.lower(with_sign(each.duration)));
  }
  std::erase_if(problem.edges, [&](const Edge& edge) {
    interruption_point();
    const auto known = implied.find(key(edge.guard, edge.inequality.p, edge.inequality.q));
    return known != implied.end() && known->second <= edge.inequality.d;
  });
}

}  // namespace

void share_ends(Problem& problem, const Parameters& parameters) {
  std::vector<EndPrecedence> precedences;
  SumCounts guarded;
  for (std::size_t index = 0; index < problem.constraints.size(); ++index) {
    const std::optional<LinearRow> row = triple_of(*problem.constraints[index]);
    if (!row || !problem.open(row->guard)) continue;
    if (const std::optional<EndPrecedence> precedence = as_end_precedence(problem, index, *row)) {
      precedences.push_back(*precedence);
      ++guarded[{precedence->start, precedence->duration}];
    }
  }
  if (precedences.empty()) return;
  TaskEnds ends(problem);
  std::erase_if(precedences, [&](const EndPrecedence& each) {
    const bool shared = guarded[{each.start, each.duration}] >= parameters.sums_per_end ||
                        ends.has(each.start, each.duration);
    return !shared || !ends.end_of(each.start, each.duration);
  });
  if (precedences.empty()) return;
  drop_implied_edges(problem, precedences);
  for (const EndPrecedence& each : precedences) {
    const View end = ends.end_of(each.start, each.duration).value_or(View{});
    const View term = each.negated ? -end : end;
    problem.add_edge(each.guard, term.node, each.other, each.d - term.offset);
    problem.constraints[each.constraint].reset();
  }
  std::erase(problem.constraints, nullptr);
  // Guards that were in sums could not be merged until now.
  merge_guards(problem, parameters);
}

}  // namespace utvpi::detail::solver
