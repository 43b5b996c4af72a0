#include "solver/structure/orderings.hpp"

#include "solver/constraints/disjunctive.hpp"
#include "solver/constraints/sum.hpp"

namespace utvpi::detail::solver {
namespace {

std::uint64_t key(Node first, Node second) { return std::uint64_t{first} << 32U | second; }

}  // namespace

std::vector<Ordering> find_orderings(const Problem& problem) {
  std::vector<const Edge*> only_edge(problem.node_count());
  for (const Edge& edge : problem.edges) {
    interruption_point();
    const auto [p, q, d] = edge.inequality;
    if (edge.guard != kTrue && d < 0 && is_minus(p) != is_minus(q)) only_edge[edge.guard.node] = &edge;
  }
  std::vector<Ordering> orderings;
  for (Node node = 0; node < problem.node_count(); node += 2) {
    interruption_point();
    const Edge* forward = only_edge[node];
    const Edge* backward = only_edge[opposite(node)];
    if (forward == nullptr || backward == nullptr || forward->guard != !backward->guard) continue;
    const auto earlier = [](const Edge* edge) {
      return is_minus(edge->inequality.p) ? edge->inequality.q : edge->inequality.p;
    };
    const auto later = [](const Edge* edge) {
      return opposite(is_minus(edge->inequality.p) ? edge->inequality.p : edge->inequality.q);
    };
    if (earlier(forward) != later(backward) || earlier(backward) != later(forward)) continue;
    orderings.push_back({earlier(forward), later(forward), -forward->inequality.d, -backward->inequality.d});
  }
  return orderings;
}

void PairOrderer::note_orderings() {
  for (const Ordering& each : find_orderings(problem_)) {
    interruption_point();
    ordered_[key(each.first, each.second)] = each.first_duration;
    ordered_[key(each.second, each.first)] = each.second_duration;
  }
}

void PairOrderer::add_machine(const std::vector<Task>& tasks) {
  std::vector<Operation> operations;
  for (const Task& task : tasks) {
    const Weight least = problem_.lower(task.duration);
    if (least > 0) operations.push_back({task.start, least, task.present});
  }
  Disjunctive::add_to(problem_, std::move(operations));
}

// guard -> first ends before second starts.
void PairOrderer::add_precedence(Literal guard, const Task& first, const Task& second) {
  if (problem_.fixed(first.duration))
    return problem_.add_edge(guard, first.start, opposite(second.start), -problem_.lower(first.duration));
  if (!ends_) ends_.emplace(problem_);
  if (const std::optional<View> end = ends_->end_of(first.start, first.duration)) {
    problem_.add_edge(guard, end->node, opposite(second.start), -end->offset);
  } else {
    add_at_most(problem_, guard, {{1, first.start}, {1, first.duration}, {-1, second.start}}, 0);
  }
}

bool PairOrderer::already_before(const Task& first, const Task& second) const {
  const auto known = ordered_.find(key(first.start, second.start));
  return known != ordered_.end() && known->second >= problem_.upper(first.duration);
}

void PairOrderer::separate(const Task& a, const Task& b, bool strict) {
  interruption_point();
  // With one start, both orders have the same key, and would be taken for each other.
  if (a.start != b.start && already_before(a, b) && already_before(b, a)) return;
  std::vector<Literal> exemptions{!a.present, !b.present};
  if (!strict) exemptions.insert(exemptions.end(), {at_most(a.duration, 0), at_most(b.duration, 0)});
  std::erase_if(exemptions, [&](Literal exemption) { return problem_.holds(!exemption); });

  const Literal a_first = problem_.add_boolean();
  const Literal b_first = exemptions.empty() ? !a_first : problem_.add_boolean();
  add_precedence(a_first, a, b);
  add_precedence(b_first, b, a);
  if (exemptions.empty()) {
    ordered_[key(a.start, b.start)] = problem_.lower(a.duration);
    ordered_[key(b.start, a.start)] = problem_.lower(b.duration);
    return;
  }
  // A pair that may overlap gets neither order, so that the search does not branch on it.
  for (const Literal exemption : exemptions) {
    problem_.add_clause({!exemption, !a_first});
    problem_.add_clause({!exemption, !b_first});
  }
  problem_.add_clause({!a_first, !b_first});
  exemptions.insert(exemptions.end(), {a_first, b_first});
  problem_.add_clause(std::move(exemptions));
}

}  // namespace utvpi::detail::solver
