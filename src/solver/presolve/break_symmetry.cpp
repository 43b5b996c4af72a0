// Machines are identical if they have the same optional tasks, and nothing else cares which one a task takes.
// Then some best solution uses them in order: a machine's longest task is no longer than that of the one
// before. The clauses that say so are under a guard, so the problem loses no solution.
#include <algorithm>
#include <set>
#include <tuple>

#include "solver/presolve/implication_prober.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

/// A task, with its presence on each machine.
struct Assignee {
  Node start;
  Literals on;
};

// Each group has its longest tasks first.
std::vector<std::vector<Assignee>> find_lookalikes(const Problem& problem) {
  using Shape = std::tuple<Node, Weight, Weight>;  // start, duration and demand
  std::map<std::pair<Weight, std::vector<Shape>>, std::vector<Literals>> alike;
  for (const Cumulative* resource : problem.all<Cumulative>()) {
    std::map<Node, std::pair<Shape, Literal>> tasks;
    const auto note = [&](const Task& task) {
      interruption_point();
      const Literal present = presence_of(problem, task);
      const Shape shape{task.start, problem.upper(task.duration), problem.upper(task.demand)};
      return problem.holds(!present) ||
             (problem.open(present) && problem.is_boolean(present.node) && problem.fixed(task.duration) &&
              (problem.fixed(task.demand) || present != task.present) &&
              tasks.try_emplace(task.start, shape, present).second);
    };
    if (!problem.fixed(resource->capacity) ||
        !std::all_of(resource->tasks.begin(), resource->tasks.end(), note))
      continue;
    std::vector<Shape> shapes;
    Literals presences;
    for (const auto& [start, task] : tasks) {
      shapes.push_back(task.first);
      presences.push_back(task.second);
    }
    alike[{problem.upper(resource->capacity), std::move(shapes)}].push_back(std::move(presences));
  }
  std::vector<std::vector<Assignee>> groups;
  for (const auto& [key, machines] : alike) {
    const std::vector<Shape>& shapes = key.second;
    if (machines.size() < 2 || shapes.size() < 2) continue;
    std::multimap<Weight, std::size_t> by_length;
    for (std::size_t task = 0; task < shapes.size(); ++task)
      by_length.emplace(-std::get<1>(shapes[task]), task);
    std::vector<Assignee>& group = groups.emplace_back();
    for (const auto& [length, task] : by_length) {
      group.push_back({std::get<0>(shapes[task]), {}});
      for (const Literals& presences : machines) group.back().on.push_back(presences[task]);
    }
  }
  return groups;
}

/// Tells whether a task can take any one machine whatever its start, by changing only variables of its own.
class Indifference {
 public:
  explicit Indifference(const Problem& problem)
      : prober_(problem),
        rest_(prober_.problem),
        state_(prober_.state()),
        ties_with_(problem.variable_count()),
        outside_uses_(problem.variable_count()) {
    for (const Literals& clause : rest_.clauses) {
      interruption_point();
      Tie& tie = ties_.emplace_back(Tie{.clause = &clause});
      for (const Literal literal : clause) tie.nodes.push_back(literal.node);
    }
    for (const Edge& edge : rest_.edges)
      ties_.push_back({{edge.guard.node, edge.inequality.p, edge.inequality.q}, nullptr, &edge});
    for (const auto& [variable, domain] : rest_.domains) {
      Tie& tie = ties_.emplace_back(Tie{.nodes = {plus(variable)}, .domain = &domain});
      for (const auto& [value, literal] : domain.literals) tie.nodes.push_back(literal.node);
    }
    for (const std::unique_ptr<Constraint>& constraint : rest_.constraints) {
      if (constraint->redundant()) continue;
      Tie& tie = ties_.emplace_back();
      for (const Use use : constraint->uses()) tie.nodes.push_back(use.node);
    }
    for (const Tie& tie : ties_) {
      interruption_point(tie.nodes.size());
      for (const Node node : tie.nodes) ties_with_[variable_of(node)].push_back(&tie);
    }
    for (const Cumulative* resource : problem.all<Cumulative>()) {
      for (const Use use : resource->uses()) ++outside_uses_[variable_of(use.node)];
    }
    if (problem.objective) ++outside_uses_[variable_of(*problem.objective)];
  }

  bool holds_for(const Assignee& task) {
    Literals absent;
    for (const Literal present : task.on) absent.push_back(!present);
    if (prober_.is_spent() || !find_own(task) || !prober_.refutes(absent)) return false;
    for (Literal& chosen : absent) {
      chosen = !chosen;
      const bool free = prober_.assume_all(absent) && leaves_free(task.start) && !prober_.is_spent();
      prober_.undo();
      if (!free) return false;
      chosen = !chosen;
    }
    return true;
  }

 private:
  /// A clause, an edge, an integer with its value literals, or else a constraint.
  struct Tie {
    std::vector<Node> nodes = {};
    const Literals* clause = nullptr;
    const Edge* edge = nullptr;
    const Domain* domain = nullptr;
  };

  // All that is tied to its presences other than through its start. No resource or objective may have any of
  // that.
  bool find_own(const Assignee& task) {
    own_.clear();
    own_ties_.clear();
    std::set<std::uint32_t> seen{variable_of(task.start)};
    for (const Literal present : task.on) {
      own_.push_back(variable_of(present.node));
      if (!seen.insert(own_.back()).second || outside_uses_[own_.back()] != 1) return false;
    }
    for (std::size_t next = 0; next < own_.size(); ++next) {
      for (const Tie* tie : ties_with_[own_[next]]) {
        if (!own_ties_.insert(tie).second) continue;
        prober_.charge(4 * task.on.size() * tie->nodes.size());
        for (const Node node : tie->nodes) {
          if (rest_.fixed(node) || !seen.insert(variable_of(node)).second) continue;
          if (outside_uses_[variable_of(node)] > 0) return false;
          own_.push_back(variable_of(node));
        }
      }
    }
    return true;
  }

  // Its own variables copy the start or get a value, and all their ties must then hold for every start.
  bool leaves_free(Node start) {
    std::set<std::pair<Node, Node>> at_most_zero;
    for (const Tie* tie : own_ties_) {
      if (tie->edge == nullptr || !state_.holds(tie->edge->guard) || tie->edge->inequality.d != 0) continue;
      const auto [p, q, d] = tie->edge->inequality;
      at_most_zero.insert({{p, q}, {q, p}});
    }
    std::set<Node> copies{start};
    for (const std::uint32_t variable : own_) {
      const Node node = is_minus(start) ? minus(variable) : plus(variable);
      if (at_most_zero.contains({node, opposite(start)}) && at_most_zero.contains({opposite(node), start})) {
        copies.insert(node);
      } else if (!state_.fixed(node) && !prober_.assume_all({at_most(node, state_.lower(node))})) {
        return false;
      }
    }
    return state_.width(start) == state_.root().width(start) &&
           std::all_of(own_ties_.begin(), own_ties_.end(),
                       [&](const Tie* tie) { return always_holds(*tie, copies); });
  }

  [[nodiscard]] bool always_holds(const Tie& tie, const std::set<Node>& copies) const {
    if (tie.clause != nullptr)
      return std::any_of(tie.clause->begin(), tie.clause->end(),
                         [&](Literal each) { return state_.holds(each); });
    if (tie.edge != nullptr) {
      const auto [p, q, d] = tie.edge->inequality;
      const auto cancel = [&](Node a, Node b) { return copies.contains(a) && copies.contains(opposite(b)); };
      return state_.holds(!tie.edge->guard) || state_.upper(p) + state_.upper(q) <= d ||
             (d >= 0 && (cancel(p, q) || cancel(q, p)));
    }
    if (tie.domain != nullptr && !state_.fixed(tie.nodes.front())) {
      return std::all_of(tie.domain->literals.begin(), tie.domain->literals.end(), [&](const auto& each) {
        return each.first < state_.lower(tie.nodes.front()) || each.first > state_.upper(tie.nodes.front());
      });
    }
    return std::all_of(tie.nodes.begin(), tie.nodes.end(), [&](Node node) { return state_.fixed(node); });
  }

  ImplicationProber prober_;
  const Problem& rest_;
  const State& state_;
  std::vector<Tie> ties_;
  std::vector<std::vector<const Tie*>> ties_with_;  // by variable
  std::vector<int> outside_uses_;                   // by variable
  std::vector<std::uint32_t> own_;                  // the variables of the task in hand
  std::set<const Tie*> own_ties_;
};

// A task is on a machine only if an earlier one is on the machine before.
void use_in_order(Problem& problem, const std::vector<Assignee>& group) {
  constexpr std::size_t kMostOrdered = 40;  // the clauses of later tasks hardly ever bite
  if (!problem.breaks_symmetry) problem.breaks_symmetry = problem.add_boolean();
  for (std::size_t machine = 1; machine < group.front().on.size(); ++machine) {
    Literals before{!*problem.breaks_symmetry};
    for (std::size_t task = 0; task < std::min(group.size(), kMostOrdered); ++task) {
      Literals clause = before;
      clause.push_back(!group[task].on[machine]);
      problem.add_clause(std::move(clause));
      before.push_back(group[task].on[machine - 1]);
    }
  }
}

}  // namespace

void break_symmetry(Problem& problem, const Parameters& /*parameters*/) {
  constexpr std::size_t kMostTasks = 200;  // no proof over more would end
  if (!problem.projection.empty()) return;
  std::vector<std::vector<Assignee>> groups = find_lookalikes(problem);
  std::erase_if(groups, [&](const std::vector<Assignee>& group) { return group.size() > kMostTasks; });
  if (groups.empty()) return;
  const auto indifference = make_disposable<Indifference>(problem);
  for (const std::vector<Assignee>& group : groups) {
    if (std::all_of(group.begin(), group.end(),
                    [&](const Assignee& task) { return indifference->holds_for(task); }))
      use_in_order(problem, group);
  }
}

}  // namespace utvpi::detail::solver
