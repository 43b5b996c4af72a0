#include "solver/structure/detection/row_index.hpp"

#include <algorithm>

#include "solver/constraints/differ.hpp"

namespace utvpi::detail::solver {
namespace {

// A hash of the row or its reverse. A collision can only make the instance a poorer guide.
std::uint64_t fingerprint(const IndexedRow& row, bool reversed) {
  interruption_point(row.sum.size());
  const auto mix = [](std::uint64_t value) {
    constexpr std::uint64_t kMixer = 0x9e3779b97f4a7c15;
    value *= kMixer;
    return (value ^ value >> 29U) * kMixer;
  };
  std::uint64_t total = mix(static_cast<std::uint64_t>(reversed ? -row.d : row.d));
  for (const auto [coefficient, node] : row.sum)
    total += mix(mix(static_cast<std::uint64_t>(coefficient)) + (reversed ? opposite(node) : node));
  return total;
}

}  // namespace

RowIndex::RowIndex(const Problem& problem)
    : covered_clauses(problem.clauses.size()),
      rows_with(problem.node_count()),
      rows_under(problem.node_count()),
      clauses_with(problem.node_count()) {
  std::vector<LinearRow> sums;
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    interruption_point();
    constraint->linearise(sums);
  }
  std::size_t size = 2 * (problem.edges.size() + problem.constraints.size());
  for (const LinearRow& each : sums) size += each.sum.size();
  summands_.reserve(size);
  for (const LinearRow& each : sums) add(problem, each.sum, each.d, each.guard);
  const std::size_t sum_count = rows.size();
  for (const Edge& edge : problem.edges) {
    const auto [p, q, d] = edge.inequality;
    if (!is_implied_by_sum(problem, edge, sum_count))
      add(problem, std::array<Summand, 2>{{{1, p}, {1, q}}}, d, edge.guard);
  }
  find_twins();
  for (const Differ* differ : problem.all<Differ>()) {
    const auto [x, y] = differ->sides();
    add(problem, std::array<Summand, 2>{{{1, x.node}, {1, opposite(y.node)}}}, y.offset - x.offset,
        differ->guard(), true);
  }
  for (std::uint32_t index = 0; index < problem.clauses.size(); ++index) {
    interruption_point();
    for (const Literal literal : problem.clauses[index]) clauses_with.add_permanent(literal.node, index);
  }
}

RowIndex::Marks RowIndex::marks() const {
  interruption_point(rows.size());
  Marks all;
  for (const IndexedRow& row : rows) all.push_back(row.covered);
  all.insert(all.end(), covered_clauses.begin(), covered_clauses.end());
  return all;
}

void RowIndex::uncover(const Marks& before, const Marks& after) {
  for (std::size_t index = 0; index < after.size(); ++index) {
    if (before[index] || !after[index]) continue;
    if (index < rows.size()) rows[index].covered = false;
    if (index >= rows.size()) covered_clauses[index - rows.size()] = false;
  }
}

void RowIndex::add(const Problem& problem, std::span<const Summand> sum, Wide d, Literal guard,
                   bool unequal) {
  interruption_point(sum.size());
  if (problem.holds(!guard) || d != as_bound(d)) return;
  const auto index = static_cast<std::uint32_t>(rows.size());
  summands_.insert(summands_.end(), sum.begin(), sum.end());
  if (problem.holds(guard)) guard = kTrue;
  rows.push_back({std::span(summands_).last(sum.size()), static_cast<Weight>(d), guard, unequal});
  for (const Summand& each : sum) rows_with.add_permanent(each.node, index);
  if (guard != kTrue) rows_under.add_permanent(guard.node, index);
}

// Whether the edge is the weaker form that `add_at_most` posts beside a sum.
bool RowIndex::is_implied_by_sum(const Problem& problem, const Edge& edge, std::size_t sums) const {
  constexpr std::size_t kMostTerms = 16;
  const auto [p, q, d] = edge.inequality;
  const bool always = problem.holds(edge.guard);
  // The sum is in each of these lists, so the shortest will do.
  std::span<const std::uint32_t> candidates = rows_with.out(p);
  if (rows_with.out(q).size() < candidates.size()) candidates = rows_with.out(q);
  if (!always && rows_under.out(edge.guard.node).size() < candidates.size())
    candidates = rows_under.out(edge.guard.node);
  for (const std::uint32_t index : candidates) {
    if (index >= sums) break;
    interruption_point();
    const IndexedRow& row = rows[index];
    if (row.guard != (always ? kTrue : edge.guard) || row.sum.size() > kMostTerms) continue;
    Wide left = row.d;
    int ends = 0;
    for (const auto [coefficient, node] : row.sum) {
      const bool is_end = coefficient == 1 && (node == p || node == q);
      ends += is_end ? 1 : 0;
      left -= is_end ? 0 : Wide{coefficient} * problem.lower(node);
    }
    if (ends == 2 && left <= d) return true;
  }
  return false;
}

void RowIndex::find_twins() {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> keyed;
  keyed.reserve(rows.size());
  for (std::uint32_t index = 0; index < rows.size(); ++index)
    keyed.emplace_back(fingerprint(rows[index], false), index);
  std::sort(keyed.begin(), keyed.end(), interruptible());
  for (IndexedRow& row : rows) {
    constexpr int kMostLooks = 16;
    const std::uint64_t key = fingerprint(row, true);
    auto other = std::ranges::lower_bound(keyed, std::pair(key, 0U));
    for (int looks = 0; looks < kMostLooks && other != keyed.end() && other->first == key; ++other, ++looks) {
      if (rows[other->second].guard == row.guard) row.twin = other->second;
      row.tight = row.tight || (row.guard != kTrue && rows[other->second].guard == kTrue);
    }
  }
}

}  // namespace utvpi::detail::solver
