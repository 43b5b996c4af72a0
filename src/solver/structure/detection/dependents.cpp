#include "solver/structure/detection/dependents.hpp"

#include <algorithm>

namespace utvpi::detail::solver {
namespace {

template <class Test>
bool any_row(const Draft& draft, std::span<const std::uint32_t> rows, Test test) {
  return std::any_of(rows.begin(), rows.end(), [&](std::uint32_t index) {
    interruption_point(draft.row_index.rows[index].sum.size());
    return test(draft.row_index.rows[index]);
  });
}

std::ptrdiff_t count_times(const Draft& draft, const IndexedRow& row) {
  return std::count_if(row.sum.begin(), row.sum.end(),
                       [&](const Summand& each) { return draft.of(each.node).is_time; });
}

bool guards_times(const Draft& draft, Node node) {
  return any_row(draft, draft.row_index.rows_under.out(node),
                 [&](const IndexedRow& row) { return count_times(draft, row) > 0 && !row.is_equation(); });
}

// A mode that sets a lag puts the same time first whichever value it has.
std::uint32_t earlier_under(const Draft& draft, Node node) {
  const std::span<const std::uint32_t> rows = draft.row_index.rows_under.out(node);
  const std::optional<Precedence> first =
      rows.empty() ? std::nullopt : draft.precedence(draft.row_index.rows[rows.front()]);
  return first ? first->earlier : Draft::kNone;
}

// A clause with two such literals is an either-or, which a mode may excuse.
bool implies_times(const Draft& draft, Node node) {
  const auto reads_times = [&](Literal each) {
    interruption_point();
    return draft.of(each.node).is_time || guards_times(draft, each.node);
  };
  const std::span<const std::uint32_t> clauses = draft.row_index.clauses_with.out(opposite(node));
  return std::any_of(clauses.begin(), clauses.end(), [&](std::uint32_t index) {
    return std::count_if(draft.problem.clauses[index].begin(), draft.problem.clauses[index].end(),
                         reads_times) == 1;
  });
}

// It counts a time in a larger unit, or is a distance between two that may be about as long as the horizon.
bool is_pushed_by_times(const Draft& draft, Node node) {
  const auto is_scaled = [&](const Summand& each) { return each.node == node && each.coefficient > 1; };
  const auto is_no_wider = [&](const Summand& each) {
    return draft.problem.width(each.node) / 2 <= draft.problem.width(node);
  };
  return any_row(draft, draft.row_index.rows_with.out(node), [&](const IndexedRow& row) {
    const std::ptrdiff_t times = row.sum.size() <= 3 ? count_times(draft, row) : 0;
    return (times == 1 && std::any_of(row.sum.begin(), row.sum.end(), is_scaled)) ||
           (times == 2 && std::all_of(row.sum.begin(), row.sum.end(), is_no_wider));
  });
}

}  // namespace

bool follows_times(const Draft& draft, Node node) {
  const Node other = opposite(node);
  if (!draft.problem.is_boolean(node))
    return is_pushed_by_times(draft, node) && is_pushed_by_times(draft, other);
  if (guards_times(draft, node) || guards_times(draft, other))
    return earlier_under(draft, node) == Draft::kNone ||
           earlier_under(draft, node) != earlier_under(draft, other);
  return implies_times(draft, node) && implies_times(draft, other);
}

bool compares_selected(const Draft& draft, Node node) {
  const auto is_selected = [&](const Summand& each) { return draft.is_selected(each.node); };
  const auto compares = [&](const IndexedRow& row) {
    return std::all_of(row.sum.begin(), row.sum.end(), is_selected);
  };
  return any_row(draft, draft.row_index.rows_under.out(node), compares) ||
         any_row(draft, draft.row_index.rows_under.out(opposite(node)), compares);
}

bool guards_order(const Draft& draft, Node node) {
  const RowIndex& row_index = draft.row_index;
  const std::span<const std::uint32_t> clauses = row_index.clauses_with.out(node);
  return draft.problem.is_boolean(node) && clauses.size() == 1 &&
         draft.problem.clauses[clauses.front()].size() > 2 &&
         row_index.clauses_with.out(opposite(node)).empty() &&
         row_index.rows_with.out(opposite(node)).empty() && guards_times(draft, node);
}

}  // namespace utvpi::detail::solver
