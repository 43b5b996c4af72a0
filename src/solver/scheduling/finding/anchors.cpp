// Ties each end, shifted copy and optional start to the time that it follows from.
#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/scheduling/finding/draft.hpp"

namespace utvpi::detail::solver {
namespace {

class AnchorFinder {
 public:
  explicit AnchorFinder(Draft& draft)
      : draft_(draft),
        rows_(draft.statements.rows),
        is_start_(draft.variables.size()),
        equations_(is_start_.size()) {
    for (const Cumulative* resource : draft.problem.all<Cumulative>()) {
      for (const Task& task : resource->tasks) is_start_[variable_of(task.start)] = true;
    }
  }

  void run() {
    std::vector<std::pair<std::uint32_t, Precedence>> ties;  // earlier + lag = later
    for (std::uint32_t index = 0; index < rows_.size(); ++index) {
      const Statement& row = rows_[index];
      std::optional<Precedence> tie =
          row.is_equation() && draft_.is_selected(row.guard.node) ? draft_.precedence(row) : std::nullopt;
      if (!tie) continue;
      equations_[tie->later] += row.guard == kTrue ? 0 : 1;
      ties.emplace_back(index, std::move(*tie));
    }
    for (auto& [index, tie] : ties) {
      Draft::Variable& later = draft_.variables[tie.later];
      if (rows_[index].covered || later.moment || later.chooser != Draft::kNone ||
          !follows(rows_[index], tie) || leads_to(tie.earlier, tie.later))
        continue;
      later.is_stand_in = rows_[index].guard != kTrue;
      later.moment = {tie.earlier, std::move(tie.lag)};
      draft_.statements.cover(index);
    }
    for (Draft::Variable& variable : draft_.variables) {
      while (variable.moment && draft_.variables[variable.moment->anchor].moment) {
        const Draft::Variable& parent = draft_.variables[variable.moment->anchor];
        draft_.spend(1 + std::ssize(parent.moment->offset.sum));
        variable.is_stand_in = variable.is_stand_in || parent.is_stand_in;
        variable.moment->offset.add(parent.moment->offset);
        variable.moment->anchor = parent.moment->anchor;
      }
    }
  }

 private:
  /// Whether `later` is the one of the two to be written in terms of the other.
  [[nodiscard]] bool follows(const Statement& row, const Precedence& tie) const {
    const std::vector<Summand>& sum = tie.lag.sum;
    if (row.guard != kTrue) return sum.empty() && equations_[tie.later] == 1 && !has_links(tie.later);
    if (sum.empty()) return tie.later > tie.earlier;
    // What is added to a makespan is a cost, and no duration.
    if (tie.later == variable_of(draft_.problem.objective.value_or(kZero))) return false;
    const auto is_added = [&](const Summand& each) { return !is_minus(each.node); };
    const auto is_selected = [&](const Summand& each) { return draft_.is_selected(each.node); };
    if (std::all_of(sum.begin(), sum.end(), is_selected)) return is_added(sum.front());
    // A free duration may be one that a calendar stretches, or a wait for the next task.
    return sum.size() == 1 && sum.front().coefficient == 1 && is_added(sum.front()) && !is_start_[tie.later];
  }

  [[nodiscard]] bool has_links(std::uint32_t time) const {
    const std::span<const std::uint32_t> rows = draft_.statements.rows_with.out(minus(time));
    return std::any_of(rows.begin(), rows.end(), [&](std::uint32_t index) {
      return rows_[index].guard == kTrue && !rows_[index].is_equation();
    });
  }

  bool leads_to(std::uint32_t time, std::uint32_t root) {
    for (; draft_.variables[time].moment; time = draft_.variables[time].moment->anchor) draft_.spend(1);
    return time == root;
  }

  Draft& draft_;
  const std::vector<Statement>& rows_;
  std::vector<bool> is_start_;
  std::vector<int> equations_;  // by variable, the guarded ones
};

}  // namespace

void find_anchors(Draft& draft) { AnchorFinder(draft).run(); }

}  // namespace utvpi::detail::solver
