// A *floating* task's window is far wider than its resource's total work. Time-tabling learns absolute times,
// so it would repeat a refutation all along the horizon. These tasks get ordering literals instead.
#include <algorithm>
#include <map>

#include "solver/cdcl/search/worker.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/overlaps.hpp"

namespace utvpi::detail::solver {
namespace {

class FloatingTasks final : public Technique {
 public:
  explicit FloatingTasks(Worker& worker)
      : worker_(worker),
        root_(worker.state.root()),
        resources_(worker.problem.all<Cumulative>()),
        mentions_(worker.problem.variable_count()),
        is_duration_(worker.problem.node_count()),
        next_look_(worker.options.parameters.floating_conflicts) {
    for (const Cumulative* resource : resources_) {
      for (const Task& task : resource->tasks) is_duration_[task.duration] = true;
    }
  }

  void learned(const Nogood& nogood) override {
    for (const Literal literal : nogood.involved) {
      if (!worker_.is_common(literal)) continue;
      ++mentions_[variable_of(literal.node)];
      if (is_duration_[opposite(literal.node)]) ++lengths_[opposite(literal.node)][-literal.value];
    }
  }

  // A fixed search decides absolute times. A free search below it may refute all those times at once.
  bool deduces() override {
    const std::int64_t conflicts = worker_.statistics.conflicts;
    const bool has_just_failed = std::exchange(conflicts_seen_, conflicts) != conflicts;
    if (orders_.empty() || !worker_.fixed_search_only || !has_just_failed || conflicts < next_scout_)
      return false;
    const bool used_fixed_search = std::exchange(worker_.uses_fixed_search, false);
    if (!scout(conflicts + patience_)) worker_.exchange.finish(Outcome::Exhausted);
    worker_.uses_fixed_search = used_fixed_search;
    const std::int64_t spent = worker_.statistics.conflicts - conflicts;
    if (spent >= patience_) patience_ *= 2;
    next_scout_ = worker_.statistics.conflicts + 2 * spent + worker_.options.parameters.floating_conflicts;
    conflicts_seen_ = worker_.statistics.conflicts;
    return true;
  }

  bool take_turn() override {
    if (worker_.statistics.conflicts < next_look_) return true;
    next_look_ = 2 * worker_.statistics.conflicts + 1;
    const std::vector<Span> tasks = most_mentioned(floating_tasks());
    std::ranges::fill(mentions_, 0);
    lengths_.clear();
    const std::size_t known = orders_.size();
    Overlaps overlaps = relate(tasks);
    if (orders_.size() == known) return true;
    ++worker_.statistics.floating_task_rounds;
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
  /// The interval that a task covers, if it lasts at least `duration`.
  struct Span {
    Node start;
    Weight duration;

    bool operator<(const Span& other) const {
      return std::tie(start, duration) < std::tie(other.start, other.duration);
    }
  };
  using Mentions = std::map<Span, std::int64_t>;

  /// A free search that backjumps over the decisions that it refutes. A solution is dropped, since it may not
  /// be the one that the annotations lead to. Returns false if the problem is exhausted.
  bool scout(std::int64_t last_conflict) {
    while (worker_.statistics.conflicts < last_conflict) {
      const std::uint32_t level = worker_.state.level();
      if (worker_.search(last_conflict - worker_.statistics.conflicts) != Verdict::Refuted) {
        worker_.backtrack(level);
        break;
      }
      if (worker_.is_exhausted() || !worker_.learn()) return false;
    }
    return true;
  }

  /// The spans of the task's least duration, and of each greater one that has occurred in a conflict.
  [[nodiscard]] Mentions spans_of(const Task& task) const {
    const std::int64_t of_start = mentions_[variable_of(task.start)];
    Mentions spans{{{task.start, root_.lower(task.duration)}, of_start}};
    const auto lengths = lengths_.find(task.duration);
    if (lengths == lengths_.end()) return spans;
    for (const auto& [length, count] : lengths->second) {
      if (root_.lower(task.duration) < length && length <= root_.upper(task.duration))
        spans.emplace(Span{task.start, length}, std::min(count, of_start));
    }
    return spans;
  }

  [[nodiscard]] Mentions floating_tasks() const {
    Mentions found;
    for (const Cumulative* resource : resources_) {
      Wide total = 0;
      for (const Task& task : resource->tasks) total += spans_of(task).rbegin()->first.duration;
      for (const Task& task : resource->tasks) {
        if (root_.width(task.start) > total * worker_.options.parameters.floating_width)
          found.merge(spans_of(task));
      }
    }
    std::erase_if(found, [](const auto& each) { return each.first.duration <= 0 || each.second == 0; });
    return found;
  }

  static std::vector<Span> most_mentioned(const Mentions& mentions) {
    std::vector<Span> tasks;
    for (const auto& [span, count] : mentions) tasks.push_back(span);
    std::ranges::stable_sort(tasks, {}, [&](const Span& task) { return -mentions.at(task); });
    tasks.resize(std::min(tasks.size(), Overlaps::kMostTasks));
    return tasks;
  }

  /// Of the resource's tasks that may cover the span, the one with the greatest least duration.
  [[nodiscard]] const Task* find_user(const Cumulative& resource, Span span) const {
    const Task* best = nullptr;
    for (const Task& task : resource.tasks) {
      if (task.start != span.start || root_.upper(task.duration) < span.duration) continue;
      if (best == nullptr || root_.lower(task.duration) > root_.lower(best->duration)) best = &task;
    }
    return best;
  }

  Overlaps relate(const std::vector<Span>& tasks) {
    std::vector<Literals> before(tasks.size(), Literals(tasks.size(), kTrue));
    std::vector<Overlaps::Resource> shared;
    for (const Cumulative* resource : resources_) {
      std::vector<Requirement> requirements(tasks.size());
      std::vector<std::size_t> users;
      for (std::size_t index = 0; index < tasks.size(); ++index) {
        const Task* use = find_user(*resource, tasks[index]);
        if (use == nullptr) continue;
        const Literal lasts = at_least(use->duration, tasks[index].duration);
        requirements[index] = {use->demand, use->present, root_.holds(lasts) ? kTrue : lasts};
        for (const std::size_t other : users) {
          // Spans on one variable may be of one task, so they never count as overlapping.
          if (variable_of(tasks[other].start) != variable_of(tasks[index].start))
            std::tie(before[other][index], before[index][other]) = orders_of(tasks[other], tasks[index]);
        }
        users.push_back(index);
      }
      if (users.size() > 1) shared.push_back({resource->capacity, std::move(requirements)});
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
  std::map<Node, std::map<Weight, std::int64_t>> lengths_;  // the same for lower bounds on durations
  std::vector<bool> is_duration_;                           // by node
  std::int64_t next_look_;
  std::int64_t next_scout_ = 0;
  std::int64_t patience_ = next_look_ + 1;  // of a scout, in conflicts
  std::int64_t conflicts_seen_ = 0;
  std::map<std::pair<Span, Span>, Literal> orders_;
  std::vector<Literals> one_way_;  // "not both orders", to add once the edges are in the graph
};

}  // namespace

std::unique_ptr<Technique> make_floating_tasks(Worker& worker) {
  return worker.problem.all<Cumulative>().empty() ? nullptr : std::make_unique<FloatingTasks>(worker);
}

}  // namespace utvpi::detail::solver
