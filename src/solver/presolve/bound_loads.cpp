// Adds energy bounds for resources with optional tasks or modes:
//   sum of duration * demand over the present tasks <= capacity * (objective - least est - least tail).
// The same holds for a group of resources among which tasks choose. Probing shows what each option implies.
#include <algorithm>
#include <map>
#include <set>

#include "solver/constraints/sum.hpp"
#include "solver/presolve/distances.hpp"
#include "solver/presolve/implication_prober.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/schedule_view.hpp"
#include "solver/structure/scheduling_instance.hpp"
#include "solver/support/garbage.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {
namespace {

/// What holds of a task if it is present, or in one of its modes.
struct Load {
  Node start;
  Literal present;
  Weight duration;
  Weight demand;
  Weight est;
  Weight lct;
  std::optional<Wide> tail;  // from its end to the objective
};

/// One cumulative resource, or the union of several.
struct LoadedResource {
  Wide capacity = 0;
  std::vector<Load> loads;
};

class PresenceProber {
 public:
  explicit PresenceProber(const Problem& problem)
      : prober(problem), state_(prober.state()), to_objective_(problem), rows_with_(problem.node_count()) {
    constexpr std::size_t kLongestRow = 32;
    if (problem.objective) to_objective_.measure_from(*problem.objective);
    for (const auto& [guard, inequality] : problem.edges) {
      interruption_point();
      rows_.push_back({{{1, inequality.p}, {1, inequality.q}}, inequality.d, guard});
    }
    for (const std::unique_ptr<Constraint>& each : problem.constraints) {
      interruption_point();
      each->linearise(rows_);
    }
    for (const LinearRow& row : rows_) {
      for (const auto [coefficient, node] : row.sum) {
        interruption_point();
        if (coefficient == 1 && row.sum.size() <= kLongestRow) rows_with_[node].push_back(&row);
      }
    }
  }

  [[nodiscard]] const Box& root() const { return state_.root(); }

  /// Returns nothing if `present` cannot hold. With `may_move`, the load gets the task's `common_start`.
  std::optional<Load> examine(const Task& task, Literal present, bool may_move) {
    std::optional<Load> load;
    if (prober.assume_all({present})) {
      const Node start = may_move ? common_start(task.start) : task.start;
      const Weight duration = state_.lower(task.duration);
      const Weight lct = state_.upper(start) + duration;
      load = {start, present, duration, state_.lower(task.demand), state_.lower(start), lct, lead_of(start)};
      if (load->tail) *load->tail -= duration;
    }
    prober.undo();
    return load;
  }

  ImplicationProber prober;

 private:
  /// Visits each `later` and `gap` for which one row now says that node + gap <= later.
  template <class Visit>
  void each_successor(Node node, Visit&& visit) {
    if (prober.is_spent()) return;
    for (const LinearRow* row : rows_with_[node]) {
      prober.charge(row->sum.size());
      if (!state_.holds(row->guard)) continue;
      Wide rest = -row->d - state_.lower(node);
      for (const Summand& each : row->sum) rest += Wide{each.coefficient} * state_.lower(each.node);
      for (const Summand& each : row->sum) {
        if (each.coefficient == 1 && each.node != node)
          visit(opposite(each.node), rest - state_.lower(each.node));
      }
    }
  }

  // An optional task has a start variable of its own, which equals the real start when the task is present.
  // Of the variables that now equal `start`, this returns the one that is in most rows.
  Node common_start(Node start) {
    std::vector<Node> no_earlier;
    each_successor(start, [&](Node later, Wide gap) {
      if (gap >= 0) no_earlier.push_back(later);
    });
    std::sort(no_earlier.begin(), no_earlier.end());
    const auto uses = [&](Node node) { return rows_with_[node].size() + rows_with_[opposite(node)].size(); };
    Node common = start;
    each_successor(opposite(start), [&](Node later, Wide gap) {
      const Node other = opposite(later);
      if (gap >= 0 && uses(other) > uses(common) && std::ranges::binary_search(no_earlier, other))
        common = other;
    });
    return common;
  }

  // A gap for which start + gap <= objective.
  std::optional<Wide> lead_of(Node start) {
    std::optional<Wide> lead = to_objective_.lead_of(start);
    each_successor(start, [&](Node later, Wide gap) {
      if (const std::optional<Weight> onward = to_objective_.lead_of(later))
        lead = std::max(lead.value_or(gap + *onward), gap + *onward);
    });
    return lead;
  }

  const State& state_;
  Distances to_objective_;
  std::vector<LinearRow> rows_;
  std::vector<std::vector<const LinearRow*>> rows_with_;  // by node, where its coefficient is 1
};

/// The literals of the node's values, if it has any.
Literals values_of(const Problem& problem, Node node) {
  if (problem.is_boolean(node))
    return {at_most(node, problem.lower(node)), at_least(node, problem.upper(node))};
  Literals values;
  if (const auto domain = problem.domains.find(variable_of(node)); domain != problem.domains.end()) {
    for (const auto& [value, literal] : domain->second.literals) values.push_back(literal);
  }
  return values;
}

/// The choices that may settle a mandatory task's duration and demand: the detector's selectors, and the
/// values of those two, since a table constraint has no variable for its row.
std::vector<Literals> possible_modes(const Problem& problem, const Task& task) {
  constexpr std::size_t kMostModes = 64;
  if (!problem.holds(presence_of(problem, task)) ||
      (problem.fixed(task.duration) && problem.fixed(task.demand)))
    return {};
  std::vector<Literals> choices;
  const std::uint32_t activity =
      problem.instance ? problem.schedule->task_of(task.start) : ScheduleView::kNoTask;
  if (activity != ScheduleView::kNoTask) {
    for (const std::uint32_t number : problem.instance->activities[activity].selectors) {
      const SchedulingInstance::Selector& selector = problem.instance->selectors[number];
      Literals options;
      for (const Literals& option : selector.options) options.push_back(option.front());
      choices.push_back(selector.values.empty() ? options : values_of(problem, options.front().node));
    }
  }
  for (const Node size : {task.duration, task.demand}) choices.push_back(values_of(problem, size));
  for (Literals& options : choices) {
    interruption_point(1 + options.size());
    std::erase_if(options, [&](Literal each) { return problem.holds(!each); });
  }
  const auto is_open_boolean = [&](Literal each) {
    return problem.is_boolean(each.node) && problem.open(each);
  };
  std::erase_if(choices, [&](const Literals& options) {
    return options.empty() || options.size() > kMostModes || !std::ranges::all_of(options, is_open_boolean);
  });
  return choices;
}

/// Adds `amount`, which is not negative, to a sum if `option` holds.
struct OptionCost {
  Literal option;
  Weight amount;
};

/// Adds the costs to the row. If at least `one_holds`, each is written relative to the second least, so that
/// the sum's bound rises when the cheapest option is ruled out. That makes one coefficient negative.
void add_option_costs(LinearRow& row, std::vector<OptionCost> costs, bool one_holds) {
  std::ranges::sort(costs, {}, &OptionCost::amount);
  const Weight base = one_holds && costs.size() > 1 ? costs[1].amount : 0;
  row.d -= base;
  for (const auto [option, amount] : costs) add_term(row, amount - base, option);
}

class LoadBounder {
 public:
  explicit LoadBounder(Problem& problem) : problem_(problem), prober_(problem) {}

  void run(const std::vector<Cumulative*>& resources) {
    for (Cumulative* resource : resources) examine(*resource);
    for (const LoadedResource& group : join_resources()) add_row(group);
    for (const LoadedResource& resource : resources_) add_row(resource);
  }

 private:
  static constexpr Weight kLargest = Weight{1} << 40;  // amount or time, so that rows cannot overflow

  /// The choice under which the task's energy grows most, by its lightest option and then in all. Exactly one
  /// of its literals holds. Empty if there is none.
  Literals find_modes(const Task& task) {
    const State& state = prober_.prober.state();
    const auto energy = [&](const auto& bounds) {
      return std::min<Wide>(Wide{bounds.lower(task.duration)} * bounds.lower(task.demand), kValueLimit);
    };
    Literals best;
    std::pair<Wide, Wide> best_growth{0, 0};
    for (Literals& options : possible_modes(problem_, task)) {
      std::pair<Wide, Wide> growth{kValueLimit, 0};
      bool settles = true;
      const auto note = [&] {
        const Wide more = energy(state) - energy(state.root());
        growth = {std::min(growth.first, more), growth.second + more};
        settles = settles && state.fixed(task.duration) && state.fixed(task.demand);
      };
      if (!prober_.prober.splits_into(options, note) || growth <= best_growth) continue;
      best = std::move(options);
      best_growth = growth;
      if (settles) break;
    }
    return best;
  }

  void examine(Cumulative& resource) {
    resources_.push_back({problem_.upper(resource.capacity), {}});
    const auto add = [&](const Load& load) {
      const bool is_linear = !problem_.open(load.present) || problem_.is_boolean(load.present.node);
      if (is_linear && Wide{load.duration} * load.demand < kLargest) resources_.back().loads.push_back(load);
    };
    for (Task& task : resource.tasks) {
      if (const Literals modes = find_modes(task); !modes.empty()) {
        for (const Literal mode : modes) {
          if (const std::optional<Load> load = prober_.examine(task, mode, false)) add(*load);
        }
      } else if (const std::optional<Load> load = prober_.examine(task, presence_of(problem_, task), true)) {
        task.start = load->start;
        add(*load);
      }
    }
  }

  // Tasks with a common start, one of which must be present, are alternatives. Returns the unions of the
  // resources that alternatives connect: whichever is chosen, the union gets at least the least load.
  std::vector<LoadedResource> join_resources() {
    std::map<Node, std::vector<std::pair<std::size_t, const Load*>>> by_start;
    for (std::size_t resource = 0; resource < resources_.size(); ++resource) {
      for (const Load& load : resources_[resource].loads) {
        interruption_point();
        if (prober_.root().open(load.present)) by_start[load.start].emplace_back(resource, &load);
      }
    }
    Partition joined(resources_.size());
    for (const auto& [start, options] : by_start) {
      Literals absent;
      std::set<std::pair<Node, Weight>> seen;
      for (const auto& [resource, load] : options) {
        if (seen.emplace(load->present.node, load->present.value).second) absent.push_back(!load->present);
      }
      if (!prober_.prober.refutes(absent)) continue;
      option_counts_[start] = absent.size();
      for (const auto& [resource, load] : options) joined.join(resource, options.front().first);
    }
    std::vector<LoadedResource> groups(resources_.size());
    for (std::size_t resource = 0; resource < resources_.size(); ++resource) {
      LoadedResource& group = groups[joined.root(resource)];
      group.capacity += resources_[resource].capacity;
      std::ranges::copy(resources_[resource].loads, std::back_inserter(group.loads));
    }
    for (std::size_t resource = 0; resource < resources_.size(); ++resource) {
      if (groups[resource].loads.size() == resources_[resource].loads.size()) groups[resource].loads.clear();
    }
    return groups;
  }

  // The total energy of the loads is row.sum - row.d.
  [[nodiscard]] LinearRow energy_of(const std::vector<Load>& loads) const {
    LinearRow row;
    std::map<Node, std::vector<OptionCost>> options;               // by start
    std::map<std::tuple<Node, Node, Weight>, std::size_t> places;  // in `options`, by start and presence
    for (const Load& load : loads) {
      interruption_point();
      const Weight energy = load.duration * load.demand;
      if (prober_.root().holds(load.present)) row.d -= energy;
      if (!prober_.root().open(load.present)) continue;
      std::vector<OptionCost>& costs = options[load.start];
      const auto [place, is_new] =
          places.try_emplace({load.start, load.present.node, load.present.value}, costs.size());
      if (is_new) costs.push_back({load.present, 0});
      costs[place->second].amount += energy;
    }
    for (const auto& [start, costs] : options) {
      interruption_point();
      const auto count = option_counts_.find(start);
      add_option_costs(row, costs, count != option_counts_.end() && count->second == costs.size());
    }
    return row;
  }

  // The window ends at the objective if all tasks end before that, and else at the greatest lct.
  void add_row(const LoadedResource& group) {
    if (group.loads.size() < 3 || group.capacity > kLargest) return;
    Weight est = kValueLimit;
    Weight lct = -kValueLimit;
    std::optional<Wide> tail = kValueLimit;
    for (const Load& load : group.loads) {
      if (load.duration == 0 || load.demand == 0) continue;
      est = std::min(est, load.est);
      lct = std::max(lct, load.lct);
      tail = std::min(tail, load.tail);
    }
    LinearRow row = energy_of(group.loads);
    if (problem_.objective && tail && *tail > -kValueLimit) {
      // With no task present, the row must still hold.
      const Node objective = *problem_.objective;
      row.sum.push_back({static_cast<Weight>(group.capacity), opposite(objective)});
      row.d -= group.capacity * std::min<Wide>(est + *tail, prober_.root().lower(objective));
    } else {
      row.d += group.capacity * std::max<Wide>(Wide{lct} - est, 0);
    }
    post(std::move(row));
  }

  void post(LinearRow row) {
    normalise_sum(problem_.bounds, row.sum, row.d);
    Wide most = 0;
    for (const auto [coefficient, node] : row.sum) most += Wide{coefficient} * problem_.upper(node);
    if (most <= row.d) return;
    if (row.sum.size() > 1) {
      problem_.constraints.push_back(make_sum(std::move(row), Role::Implied));
    } else {
      problem_.add_clause({row.sum.empty() ? kFalse : at_most(row.sum.front().node, as_bound(row.d))});
    }
  }

  Problem& problem_;
  PresenceProber prober_;
  std::vector<LoadedResource> resources_;
  std::map<Node, std::size_t> option_counts_;  // by start, where one of the options must be present
};

}  // namespace

void bound_loads(Problem& problem, const Parameters& /*parameters*/) {
  std::vector<Cumulative*> resources = problem.all<Cumulative>();
  std::erase_if(resources, [&](const Cumulative* resource) {
    return std::ranges::all_of(resource->tasks, [&](const Task& task) {
      return !problem.open(presence_of(problem, task)) && possible_modes(problem, task).empty();
    });
  });
  if (!resources.empty()) make_disposable<LoadBounder>(problem)->run(resources);
}

}  // namespace utvpi::detail::solver
