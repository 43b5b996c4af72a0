// The work that optional tasks and modes bring to a resource must fit between their first start and the
// objective, and so must that of all the resources among which tasks choose. What a task's presence or mode
// implies is found by trying it.
#include <algorithm>
#include <map>
#include <set>

#include "solver/constraints/implied_sum.hpp"
#include "solver/presolve/distances.hpp"
#include "solver/presolve/implication_prober.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/presolve/surrogate.hpp"
#include "solver/presolve/task_modes.hpp"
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
  Weight release;
  Weight deadline;
  std::optional<Wide> tail;  // from its end to the objective
};

/// One resource, or several that are taken as one.
struct Pool {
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
  [[nodiscard]] const std::vector<LinearRow>& rows() const { return rows_; }

  /// Nothing if it cannot be present. The load has the start that matters most, if `may_move`.
  std::optional<Load> examine(const Task& task, Literal present, bool may_move) {
    std::optional<Load> load;
    if (prober.assume_all({present})) {
      const Node start = may_move ? common_start(task.start) : task.start;
      const Weight duration = state_.lower(task.duration);
      load = {start,
              present,
              duration,
              state_.lower(task.demand),
              state_.lower(start),
              state_.upper(start) + duration,
              lead_of(start)};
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

  // An optional variable has a start of its own, which only its presence ties to the one that matters.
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
      if (gap >= 0 && uses(other) > uses(common) &&
          std::binary_search(no_earlier.begin(), no_earlier.end(), other))
        common = other;
    });
    return common;
  }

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

class LoadBounder {
 public:
  explicit LoadBounder(Problem& problem)
      : problem_(problem), prober_(problem), modes_(find_task_modes(problem, prober_.prober)) {}

  void run(const std::vector<Cumulative*>& resources) {
    for (Cumulative* resource : resources) examine(*resource);
    for (const Pool& pool : join_resources()) add_row(pool);
    rows_.clear();
    for (const Pool& resource : resources_) add_row(resource);
    if (problem_.objective && !rows_.empty()) add_surrogate();
  }

 private:
  static constexpr Weight kLargest = Weight{1} << 40;  // amount or time, for the rows to fit

  void examine(Cumulative& resource) {
    Pool& pool = resources_.emplace_back(Pool{problem_.upper(resource.capacity), {}});
    const auto add = [&](const Load& load) {
      if (Wide{load.duration} * load.demand < kLargest &&
          (!problem_.open(load.present) || problem_.is_boolean(load.present.node)))
        pool.loads.push_back(load);
    };
    for (Task& task : resource.tasks) {
      if (const auto modes = modes_.find(&task); modes != modes_.end()) {
        for (const Literal mode : modes->second) {
          if (const std::optional<Load> load = prober_.examine(task, mode, false)) add(*load);
        }
      } else if (const std::optional<Load> load = prober_.examine(task, presence_of(problem_, task), true)) {
        task.start = load->start;
        add(*load);
      }
    }
  }

  // Tasks with one start are the *options* of an activity if one of them must be present. It brings at least
  // the least of their loads to the resources that they are on.
  std::vector<Pool> join_resources() {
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
      for (const Literal each : absent) choices_[start].push_back(!each);
      for (const auto& [resource, load] : options) joined.join(resource, options.front().first);
    }
    std::vector<Pool> pools(resources_.size());
    for (std::size_t resource = 0; resource < resources_.size(); ++resource) {
      Pool& pool = pools[joined.root(resource)];
      pool.capacity += resources_[resource].capacity;
      pool.loads.insert(pool.loads.end(), resources_[resource].loads.begin(),
                        resources_[resource].loads.end());
    }
    for (std::size_t resource = 0; resource < resources_.size(); ++resource) {
      if (pools[resource].loads.size() == resources_[resource].loads.size()) pools[resource].loads.clear();
    }
    return pools;
  }

  // The energy of the loads, as a sum less `d`.
  [[nodiscard]] LinearRow energy_of(const std::vector<Load>& loads) const {
    LinearRow row;
    std::map<Node, std::vector<Charge>> options;                   // by start
    std::map<std::tuple<Node, Node, Weight>, std::size_t> places;  // among those, by start and presence
    for (const Load& load : loads) {
      interruption_point();
      const Weight energy = load.duration * load.demand;
      if (prober_.root().holds(load.present)) row.d -= energy;
      if (!prober_.root().open(load.present)) continue;
      std::vector<Charge>& charges = options[load.start];
      const auto [place, is_new] =
          places.try_emplace({load.start, load.present.node, load.present.value}, charges.size());
      if (is_new) charges.push_back({load.present, 0});
      charges[place->second].amount += energy;
    }
    for (const auto& [start, charges] : options) {
      interruption_point();
      const auto choice = choices_.find(start);
      add_charges(row, charges, choice != choices_.end() && choice->second.size() == charges.size());
    }
    return row;
  }

  // By the objective if all tasks end before it, and else by their deadlines.
  void add_row(const Pool& pool) {
    if (pool.loads.size() < 3 || pool.capacity > kLargest) return;
    Weight release = kValueLimit;
    Weight deadline = -kValueLimit;
    std::optional<Wide> tail = kValueLimit;
    for (const Load& load : pool.loads) {
      if (load.duration == 0 || load.demand == 0) continue;
      release = std::min(release, load.release);
      deadline = std::max(deadline, load.deadline);
      tail = std::min(tail, load.tail);
    }
    LinearRow row = energy_of(pool.loads);
    if (problem_.objective && tail && *tail > -kValueLimit) {
      // With no task present, the row must still hold.
      const Node objective = *problem_.objective;
      row.sum.push_back({static_cast<Weight>(pool.capacity), opposite(objective)});
      row.d -= pool.capacity * std::min<Wide>(release + *tail, prober_.root().lower(objective));
    } else {
      row.d += pool.capacity * std::max<Wide>(Wide{deadline} - release, 0);
    }
    post(std::move(row));
  }

  void add_surrogate() {
    std::vector<Literals> choices;
    for (const auto& [start, options] : choices_) {
      interruption_point();
      choices.push_back(options);
    }
    std::vector<LinearRow> rows = rows_;
    std::copy_if(prober_.rows().begin(), prober_.rows().end(), std::back_inserter(rows),
                 interruptible([](const LinearRow& row) { return row.sum.size() > 2; }));
    if (std::optional<LinearRow> row =
            find_surrogate(prober_.prober, std::move(choices), rows, *problem_.objective))
      post(std::move(*row));
  }

  void post(LinearRow row) {
    normalise_sum(problem_.bounds, row.sum, row.d);
    Wide most = 0;
    for (const auto [coefficient, node] : row.sum) most += Wide{coefficient} * problem_.upper(node);
    if (most <= row.d) return;
    if (row.sum.size() > 1) return problem_.add(ImpliedSum(rows_.emplace_back(std::move(row))));
    problem_.add_clause({row.sum.empty() ? kFalse : at_most(row.sum.front().node, as_bound(row.d))});
  }

  Problem& problem_;
  PresenceProber prober_;
  std::map<const Task*, Literals> modes_;
  std::vector<Pool> resources_;
  std::map<Node, Literals> choices_;  // by start, the options of which one is present
  std::vector<LinearRow> rows_;       // of single resources
};

}  // namespace

void bound_loads(Problem& problem, const Parameters& /*parameters*/) {
  std::vector<Cumulative*> resources = problem.all<Cumulative>();
  std::erase_if(resources, [&](const Cumulative* resource) {
    return std::all_of(resource->tasks.begin(), resource->tasks.end(), [&](const Task& task) {
      return !problem.open(presence_of(problem, task)) && !may_have_modes(problem, task);
    });
  });
  if (!resources.empty()) make_disposable<LoadBounder>(problem)->run(resources);
}

}  // namespace utvpi::detail::solver
