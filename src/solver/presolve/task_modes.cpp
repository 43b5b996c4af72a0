#include "solver/presolve/task_modes.hpp"

#include <algorithm>
#include <set>

#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {
namespace {

class ModeFinder {
 public:
  ModeFinder(const Problem& problem, ImplicationProber& prober)
      : problem_(problem), prober_(prober), state_(prober.state()) {
    for (const Cumulative* resource : problem.all<Cumulative>()) {
      for (const Task& task : resource->tasks) {
        interruption_point();
        if (!may_have_modes(problem, task)) continue;
        for (const Node size : {task.duration, task.demand}) {
          if (!problem.fixed(size)) tasks_with_[opposite(size)].push_back(&task);
        }
      }
    }
  }

  // A table constraint has no variable for its row, so the values of durations and demands are tried too.
  std::map<const Task*, Literals> run() {
    if (tasks_with_.empty()) return {};
    if (problem_.instance) {
      for (const auto& selector : problem_.instance->selectors) try_selector(selector);
    }
    for (const auto& [size, tasks] : tasks_with_) try_values(size);
    return std::move(modes_);
  }

 private:
  /// By how much a task's least energy grows under the options.
  struct Growth {
    std::size_t options = 0;  // under which it does
    Wide least = 0;
    Wide total = 0;
  };

  void try_selector(const SchedulingInstance::Selector& selector) {
    if (!selector.values.empty()) return try_values(selector.options.front().front().node);
    Literals options;
    for (const Literals& option : selector.options) options.push_back(option.front());
    try_options(options);
  }

  void try_values(Node node) {
    Literals options;
    if (problem_.is_boolean(node)) {
      options = {at_most(node, problem_.lower(node)), at_least(node, problem_.upper(node))};
    } else if (const auto domain = problem_.domains.find(variable_of(node));
               domain != problem_.domains.end()) {
      for (const auto& [value, literal] : domain->second.literals) options.push_back(literal);
    }
    try_options(options);
  }

  void try_options(Literals options) {
    constexpr std::size_t kMostModes = 64;
    std::erase_if(options, [&](Literal each) { return state_.holds(!each); });
    const auto is_open_boolean = [&](Literal each) {
      return problem_.is_boolean(each.node) && state_.open(each);
    };
    if (options.empty() || options.size() > kMostModes || !std::ranges::all_of(options, is_open_boolean))
      return;
    std::map<const Task*, Growth> growths;
    if (!prober_.splits_into(options, [&] { note_growths(growths); })) return;
    for (const auto& [task, growth] : growths) {
      const std::pair merit(growth.options == options.size() ? growth.least : 0, growth.total);
      if (merit <= merits_[task]) continue;
      merits_[task] = merit;
      modes_[task] = options;
    }
  }

  void note_growths(std::map<const Task*, Growth>& growths) const {
    constexpr std::size_t kWorkPerTask = 4;
    std::set<const Task*> grown;
    for (EventIndex index = 0; index < state_.trail().size(); ++index) {
      const auto found = tasks_with_.find(state_.trail().event(index).node);
      if (found == tasks_with_.end()) continue;
      prober_.charge(kWorkPerTask * found->second.size());
      grown.insert(found->second.begin(), found->second.end());
    }
    for (const Task* task : grown) {
      const auto energy = [&](const auto& bounds) {
        return std::min<Wide>(Wide{bounds.lower(task->duration)} * bounds.lower(task->demand), kValueLimit);
      };
      const Wide gain = energy(state_) - energy(state_.root());
      Growth& growth = growths[task];
      growth.least = growth.options == 0 ? gain : std::min(growth.least, gain);
      ++growth.options;
      growth.total += gain;
    }
  }

  const Problem& problem_;
  ImplicationProber& prober_;
  const State& state_;
  std::map<Node, std::vector<const Task*>> tasks_with_;  // by the opposite of a duration or demand
  std::map<const Task*, std::pair<Wide, Wide>> merits_;
  std::map<const Task*, Literals> modes_;
};

}  // namespace

bool may_have_modes(const Problem& problem, const Task& task) {
  const auto may_be_chosen = [&](Node size) {
    return !problem.fixed(size) && (problem.is_boolean(size) || problem.domains.contains(variable_of(size)) ||
                                    (problem.instance && !problem.instance->selectors.empty()));
  };
  return problem.holds(presence_of(problem, task)) &&
         (may_be_chosen(task.duration) || may_be_chosen(task.demand));
}

std::map<const Task*, Literals> find_task_modes(const Problem& problem, ImplicationProber& prober) {
  return ModeFinder(problem, prober).run();
}

}  // namespace utvpi::detail::solver
