// Turns a big-M constraint, a + 5 <= b + 1000 * (1 - first), into a guarded edge: first -> a + 5 <= b.
#include <algorithm>

#include "solver/constraints/sum.hpp"
#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

/// If all of `on` hold, rest <= d. Each that is false raises d by at least `big_m`.
struct BigMRow {
  Literals on;
  std::vector<Summand> rest;
  Wide d;
  Weight big_m;
};

// A coefficient counts as a big-M if it exceeds the lag, and either that lag is positive or the coefficient
// is over half the range of the narrower time.
bool is_big_m_precedence(const Problem& problem, BigMRow& row) {
  if (row.rest.size() < 2) return false;
  const auto narrowness = [&](Summand each) { return -problem.width(each.node); };
  std::ranges::partial_sort(row.rest, row.rest.begin() + 2, {}, narrowness);
  const Summand wider = row.rest[0];
  const Summand narrower = row.rest[1];
  if (wider.coefficient != 1 || narrower.coefficient != 1) return false;
  if (is_minus(wider.node) == is_minus(narrower.node) || problem.is_boolean(narrower.node)) return false;
  Wide least_lag = -row.d;
  Wide most_lag = -row.d;
  for (const auto [coefficient, node] : std::span(row.rest).subspan(2)) {
    least_lag += Wide{coefficient} * problem.lower(node);
    most_lag += Wide{coefficient} * problem.upper(node);
  }
  return row.big_m > most_lag && (least_lag > 0 || row.big_m > problem.width(narrower.node) / 2);
}

std::optional<BigMRow> read_big_m(const Problem& problem, const Constraint& constraint) {
  constexpr std::size_t kMostTerms = 32;
  constexpr std::size_t kMostSwitches = 4;
  const std::optional<LinearRow> row = row_of_sum(constraint, kMostTerms);
  if (!row) return std::nullopt;
  Weight greatest = 0;
  for (const auto [coefficient, node] : row->sum)
    greatest = std::max(greatest, problem.is_boolean(node) ? coefficient : 0);
  if (greatest < 2 || row->guard != kTrue) return std::nullopt;
  BigMRow found{{}, {}, row->d, greatest};
  for (const auto [coefficient, node] : row->sum) {
    if (!problem.is_boolean(node) || coefficient <= greatest / 2) {
      found.rest.push_back({coefficient, node});
      continue;
    }
    found.on.push_back(at_least(node, problem.upper(node)));
    found.d -= Wide{coefficient} * problem.upper(node);
    found.big_m = std::min(found.big_m, coefficient);
  }
  if (found.on.size() > kMostSwitches || !is_big_m_precedence(problem, found)) return std::nullopt;
  return found;
}

/// Upper bounds by node, after a few passes over the precedences. A big-M is often only big enough for these.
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
  std::vector<std::pair<BigMRow, bool>> found;  // and whether the row still binds when switched off
  std::erase_if(problem.constraints, [&](const std::unique_ptr<Constraint>& constraint) {
    std::optional<BigMRow> row = read_big_m(problem, *constraint);
    if (!row) return false;
    if (uppers.empty()) uppers = narrowed_uppers(problem);
    Wide most = 0;
    for (const auto [coefficient, node] : row->rest) most += Wide{coefficient} * uppers[node];
    const bool binds = most > row->d + row->big_m;
    found.emplace_back(*row, binds);
    return row->on.size() == 1 || !binds;
  });
  for (const auto& [row, binds] : found) {
    Literal guard = row.on.front();
    if (row.on.size() > 1) {
      guard = problem.add_boolean();
      Literals clause{guard};
      for (const Literal each : row.on) clause.push_back(!each);
      problem.add_clause(std::move(clause));
    } else if (binds) {
      add_at_most(problem, kTrue, row.rest, row.d + row.big_m);
    }
    add_at_most(problem, guard, row.rest, row.d);
  }
}

}  // namespace utvpi::detail::solver
