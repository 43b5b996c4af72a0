#include "flatzinc/predicates/gecode/elimination.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "flatzinc/predicates/gecode/rounding.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class Elimination {
 public:
  Elimination(int variables, std::int64_t& budget) : uses_(variables), budget_(budget) {}

  bool refute(const std::vector<RealInequality>& inequalities) {
    for (const RealInequality& each : inequalities)
      add(each.terms, {each.constant, each.strict, std::abs(each.constant)});
    while (!refuted_ && budget_ > 0 && !by_cost_.empty()) eliminate(by_cost_.begin()->second);
    return refuted_;
  }

 private:
  using Terms = std::vector<std::pair<int, double>>;
  struct RightSide {
    double constant;
    bool strict;
    double magnitude;  // of the constants that were added up, which bounds the rounding error
    bool live = true;  // false once a variable of its row is eliminated
  };
  using Row = std::map<Terms, RightSide>::value_type;
  struct Uses {
    std::vector<Row*> rows;
    std::array<std::int64_t, 2> live{};  // by whether the coefficient is positive

    /// The number of rows that eliminating the variable makes.
    [[nodiscard]] std::int64_t cost() const { return live[0] * live[1]; }
  };

  static bool is_exact_product(double a, double b) { return product_down(a, b) == product_up(a, b); }

  void count(const Terms& terms, int change) {
    for (const auto& [variable, coefficient] : terms) {
      Uses& uses = uses_[variable];
      by_cost_.erase({uses.cost(), variable});
      uses.live[coefficient > 0 ? 1 : 0] += change;
      if (uses.live[0] + uses.live[1] > 0) by_cost_.emplace(uses.cost(), variable);
    }
  }

  // Adds up the terms of each variable. Returns false if a sum is not exact.
  static bool merge(Terms& terms) {
    std::sort(terms.begin(), terms.end());
    for (std::size_t i = 1; i < terms.size(); ++i) {
      if (terms[i].first != terms[i - 1].first) continue;
      const double earlier = std::exchange(terms[i - 1].second, 0);
      if (sum_down(earlier, terms[i].second) != sum_up(earlier, terms[i].second)) return false;
      terms[i].second += earlier;
    }
    std::erase_if(terms, [](const auto& term) { return term.second == 0; });
    return true;
  }

  void add(Terms terms, RightSide right_side) {
    constexpr double kRounding = 1e-13;
    budget_ -= 1 + std::ssize(terms);
    if (!std::isfinite(right_side.constant) || !merge(terms)) return;
    if (terms.empty()) {
      refuted_ |= right_side.strict ? right_side.constant <= 0
                                    : right_side.constant < -kRounding * right_side.magnitude;
      return;
    }
    const auto [row, is_new] = rows_.try_emplace(std::move(terms), right_side);
    if (is_new) {
      for (const auto& term : row->first) uses_[term.first].rows.push_back(&*row);
      count(row->first, 1);
    } else if (std::pair(right_side.constant, !right_side.strict) <
               std::pair(row->second.constant, !row->second.strict)) {
      row->second = right_side;
    }
  }

  // `a` and `b` are the sizes of the coefficients that are to cancel.
  void combine(const Row& upper, double a, const Row& lower, double b) {
    std::array<double, 2> factors{b, a};
    if (quotient_down(a, b) == quotient_up(a, b))
      factors = {1, a / b};
    else if (quotient_down(b, a) == quotient_up(b, a))
      factors = {b / a, 1};
    Terms terms;
    RightSide right_side{0, upper.second.strict || lower.second.strict, 0};
    --budget_;
    for (const auto& [row, factor] : {std::pair(&upper, factors[0]), std::pair(&lower, factors[1])}) {
      for (const auto& [variable, coefficient] : row->first) {
        if (!is_exact_product(coefficient, factor)) return;
        terms.emplace_back(variable, coefficient * factor);
      }
      right_side.constant = sum_up(right_side.constant, product_up(row->second.constant, factor));
      right_side.magnitude += row->second.magnitude * factor;
    }
    add(std::move(terms), right_side);
  }

  void eliminate(int variable) {
    std::array<std::vector<std::pair<const Row*, double>>, 2> sides;
    for (Row* row : uses_[variable].rows) {
      if (!std::exchange(row->second.live, false)) continue;
      count(row->first, -1);
      const double a =
          std::lower_bound(row->first.begin(), row->first.end(), std::pair(variable, -kInfinity))->second;
      sides[a > 0 ? 1 : 0].emplace_back(row, std::abs(a));
    }
    for (const auto& [upper, a] : sides[1]) {
      for (const auto& [lower, b] : sides[0]) {
        if (budget_ > 0) combine(*upper, a, *lower, b);
      }
    }
  }

  std::map<Terms, RightSide> rows_;
  std::vector<Uses> uses_;  // by variable
  std::set<std::pair<std::int64_t, int>> by_cost_;
  std::int64_t& budget_;
  bool refuted_ = false;
};

}  // namespace

bool refute_by_elimination(const std::vector<RealInequality>& inequalities, int variables,
                           std::int64_t& budget) {
  return Elimination(variables, budget).refute(inequalities);
}

}  // namespace utvpi::detail::flatzinc
