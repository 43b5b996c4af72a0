// Time-tabling learns about absolute times, so it would refute tasks that may lie anywhere once for each
// place in the horizon. Such *floating* tasks get literals for their order, and the search branches on those.
#include <algorithm>
#include <map>

#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/overlaps.hpp"
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class TaskOrders final : public Technique {
 public:
  explicit TaskOrders(Worker& worker)
      : worker_(worker),
        root_(worker.state.root()),
        resources_(worker.problem.all<Cumulative>()),
        mentions_(worker.problem.variable_count()),
        next_look_(worker.options.thresholds.floating_conflicts) {}

  void learned(const Lesson& lesson) override {
    for (const Literal literal : lesson.met) {
      if (variable_of(literal.node) < mentions_.size()) ++mentions_[variable_of(literal.node)];
    }
  }

  bool take_turn() override {
    if (worker_.statistics.conflicts < next_look_) return true;
    next_look_ = 2 * worker_.statistics.conflicts + 1;
    const std::vector<Span> tasks = most_mentioned(floating_tasks());
    std::fill(mentions_.begin(), mentions_.end(), 0);
    const std::size_t known = orders_.size();
    Overlaps overlaps = relate(tasks);
    if (orders_.size() == known) return true;
    ++worker_.statistics.task_orders;
    for (const Span& task : tasks) worker_.brancher.stop_splitting(variable_of(task.start));
    if (!worker_.inference.edges.admit() || !worker_.inference.propagate()) return false;
    for (const Literals& clause : std::exchange(one_way_, {})) {
      if (!worker_.inference.clauses.add_at_root(clause, Clauses::kPermanent)) return false;
    }
    if (!worker_.inference.propagate()) return false;
    worker_.add_constraint(std::make_unique<Overlaps>(std::move(overlaps)));
    return worker_.inference.propagate();
  }

 private:
  /// What a task is sure to cover.
  struct Span {
    Node start;
    Weight duration;

    bool operator<(const Span& other) const {
      return std::tie(start, duration) < std::tie(other.start, other.duration);
    }
  };

  [[nodiscard]] Span span_of(const Task& task) const { return {task.start, root_.lower(task.duration)}; }

  [[nodiscard]] std::vector<Span> floating_tasks() const {
    std::vector<Span> found;
    for (const Cumulative* resource : resources_) {
      Wide total = 0;
      for (const Task& task : resource->tasks) total += root_.lower(task.duration);
      for (const Task& task : resource->tasks) {
        if (span_of(task).duration > 0 && mentions_[variable_of(task.start)] > 0 &&
            root_.width(task.start) > total * worker_.options.thresholds.floating_width)
          found.push_back(span_of(task));
      }
    }
    return found;
  }

  // An edge needs two variables, so each is there once.
  [[nodiscard]] std::vector<Span> most_mentioned(std::vector<Span> tasks) const {
    const auto variable = [](const Span& task) { return variable_of(task.start); };
    std::ranges::sort(tasks, {}, [&](const Span& task) {
      return std::tuple(-mentions_[variable(task)], task.start, task.duration);
    });
    const auto repeated = std::unique(
        tasks.begin(), tasks.end(), [&](const Span& a, const Span& b) { return variable(a) == variable(b); });
    tasks.erase(repeated, tasks.end());
    tasks.resize(std::min(tasks.size(), Overlaps::kMostTasks));
    return tasks;
  }

  Overlaps relate(const std::vector<Span>& tasks) {
    std::vector<Literals> before(tasks.size(), Literals(tasks.size(), kTrue));
    std::vector<Overlaps::Resource> shared;
    for (const Cumulative* resource : resources_) {
      std::vector<Claim> claims(tasks.size());
      std::vector<std::size_t> users;
      for (std::size_t index = 0; index < tasks.size(); ++index) {
        const auto use = std::find_if(resource->tasks.begin(), resource->tasks.end(), [&](const Task& task) {
          return task.start == tasks[index].start && span_of(task).duration >= tasks[index].duration;
        });
        if (use == resource->tasks.end()) continue;
        claims[index] = {use->demand, use->present};
        for (const std::size_t other : users)
          std::tie(before[other][index], before[index][other]) = orders_of(tasks[other], tasks[index]);
        users.push_back(index);
      }
      if (users.size() > 1) shared.push_back({resource->capacity, std::move(claims)});
    }
    return {std::move(before), std::move(shared)};
  }

  /// That `a` ends before `b` starts, and the reverse.
  std::pair<Literal, Literal> orders_of(Span a, Span b) {
    if (!orders_.contains({a, b})) {
      Literals& clause = one_way_.emplace_back();
      for (const auto& [first, second] : {std::pair(a, b), std::pair(b, a)}) {
        const Literal order = worker_.add_comparison({first.start, opposite(second.start), -first.duration});
        orders_.emplace(std::pair(first, second), order);
        clause.push_back(!order);
      }
    }
    return {orders_.at({a, b}), orders_.at({b, a})};
  }

  Worker& worker_;
  const Box& root_;
  std::vector<Cumulative*> resources_;
  std::vector<std::int64_t> mentions_;  // by variable, in the conflicts since the last look
  std::int64_t next_look_;
  std::map<std::pair<Span, Span>, Literal> orders_;
  std::vector<Literals> one_way_;  // clauses that wait for their edges
};

}  // namespace

std::unique_ptr<Technique> make_task_orders(Worker& worker) {
  return worker.options.enumerate || worker.problem.all<Cumulative>().empty()
             ? nullptr
             : std::make_unique<TaskOrders>(worker);
}

}  // namespace utvpi::detail::solver
