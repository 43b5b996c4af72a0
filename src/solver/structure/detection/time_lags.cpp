// Finds the minimum and maximum time lags between activities. Other precedences are left to the formula.
#include <algorithm>
#include <map>

#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {
namespace {

class TimeLags final : public Stage {
 public:
  // A time that precedes an activity becomes an activity too, as does the makespan.
  explicit TimeLags(Draft& draft) : draft_(draft), instance_(draft.instance), rows_(draft.row_index.rows) {
    if (instance_.activities.empty()) return;
    std::multimap<std::uint32_t, RowPrecedence> into;  // by the later anchor
    std::vector<bool> has_other_bounds(draft.variables.size());
    const IndexedRow* costs = sum_of_costs();
    for (std::uint32_t index = 0; index < rows_.size(); ++index) {
      interruption_point();
      const IndexedRow& row = rows_[index];
      if (row.covered || row.tight || !draft.is_selected(row.guard.node)) continue;
      const auto is_objective = [&](const Summand& each) {
        return variable_of(each.node) == variable_of(*draft.problem.objective);
      };
      if (costs != nullptr && std::ranges::any_of(row.sum, is_objective)) continue;
      if (std::optional<Precedence> precedence = draft.precedence(row);
          precedence && draft.variables[precedence->earlier].chooser == Draft::kNone) {
        into.emplace(precedence->later, RowPrecedence{index, std::move(*precedence)});
        continue;
      }
      for (const Summand& each : row.sum) {
        if (is_minus(each.node)) has_other_bounds[draft.anchor(variable_of(each.node))] = true;
      }
    }
    if (const Node goal = costs != nullptr ? heaviest_time(*costs) : draft.problem.objective.value_or(kZero);
        draft.of(goal).is_time && !is_minus(goal) && !draft.of(goal).anchored &&
        draft.of(goal).chooser == Draft::kNone &&
        (draft.activity_at(goal) != Draft::kNone || !has_other_bounds[variable_of(goal)])) {
      instance_.goal = draft.add_activity(variable_of(goal));
      instance_.goal_is_objective = costs == nullptr;
    }
    for (std::uint32_t later = 0; later < instance_.activities.size(); ++later) {
      const auto [first, last] = into.equal_range(variable_of(instance_.activities[later].start));
      for (auto each = first; each != last; ++each) {
        interruption_point();
        const auto& [row, precedence] = each->second;
        if (least(precedence.lag) < 0 && later != instance_.goal) {
          backwards_.push_back(std::move(each->second));
          continue;
        }
        const std::uint32_t earlier = draft.add_activity(precedence.earlier);
        draft.depend(earlier, rows_[row].guard.node);
        for (const Summand& part : precedence.lag.sum) {
          if (!is_own(later, part.node)) draft.depend(earlier, part.node);
        }
        found_.push_back(std::move(each->second));
      }
    }
    for (std::uint32_t time = 0; time < draft.variables.size(); ++time) {
      const std::uint32_t activity = draft.activity_at(plus(time));
      if (activity != Draft::kNone && draft.variables[time].anchored)
        draft.depend(activity, draft.variables[time].anchored->offset);
    }
  }

  void add_to_instance() override {
    const auto closes_cycle = [&](const RowPrecedence& each) {
      return rows_[each.row].guard != kTrue || least(each.precedence.lag) <= 0;
    };
    if (!try_order()) std::erase_if(found_, closes_cycle);
    if (instance_.order.size() < instance_.activities.size() && !try_order())
      throw Unreadable{"they form a cycle"};
    std::vector<std::uint32_t> place(instance_.order.size());
    for (std::uint32_t at = 0; at < place.size(); ++at) place[instance_.order[at]] = at;
    const auto key = [&](const RowPrecedence& each) {
      return std::pair(place[ends(each).first], ends(each).second);
    };
    std::stable_sort(
        found_.begin(), found_.end(),
        interruptible([&](const RowPrecedence& a, const RowPrecedence& b) { return key(a) < key(b); }));
    for (const RowPrecedence& each : found_) {
      add(each, instance_.min_lags);
      rows_[each.row].covered = true;
    }
    for (const RowPrecedence& each : backwards_) {
      if (ends(each).first != Draft::kNone && least(each.precedence.lag) > -SchedulingInstance::kLongest &&
          rows_[each.row].guard == kTrue)
        add(each, instance_.max_lags);
    }
  }

 private:
  struct RowPrecedence {
    std::uint32_t row;
    Precedence precedence;
  };

  /// The row that defines the objective as a sum of costs. Null for a plain makespan, or if several do.
  [[nodiscard]] const IndexedRow* sum_of_costs() const {
    const Node objective = draft_.problem.objective.value_or(kZero);
    const std::span<const std::uint32_t> bounds = draft_.row_index.rows_with.out(opposite(objective));
    if (bounds.empty() || bounds.size() > 2 || draft_.activity_at(objective) != Draft::kNone) return nullptr;
    // A sum comes before the edge that it implies.
    const IndexedRow& row = rows_[bounds.front()];
    const auto is_in_row = [&](const Summand& each) {
      interruption_point(row.sum.size());
      return std::ranges::find(row.sum, each.node, &Summand::node) != row.sum.end();
    };
    const std::span<const Summand> other = rows_[bounds.back()].sum;
    const bool is_precedence = row.sum.size() == 2 && draft_.precedence(row);
    return row.guard == kTrue && !is_precedence && std::ranges::all_of(other, is_in_row) ? &row : nullptr;
  }

  /// The time whose coefficient exceeds those of all other times together, or kZero.
  [[nodiscard]] Node heaviest_time(const IndexedRow& costs) const {
    Summand heaviest{0, kZero};
    Wide total = 0;
    for (const Summand& each : costs.sum) {
      if (!draft_.of(each.node).is_time || opposite(each.node) == draft_.problem.objective) continue;
      total += each.coefficient;
      if (each.coefficient > heaviest.coefficient) heaviest = each;
    }
    return 2 * Wide{heaviest.coefficient} > total ? heaviest.node : kZero;
  }

  [[nodiscard]] bool is_own(std::uint32_t activity, Node node) const {
    const std::vector<std::uint32_t>& own = instance_.activities[activity].selectors;
    interruption_point(own.size());
    return std::ranges::find(own, draft_.of(node).selector) != own.end();
  }

  [[nodiscard]] Wide least(const Amount& amount) const {
    Wide total = amount.constant;
    for (const auto [coefficient, node] : amount.sum)
      total += Wide{std::min(coefficient, SchedulingInstance::kLongest)} * draft_.problem.lower(node);
    return total;
  }

  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> ends(const RowPrecedence& each) const {
    return {draft_.variables[each.precedence.earlier].activity,
            draft_.variables[each.precedence.later].activity};
  }

  bool try_order() {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> arcs;
    arcs.reserve(found_.size());
    for (const RowPrecedence& each : found_) arcs.push_back(ends(each));
    instance_.order = order_by_arcs(instance_.activities.size(), arcs);
    return instance_.order.size() == instance_.activities.size();
  }

  // Lags are kept by the earlier activity's mode. If the later one's mode matters too, the longest is taken.
  void add(const RowPrecedence& found, std::vector<SchedulingInstance::TimeLag>& all) {
    const auto [earlier, later] = ends(found);
    if (all.empty() || all.back().earlier != earlier || all.back().later != later)
      all.push_back(
          {earlier, later, earlier,
           std::vector<Weight>(instance_.activities[earlier].modes.size(), -SchedulingInstance::kLongest)});
    const Amount& lag = found.precedence.lag;
    const auto note_lags = [&, earlier = earlier] {
      draft_.each_mode(earlier, [&](SchedulingInstance::Mode& /*mode*/, std::uint32_t number) {
        Weight& longest = all.back().lags[number];
        if (draft_.holds(rows_[found.row].guard)) longest = std::max(longest, draft_.value(lag));
      });
    };
    const auto depends_on_later = [&, later = later](const Summand& each) {
      return is_own(later, each.node);
    };
    if (std::ranges::any_of(lag.sum, depends_on_later)) {
      draft_.each_mode(later, [&](auto& /*mode*/, std::uint32_t /*number*/) { note_lags(); });
    } else {
      note_lags();
    }
  }

  Draft& draft_;
  SchedulingInstance& instance_;
  std::vector<IndexedRow>& rows_;
  std::vector<RowPrecedence> found_;
  std::vector<RowPrecedence> backwards_;
};

}  // namespace

std::unique_ptr<Stage> find_time_lags(Draft& draft) { return std::make_unique<TimeLags>(draft); }

}  // namespace utvpi::detail::solver
