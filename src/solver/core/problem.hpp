// Variables, clauses, edges and any other constraints: what presolve rewrites and the search reads.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <vector>

#include "solver/core/constraint.hpp"

namespace utvpi::detail::solver {

/// A number that a constraint needs is beyond what the solver can hold. `what()` says which.
struct TooLarge : std::range_error {
  using std::range_error::range_error;
};

/// guard -> inequality. The guard is kTrue or a Boolean's literal.
struct Edge {
  Literal guard;
  Inequality inequality;
};

class Problem : public Bounds<Problem> {
 public:
  Problem() { add_variable(0, 0); }

  /// Throws TooLarge past kValueLimit.
  Node add_variable(Weight low, Weight high);
  Node constant(Weight value) { return value == 0 ? kZero : add_variable(value, value); }
  /// Returns the literal that says it is true.
  Literal add_boolean() { return at_least(add_variable(0, 1), 1); }
  /// The literal for node = value, which is made when it is first asked for.
  Literal equals(Node node, Weight value);

  void add_clause(Literals clause);
  /// guard -> p + q <= d.
  void add_edge(Literal guard, Node p, Node q, Wide d);
  template <class Kind>
  void add(Kind constraint) {
    constraints.push_back(std::make_unique<Kind>(std::move(constraint)));
  }

  /// The constraints of one kind, for a technique that is keyed on it.
  template <class Kind>
  [[nodiscard]] std::vector<Kind*> all() const {
    std::vector<Kind*> found;
    for (const std::unique_ptr<Constraint>& each : constraints) {
      if (auto* kind = dynamic_cast<Kind*>(each.get())) found.push_back(kind);
    }
    return found;
  }

  [[nodiscard]] std::size_t node_count() const { return bounds.node_count(); }
  [[nodiscard]] std::size_t variable_count() const { return node_count() / 2; }
  [[nodiscard]] Weight upper(Node node) const { return bounds.upper(node); }
  [[nodiscard]] bool is_boolean(Node node) const { return width(node) == 1; }
  /// Forgets the literals of `equals`, before a rewrite that may change what they mean.
  void forget_equalities() { equalities_.clear(); }

  /// The value that a node had before its unit was changed.
  [[nodiscard]] Weight original(Node node, Weight value) const {
    return variable_of(node) >= coarse.size() || !coarse[variable_of(node)] ? value : value * time_unit;
  }
  /// Gives values to the Booleans in `merged`.
  void restore_merged(Assignment& values) const;

  Box bounds;
  bool infeasible = false;
  std::vector<Literals> clauses;
  std::vector<Edge> edges;
  std::vector<std::unique_ptr<Constraint>> constraints;
  std::optional<Node> objective;  // to be minimised
  /// When enumerating, solutions differ in these. Otherwise it is empty.
  std::vector<Node> projection;
  /// Pairs of equivalent literals, of which the first no longer occurs.
  std::vector<std::pair<Literal, Literal>> merged;

  Weight time_unit = 1;
  std::vector<bool> coarse;  // the variables that count in that unit

 private:
  std::map<std::pair<Node, Weight>, Literal> equalities_;
};

}  // namespace utvpi::detail::solver
