// Variables, clauses, edges and any other constraints: what presolve rewrites and the search reads.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/model/kinds/setups_and_calendars.hpp"
#include "solver/model/search_annotation.hpp"

namespace utvpi::detail::solver {

/// guard -> inequality. The guard is kTrue or a Boolean's literal.
struct Edge {
  Literal guard;
  Inequality inequality;
};

/// What is known of an integer's values beyond its bounds.
struct Domain {
  std::map<Weight, Weight> holes;      // from the first value of each to its last; clauses say the same
  std::map<Weight, Literal> literals;  // each holds exactly if the integer has that value
  bool listed = false;                 // every value has a literal
};

/// An eliminated variable, which a + b + node = total restores.
struct Remainder {
  Node node;
  Node a;
  Node b;
  Wide total;
};

/// A constraint of the model that is kept beside its encoding. That made the variables from `first_auxiliary`
/// up to, but not including, `end_auxiliary`.
template <class Kind>
struct Stated {
  Kind constraint;
  std::size_t first_auxiliary;
  std::size_t end_auxiliary;
};

struct ScheduleView;
struct SchedulingInstance;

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
  /// truth <-> node = value. Where it can, `truth` becomes that literal.
  void equals_iff(Node node, Weight value, Literal truth);
  /// The node takes no value in the interval.
  void exclude(Node node, Interval hole);
  [[nodiscard]] Wide count_values(Node node) const;
  /// Makes all the node's literals.
  Values::Entries list_values(Node node);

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
      interruption_point();
      if (auto* kind = dynamic_cast<Kind*>(each.get())) found.push_back(kind);
    }
    return found;
  }

  [[nodiscard]] std::size_t node_count() const { return bounds.node_count(); }
  [[nodiscard]] std::size_t variable_count() const { return node_count() / 2; }
  [[nodiscard]] Weight upper(Node node) const { return bounds.upper(node); }
  [[nodiscard]] bool is_boolean(Node node) const { return width(node) == 1; }
  /// By variable, whether it has a use other than in clauses and as a guard.
  [[nodiscard]] std::vector<bool> pinned() const;
  /// The same, for uses other than in clauses, edges and constraints.
  [[nodiscard]] std::vector<bool> pinned_from_outside() const;
  /// A copy with no objective, and nothing that guides the search. Of the clauses, edges and constraints, it
  /// has those whose nodes pass the first filter. Constraints must pass the second too. An empty filter
  /// passes all.
  using NodeFilter = std::function<bool(std::span<const Node>)>;
  [[nodiscard]] Problem part(const NodeFilter& keeps = {},
                             const std::function<bool(const Constraint&)>& keeps_constraint = {}) const;

  /// The value that a node had before its unit was changed.
  [[nodiscard]] Weight original(Node node, Weight value) const {
    return variable_of(node) >= coarse.size() || !coarse[variable_of(node)] ? value : value * time_unit;
  }
  /// The literal that says that a node was at most so much before its unit was changed.
  [[nodiscard]] Literal originally_at_most(Node node, Wide value) const {
    return {node, as_bound(floor_div<Wide>(value, original(node, 1)))};
  }
  /// Once the variable occurs nowhere. The search sees it as fixed.
  void eliminate(const Remainder& remainder);
  /// Gives the eliminated variables their true values.
  void restore_eliminated(Assignment& values) const;

  Box bounds;
  bool infeasible = false;
  std::map<std::uint32_t, Domain> domains;  // by variable
  std::vector<Literals> clauses;
  std::vector<Edge> edges;
  std::vector<std::unique_ptr<Constraint>> constraints;
  std::vector<Views> distinct;    // groups that take different values, as other constraints say too
  std::optional<Node> objective;  // to be minimised
  // For structure detection. Clauses, edges and constraints say the same.
  std::vector<Stated<kinds::SetupMachine>> setup_machines;
  std::vector<Stated<kinds::Calendar>> calendars;
  /// A variable whose fixing turns many sums into edges, and a copy of the constraints in mid-presolve.
  std::optional<Node> shared_lag;
  std::unique_ptr<const Problem> with_variable_lag;

  /// When enumerating, solutions differ in these. Otherwise it is empty.
  std::vector<Node> projection;

  std::vector<SearchAnnotation> annotations;
  bool follows_annotations = false;  // the first solution must be the one that the annotations lead to
  /// The variables from which the others follow, as far as that is known, in the modeller's order.
  std::vector<Decision> decisions;

  /// The guard of the symmetry-breaking clauses. Some optimal solution meets them, so a proof may assume it.
  std::optional<Literal> breaks_symmetry;
  /// What the detector has found, if anything. A pass that adds a time adds it here too.
  std::shared_ptr<ScheduleView> schedule;
  std::shared_ptr<const SchedulingInstance> instance;  // the same schedule in numbers, for local search

  Weight time_unit = 1;
  std::vector<bool> coarse;  // the variables that count in that unit

 private:
  /// The literal for a value of +x, if it needs no new Boolean.
  [[nodiscard]] std::optional<Literal> known_literal(Node x, Weight value) const;
  void add_value_literal(Node x, Weight value, Literal literal);

  std::vector<bool> has_value_role_;  // by variable: it has value literals, or is one
  std::vector<Remainder> remainders_;
};

}  // namespace utvpi::detail::solver
