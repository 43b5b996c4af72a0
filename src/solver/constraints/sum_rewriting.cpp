// Posting a sum: it is normalised, and may become a clause, an at-most-one or an edge.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/constraints/at_most_one.hpp"
#include "solver/constraints/sum.hpp"

namespace utvpi::detail::solver {
namespace {

void check_size(const Problem& problem, const std::vector<Summand>& sum, Wide d) {
  constexpr double kLimit = 0x1p125;
  double size = std::abs(static_cast<double>(d));
  for (const auto [coefficient, node] : sum) {
    size += std::abs(static_cast<double>(coefficient)) *
            static_cast<double>(std::max(problem.upper(node), -problem.lower(node)));
  }
  if (size >= kLimit) throw TooLarge("a sum can pass 125 bits");
}

// start + duration <= next implies the edge start + min(duration) <= next. With that edge the graph refutes
// a cycle at once, where the sum alone would move the bounds step by step.
void add_implied_edge(Problem& problem, Literal guard, std::vector<Summand> sum, Wide d) {
  if (sum.size() < 3) return;
  std::ranges::partial_sort(sum, sum.begin() + 2, {},
                            [&](Summand each) { return -problem.width(each.node); });
  Wide play = 0;
  for (const auto [coefficient, node] : std::span(sum).subspan(2)) {
    d -= Wide{coefficient} * problem.lower(node);
    play += Wide{coefficient} * problem.width(node);
  }
  const Weight scale = sum[0].coefficient;
  if (sum[1].coefficient == scale && play / scale < problem.width(sum[1].node) / 2)
    problem.add_edge(guard, sum[0].node, sum[1].node, floor_div<Wide>(d, scale));
}

// A sum of Booleans that any one of them can satisfy is a clause, and one that any two break is an
// at-most-one.
bool add_as_clause(Problem& problem, Literal guard, const std::vector<Summand>& sum, Wide d) {
  Wide excess = -d;
  Wide slack = d;
  Weight least = sum.front().coefficient;
  Weight greatest = least;
  Literals low;
  for (const auto [coefficient, node] : sum) {
    if (!problem.is_boolean(node)) return false;
    excess += Wide{coefficient} * problem.upper(node);
    slack -= Wide{coefficient} * problem.lower(node);
    least = std::min(least, coefficient);
    greatest = std::max(greatest, coefficient);
    low.push_back(at_most(node, problem.lower(node)));
  }
  if (excess <= 0) return true;
  if (excess <= least) {
    low.push_back(!guard);
    problem.add_clause(std::move(low));
    return true;
  }
  if (!problem.holds(guard) || slack < greatest || slack >= 2 * Wide{least}) return false;
  for (Literal& literal : low) literal = !literal;
  problem.add(AtMostOne(std::move(low)));
  return true;
}

}  // namespace

void normalise_sum(const Box& bounds, std::vector<Summand>& sum, Wide& d) {
  interruption_point(sum.size());
  std::ranges::sort(sum, {}, &Summand::node);
  std::size_t kept = 0;
  Wide merged = 0;
  Weight factor = 0;
  for (std::size_t index = 0; index < sum.size(); ++index) {
    const Node node = plus(variable_of(sum[index].node));
    merged += is_minus(sum[index].node) ? -Wide{sum[index].coefficient} : sum[index].coefficient;
    if (index + 1 < sum.size() && variable_of(sum[index + 1].node) == variable_of(node)) continue;
    const Wide coefficient = std::exchange(merged, 0);
    if (bounds.fixed(node) || coefficient == 0) {
      d -= coefficient * bounds.upper(node);
      continue;
    }
    const Wide size = coefficient > 0 ? coefficient : -coefficient;
    if (size > std::numeric_limits<Weight>::max()) throw TooLarge("a coefficient passes 63 bits");
    sum[kept++] = {static_cast<Weight>(size), coefficient > 0 ? node : opposite(node)};
    factor = std::gcd(factor, static_cast<Weight>(size));
  }
  sum.resize(kept);
  if (factor <= 1) return;
  for (Summand& each : sum) each.coefficient /= factor;
  d = floor_div<Wide>(d, factor);
}

void add_at_most(Problem& problem, Literal guard, std::vector<Summand> sum, Wide d) {
  if (problem.holds(!guard)) return;
  check_size(problem, sum, d);
  normalise_sum(problem.bounds, sum, d);
  const auto is_unit = [](const Summand& each) { return each.coefficient == 1; };
  if (sum.size() <= 2 && std::ranges::all_of(sum, is_unit)) {
    sum.resize(2, {1, kZero});
    return problem.add_edge(guard, sum[0].node, sum[1].node, d);
  }
  if (add_as_clause(problem, guard, sum, d)) return;
  add_implied_edge(problem, guard, sum, d);
  problem.constraints.push_back(make_sum({std::move(sum), d, guard}));
}

}  // namespace utvpi::detail::solver
