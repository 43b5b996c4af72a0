#include "solver/lns/activities.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/machine.hpp"
#include "solver/structure/constraint_graph.hpp"
#include "solver/structure/task_ends.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {
namespace {

/// guard -> earlier + length <= later, on variables.
struct Lag {
  std::uint32_t earlier;
  std::uint32_t later;
  Node guard;
  Weight length;

  [[nodiscard]] bool is_guarded() const { return guard != kZero; }
  bool operator<(const Lag& other) const {
    return std::tie(guard, earlier, later, length) <
           std::tie(other.guard, other.earlier, other.later, other.length);
  }
};

class ActivityFinder {
 public:
  ActivityFinder(const Problem& problem, const Inference& inference, Activities& found)
      : problem_(problem),
        inference_(inference),
        found_(found),
        count_(problem.variable_count()),
        same_(count_) {
    for (const auto& [guard, edge] : problem.edges) {
      interruption_point();
      if (is_minus(edge.p) == is_minus(edge.q)) continue;
      const auto [earlier, later] = is_minus(edge.q) ? std::pair(edge.p, edge.q) : std::pair(edge.q, edge.p);
      lags_.push_back({variable_of(earlier), variable_of(later), guard.node, -edge.d});
    }
    std::sort(lags_.begin(), lags_.end(), interruptible());
    for (const Cumulative* resource : problem.all<Cumulative>())
      tasks_.insert(tasks_.end(), resource->tasks.begin(), resource->tasks.end());
    for (const Machine* machine : problem.all<Machine>()) {
      for (const Operation& each : machine->operations)
        tasks_.push_back({each.start, kZero, kZero, each.present});
    }
    std::erase_if(tasks_, [&](const Task& task) { return problem.fixed(task.start); });
  }

  void find() {
    find_times();
    join_ties();
    join_ends();
    found_.owner.assign(count_, Activities::kNone);
    for (const Task& task : tasks_) activity_of(variable_of(task.start));
    find_orders();
    for (std::uint32_t variable = 0; variable < count_; ++variable) {
      const std::uint32_t activity = found_.owner[variable] = found_.owner[same_.root(variable)];
      if (activity != Activities::kNone) found_.all[activity].times.push_back(variable);
    }
    if (found_.all.empty()) return;
    find_jobs();
    find_choices();
  }

 private:
  // Ranks and the numbers of machines have edges too, but those only say that two differ or are equal.
  void find_times() {
    Partition joined(count_);
    for (const Lag& lag : lags_) joined.join(lag.earlier, lag.later);
    std::vector<bool> timed(count_);
    for (const Lag& lag : lags_) {
      if (lag.length > (lag.is_guarded() ? 1 : 0)) timed[joined.root(lag.later)] = true;
    }
    for (const Task& task : tasks_) timed[joined.root(variable_of(task.start))] = true;
    for (std::uint32_t variable = 0; variable < count_; ++variable)
      found_.is_time.push_back(timed[joined.root(variable)]);
    std::erase_if(lags_, [&](const Lag& lag) { return !found_.is_time[lag.later]; });
  }

  [[nodiscard]] bool is_tie(const Lag& lag) const {
    interruption_point();
    return std::binary_search(lags_.begin(), lags_.end(),
                              Lag{lag.later, lag.earlier, lag.guard, -lag.length});
  }
  [[nodiscard]] bool always_follows(std::uint32_t earlier, std::uint32_t later) const {
    const auto found = std::lower_bound(lags_.begin(), lags_.end(), Lag{earlier, later, kZero, -kValueLimit});
    return found != lags_.end() && !found->is_guarded() && found->earlier == earlier && found->later == later;
  }

  // The start of an option is tied to one other time. The result of a lookup is tied to many.
  void join_ties() {
    std::vector<Lag> ties;
    std::copy_if(lags_.begin(), lags_.end(), std::back_inserter(ties),
                 [&](const Lag& lag) { return is_tie(lag); });
    std::vector<int> partners(count_);
    for (const Lag& tie : ties) partners[tie.earlier] += tie.is_guarded() ? 1 : 0;
    for (const Lag& tie : ties) {
      if (tie.is_guarded() && partners[tie.earlier] > 1) continue;
      same_.join(tie.earlier, tie.later);
      if (tie.is_guarded()) presences_.emplace_back(tie.later, variable_of(tie.guard));
    }
  }

  void join_ends() {
    for (const std::unique_ptr<Constraint>& constraint : problem_.constraints) {
      std::optional<LinearRow> row = triple_of(*constraint);
      if (!row || row->guard != kTrue) continue;
      std::stable_partition(row->sum.begin(), row->sum.end(),
                            [&](Summand each) { return found_.is_time[variable_of(each.node)]; });
      const std::uint32_t a = variable_of(row->sum[0].node);
      const std::uint32_t b = variable_of(row->sum[1].node);
      if (always_follows(a, b) && always_follows(b, a)) same_.join(a, b);
    }
  }

  std::uint32_t activity_of(std::uint32_t time) {
    std::uint32_t& activity = found_.owner[same_.root(time)];
    if (activity == Activities::kNone) {
      activity = static_cast<std::uint32_t>(found_.all.size());
      found_.all.emplace_back();
    }
    return activity;
  }

  // "This comes next" is no order to keep, since a freed activity could not go in between.
  void find_orders() {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> memberships;
    is_successor_.resize(count_);
    for (const Lag& lag : lags_) {
      const std::uint32_t guard = variable_of(lag.guard);
      if (!lag.is_guarded() || same_.root(lag.earlier) == same_.root(lag.later) || is_tie(lag)) continue;
      if (always_follows(lag.later, lag.earlier)) {
        found_.witnesses.push_back(guard);
      } else if (const ValueLinks::Entry* value = inference_.values.meaning_of(guard)) {
        is_successor_[variable_of(value->x)] = true;
      } else if (lag.length >= 0) {
        for (const std::uint32_t time : {lag.earlier, lag.later})
          memberships.emplace_back(guard, activity_of(time));
      }
    }
    std::sort(memberships.begin(), memberships.end(), interruptible());
    memberships.erase(std::unique(memberships.begin(), memberships.end()), memberships.end());
    order_of_.assign(count_, Activities::kNone);
    for (const auto& [guard, activity] : memberships) {
      interruption_point();
      const auto place = static_cast<std::uint32_t>(found_.members.size());
      if (order_of_[guard] == Activities::kNone) {
        order_of_[guard] = static_cast<std::uint32_t>(found_.orders.size());
        found_.orders.push_back({guard, place, place});
      }
      found_.members.push_back(activity);
      ++found_.orders.back().last_member;
    }
    std::erase_if(found_.witnesses,
                  [&](std::uint32_t guard) { return order_of_[guard] != Activities::kNone; });
  }

  // A makespan follows all jobs, and joins none.
  void find_jobs() {
    constexpr int kMostLagsInJob = 6;
    std::vector<int> degree(count_);
    for (const Lag& lag : lags_) {
      for (const std::uint32_t time : {lag.earlier, lag.later}) degree[time] += lag.is_guarded() ? 0 : 1;
    }
    const auto is_hub = [&](std::uint32_t time) {
      return time == variable_of(problem_.objective.value_or(kZero)) ||
             (found_.owner[time] == Activities::kNone && degree[time] > kMostLagsInJob);
    };
    Partition joined = same_;
    for (const Lag& lag : lags_) {
      if (!lag.is_guarded() && !is_hub(lag.earlier) && !is_hub(lag.later))
        joined.join(lag.earlier, lag.later);
    }
    std::map<std::uint32_t, std::vector<Activities::Activity*>> jobs;
    for (Activities::Activity& each : found_.all) jobs[joined.root(each.times.front())].push_back(&each);
    for (const auto& [root, steps] : jobs) {
      interruption_point();
      const bool too_large = 2 * steps.size() > found_.all.size();
      for (Activities::Activity* step : steps) step->job = too_large ? found_.jobs++ : found_.jobs;
      found_.jobs += too_large ? 0 : 1;
    }
  }

  void find_choices() {
    std::vector<bool> given(count_);
    const auto give = [&](std::uint32_t activity, std::uint32_t variable) {
      interruption_point();
      if (activity == Activities::kNone || given[variable] || found_.is_time[variable] ||
          is_successor_[variable] || order_of_[variable] != Activities::kNone ||
          problem_.fixed(plus(variable)))
        return;
      given[variable] = true;
      found_.all[activity].choices.push_back(variable);
    };
    for (const auto& [time, presence] : presences_) give(found_.owner[time], presence);
    for (const Task& task : tasks_) {
      for (const Node node : {task.present.node, task.demand})
        give(found_.owner[variable_of(task.start)], variable_of(node));
    }
    is_decision_.resize(count_);
    for (const Decision& each : problem_.decisions) is_decision_[variable_of(each.node)] = true;
    for (const Decision& each : problem_.decisions) {
      const std::uint32_t variable = variable_of(each.node);
      const bool is_narrow = problem_.width(each.node) <= kMostValuesOfChoice;
      if (is_narrow && !given[variable] && !found_.is_time[variable] &&
          order_of_[variable] == Activities::kNone)
        give(nearest_activity(variable), variable);
    }
  }

  const ConstraintGraph& find_relations() {
    constexpr std::size_t kMostMembers = 12;
    ConstraintGraph& relations =
        relations_.emplace(problem_, inference_.values, problem_.bounds, kMostMembers);
    for (const Task& task : tasks_)
      relations.add(std::array{at_most(task.start, 0), at_most(task.duration, 0), at_most(task.demand, 0),
                               task.present});
    seen_.assign(count_, Activities::kNone);
    budget_ = kWalksPerRelation * std::ssize(relations.members);
    return relations;
  }

  // Spreads through small constraints, but not through other decisions, until it meets times. The one
  // activity that it meets most often wins.
  std::uint32_t nearest_activity(std::uint32_t decision) {
    constexpr int kFarthest = 4;
    const ConstraintGraph& relations = relations_ ? *relations_ : find_relations();
    std::map<std::uint32_t, int> votes;
    std::vector<std::uint32_t> frontier{decision};
    for (int depth = 0; depth < kFarthest && votes.empty() && budget_ > 0; ++depth) {
      for (const std::uint32_t variable : std::exchange(frontier, {})) {
        budget_ -= std::ssize(relations.of[variable]);
        interruption_point(relations.of[variable].size());
        for (const std::uint32_t relation : relations.of[variable]) {
          for (const std::uint32_t other : relations.members[relation]) {
            if (found_.owner[other] != Activities::kNone) ++votes[found_.owner[other]];
            if (!is_decision_[other] && !found_.is_time[other] &&
                std::exchange(seen_[other], decision) != decision)
              frontier.push_back(other);
          }
        }
      }
    }
    const auto fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
    const auto best = std::max_element(votes.begin(), votes.end(), fewer);
    const auto is_level = [&](const auto& each) { return each.second == best->second; };
    return std::count_if(votes.begin(), votes.end(), is_level) == 1 ? best->first : Activities::kNone;
  }

  static constexpr Weight kMostValuesOfChoice = 256;
  static constexpr std::int64_t kWalksPerRelation = 20;

  const Problem& problem_;
  const Inference& inference_;
  Activities& found_;
  std::size_t count_;  // of variables
  std::vector<Lag> lags_;
  std::vector<Task> tasks_;
  Partition same_;                                                  // the times of one activity
  std::vector<std::pair<std::uint32_t, std::uint32_t>> presences_;  // a time, and a Boolean that ties it
  std::vector<std::uint32_t> order_of_;                             // by variable
  std::vector<bool> is_successor_;
  std::vector<bool> is_decision_;
  std::optional<ConstraintGraph> relations_;
  std::vector<std::uint32_t> seen_;  // by variable, the decision whose walk last met it
  std::int64_t budget_ = 0;
};

}  // namespace

Activities::Activities(const Problem& problem, const Inference& inference) {
  ActivityFinder(problem, inference, *this).find();
}

}  // namespace utvpi::detail::solver
