#include "solver/bounds/rows.hpp"

#include <algorithm>
#include <cmath>

#include "solver/constraints/sum.hpp"

namespace utvpi::detail::solver {
namespace {

class Collector {
 public:
  explicit Collector(const Box& root) : root_(root) {}

  // A guarded row gets a big-M term: sum + M * guard <= d + M, where M is its greatest violation.
  void add(LinearRow row) {
    if (root_.holds(!row.guard) || terms_ > kMostTerms) return;
    if (!root_.holds(row.guard) && root_.width(row.guard.node) != 1) return;
    Wide excess = -row.d;
    for (const auto [coefficient, node] : row.sum) {
      const Weight magnitude = std::max(root_.upper(node), -root_.lower(node));
      if (coefficient > kLargestCoefficient || magnitude > kLargestBound) return;
      excess += Wide{coefficient} * root_.upper(node);
    }
    if (excess <= 0 || std::max(row.d, -row.d) > kValueLimit) return;
    if (!root_.holds(row.guard)) {
      if (excess > kLargestCoefficient) return;
      add_term(row, static_cast<Weight>(excess), row.guard);
      row.d += excess;
    }
    row.guard = kTrue;
    normalise_sum(root_, row.sum, row.d);
    terms_ += row.sum.size();
    if (row.sum.size() > 1) rows.push_back(std::move(row));
  }

  // One literal may be an integer's bound: x <= v \/ b \/ c becomes x <= v + (upper(x) - v) * (b + c).
  void add_clause(const Literals& clause) {
    if (root_.holds_any(clause)) return;
    Literals open;
    std::ranges::copy_if(clause, std::back_inserter(open), [&](Literal each) { return root_.open(each); });
    const auto integers =
        std::partition(open.begin(), open.end(), [&](Literal each) { return root_.width(each.node) == 1; });
    if (open.empty() || open.end() - integers > 1) return;
    const auto [node, value] = open.back();
    LinearRow row{{{1, node}}, value};
    const Weight room = root_.upper(node) - value;
    if (room > kLargestCoefficient) return;
    for (const Literal literal : std::span(open).first(open.size() - 1)) add_term(row, -room, literal);
    add(std::move(row));
  }

  void add_values(Node x, const Domain& domain) {
    if (domain.literals.size() < 2 || root_.width(x) > kLargestCoefficient) return;
    LinearRow at_most_one{{}, 1};
    LinearRow at_least_one{{}, -1};
    LinearRow from_above{{{1, x}}, root_.upper(x)};
    LinearRow from_below{{{1, opposite(x)}}, -root_.lower(x)};
    for (const auto& [value, literal] : domain.literals) {
      if (root_.holds(literal)) return;
      if (!root_.open(literal)) continue;
      add_term(at_most_one, 1, literal);
      add_term(at_least_one, -1, literal);
      add_term(from_above, root_.upper(x) - value, literal);
      add_term(from_below, value - root_.lower(x), literal);
    }
    for (LinearRow* row : {&at_most_one, &from_above, &from_below}) add(std::move(*row));
    if (domain.listed) add(std::move(at_least_one));
  }

  std::vector<LinearRow> rows;

 private:
  static constexpr Weight kLargestCoefficient = Weight{1} << 31;
  static constexpr Weight kLargestBound = Weight{1} << 44;
  static constexpr std::size_t kMostTerms = 1'000'000;

  const Box& root_;
  std::size_t terms_ = 0;
};

}  // namespace

RowPool collect_rows(const Problem& problem, const Box& root) {
  Collector collector(root);
  std::vector<LinearRow> given;
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) constraint->linearise(given);
  const auto add_given = [&](bool guarded) {
    for (const LinearRow& row : given) {
      if (root.holds(row.guard) != guarded) collector.add(row);
    }
    for (const auto& [guard, inequality] : problem.edges) {
      if (root.holds(guard) != guarded)
        collector.add({{{1, inequality.p}, {1, inequality.q}}, inequality.d, guard});
    }
  };
  add_given(false);
  const std::size_t stated = collector.rows.size();
  for (const auto& [variable, domain] : problem.domains) collector.add_values(plus(variable), domain);
  for (const Literals& clause : problem.clauses) collector.add_clause(clause);
  add_given(true);
  return {std::move(collector.rows), stated};
}

LinearRow combine_rows(std::span<const LinearRow* const> rows, std::span<const double> weights,
                       const Box& root) {
  constexpr double kLargestTotal = 0x1p56;
  constexpr double kNegligible = 1e-7;  // of the greatest multiplier
  double total = 0;
  double greatest = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!std::isfinite(weights[i]) || weights[i] <= 0) continue;
    greatest = std::max(greatest, weights[i]);
    for (const Summand& each : rows[i]->sum) total += weights[i] * static_cast<double>(each.coefficient);
  }
  LinearRow result;
  const double scale = std::exp2(std::floor(std::log2(kLargestTotal / total)));
  if (!std::isfinite(scale)) return result;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!std::isfinite(weights[i]) || weights[i] <= 0) continue;
    const Weight multiplier = std::llround(weights[i] * scale);
    result.d += multiplier * rows[i]->d;
    for (const auto [coefficient, node] : rows[i]->sum)
      result.sum.push_back({multiplier * coefficient, node});
  }
  normalise_sum(root, result.sum, result.d);
  const auto span = [&](const Summand& each) {
    return static_cast<double>(each.coefficient) * static_cast<double>(root.width(each.node));
  };
  Weight largest = 0;
  for (const Summand& each : result.sum) largest = std::max(largest, each.coefficient);
  std::erase_if(result.sum, [&](const Summand& each) {
    if (span(each) > kNegligible * std::min(greatest * scale, static_cast<double>(largest))) return false;
    result.d -= Wide{each.coefficient} * root.lower(each.node);
    return true;
  });
  normalise_sum(root, result.sum, result.d);
  std::ranges::stable_sort(result.sum, std::greater(), span);
  return result;
}

}  // namespace utvpi::detail::solver
