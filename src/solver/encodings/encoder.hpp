// Writes logic and linear relations on views as clauses, edges and propagators. Each kind's `encode` builds
// on it.
#pragma once

#include <any>
#include <array>
#include <map>
#include <span>
#include <typeindex>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/sum.hpp"
#include "solver/model/kinds/linear.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

/// Any call may throw TooLarge.
class Encoder {
 public:
  /// The right-hand side of variable = a * x + b * y + constant.
  struct TwoTermSum {
    std::array<Summand, 2> sum;
    Wide constant;
  };

  Encoder(Problem& problem, const Parameters& parameters) : problem(problem), parameters(parameters) {}

  View add_integer(Wide low, Wide high);
  /// A node that equals the view.
  Node node_for(View view);
  /// A view that equals a + b. Each pair gets one variable, however often it is asked for.
  View sum_of(View a, View b);
  /// 1 if the literal holds, and else 0.
  View indicator(Literal literal);

  [[nodiscard]] bool is_fixed(View x) const { return problem.fixed(x.node); }
  [[nodiscard]] bool has_at_most(View x, std::int64_t values) const {
    return problem.count_values(x.node) <= values;
  }
  /// The same view, or a constant if it is fixed.
  [[nodiscard]] View simplified(View x) const { return is_fixed(x) ? constant_view(problem.most(x)) : x; }
  /// Makes a literal for each value within its present bounds.
  Values values(View x);

  // Each gives a literal that holds exactly if the relation does.
  Literal equals(View x, Wide value) { return problem.equals(x.node, as_bound(value - x.offset)); }
  Literal equals(View x, View y);
  Literal disjunction(Literals literals);
  Literal conjunction(Literals literals);

  void clause(Literals literals) { problem.add_clause(std::move(literals)); }
  void any_of(Literals literals, Control control);
  void all_of(Literals literals, Control control);
  /// An odd number of them hold.
  void odd(std::span<const Literal> literals, Control control);
  void same(Literal a, Literal b) { odd(std::array{a, b}, !kAlways); }
  void at_most_one(Literals literals);

  /// Compares the sum with `d`.
  void linear(const LinearSum& terms, Relation relation, Wide d, Control control = kAlways) {
    linear(kinds::Linear::of(terms, relation, d), control);
  }
  void linear(const kinds::Linear& linear, Control control);
  void equate(View x, View y, Control control = kAlways) {
    linear({{1, x}, {-1, y}}, Relation::Equal, 0, control);
  }
  /// guard -> smaller <= larger.
  void ordered(Literal guard, View smaller, View larger);
  void confine(View x, Wide low, Wide high);
  /// x is in the set. The intervals are in order, with gaps between them.
  void member(View x, std::span<const Interval> set, Control control = kAlways);
  /// x takes one of the values, which are in rising order.
  void confine_to(View x, std::span<const Weight> values);

  /// The columns take the values of a row, by clauses alone. It suits a table in which a column tells the
  /// row.
  void table_by_clauses(const Views& columns, std::vector<Weight> cells);

  /// What an equation of three terms says the variable is, or null.
  [[nodiscard]] const TwoTermSum* two_term_sum_of(std::uint32_t variable) const;

  /// By variable, whether it is the start of a task. It may be shorter than the problem's variables.
  struct Starts {
    std::vector<bool> marks;
  };

  /// A cache of that type, which the encodings share. It is made when first asked for.
  template <class Shared>
  Shared& shared() {
    std::any& slot = shared_[typeid(Shared)];
    return slot.has_value() ? std::any_cast<Shared&>(slot) : slot.emplace<Shared>();
  }

  Problem& problem;
  const Parameters& parameters;

 private:
  /// A new Boolean that implies sum <= d.
  Literal implying(const std::vector<Summand>& sum, Wide d);
  void equation(const std::vector<Summand>& sum, Wide d, Control control);
  void value_equation(View x, Control control);
  void note_two_term_sum(std::vector<Summand> sum, Wide d);

  std::map<View, Node> shifted_;
  std::map<std::pair<View, View>, View> sums_;
  std::map<Node, std::shared_ptr<const Values::Entries>> listed_;
  std::map<std::uint32_t, TwoTermSum> two_term_sums_;
  std::map<std::type_index, std::any> shared_;
};

}  // namespace utvpi::detail::solver
