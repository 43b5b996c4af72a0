#include "solver/structure/detection/dependents.hpp"

#include <algorithm>

namespace utvpi::detail::solver {
namespace {

template <class Test>
bool any_row(const Draft& draft, std::span<const std::uint32_t> rows, Test test) {
  return std::ranges::any_of(rows, [&](std::uint32_t index) {
    interruption_point(draft.row_index.rows[index].sum.size());
    return test(draft.row_index.rows[index]);
  });
}

std::ptrdiff_t count_times(const Draft& draft, const IndexedRow& row) {
  return std::ranges::count_if(row.sum, [&](const Summand& each) { return draft.of(each.node).is_time; });
}

bool guards_times(const Draft& draft, Node node) {
  return any_row(draft, draft.row_index.rows_under.out(node),
                 [&](const IndexedRow& row) { return count_times(draft, row) > 0 && !row.is_equation(); });
}

// The earlier time of the node's first precedence. If both values of a Boolean agree on it, that is a mode.
std::uint32_t earlier_under(const Draft& draft, Node node) {
  const std::span<const std::uint32_t> rows = draft.row_index.rows_under.out(node);
  const std::optional<Precedence> first =
      rows.empty() ? std::nullopt : draft.precedence(draft.row_index.rows[rows.front()]);
  return first ? first->earlier : Draft::kNone;
}

// Whether a clause makes the node imply one literal on times. With two, it is a conditional disjunction.
bool implies_times(const Draft& draft, Node node) {
  const auto reads_times = [&](Literal each) {
    interruption_point();
    return draft.of(each.node).is_time || guards_times(draft, each.node);
  };
  const std::span<const std::uint32_t> clauses = draft.row_index.clauses_with.out(opposite(node));
  return std::ranges::any_of(clauses, [&](std::uint32_t index) {
    return std::ranges::count_if(draft.problem.clauses[index], reads_times) == 1;
  });
}

// Whether the node counts a time in a larger unit, or is a distance between two times that are hardly wider.
bool is_pushed_by_times(const Draft& draft, Node node) {
  const auto is_scaled = [&](const Summand& each) { return each.node == node && each.coefficient > 1; };
  const auto is_no_wider = [&](const Summand& each) {
    return draft.problem.width(each.node) / 2 <= draft.problem.width(node);
  };
  return any_row(draft, draft.row_index.rows_with.out(node), [&](const IndexedRow& row) {
    const std::ptrdiff_t times = row.sum.size() <= 3 ? count_times(draft, row) : 0;
    return (times == 1 && std::ranges::any_of(row.sum, is_scaled)) ||
           (times == 2 && std::ranges::all_of(row.sum, is_no_wider));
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
  const auto compares = [&](const IndexedRow& row) { return std::ranges::all_of(row.sum, is_selected); };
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
