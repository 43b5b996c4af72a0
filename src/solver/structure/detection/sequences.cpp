// If a permutation says which task is at each position, and each position starts after the one before it, the
// tasks share a machine. The precedences of one pair of positions are assumed to hold for all pairs.
#include <algorithm>
#include <map>

#include "solver/structure/detection/cliques.hpp"
#include "solver/structure/detection/draft.hpp"
#include "solver/structure/detection/jobs.hpp"

namespace utvpi::detail::solver {
namespace {

class Sequences final : public Stage {
 public:
  explicit Sequences(Draft& draft) : draft_(draft), instance_(draft.instance) {
    if (instance_.rankings.empty()) return;
    functions_ = draft.functions();
    for (SchedulingInstance::Ranking& ranking : instance_.rankings) read(ranking);
  }

  void add_to_instance() override {
    Partition jobs(instance_.activities.size());
    for (const std::vector<Precedence>& machines : steps_) {
      for (const Precedence& step : machines) {
        add_machine(step);
        for (const Weight value : instance_.selectors[chooser(step.earlier)].values)
          jobs.join(activity(step.earlier, value), activity(machines.front().earlier, value));
      }
    }
    if (steps_.size() == 1 && steps_.front().size() > 1 && !instance_.same_job_order)
      instance_.same_job_order = set_jobs(instance_, jobs);
  }

 private:
  [[nodiscard]] std::uint32_t chooser(std::uint32_t time) const { return draft_.variables[time].chooser; }
  /// The time that `time` equals if its chooser takes `value`, which must be one of its options.
  [[nodiscard]] AnchoredTime choice(std::uint32_t time, Weight value) const {
    const View view = draft_.variables[time].choices[instance_.selectors[chooser(time)].option_for(value)];
    AnchoredTime anchored = draft_.anchored(variable_of(view.node));
    anchored.offset.constant += view.offset;
    return anchored;
  }
  std::uint32_t activity(std::uint32_t time, Weight value) {
    return draft_.add_activity(choice(time, value).anchor);
  }

  [[nodiscard]] bool chooses_among_same_tasks(const Precedence& step) const {
    const std::vector<Weight>& values = instance_.selectors[chooser(step.earlier)].values;
    const auto shared = std::ranges::find_if(values, [&](Weight value) {
      return instance_.selectors[chooser(step.later)].option_for(value) != SchedulingInstance::kNone;
    });
    return shared != values.end() &&
           choice(step.earlier, *shared).anchor == choice(step.later, *shared).anchor;
  }

  void read(SchedulingInstance::Ranking& ranking) {
    std::map<std::uint32_t, std::uint32_t> members;  // by selector
    for (const std::uint32_t selector : ranking.selectors) members.emplace(selector, members.size());
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<Precedence>> steps;  // by their members
    for (IndexedRow& row : draft_.row_index.rows) {
      interruption_point();
      const std::optional<Precedence> step = row.guard == kTrue ? draft_.precedence(row) : std::nullopt;
      if (!step || chooser(step->earlier) == chooser(step->later) ||
          !members.contains(chooser(step->earlier)) || !members.contains(chooser(step->later)) ||
          !chooses_among_same_tasks(*step))
        continue;
      steps[{members[chooser(step->earlier)], members[chooser(step->later)]}].push_back(*step);
      row.covered = true;
    }
    std::vector<std::pair<std::uint32_t, std::uint32_t>> arcs;
    arcs.reserve(steps.size());
    for (const auto& each : steps) arcs.push_back(each.first);
    std::vector<std::uint32_t> order = order_by_arcs(members.size(), arcs);
    if (order.size() < members.size()) throw Unreadable{"their precedences form no chain"};
    const auto is_free = [&](std::uint32_t member) {
      return instance_.selectors[ranking.selectors[member]].options.size() == order.size();
    };
    const auto sample = std::adjacent_find(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
      return is_free(a) && is_free(b) && steps.contains({a, b});
    });
    if (sample == order.end()) throw Unreadable{"their precedences form no chain"};
    const std::vector<Precedence>& machines = steps_.emplace_back(std::move(steps[{sample[0], sample[1]}]));
    for (const Weight value : instance_.selectors[ranking.selectors[*sample]].values) {
      for (const Precedence& step : machines)
        draft_.depend(activity(step.earlier, value), choice(step.earlier, value).offset);
      ranking.tasks.emplace_back(activity(machines.front().earlier, value), value);
    }
    for (std::uint32_t& member : order) member = ranking.selectors[member];
    ranking.selectors = std::move(order);
  }

  // The least distance between the starts of two tasks in adjacent positions. A setup may depend on both.
  Weight gap(const Precedence& step, Weight first, Weight second) {
    draft_.picks[chooser(step.earlier)] = instance_.selectors[chooser(step.earlier)].option_for(first);
    draft_.picks[chooser(step.later)] = instance_.selectors[chooser(step.later)].option_for(second);
    Amount lag = step.lag;
    std::erase_if(lag.sum, [&](const Summand& each) {
      const auto found = functions_.find(variable_of(each.node));
      if (found == functions_.end() || draft_.is_selected(each.node)) return false;
      const auto& [result, operands, function] = found->second;
      const auto operand = [&](View view) { return as_bound(view.offset + draft_.value(view.node)); };
      const Wide value = as_bound(function(operand(operands[0]), operand(operands[1])) - result.offset);
      lag.constant += std::min(each.coefficient, SchedulingInstance::kLongest) *
                      (each.node == result.node ? value : -value);
      return true;
    });
    lag.add(choice(step.earlier, first).offset);
    lag.add(choice(step.later, second).offset, true);
    return draft_.value(lag);
  }

  void add_machine(const Precedence& step) {
    const std::vector<Weight>& values = instance_.selectors[chooser(step.earlier)].values;
    std::vector<Disjunction> disjunctions;
    for (auto one = values.begin(); one != values.end(); ++one) {
      for (auto other = values.begin(); other != one; ++other) {
        const std::uint32_t a = activity(step.earlier, *one);
        const std::uint32_t b = activity(step.earlier, *other);
        if (a == b) throw Unreadable{"their precedences form no chain"};
        add_disjunctions(draft_, a, b, disjunctions, [&] {
          return std::optional(std::array{gap(step, *one, *other), gap(step, *other, *one)});
        });
      }
    }
    add_machines_for(draft_, disjunctions);
  }

  Draft& draft_;
  SchedulingInstance& instance_;
  std::unordered_map<std::uint32_t, Function> functions_;
  std::vector<std::vector<Precedence>> steps_;  // by ranking, one for each of its machines
};

}  // namespace

std::unique_ptr<Stage> find_sequences(Draft& draft) { return std::make_unique<Sequences>(draft); }

}  // namespace utvpi::detail::solver
