// Logic and linear relations on views, written as the clauses, edges and constraints that the search
// explains. The other files of this folder build on it.
#pragma once

#include <any>
#include <array>
#include <map>
#include <span>
#include <typeindex>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/sum.hpp"
#include "solver/model/relation.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

/// Any call may throw TooLarge.
class Encoder {
 public:
  /// A relation holds if `if_true` does, and fails if `if_false` does.
  struct Control {
    Literal if_true;
    Literal if_false;

    Control operator!() const { return {if_false, if_true}; }
  };
  static constexpr Control kAlways{kTrue, kFalse};

  struct Term {
    Weight coefficient;
    View view;
  };
  using Terms = std::vector<Term>;

  /// node = the sum of two summands, plus a constant.
  struct Definition {
    std::array<Summand, 2> sum;
    Wide constant;
  };

  Encoder(Problem& problem, const Parameters& parameters) : problem(problem), parameters(parameters) {}

  View add_integer(Wide low, Wide high);
  /// A node that equals the view.
  Node node_for(View view);
  View sum_of(View a, View b);
  /// 1 if it holds, and else 0.
  View indicator(Literal literal);

  [[nodiscard]] bool is_fixed(View x) const { return problem.fixed(x.node); }
  [[nodiscard]] bool has_at_most(View x, std::int64_t values) const {
    return problem.count_values(x.node) <= values;
  }
  /// Lists them. They lie within its present bounds.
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
  void linear(const Terms& terms, Relation relation, Wide d, Control control = kAlways);
  void equate(View x, View y, Control control = kAlways) {
    linear({{1, x}, {-1, y}}, Relation::Equal, 0, control);
  }
  void ordered(Literal guard, View smaller, View larger);
  void confine(View x, Wide low, Wide high);
  /// The intervals are in order, with gaps between them.
  void member(View x, std::span<const Interval> set, Control control = kAlways);
  /// It takes one of these, which are in rising order.
  void confine_to(View x, std::span<const Weight> values);

  /// An equation of three terms that gives the variable's value, or null.
  [[nodiscard]] const Definition* definition_of(std::uint32_t variable) const;

  /// What the constraints of one family share. It is made when first asked for.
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
  void note_definition(std::vector<Summand> sum, Wide d);

  std::map<View, Node> shifted_;
  std::map<std::pair<View, View>, View> sums_;
  std::map<Node, std::shared_ptr<const Values::Entries>> listed_;
  std::map<std::uint32_t, Definition> definitions_;
  std::map<std::type_index, std::any> shared_;
};

}  // namespace utvpi::detail::solver
