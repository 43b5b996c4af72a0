// Gives each pair of tasks that cannot overlap its ordering Booleans.
#include <algorithm>
#include <unordered_map>

#include "learning/problem.hpp"

namespace utvpi::detail::learning {
namespace {

// Beyond this, the pairs of one resource take too much memory, and time-tabling works alone.
constexpr std::size_t kMostPairedTasks = 700;

class PairOrderer {
 public:
  explicit PairOrderer(Problem& problem) : problem_(problem) {
    if (problem.disjunctives.empty() && problem.cumulatives.empty()) return;
    for (const Ordering& each : find_orderings(problem)) {
      ordered_[key(each.first, each.second)] = each.first_duration;
      ordered_[key(each.second, each.first)] = each.second_duration;
    }
  }

  void add(Disjunctive resource) {
    if (!resource.strict) drop_idle(resource.tasks);
    const auto lasts = [&](const Task& task) { return problem_.lower(task.duration) > 0; };
    if (resource.tasks.size() > kMostPairedTasks &&
        (!resource.strict || std::all_of(resource.tasks.begin(), resource.tasks.end(), lasts))) {
      const Node one = problem_.constant(1);
      for (Task& task : resource.tasks) task.demand = one;
      problem_.cumulatives.push_back({std::move(resource.tasks), one});
      return;
    }
    for (std::size_t i = 0; i < resource.tasks.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) separate(resource.tasks[j], resource.tasks[i], resource.strict);
    }
    add_machine(resource.tasks);
  }

  /// Returns whether the pairs say everything.
  bool add(Cumulative& resource) {
    for (Task& task : resource.tasks) fold_demand(task);
    drop_idle(resource.tasks);
    std::erase_if(resource.tasks, [&](const Task& task) { return problem_.upper(task.demand) == 0; });
    if (resource.tasks.size() > kMostPairedTasks) return false;

    const Weight capacity = problem_.upper(resource.capacity);
    bool complete = true;
    std::vector<Task> tall;
    for (std::size_t i = 0; i < resource.tasks.size(); ++i) {
      const Task& task = resource.tasks[i];
      complete = complete && problem_.upper(task.demand) <= problem_.lower(resource.capacity);
      if (2 * problem_.lower(task.demand) > capacity) tall.push_back(task);
      for (std::size_t j = 0; j < i; ++j) {
        if (problem_.lower(task.demand) + problem_.lower(resource.tasks[j].demand) > capacity) {
          separate(resource.tasks[j], task, false);
        } else {
          complete = false;
        }
      }
    }
    add_machine(tall);
    return complete;
  }

 private:
  static std::uint64_t key(Node first, Node second) { return std::uint64_t{first} << 32U | second; }

  void drop_idle(std::vector<Task>& tasks) const {
    std::erase_if(tasks, [&](const Task& task) {
      return problem_.upper(task.duration) == 0 || problem_.holds(!task.present);
    });
  }

  // A demand of 0 or 1 is how many models say that a task is optional.
  void fold_demand(Task& task) {
    if (!problem_.holds(task.present) || problem_.lower(task.demand) != 0 || problem_.upper(task.demand) != 1)
      return;
    task.present = at_least(task.demand, 1);
    task.demand = problem_.constant(1);
  }

  void add_machine(const std::vector<Task>& tasks) {
    Machine machine;
    for (const Task& task : tasks) {
      if (const Weight least = problem_.lower(task.duration); least > 0) {
        machine.operations.push_back({task.start, least, task.present});
      }
    }
    if (machine.operations.size() > 2) problem_.machines.push_back(std::move(machine));
  }

  // guard -> first ends before second starts.
  void add_precedence(Literal guard, const Task& first, const Task& second) {
    if (problem_.fixed(first.duration)) {
      problem_.add_edge(guard, {first.start, opposite(second.start), -problem_.lower(first.duration)});
    } else if (const std::optional<Node> end = end_of(first)) {
      problem_.add_edge(guard, {*end, opposite(second.start), 0});
    } else {
      problem_.add_at_most(guard, {{1, first.start}, {1, first.duration}, {-1, second.start}}, 0);
    }
  }

  // One sum for the task, in place of one for each of its pairs. Nothing if the end could pass 32 bits.
  std::optional<Node> end_of(const Task& task) {
    const Weight latest = problem_.upper(task.start) + problem_.upper(task.duration);
    if (latest >= std::numeric_limits<int>::max()) return std::nullopt;
    const auto [known, fresh] = ends_.try_emplace(key(task.start, task.duration));
    if (fresh) {
      const Node end =
          problem_.add_variable(static_cast<int>(problem_.lower(task.start)), static_cast<int>(latest));
      problem_.add_at_most(kTrue, {{1, task.start}, {1, task.duration}, {-1, end}}, 0);
      problem_.add_at_most(kTrue, {{-1, task.start}, {-1, task.duration}, {1, end}}, 0);
      known->second = end;
    }
    return known->second;
  }

  [[nodiscard]] bool already_before(const Task& first, const Task& second) const {
    const auto known = ordered_.find(key(first.start, second.start));
    return known != ordered_.end() && known->second >= problem_.upper(first.duration);
  }

  void separate(const Task& a, const Task& b, bool strict) {
    // With one start, both orders have the same key, and would be taken for each other.
    if (a.start != b.start && already_before(a, b) && already_before(b, a)) return;
    std::vector<Literal> excuses{!a.present, !b.present};
    if (!strict) excuses.insert(excuses.end(), {at_most(a.duration, 0), at_most(b.duration, 0)});
    std::erase_if(excuses, [&](Literal excuse) { return problem_.holds(!excuse); });

    const Literal a_first = problem_.add_boolean();
    const Literal b_first = excuses.empty() ? !a_first : problem_.add_boolean();
    add_precedence(a_first, a, b);
    add_precedence(b_first, b, a);
    if (excuses.empty()) {
      ordered_[key(a.start, b.start)] = problem_.lower(a.duration);
      ordered_[key(b.start, a.start)] = problem_.lower(b.duration);
      return;
    }
    // An excused pair has no order, so that the search does not branch on it.
    for (const Literal excuse : excuses) {
      problem_.add_clause({!excuse, !a_first});
      problem_.add_clause({!excuse, !b_first});
    }
    problem_.add_clause({!a_first, !b_first});
    excuses.insert(excuses.end(), {a_first, b_first});
    problem_.add_clause(std::move(excuses));
  }

  Problem& problem_;
  std::unordered_map<std::uint64_t, Weight> ordered_;  // the gap that one order of a pair already keeps
  std::unordered_map<std::uint64_t, Node> ends_;
};

}  // namespace

void order_resources(Problem& problem) {
  PairOrderer orderer(problem);
  for (Cumulative& resource : std::exchange(problem.cumulatives, {})) {
    if (!orderer.add(resource)) problem.cumulatives.push_back(std::move(resource));
  }
  for (Disjunctive& resource : std::exchange(problem.disjunctives, {})) orderer.add(std::move(resource));
}

}  // namespace utvpi::detail::learning
