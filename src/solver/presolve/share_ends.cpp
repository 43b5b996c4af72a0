// Where several sums say start + duration + c <= other, each becomes an edge from one variable for the end.
#include <algorithm>
#include <map>
#include <tuple>

#include "solver/presolve/presolve.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

/// guard -> start + duration + other <= d or, if it is `negated`, the same with -(start + duration).
struct Reach {
  std::size_t constraint;
  Literal guard;
  Node start;
  Node duration;
  Node other;
  Wide d;
  bool negated;
};

using SumCounts = std::map<std::pair<Node, Node>, int>;

// Two terms have one sign, and the third has the other. Of the two, the duration is the narrower.
std::optional<Reach> as_reach(const Problem& problem, std::size_t constraint, LinearRow row) {
  const auto negatives =
      std::count_if(row.sum.begin(), row.sum.end(), [](Summand each) { return is_minus(each.node); });
  if (negatives == 0 || negatives == 3) return std::nullopt;
  const bool negated = negatives == 2;
  const auto rank = [&](Summand each) {
    return std::tuple(is_minus(each.node) != negated, problem.width(each.node), each.node);
  };
  std::sort(row.sum.begin(), row.sum.end(), [&](Summand a, Summand b) { return rank(a) < rank(b); });
  const Node start = plus(variable_of(row.sum[1].node));
  const Node duration = plus(variable_of(row.sum[0].node));
  return Reach{constraint, row.guard, start, duration, row.sum[2].node, row.d, negated};
}

// Those that the new edges and the task's own make needless.
void drop_lent_edges(Problem& problem, const std::vector<Reach>& replaced) {
  using Key = std::tuple<Node, Weight, Node, Node>;
  const auto key = [](Literal guard, Node p, Node q) {
    return Key(guard.node, guard.value, std::min(p, q), std::max(p, q));
  };
  std::map<Key, Wide> implied;
  for (const Reach& each : replaced) {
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
  std::vector<Reach> reaches;
  SumCounts guarded;
  for (std::size_t index = 0; index < problem.constraints.size(); ++index) {
    const std::optional<LinearRow> row = triple_of(*problem.constraints[index]);
    if (!row || !problem.open(row->guard)) continue;
    if (const std::optional<Reach> reach = as_reach(problem, index, *row)) {
      reaches.push_back(*reach);
      ++guarded[{reach->start, reach->duration}];
    }
  }
  if (reaches.empty()) return;
  TaskEnds ends(problem);
  std::erase_if(reaches, [&](const Reach& each) {
    const bool shared = guarded[{each.start, each.duration}] >= parameters.sums_per_end ||
                        ends.has(each.start, each.duration);
    return !shared || !ends.end_of(each.start, each.duration);
  });
  if (reaches.empty()) return;
  drop_lent_edges(problem, reaches);
  for (const Reach& each : reaches) {
    const View end = ends.end_of(each.start, each.duration).value_or(View{});
    const View term = each.negated ? -end : end;
    problem.add_edge(each.guard, term.node, each.other, each.d - term.offset);
    problem.constraints[each.constraint].reset();
  }
  std::erase(problem.constraints, nullptr);
  // The sums had kept their guards apart.
  merge_guards(problem, parameters);
}

}  // namespace utvpi::detail::solver
