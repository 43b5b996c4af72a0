#include "solver/lns/partial_order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace utvpi::detail::solver {

PartialOrder::PartialOrder(const Problem& problem, Inference& inference, std::mt19937_64& random)
    : schedule(*problem.schedule),
      literals(problem, inference.values),
      problem_(problem),
      state_(inference.state),
      random_(random),
      resources_(problem.all<Cumulative>()),
      freed_(schedule.tasks.size()),
      in_force_(problem.node_count()),
      upper_(problem.node_count()) {
  constexpr std::size_t kWorkPerEdge = 100;
  state_.charge(kWorkPerEdge * problem.edges.size());
  slack_.grow_to(problem.node_count());
  index_arcs();
  index_clauses();
}

void PartialOrder::index_arcs() {
  std::vector<bool> listed(problem_.node_count());
  for (const OrderLiterals::Order& order : literals.orders)
    listed[plus(order.variable)] = listed[minus(order.variable)] = true;
  arcs_.resize(problem_.node_count());
  for (const auto& [guard, edge] : problem_.edges) {
    interruption_point();
    if (!schedule.is_time(edge.p) || !schedule.is_time(edge.q)) continue;
    arcs_[opposite(edge.q)].push_back({edge.p, guard.node, edge.d});
    arcs_[opposite(edge.p)].push_back({edge.q, guard.node, edge.d});
    if (!listed[guard.node]) other_guards_.push_back(guard);
    listed[guard.node] = true;
  }
  for (Node node = 0; node < arcs_.size(); ++node) {
    if (schedule.is_time(node)) times_.push_back(node);
  }
}

// A guard whose negation guards nothing, and which occurs only in clauses, is needless once those hold.
void PartialOrder::index_clauses() {
  const std::vector<bool> pinned = problem_.pinned();
  std::vector<bool> guards(problem_.node_count());
  for (const Edge& edge : problem_.edges) guards[edge.guard.node] = true;
  clauses_with_.resize(problem_.node_count());
  for (std::uint32_t index = 0; index < problem_.clauses.size(); ++index) {
    for (const Literal literal : problem_.clauses[index]) {
      interruption_point();
      if (guards[literal.node] && !guards[opposite(literal.node)] && !pinned[variable_of(literal.node)])
        clauses_with_[literal.node].push_back(index);
    }
  }
}

std::vector<Node> PartialOrder::cumulative_starts() const {
  std::vector<Node> starts;
  for (const Cumulative* resource : resources_) {
    for (const Task& task : resource->tasks) starts.push_back(task.start);
  }
  std::sort(starts.begin(), starts.end());
  starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
  return starts;
}

// Also sets how far the kept tasks may be delayed. The freed ones seldom push them further, and within that
// distance most kept orders are entailed by the bounds and need no arcs.
std::vector<TaskCandidate> PartialOrder::rank_by_time(double share) {
  std::vector<std::pair<Weight, std::uint32_t>> by_time;
  for (std::uint32_t task = 0; task < schedule.tasks.size(); ++task) {
    // The latest of its times, since an absent option starts at 0 or anywhere.
    Weight time = -kValueLimit;
    for (const std::uint32_t variable : schedule.tasks[task].times)
      time = std::max(time, (*values_)[variable]);
    by_time.emplace_back(time, task);
  }
  std::ranges::sort(by_time);

  const double delay_per_share = freedom_ == Freedom::WithAll ? 3 : 0.3;
  const auto span = static_cast<double>(by_time.back().first - by_time.front().first);
  most_delay_ = static_cast<Weight>(
      std::min(delay_per_share * std::max(share, 1.0 / schedule.job_count) * span, 0x1p61));

  std::vector<TaskCandidate> candidates(by_time.size());
  for (std::size_t rank = 0; rank < by_time.size(); ++rank) {
    const std::uint32_t task = by_time[rank].second;
    candidates[task] = {schedule.tasks[task].job,
                        (static_cast<double>(rank) + 0.5) / static_cast<double>(by_time.size())};
  }
  return candidates;
}

void PartialOrder::free(const Assignment& values, Neighbourhood<TaskCandidate>* neighbourhood, double share,
                        Freedom freedom) {
  constexpr std::size_t kWorkPerTask = 40;
  values_ = &values;
  freedom_ = freedom;
  const std::vector<TaskCandidate> candidates = rank_by_time(share);
  Selection<TaskCandidate> selection{candidates, share, random_};
  const std::vector<double> distances = neighbourhood(selection);
  state_.charge(kWorkPerTask * distances.size());

  const auto count = static_cast<double>(distances.size());
  const auto wanted =
      static_cast<std::ptrdiff_t>(std::min(share * count + selection.any_fraction(), count - 1));
  std::vector<double> sorted = distances;
  std::nth_element(sorted.begin(), sorted.begin() + wanted, sorted.end());
  const double limit = sorted[wanted];
  // The tasks at the limit, such as those of one job, are all freed or all kept.
  const bool frees_limit = selection.any_fraction() < 0.5 || *std::ranges::min_element(distances) == limit;
  for (std::size_t task = 0; task < distances.size(); ++task)
    freed_[task] = distances[task] < limit || (frees_limit && distances[task] == limit) ? 1 : 0;
}

bool PartialOrder::is_kept(Node time) const {
  const std::uint32_t task = schedule.task_of(time);
  return task != ScheduleView::kNoTask && !is_freed(task);
}

void PartialOrder::keep_choices(Literals& kept) const {
  for (std::uint32_t task = 0; task < schedule.tasks.size(); ++task) {
    if (is_freed(task)) continue;
    for (const std::uint32_t variable : schedule.tasks[task].choices) {
      if (!problem_.fixed(plus(variable))) append_equality(kept, plus(variable), (*values_)[variable]);
    }
  }
}

// Such as the order of two tasks that are on different machines.
bool PartialOrder::is_needless(Literal guard) const {
  const auto is_met = [&](std::uint32_t index) { return state_.holds_any(problem_.clauses[index]); };
  const std::vector<std::uint32_t>& clauses = clauses_with_[guard.node];
  return !clauses.empty() && state_.open(guard) && std::all_of(clauses.begin(), clauses.end(), is_met);
}

void PartialOrder::keep_orders(Literals& kept) {
  std::fill(in_force_.begin(), in_force_.end(), 0);
  guards_.clear();
  freed_orders_.clear();
  for (const auto& [variable, first, last] : literals.orders) {
    interruption_point();
    const auto members = std::span(literals.tasks).subspan(first, last - first);
    const auto freed =
        std::count_if(members.begin(), members.end(), [&](auto each) { return is_freed(each); });
    if (freed >= (freedom_ == Freedom::WithAll ? 1 : std::ssize(members))) {
      if (!state_.fixed(plus(variable))) freed_orders_.push_back(variable);
      continue;
    }
    const Node node =
        (*values_)[variable] == problem_.lower(plus(variable)) ? plus(variable) : minus(variable);
    const Literal taken = at_most(node, value(node));
    const Literal guard = is_needless(taken) ? !taken : taken;
    in_force_[guard.node] = 1;
    if (!state_.holds(guard)) guards_.push_back(guard);
  }
  for (const Literal guard : other_guards_)
    in_force_[guard.node] = state_.holds(guard) && satisfies(*values_, guard) ? 1 : 0;
  state_.charge(6 * literals.orders.size());
  keep_implied_bounds(kept);
  kept.insert(kept.end(), guards_.begin(), guards_.end());
}

// The bounds that propagating the kept orders would give, by Dijkstra's algorithm. The solution is a
// potential, so each node's slack to its value in it serves as the distance.
void PartialOrder::keep_implied_bounds(Literals& kept) {
  for (const Node node : times_) {
    upper_[node] = state_.upper(node);

    // On a cumulative resource, a narrow window only makes more work.
    if (resources_.empty() && is_kept(node) && !is_minus(node))
      upper_[node] = std::min(upper_[node], value(node) + most_delay_);
    slack_.lower_to(node, upper_[node] - value(node));
  }
  while (!slack_.empty()) {
    const Node node = slack_.pop().item;
    const Weight bound = upper_[node];
    if (bound < state_.upper(node)) kept.push_back(at_most(node, bound));
    if (bound < state_.lower(node)) return slack_.clear();
    state_.charge(20 + arcs_[node].size());
    interruption_point(1 + arcs_[node].size());
    for (const auto& [to, guard, weight] : arcs_[node]) {
      if (bound + weight >= upper_[to] || in_force_[guard] == 0 || !slack_.contains(to)) continue;
      upper_[to] = std::max(bound + weight, state_.lower(to) - 1);
      slack_.lower_to(to, upper_[to] - value(to));
    }
  }
}

void PartialOrder::keep_chains(std::vector<Restriction::Precedence>& precedences) {
  for (const Cumulative* resource : resources_) chain(*resource, precedences);
  const auto key = [&](const Restriction::Precedence& precedence) {
    return std::tuple(value(precedence.later), precedence.later, precedence.earlier, precedence.length);
  };
  std::sort(precedences.begin(), precedences.end(),
            interruptible([&](const auto& a, const auto& b) { return key(a) < key(b); }));
  precedences.erase(std::unique(precedences.begin(), precedences.end(),
                                [&](const auto& a, const auto& b) { return key(a) == key(b); }),
                    precedences.end());
  state_.charge(60 * precedences.size());
}

void PartialOrder::chain(const Cumulative& resource, std::vector<Restriction::Precedence>& precedences) {
  std::vector<const Task*> tasks;
  for (const Task& task : resource.tasks) {
    if (is_kept(task.start) && satisfies(*values_, task.present) && value(task.duration) > 0 &&
        value(task.demand) > 0)
      tasks.push_back(&task);
  }
  std::stable_sort(tasks.begin(), tasks.end(),
                   [&](const Task* a, const Task* b) { return value(a->start) < value(b->start); });
  struct Holder {
    const Task* task;
    Weight amount;
  };
  // The tasks that hold the units, by their ends. Taking from the earliest leaves the most room to move.
  std::multimap<Weight, Holder> holders{{-kValueLimit, {nullptr, value(resource.capacity)}}};
  for (const Task* task : tasks) {
    interruption_point();
    for (Weight needed = value(task->demand); needed > 0 && !holders.empty();) {
      const auto giver = holders.begin();
      auto& [before, amount] = giver->second;
      const Weight taken = std::min(needed, amount);
      if (before != nullptr)
        precedences.push_back({before->start, task->start, state_.lower(before->duration)});
      needed -= taken;
      amount -= taken;
      if (amount == 0) holders.erase(giver);
    }
    holders.emplace(value(task->start) + value(task->duration), Holder{task, value(task->demand)});
  }
}

}  // namespace utvpi::detail::solver
