// Expresses each end, shifted copy and optional start as an offset from another time, its anchor.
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
        guarded_equations_(is_start_.size()),
        pending_(is_start_.size(), Draft::kNone) {
    for (const Cumulative* resource : draft.problem.all<Cumulative>()) {
      for (const Task& task : resource->tasks) is_start_[variable_of(task.start)] = true;
    }
  }

  void run() {
    std::vector<std::pair<std::uint32_t, Precedence>> equations;  // earlier + lag = later
    for (std::uint32_t index = 0; index < rows_.size(); ++index) {
      interruption_point();
      const IndexedRow& row = rows_[index];
      std::optional<Precedence> equation =
          row.is_equation() && draft_.is_selected(row.guard.node) ? draft_.precedence(row) : std::nullopt;
      if (!equation) continue;
      guarded_equations_[equation->later] += row.guard == kTrue ? 0 : 1;
      equations.emplace_back(index, std::move(*equation));
    }
    // The equations form a forest. At first each time is anchored to its parent, and then to its root.
    Partition trees(draft_.variables.size());
    for (auto& [index, equation] : equations) {
      Draft::Variable& later = draft_.variables[equation.later];
      if (rows_[index].covered || later.anchored || later.chooser != Draft::kNone ||
          !follows(rows_[index], equation) || trees.root(equation.earlier) == trees.root(equation.later))
        continue;
      trees.join(equation.later, equation.earlier);
      later.is_stand_in = rows_[index].guard != kTrue;
      later.anchored = {equation.earlier, std::move(equation.lag)};
      pending_[equation.later] = index;
    }
    std::vector<std::uint32_t> path;
    for (std::uint32_t first = 0; first < pending_.size(); ++first) {
      for (std::uint32_t time = first; pending_[time] != Draft::kNone; time = draft_.anchor(time))
        path.push_back(time);
      for (; !path.empty(); path.pop_back()) anchor_to_root(path.back());
    }
  }

 private:
  // Along a chain of variable durations, the offsets gain a term with each step. So a time whose offset would
  // have too many terms is an anchor itself, and its equation stays a pair of precedences.
  void anchor_to_root(std::uint32_t time) {
    constexpr std::size_t kMostTerms = 32;
    const std::uint32_t row = std::exchange(pending_[time], Draft::kNone);
    Draft::Variable& variable = draft_.variables[time];
    const Draft::Variable& parent = draft_.variables[draft_.anchor(time)];
    if (variable.anchored && parent.anchored) {
      if (variable.anchored->offset.sum.size() + parent.anchored->offset.sum.size() > kMostTerms) {
        variable.anchored.reset();
        variable.is_stand_in = false;
        return;
      }
      variable.is_stand_in = variable.is_stand_in || parent.is_stand_in;
      variable.anchored->offset.add(parent.anchored->offset);
      variable.anchored->anchor = parent.anchored->anchor;
    }
    draft_.row_index.cover(row);
  }

  /// Whether `later` is the one of the two to be written in terms of the other.
  [[nodiscard]] bool follows(const IndexedRow& row, const Precedence& equation) const {
    const std::vector<Summand>& sum = equation.lag.sum;
    if (row.guard != kTrue)
      return sum.empty() && guarded_equations_[equation.later] == 1 && !has_predecessors(equation.later);
    if (sum.empty()) return equation.later > equation.earlier;
    // In objective = makespan + penalty, the penalty is not a duration.
    if (equation.later == variable_of(draft_.problem.objective.value_or(kZero))) return false;
    const auto is_added = [&](const Summand& each) { return !is_minus(each.node); };
    const auto is_selected = [&](const Summand& each) { return draft_.is_selected(each.node); };
    if (std::ranges::all_of(sum, is_selected)) return is_added(sum.front());
    // A duration that no selector fixes may be stretched by a calendar, or be a wait for the next task.
    return sum.size() == 1 && sum.front().coefficient == 1 && is_added(sum.front()) &&
           !is_start_[equation.later];
  }

  /// Whether an unconditional inequality bounds the time from below.
  [[nodiscard]] bool has_predecessors(std::uint32_t time) const {
    const std::span<const std::uint32_t> rows = draft_.row_index.rows_with.out(minus(time));
    interruption_point(rows.size());
    return std::ranges::any_of(rows, [&](std::uint32_t index) {
      return rows_[index].guard == kTrue && !rows_[index].is_equation();
    });
  }

  Draft& draft_;
  const std::vector<IndexedRow>& rows_;
  std::vector<bool> is_start_;
  std::vector<int> guarded_equations_;  // by variable, how many
  std::vector<std::uint32_t> pending_;  // by variable, the row of its equation, until its anchor is a root
};

}  // namespace

void find_anchors(Draft& draft) { AnchorFinder(draft).run(); }

}  // namespace utvpi::detail::solver
