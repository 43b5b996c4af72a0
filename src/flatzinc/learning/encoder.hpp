// Relations on views, written as the clauses, edges and sums that the learning search explains.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "flatzinc/learning/views.hpp"
#include "flatzinc/predicates/linear.hpp"
#include "learning/problem.hpp"

namespace utvpi::detail::flatzinc {

class Encoder {
 public:
  using Literal = learning::Literal;
  using Literals = std::vector<Literal>;

  /// A relation holds if `if_true` does, and fails if `if_false` does.
  struct Control {
    Literal if_true = learning::kTrue;
    Literal if_false = learning::kFalse;

    Control operator!() const { return {if_false, if_true}; }
  };

  /// Its duration and demand are kept from being negative.
  struct Task {
    View start;
    View duration;
    View demand;
    Literal present;
  };

  explicit Encoder(learning::Problem& problem) : problem_(problem) {}

  void clause(Literals literals) { problem_.add_clause(std::move(literals)); }
  void any_of(Literals literals, Control control);
  void all_of(Literals literals, Control control);
  /// An odd number of them hold.
  void odd(std::span<const Literal> literals, Control control);
  /// Returns false if the numbers are too large.
  bool linear(const std::vector<learning::Term>& terms, Linear::Relation relation, Weight d, Control control);
  void ordered(Literal guard, View smaller, View larger);
  void member(View x, const Ranges& set, Control control);
  void maximum(View result, const std::vector<View>& operands);
  /// result = items[index], counting from 1.
  void element(View index, const std::vector<View>& items, View result);
  void disjunctive(const std::vector<Task>& tasks, bool strict);
  void cumulative(const std::vector<Task>& tasks, View capacity);

 private:
  /// A node that equals the view, whose values must fit 32 bits.
  Node node_for(View view);
  std::vector<learning::Task> on_nodes(const std::vector<Task>& tasks);
  /// A literal that implies terms <= d: a bound, or a new Boolean.
  Literal implying(const std::vector<learning::Term>& terms, Weight d);
  Literal equals(View x, Weight value);
  void at_most(Literal guard, const std::vector<learning::Term>& terms, Weight d);

  learning::Problem& problem_;
  bool too_large_ = false;
  std::map<std::pair<Node, Weight>, Literal> equalities_;
  std::map<std::pair<Node, Weight>, Node> shifted_;
};

}  // namespace utvpi::detail::flatzinc
