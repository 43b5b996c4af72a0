// An integer programme switches a precedence off with a big constant: a + 5 <= b + 1000 * (1 - first). This
// puts the precedence under a guard.
#include <algorithm>

#include "solver/constraints/sum.hpp"
#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

/// If all of `on` hold, rest <= d. Each that does not allows at least `relief` more.
struct Switched {
  Literals on;
  std::vector<Summand> rest;
  Wide d;
  Weight relief;
};

// A constant is big if it undoes the whole lag, or if it is near the range of the times.
bool is_switched_precedence(const Problem& problem, Switched& row) {
  if (row.rest.size() < 2) return false;
  std::partial_sort(
      row.rest.begin(), row.rest.begin() + 2, row.rest.end(),
      [&](const Summand& a, const Summand& b) { return problem.width(a.node) > problem.width(b.node); });
  const Summand wider = row.rest[0];
  const Summand narrower = row.rest[1];
  if (wider.coefficient != 1 || narrower.coefficient != 1 ||
      is_minus(wider.node) == is_minus(narrower.node) || problem.is_boolean(narrower.node))
    return false;
  Wide least_lag = -row.d;
  Wide most_lag = -row.d;
  for (const auto [coefficient, node] : std::span(row.rest).subspan(2)) {
    least_lag += Wide{coefficient} * problem.lower(node);
    most_lag += Wide{coefficient} * problem.upper(node);
  }
  return row.relief > most_lag && (least_lag > 0 || row.relief > problem.width(narrower.node) / 2);
}

std::optional<Switched> read_switches(const Problem& problem, const Constraint& constraint) {
  constexpr std::size_t kMostTerms = 32;
  constexpr std::size_t kMostSwitches = 4;
  const std::optional<LinearRow> row = row_of_sum(constraint, kMostTerms);
  if (!row) return std::nullopt;
  Weight greatest = 0;
  for (const auto [coefficient, node] : row->sum)
    greatest = std::max(greatest, problem.is_boolean(node) ? coefficient : 0);
  if (greatest < 2 || row->guard != kTrue) return std::nullopt;
  Switched found{{}, {}, row->d, greatest};
  for (const auto [coefficient, node] : row->sum) {
    if (!problem.is_boolean(node) || coefficient <= greatest / 2) {
      found.rest.push_back({coefficient, node});
      continue;
    }
    found.on.push_back(at_least(node, problem.upper(node)));
    found.d -= Wide{coefficient} * problem.upper(node);
    found.relief = std::min(found.relief, coefficient);
  }
  if (found.on.size() > kMostSwitches || !is_switched_precedence(problem, found)) return std::nullopt;
  return found;
}

/// By node. A constant is often just big enough for times that the precedences have narrowed.
std::vector<Weight> narrowed_uppers(const Problem& problem) {
  constexpr int kPasses = 4;
  std::vector<Weight> uppers(problem.bounds.uppers().begin(), problem.bounds.uppers().end());
  const auto narrow = [&](Node node, Node other, Weight d) {
    const Wide implied = std::max<Wide>(Wide{d} + uppers[opposite(other)], problem.lower(node));
    uppers[node] = static_cast<Weight>(std::min<Wide>(uppers[node], implied));
  };
  for (int pass = 0; pass < kPasses; ++pass) {
    for (const auto& [guard, inequality] : problem.edges) {
      interruption_point();
      if (guard != kTrue) continue;
      narrow(inequality.p, inequality.q, inequality.d);
      narrow(inequality.q, inequality.p, inequality.d);
    }
  }
  return uppers;
}

}  // namespace

void guard_big_m(Problem& problem, const Parameters& /*parameters*/) {
  std::vector<Weight> uppers;
  std::vector<std::pair<Switched, bool>> found;  // and whether it can be broken while it is off
  std::erase_if(problem.constraints, [&](const std::unique_ptr<Constraint>& constraint) {
    std::optional<Switched> row = read_switches(problem, *constraint);
    if (!row) return false;
    if (uppers.empty()) uppers = narrowed_uppers(problem);
    Wide most = 0;
    for (const auto [coefficient, node] : row->rest) most += Wide{coefficient} * uppers[node];
    const bool binds = most > row->d + row->relief;
    return found.emplace_back(std::move(*row), binds).first.on.size() == 1 || !binds;
  });
  for (const auto& [row, binds] : found) {
    Literal guard = row.on.front();
    if (row.on.size() > 1) {
      Literals clause{guard = problem.add_boolean()};
      for (const Literal each : row.on) clause.push_back(!each);
      problem.add_clause(std::move(clause));
    } else if (binds) {
      add_at_most(problem, kTrue, row.rest, row.d + row.relief);
    }
    add_at_most(problem, guard, row.rest, row.d);
  }
}

}  // namespace utvpi::detail::solver
