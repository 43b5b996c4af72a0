// Ties each end, shifted copy and optional start to the time that it follows from.
#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/structure/detection/draft.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {
namespace {

class AnchorFinder {
 public:
  explicit AnchorFinder(Draft& draft)
      : draft_(draft),
        rows_(draft.row_index.rows),
        is_start_(draft.variables.size()),
        equations_(is_start_.size()),
        pending_(is_start_.size(), Draft::kNone) {
    for (const Cumulative* resource : draft.problem.all<Cumulative>()) {
      for (const Task& task : resource->tasks) is_start_[variable_of(task.start)] = true;
    }
  }

  void run() {
    std::vector<std::pair<std::uint32_t, Precedence>> ties;  // earlier + lag = later
    for (std::uint32_t index = 0; index < rows_.size(); ++index) {
      interruption_point();
      const IndexedRow& row = rows_[index];
      std::optional<Precedence> tie =
          row.is_equation() && draft_.is_selected(row.guard.node) ? draft_.precedence(row) : std::nullopt;
      if (!tie) continue;
      equations_[tie->later] += row.guard == kTrue ? 0 : 1;
      ties.emplace_back(index, std::move(*tie));
    }
    // The ties form a forest, in which each time has its parent as its anchor at first.
    Partition trees(draft_.variables.size());
    for (auto& [index, tie] : ties) {
      Draft::Variable& later = draft_.variables[tie.later];
      if (rows_[index].covered || later.moment || later.chooser != Draft::kNone ||
          !follows(rows_[index], tie) || trees.root(tie.earlier) == trees.root(tie.later))
        continue;
      trees.join(tie.later, tie.earlier);
      later.is_stand_in = rows_[index].guard != kTrue;
      later.moment = {tie.earlier, std::move(tie.lag)};
      pending_[tie.later] = index;
    }
    std::vector<std::uint32_t> path;
    for (std::uint32_t first = 0; first < pending_.size(); ++first) {
      for (std::uint32_t time = first; pending_[time] != Draft::kNone; time = draft_.anchor(time))
        path.push_back(time);
      for (; !path.empty(); path.pop_back()) tie_to_root(path.back());
    }
  }

 private:
  // Along a chain of variable durations, the offsets would grow with each step. So a time whose offset would
  // be too long is an anchor itself, and its tie stays a pair of precedences.
  void tie_to_root(std::uint32_t time) {
    constexpr std::size_t kMostTerms = 32;
    const std::uint32_t row = std::exchange(pending_[time], Draft::kNone);
    Draft::Variable& variable = draft_.variables[time];
    const Draft::Variable& parent = draft_.variables[draft_.anchor(time)];
    if (variable.moment && parent.moment) {
      if (variable.moment->offset.sum.size() + parent.moment->offset.sum.size() > kMostTerms) {
        variable.moment.reset();
        variable.is_stand_in = false;
        return;
      }
      variable.is_stand_in = variable.is_stand_in || parent.is_stand_in;
      variable.moment->offset.add(parent.moment->offset);
      variable.moment->anchor = parent.moment->anchor;
    }
    draft_.row_index.cover(row);
  }

  /// Whether `later` is the one of the two to be written in terms of the other.
  [[nodiscard]] bool follows(const IndexedRow& row, const Precedence& tie) const {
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
    const std::span<const std::uint32_t> rows = draft_.row_index.rows_with.out(minus(time));
    interruption_point(rows.size());
    return std::any_of(rows.begin(), rows.end(), [&](std::uint32_t index) {
      return rows_[index].guard == kTrue && !rows_[index].is_equation();
    });
  }

  Draft& draft_;
  const std::vector<IndexedRow>& rows_;
  std::vector<bool> is_start_;
  std::vector<int> equations_;          // by variable, the guarded ones
  std::vector<std::uint32_t> pending_;  // by variable, the row that ties it, until its anchor is a root
};

}  // namespace

void find_anchors(Draft& draft) { AnchorFinder(draft).run(); }

}  // namespace utvpi::detail::solver
