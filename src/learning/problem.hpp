// The constraints that the learning search can explain.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/node.hpp"
#include "learning/literal.hpp"

namespace utvpi::detail::learning {

/// A value for each variable.
using Assignment = std::vector<int>;

inline int value_of(const Assignment& values, Node node) {
  return is_minus(node) ? -values[variable_of(node)] : values[variable_of(node)];
}
inline bool satisfies(const Assignment& values, Literal literal) {
  return value_of(values, literal.node) <= literal.value;
}

/// guard -> inequality. The guard is kTrue or a Boolean's literal.
struct Edge {
  Literal guard;
  Inequality inequality;
};

struct Term {
  Weight coefficient;  // positive
  Node node;
};

/// guard -> sum(terms) <= d, on distinct variables. No partial sum passes 62 bits.
struct Sum {
  Literal guard;
  std::vector<Term> terms;
  Weight d;
};

/// For some option, its guard holds and result <= node + offset. It only bounds the result from above, so
/// other constraints must say the same.
struct Choice {
  struct Option {
    Literal guard;
    Node node;
    Weight offset;
  };
  Node result;
  std::vector<Option> options;
};

/// Durations and demands are never negative.
struct Task {
  Node start;
  Node duration;
  Node demand;
  Literal present;
};

/// Tasks that do not overlap. Unless it is strict, one of duration 0 may lie anywhere.
struct Disjunctive {
  std::vector<Task> tasks;
  bool strict;
};

struct Cumulative {
  std::vector<Task> tasks;
  Node capacity;
};

/// A disjunctive whose pairs are all ordered by edges, so that reasoning on it is optional.
struct Machine {
  struct Operation {
    Node start;
    Weight duration;  // positive, and at most the real one
    Literal present;
  };
  std::vector<Operation> operations;
};

class Problem {
 public:
  Problem() { add_variable(0, 0); }

  Node add_variable(int low, int high);
  Node constant(int value) { return value == 0 ? kZero : add_variable(value, value); }
  /// Returns the literal that says it is true.
  Literal add_boolean() { return at_least(add_variable(0, 1), 1); }

  void add_clause(std::vector<Literal> clause);
  /// guard -> sum <= d, as a clause, an edge or a sum. Coefficients may have any sign and variables repeat.
  /// Returns false if the numbers are too large.
  bool add_at_most(Literal guard, std::vector<Term> terms, Weight d);
  void add_edge(Literal guard, const Inequality& inequality);

  [[nodiscard]] std::size_t node_count() const { return uppers.size(); }
  [[nodiscard]] Weight upper(Node node) const { return uppers[node]; }
  [[nodiscard]] Weight lower(Node node) const { return -uppers[opposite(node)]; }
  [[nodiscard]] bool fixed(Node node) const { return lower(node) == upper(node); }
  [[nodiscard]] bool is_boolean(Node node) const { return upper(node) - lower(node) == 1; }
  [[nodiscard]] bool holds(Literal literal) const { return upper(literal.node) <= literal.value; }

  /// The value that a node had before `coarsen_time`.
  [[nodiscard]] Weight original(Node node, Weight value) const {
    return variable_of(node) >= coarse.size() || !coarse[variable_of(node)] ? value : value * time_unit;
  }
  /// Gives values to the Booleans that `merge_guards` replaced.
  void restore_merged(Assignment& values) const;

  std::vector<int> uppers;  // by node
  bool infeasible = false;
  std::vector<std::vector<Literal>> clauses;
  std::vector<Edge> edges;
  std::vector<Sum> sums;
  std::vector<Choice> choices;
  std::vector<Disjunctive> disjunctives;  // `prepare` turns these into edges and machines
  std::vector<Cumulative> cumulatives;
  std::vector<Machine> machines;
  std::optional<Node> objective;  // to be minimised
  /// When enumerating, solutions differ in these. Otherwise it is empty.
  std::vector<Node> projection;
  /// Pairs of equivalent literals, of which the first no longer occurs.
  std::vector<std::pair<Literal, Literal>> merged;

  Weight time_unit = 1;
  std::vector<bool> coarse;  // the variables that count in that unit

 private:
  void lend_edge(const Sum& sum);
};

/// Makes a problem ready for the search: merges guards, orders the pairs on resources, and finds machines.
void prepare(Problem& problem);

// The steps of `prepare`.
void merge_guards(Problem& problem);
void coarsen_time(Problem& problem);
void order_resources(Problem& problem);
void find_machines(Problem& problem);

/// A Boolean that puts one task before another, or else the other way round.
struct Ordering {
  Node first;
  Node second;
  Weight first_duration;
  Weight second_duration;
  Literal in_order;
};
std::vector<Ordering> find_orderings(const Problem& problem);

}  // namespace utvpi::detail::learning
