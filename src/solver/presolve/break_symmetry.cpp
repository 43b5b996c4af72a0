// Machines are identical if they have the same optional tasks, and no other constraint cares which one a task
// takes. Then some optimal solution uses them in order: the longest task of machine m + 1 is no longer than
// that of machine m. The clauses that say so are under a guard, so the problem loses no solution.
#include <algorithm>
#include <set>
#include <tuple>

#include "solver/presolve/implication_prober.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

/// A task, with its presence on each machine.
struct FlexibleTask {
  Node start;
  Literals on;
};

// For each group of machines with equal capacities and tasks, those tasks, longest first.
std::vector<std::vector<FlexibleTask>> find_similar_machines(const Problem& problem) {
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
    if (!problem.fixed(resource->capacity) || !std::ranges::all_of(resource->tasks, note)) continue;
    std::vector<Shape> shapes;
    Literals presences;
    for (const auto& [start, task] : tasks) {
      shapes.push_back(task.first);
      presences.push_back(task.second);
    }
    alike[{problem.upper(resource->capacity), std::move(shapes)}].push_back(std::move(presences));
  }
  std::vector<std::vector<FlexibleTask>> groups;
  for (const auto& [key, machines] : alike) {
    const std::vector<Shape>& shapes = key.second;
    if (machines.size() < 2 || shapes.size() < 2) continue;
    std::multimap<Weight, std::size_t> by_length;
    for (std::size_t task = 0; task < shapes.size(); ++task)
      by_length.emplace(-std::get<1>(shapes[task]), task);
    std::vector<FlexibleTask>& group = groups.emplace_back();
    for (const auto& [length, task] : by_length) {
      group.push_back({std::get<0>(shapes[task]), {}});
      for (const Literals& presences : machines) group.back().on.push_back(presences[task]);
    }
  }
  return groups;
}

/// Tests whether a task can move to any machine at any start, by changing only variables private to the task.
class InterchangeTest {
 public:
  explicit InterchangeTest(const Problem& problem)
      : prober_(problem),
        rest_(prober_.problem),
        state_(prober_.state()),
        dependencies_on_(problem.variable_count()),
        outside_uses_(problem.variable_count()) {
    for (const Literals& clause : rest_.clauses) {
      interruption_point();
      Dependency& dependency = dependencies_.emplace_back(Dependency{.clause = &clause});
      for (const Literal literal : clause) dependency.nodes.push_back(literal.node);
    }
    for (const Edge& edge : rest_.edges)
      dependencies_.push_back({{edge.guard.node, edge.inequality.p, edge.inequality.q}, nullptr, &edge});
    for (const auto& [variable, domain] : rest_.domains) {
      Dependency& dependency =
          dependencies_.emplace_back(Dependency{.nodes = {plus(variable)}, .domain = &domain});
      for (const auto& [value, literal] : domain.literals) dependency.nodes.push_back(literal.node);
    }
    for (const std::unique_ptr<Constraint>& constraint : rest_.constraints) {
      if (constraint->redundant()) continue;
      Dependency& dependency = dependencies_.emplace_back();
      for (const Use use : constraint->uses()) dependency.nodes.push_back(use.node);
    }
    for (const Dependency& dependency : dependencies_) {
      interruption_point(dependency.nodes.size());
      for (const Node node : dependency.nodes) dependencies_on_[variable_of(node)].push_back(&dependency);
    }
    for (const Cumulative* resource : problem.all<Cumulative>()) {
      for (const Use use : resource->uses()) ++outside_uses_[variable_of(use.node)];
    }
    if (problem.objective) ++outside_uses_[variable_of(*problem.objective)];
  }

  bool holds_for(const FlexibleTask& task) {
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
  /// A clause, an edge, an integer with its value literals or, if all three are null, another constraint.
  struct Dependency {
    std::vector<Node> nodes = {};
    const Literals* clause = nullptr;
    const Edge* edge = nullptr;
    const Domain* domain = nullptr;
  };

  // Collects the task's private variables: those connected to its presences other than through its start.
  // Fails if one of them is in the objective, or in a resource other than as that presence.
  bool find_own(const FlexibleTask& task) {
    own_.clear();
    own_dependencies_.clear();
    std::set<std::uint32_t> seen{variable_of(task.start)};
    for (const Literal present : task.on) {
      own_.push_back(variable_of(present.node));
      if (!seen.insert(own_.back()).second || outside_uses_[own_.back()] != 1) return false;
    }
    for (std::size_t next = 0; next < own_.size(); ++next) {
      for (const Dependency* dependency : dependencies_on_[own_[next]]) {
        if (!own_dependencies_.insert(dependency).second) continue;
        prober_.charge(4 * task.on.size() * dependency->nodes.size());
        for (const Node node : dependency->nodes) {
          if (rest_.fixed(node) || !seen.insert(variable_of(node)).second) continue;
          if (outside_uses_[variable_of(node)] > 0) return false;
          own_.push_back(variable_of(node));
        }
      }
    }
    return true;
  }

  // With the machine assumed, each private variable must equal the start or be fixed, and all constraints on
  // those variables must then hold for every start.
  bool leaves_free(Node start) {
    std::set<std::pair<Node, Node>> at_most_zero;
    for (const Dependency* dependency : own_dependencies_) {
      if (dependency->edge == nullptr || !state_.holds(dependency->edge->guard)) continue;
      const auto [p, q, d] = dependency->edge->inequality;
      if (d == 0) at_most_zero.insert({{p, q}, {q, p}});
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
           std::ranges::all_of(own_dependencies_, [&](const Dependency* dependency) {
             return always_holds(*dependency, copies);
           });
  }

  [[nodiscard]] bool always_holds(const Dependency& dependency, const std::set<Node>& copies) const {
    if (dependency.clause != nullptr) return state_.holds_any(*dependency.clause);
    if (dependency.edge != nullptr) {
      const auto [p, q, d] = dependency.edge->inequality;
      const auto cancel = [&](Node a, Node b) { return copies.contains(a) && copies.contains(opposite(b)); };
      return state_.holds(!dependency.edge->guard) || state_.upper(p) + state_.upper(q) <= d ||
             (d >= 0 && (cancel(p, q) || cancel(q, p)));
    }
    if (dependency.domain != nullptr && !state_.fixed(dependency.nodes.front())) {
      return std::ranges::all_of(dependency.domain->literals, [&](const auto& each) {
        return each.first < state_.lower(dependency.nodes.front()) ||
               each.first > state_.upper(dependency.nodes.front());
      });
    }
    return std::ranges::all_of(dependency.nodes, [&](Node node) { return state_.fixed(node); });
  }

  ImplicationProber prober_;
  const Problem& rest_;
  const State& state_;
  std::vector<Dependency> dependencies_;
  std::vector<std::vector<const Dependency*>> dependencies_on_;  // by variable
  std::vector<int> outside_uses_;                                // by variable
  std::vector<std::uint32_t> own_;                               // the variables of the task in hand
  std::set<const Dependency*> own_dependencies_;
};

// A task is on a machine only if an earlier one is on the machine before.
void use_in_order(Problem& problem, const std::vector<FlexibleTask>& group) {
  constexpr std::size_t kMostOrdered = 40;  // the clauses of later tasks hardly ever propagate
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
  std::vector<std::vector<FlexibleTask>> groups = find_similar_machines(problem);
  std::erase_if(groups, [&](const std::vector<FlexibleTask>& group) { return group.size() > kMostTasks; });
  if (groups.empty()) return;
  const auto test = make_disposable<InterchangeTest>(problem);
  for (const std::vector<FlexibleTask>& group : groups) {
    if (std::ranges::all_of(group, [&](const FlexibleTask& task) { return test->holds_for(task); }))
      use_in_order(problem, group);
  }
}

}  // namespace utvpi::detail::solver
