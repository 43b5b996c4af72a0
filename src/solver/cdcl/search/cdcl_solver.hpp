// A conflict-driven clause learning solver, with lazy clause generation (Ohrimenko, Stuckey and Codish,
// 2009). The complete search, each LNS and the core-guided search have one of their own.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "solver/cdcl/audit.hpp"
#include "solver/cdcl/search/brancher.hpp"
#include "solver/cdcl/search/database_reduction.hpp"
#include "solver/cdcl/search/fixed_search.hpp"
#include "solver/portfolio/exchange.hpp"

namespace utvpi::detail::solver {

enum class Verdict : std::uint8_t { Solved, Refuted, Undecided };

class CdclSolver {
 public:
  /// Solvers with different numbers search differently.
  CdclSolver(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number,
             std::optional<Audit> audit);
  CdclSolver(const CdclSolver&) = delete;
  CdclSolver& operator=(const CdclSolver&) = delete;
  virtual ~CdclSolver() = default;

  // These leave a fixpoint of level 0, or return false once the problem is shown to have no further solution.
  bool load();
  bool return_to_root();
  /// At level 0.
  bool add_fact(Literal literal) { return state.assume(literal) && inference.propagate(); }
  /// At level 0.
  bool add_clauses(const SharedClauses& clauses);

  // These extend the problem, at a fixpoint of level 0.
  /// A variable that is at least the sum of some nodes.
  Node add_total(const std::vector<Node>& nodes);
  /// A variable for the caller's own constraints, which must hold if it is 0.
  Node add_free_variable(Interval range) { return add_variable(range, {}); }
  /// A literal that is equivalent to an inequality on two open variables. `Edges::admit` must follow.
  Literal add_comparison(const Inequality& inequality);
  /// Its guard holds at the root, or is such a literal. `Edges::admit` must follow.
  void add_edge(const Edge& edge);
  /// Returns the number by which to wake it.
  std::uint32_t add_constraint(std::unique_ptr<Constraint> constraint);

  /// By the search annotations if `uses_fixed_search`, and else by VSIDS. Nothing once all is fixed.
  std::optional<Literal> next_decision();
  /// Opens a level for the decision, unless the bound on its variable can be tightened first. Returns false
  /// on a conflict.
  bool branch(Literal decision);
  /// Makes the literal hold on a new level, and propagates. Returns false on a conflict.
  bool assume(Literal literal);
  /// Analyses the conflict, adds the nogood, and backjumps no further than `floor`. Returns false if the
  /// conflict is at that level or below.
  bool learn(std::uint32_t floor = 0);
  void backtrack(std::uint32_t level);
  /// Undoes the last level, on which nothing was decided or learned, without saving its phases.
  void forget_trial();

  /// Assumes each literal in turn, and skips those that conflict with the earlier ones. Returns false, in a
  /// conflict, if the present level itself is refuted.
  bool assume_where_possible(const Literals& literals);
  /// Gives each node in turn the least value that it can take. Returns false, perhaps in a conflict, if that
  /// fails or takes more conflicts than so many and a few for each node.
  bool fix_at_least_values(const std::vector<Node>& nodes, std::int64_t conflicts);
  /// Assumes objective < cost - stride or, if that fails at once, sets the stride to 0 and tries again.
  /// Returns false, perhaps in a conflict, if that fails too.
  bool assume_better(Weight cost, Weight& stride);

  /// In place of a number of conflicts: the first one ends the search undecided, and nothing is learned.
  static constexpr std::int64_t kWithoutLearning = -1;
  /// Searches below the present level, and decides the assumptions first. A solution is left in the state.
  /// After a refutation, `core` has the assumptions to blame.
  Verdict search(std::int64_t conflicts, const Literals& assumptions = {}, Literals* core = nullptr);
  /// When every variable is fixed.
  [[nodiscard]] Assignment solution() const;

  /// Whether its variable is one of the problem's, and so means the same to every worker.
  [[nodiscard]] bool is_common(Literal literal) const { return literal.node < problem.node_count(); }
  [[nodiscard]] bool is_exhausted() const { return exhausted_; }
  /// The bounds that it has found at the root, and its short nogoods. They may have variables of its own.
  [[nodiscard]] SharedClauses knowledge() const;

  void offer(const Assignment& values) { gain += exchange.offer(values, finder); }
  [[nodiscard]] bool has_new_incumbent() const { return exchange.solution_count() != solutions_seen_; }
  /// The exchange's incumbent, unless it has been taken already.
  std::optional<Assignment> take_new_incumbent();
  /// Gives the exchange its statistics and its bound.
  void report();
  /// Call it often: the node and failure limits rely on it.
  void report_if_due();

  /// A count that grows in step with the time spent, and is the same on every run.
  [[nodiscard]] std::int64_t work() const;
  [[nodiscard]] std::uint64_t seed() const { return options.seed * exchange.team_size() + number; }

  const Problem& problem;
  const SearchOptions& options;
  Exchange& exchange;
  const unsigned number;
  /// Most of the Booleans guard edges, as in a schedule. Restarts and decay are tuned apart for such
  /// problems.
  const bool on_graph;
  std::optional<Audit> audit;
  Inference inference;
  State& state;
  Analysis analysis;
  Brancher brancher;
  FixedSearch fixed_search;
  DatabaseReduction reduction;
  Statistics statistics;
  std::string_view finder = "tree search";  // the name under which its solutions are reported
  bool uses_fixed_search = false;           // the search annotations come before VSIDS
  double gain = 0;                          // by how much its solutions have improved the incumbent

 protected:
  /// Gives nothing when all is fixed, or a false literal to refute the search.
  using DecisionRule = std::function<std::optional<Literal>()>;
  /// As `search`, until the count of conflicts has passed `last_conflict`. With none, it does not learn.
  Verdict search_by(const DecisionRule& decide, std::optional<std::int64_t> last_conflict);
  virtual void learned(const Nogood& /*nogood*/) {}

 private:
  /// The audit extends its known solutions by `definition`.
  Node add_variable(Interval range, std::span<const Summand> definition);

  const unsigned reporter_;
  std::int64_t solutions_seen_ = 0;
  Literals units_;  // unit nogoods that were learned above level 0
  bool exhausted_ = false;
  std::int64_t reported_work_ = 0;
  std::int64_t next_report_ = 0;
};

}  // namespace utvpi::detail::solver
