// Eliminates a duration that occurs only in start + duration = end. Its bounds become two edges between start
// and end, and the search no longer has to fix it or to pass bounds through it.
#include <algorithm>
#include <map>
#include <set>

#include "solver/presolve/presolve.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

class DurationDropper {
 public:
  explicit DurationDropper(Problem& problem)
      : problem_(problem), copies_(problem), needed_(problem.pinned_from_outside()) {}

  void run() {
    note_uses();
    if (sums_.empty()) return;
    for (std::uint32_t variable = 0; variable < needed_.size(); ++variable) {
      const std::uint32_t original = original_of(plus(variable));
      if (needed_[variable]) sums_.erase(original);
      if (original != variable) copies_of_[original].push_back(variable);
    }
    std::vector<bool> dropped(needed_.size());
    for (const auto& [variable, sums] : sums_)
      dropped[variable] = sums.size() == 2 && drop(variable, sums[0], sums[1]);
    std::erase(problem_.constraints, nullptr);
    std::erase_if(problem_.edges, [&](const Edge& edge) { return dropped[original_of(edge.inequality.p)]; });
    for (const auto& [p, q, d] : limits_) problem_.add_edge(kTrue, p, q, d);
  }

 private:
  struct Limit {
    Node p;
    Node q;
    Wide d;
  };

  [[nodiscard]] std::uint32_t original_of(Node node) const {
    return variable_of(copies_.original(node).node);
  }

  void note_uses() {
    const auto need = [&](Node node) { needed_[variable_of(node)] = true; };
    for (std::size_t index = 0; index < problem_.constraints.size(); ++index) {
      const std::optional<LinearRow> row = triple_of(*problem_.constraints[index]);
      if (row && row->guard == kTrue) {
        for (const Summand& each : row->sum) sums_[original_of(each.node)].push_back(index);
      } else {
        for (const Use use : problem_.constraints[index]->uses()) need(use.node);
      }
    }
    if (sums_.empty()) return;
    for (const Literals& clause : problem_.clauses) {
      for (const Literal literal : clause) need(literal.node);
    }
    for (const auto& [guard, edge] : problem_.edges) {
      const View p = copies_.original(edge.p);
      const View q = copies_.original(edge.q);
      if (guard == kTrue) joined_.insert(std::minmax({variable_of(edge.p), variable_of(edge.q)}));
      if (guard == kTrue && p.node == opposite(q.node) && p.offset + q.offset <= edge.d) continue;
      for (const Node node : {guard.node, edge.p, edge.q}) need(node);
    }
  }

  bool drop(std::uint32_t variable, std::size_t one, std::size_t other) {
    if (!problem_.constraints[one] || !problem_.constraints[other]) return false;
    LinearRow row = triple_of(*problem_.constraints[one]).value_or(LinearRow());
    const LinearRow back = triple_of(*problem_.constraints[other]).value_or(LinearRow());
    const auto is_opposite = [](Summand a, Summand b) { return a.node == opposite(b.node); };
    if (row.d != -back.d || !std::equal(row.sum.begin(), row.sum.end(), back.sum.begin(), is_opposite))
      return false;
    std::stable_partition(row.sum.begin(), row.sum.end(),
                          [&](Summand each) { return original_of(each.node) != variable; });
    const Node a = row.sum[0].node;
    const Node b = row.sum[1].node;
    if (!joined_.contains({variable_of(a), variable_of(b)})) return false;

    // Each copy of the duration is total - a - b, for a total of its own.
    const View term = copies_.original(row.sum[2].node);
    copies_of_[variable].push_back(variable);
    for (const std::uint32_t copy : copies_of_[variable]) {
      const Node node = copies_.original(plus(copy)).node == term.node ? plus(copy) : minus(copy);
      const Wide total = row.d - term.offset + copies_.original(node).offset;  // a + b + node
      limits_.push_back({a, b, total - problem_.lower(node)});
      limits_.push_back({opposite(a), opposite(b), problem_.upper(node) - total});
      problem_.eliminate(Remainder{node, a, b, total});
    }
    problem_.constraints[one].reset();
    problem_.constraints[other].reset();
    return true;
  }

  Problem& problem_;
  Copies copies_;
  std::vector<bool> needed_;                                // by variable
  std::map<std::uint32_t, std::vector<std::size_t>> sums_;  // by original, the sums of three that it is in
  std::map<std::uint32_t, std::vector<std::uint32_t>> copies_of_;  // by original
  std::set<std::pair<std::uint32_t, std::uint32_t>> joined_;  // pairs with an edge, like a start and its end
  std::vector<Limit> limits_;
};

}  // namespace

void drop_durations(Problem& problem, const Parameters& /*parameters*/) {
  const auto is_triple = [](const auto& constraint) { return triple_of(*constraint).has_value(); };
  if (std::ranges::any_of(problem.constraints, is_triple)) DurationDropper(problem).run();
}

}  // namespace utvpi::detail::solver
