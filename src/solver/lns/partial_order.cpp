#include "solver/lns/partial_order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace utvpi::detail::solver {

PartialOrder::PartialOrder(const Problem& problem, const Inference& inference, Activities found,
                           std::mt19937_64& random)
    : activities(std::move(found)),
      problem_(problem),
      state_(inference.state),
      random_(random),
      resources_(problem.all<Cumulative>()),
      freed_(activities.all.size()),
      in_force_(problem.node_count()),
      upper_(problem.node_count()) {
  constexpr std::int64_t kWorkPerPart = 100;
  work_ = kWorkPerPart * std::ssize(problem.edges);
  if (activities.all.empty()) return;
  slack_.grow_to(problem.node_count());
  index_arcs();
  index_demands();
}

void PartialOrder::index_arcs() {
  std::vector<bool> listed(problem_.node_count());
  for (const Activities::Order& order : activities.orders)
    listed[plus(order.variable)] = listed[minus(order.variable)] = true;
  arcs_.resize(problem_.node_count());
  for (const auto& [guard, edge] : problem_.edges) {
    interruption_point();
    if (!activities.is_time[variable_of(edge.p)] || !activities.is_time[variable_of(edge.q)]) continue;
    arcs_[opposite(edge.q)].push_back({edge.p, guard.node, edge.d});
    arcs_[opposite(edge.p)].push_back({edge.q, guard.node, edge.d});
    if (!listed[guard.node]) ties_.push_back(guard);
    listed[guard.node] = true;
  }
  for (Node node = 0; node < arcs_.size(); ++node) {
    if (activities.is_time[variable_of(node)]) times_.push_back(node);
  }
}

// Only for a guard whose negation says nothing.
void PartialOrder::index_demands() {
  const std::vector<bool> pinned = problem_.pinned();
  std::vector<bool> guards(problem_.node_count());
  for (const Edge& edge : problem_.edges) guards[edge.guard.node] = true;
  demands_.resize(problem_.node_count());
  for (std::uint32_t index = 0; index < problem_.clauses.size(); ++index) {
    for (const Literal literal : problem_.clauses[index]) {
      interruption_point();
      if (guards[literal.node] && !guards[opposite(literal.node)] && !pinned[variable_of(literal.node)])
        demands_[literal.node].push_back(index);
    }
  }
}

std::vector<Node> PartialOrder::linkable() const {
  std::vector<Node> starts;
  for (const Cumulative* resource : resources_) {
    for (const Task& task : resource->tasks) starts.push_back(task.start);
  }
  std::sort(starts.begin(), starts.end());
  starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
  return starts;
}

void PartialOrder::free(const Assignment& values, Shape shape, double share, Freedom freedom) {
  values_ = &values;
  enclosed_ = freedom == Freedom::AmongThemselves;

  const std::size_t count = activities.all.size();
  // An absent option starts at 0, or anywhere.
  std::vector<std::pair<Weight, std::uint32_t>> by_time;
  for (std::uint32_t activity = 0; activity < count; ++activity) {
    Weight time = -kValueLimit;
    for (const std::uint32_t variable : activities.all[activity].times)
      time = std::max(time, values[variable]);
    by_time.emplace_back(time, activity);
  }
  std::sort(by_time.begin(), by_time.end());
  // The freed activities seldom push the others further. Within it, most kept orders need no arcs.
  constexpr double kLeeway = 3;
  constexpr double kEnclosedLeeway = 0.3;
  const auto span = static_cast<double>(by_time.back().first - by_time.front().first);
  leeway_ = static_cast<Weight>(std::min(
      (enclosed_ ? kEnclosedLeeway : kLeeway) * std::max(share, 1.0 / activities.jobs) * span, 0x1p61));
  work_ += 40 * static_cast<std::int64_t>(count);

  // Places in time run from 0 to 1. A window may stick out at either end, so that the ends get their turn.
  std::uniform_real_distribution<double> luck;
  const double reach =
      shape == Shape::Window ? share : std::min(1.0, shape == Shape::NearJobs ? 3 * share : std::sqrt(share));
  const double centre = std::clamp(luck(random_), reach / 2, 1 - reach / 2);
  std::vector<double> place(count);
  std::vector<double> job_place(activities.jobs);
  std::vector<double> job_size(activities.jobs);
  for (std::size_t rank = 0; rank < count; ++rank) {
    const std::uint32_t activity = by_time[rank].second;
    place[activity] = (static_cast<double>(rank) + 0.5) / static_cast<double>(count);
    job_place[activities.all[activity].job] += place[activity];
    ++job_size[activities.all[activity].job];
  }
  std::vector<double> job_luck(activities.jobs);
  std::generate(job_luck.begin(), job_luck.end(), [&] { return luck(random_); });

  std::vector<std::pair<double, std::uint32_t>> ranked;
  for (std::uint32_t activity = 0; activity < count; ++activity) {
    const std::uint32_t job = activities.all[activity].job;
    const double away =
        std::abs((shape == Shape::NearJobs ? job_place[job] / job_size[job] : place[activity]) - centre);
    const double distance = shape == Shape::Window     ? away
                            : shape == Shape::Jobs     ? job_luck[job]
                            : shape == Shape::NearJobs ? away + reach * job_luck[job]
                                                       : job_luck[job] + (away > reach / 2 ? 1 + away : 0);
    ranked.emplace_back(distance, activity);
  }
  const auto last = ranked.begin() +
                    static_cast<std::ptrdiff_t>(std::min(share * static_cast<double>(count) + luck(random_),
                                                         static_cast<double>(count - 1)));
  std::nth_element(ranked.begin(), last, ranked.end());
  const double limit = last->first;
  const bool whole = luck(random_) < 0.5 ||
                     std::none_of(ranked.begin(), last, [&](auto each) { return each.first < limit; });
  for (const auto& [distance, activity] : ranked)
    freed_[activity] = distance < limit || (whole && distance == limit) ? 1 : 0;
}

void PartialOrder::keep_choices(Literals& kept) const {
  for (std::uint32_t activity = 0; activity < activities.all.size(); ++activity) {
    if (is_freed(activity)) continue;
    for (const std::uint32_t variable : activities.all[activity].choices)
      kept.insert(kept.end(), {at_most(plus(variable), value(plus(variable))),
                               at_most(minus(variable), value(minus(variable)))});
  }
}

// Such as the order of two tasks that are on different machines.
bool PartialOrder::is_needless(Literal guard) const {
  const auto is_met = [&](std::uint32_t index) {
    const Literals& clause = problem_.clauses[index];
    return std::any_of(clause.begin(), clause.end(), [&](Literal each) { return state_.holds(each); });
  };
  const std::vector<std::uint32_t>& clauses = demands_[guard.node];
  return !clauses.empty() && state_.open(guard) && std::all_of(clauses.begin(), clauses.end(), is_met);
}

void PartialOrder::keep_orders(Literals& kept) {
  std::fill(in_force_.begin(), in_force_.end(), 0);
  guards_.clear();
  freed_orders_.clear();
  for (const auto& [variable, first, last] : activities.orders) {
    interruption_point();
    const auto members = std::span(activities.members).subspan(first, last - first);
    const auto freed =
        std::count_if(members.begin(), members.end(), [&](auto each) { return is_freed(each); });
    if (freed >= (enclosed_ ? std::ssize(members) : 1)) {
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
  for (const Literal guard : ties_)
    in_force_[guard.node] = state_.holds(guard) && satisfies(*values_, guard) ? 1 : 0;
  work_ += 6 * std::ssize(activities.orders);
  keep_implied_bounds(kept);
  kept.insert(kept.end(), guards_.begin(), guards_.end());
}

// Dijkstra's algorithm, with the solution as its potential.
void PartialOrder::keep_implied_bounds(Literals& kept) {
  for (const Node node : times_) {
    upper_[node] = state_.upper(node);
    const std::uint32_t activity = activities.owner[variable_of(node)];
    // On a cumulative resource, a narrow window only makes more work.
    if (resources_.empty() && activity != Activities::kNone && !is_freed(activity) && !is_minus(node))
      upper_[node] = std::min(upper_[node], value(node) + leeway_);
    slack_.lower_to(node, upper_[node] - value(node));
  }
  while (!slack_.empty()) {
    const Node node = slack_.pop().item;
    const Weight bound = upper_[node];
    if (bound < state_.upper(node)) kept.push_back(at_most(node, bound));
    if (bound < state_.lower(node)) return slack_.clear();
    work_ += 20 + std::ssize(arcs_[node]);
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
  const auto key = [&](const Restriction::Precedence& link) {
    return std::tuple(value(link.later), link.later, link.earlier, link.length);
  };
  std::sort(precedences.begin(), precedences.end(),
            interruptible([&](const auto& a, const auto& b) { return key(a) < key(b); }));
  precedences.erase(std::unique(precedences.begin(), precedences.end(),
                                [&](const auto& a, const auto& b) { return key(a) == key(b); }),
                    precedences.end());
  work_ += 60 * std::ssize(precedences);
}

void PartialOrder::chain(const Cumulative& resource, std::vector<Restriction::Precedence>& precedences) {
  std::vector<const Task*> tasks;
  for (const Task& task : resource.tasks) {
    const std::uint32_t activity = activities.owner[variable_of(task.start)];
    if (activity != Activities::kNone && !is_freed(activity) && satisfies(*values_, task.present) &&
        value(task.duration) > 0 && value(task.demand) > 0)
      tasks.push_back(&task);
  }
  std::stable_sort(tasks.begin(), tasks.end(),
                   [&](const Task* a, const Task* b) { return value(a->start) < value(b->start); });
  struct Holder {
    const Task* task;
    Weight amount;
  };
  // By the time at which they let go. Taking from the earliest leaves the most room to move.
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
