// What every search here is made of: decide, propagate, learn.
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
  /// Learners with different numbers search differently.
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

  /// At a fixpoint of level 0, adds a variable that is at least the sum of some nodes.
  Node add_total(const std::vector<Node>& nodes);
  /// At a fixpoint of level 0, gives a literal that is equivalent to an inequality on two open variables.
  /// `Edges::admit` must follow this and the next.
  Literal add_comparison(const Inequality& inequality);
  /// Its guard holds at the root, or is such a literal.
  void add_edge(const Edge& edge);
  /// At a fixpoint of level 0. Returns the number by which to wake it.
  std::uint32_t add_constraint(std::unique_ptr<Constraint> constraint);

  /// Takes a step towards the decision. Returns false on a conflict.
  bool branch(Literal decision);
  /// Makes the literal hold, on a level of its own. Returns false if it cannot.
  bool assume(Literal literal);
  /// Learns from the conflict, and goes back no further than `floor`. Returns false if the conflict is there
  /// or below.
  bool learn(std::uint32_t floor = 0);
  void backtrack(std::uint32_t level);
  /// Undoes the last level, on which nothing was decided or learned, and leaves no trace of it.
  void forget_trial();

  /// Decides each literal in turn, and passes over those that cannot hold after the earlier ones. Returns
  /// false, in a conflict, if it cannot go on.
  bool assume_where_possible(const Literals& literals);
  /// Gives each node in turn the least value that it can take. Returns false, perhaps in a conflict, if that
  /// cannot be done below the present level or takes more conflicts than so many and a few for each node that
  /// it has fixed.
  bool fix_at_least_values(const std::vector<Node>& nodes, std::int64_t conflicts);
  /// Assumes an objective below `cost` by more than the stride, which it may shorten. Returns false, perhaps
  /// in a conflict, if it cannot be below at all.
  bool assume_better(Weight cost, Weight& stride);
  /// In place of a number of conflicts: the first one leaves it undecided, and teaches nothing.
  static constexpr std::int64_t kWithoutLearning = -1;
  /// Searches below the present level, and decides the suppositions first. A solution is left in the state.
  /// If it is refuted, `core` gets the suppositions to blame.
  Verdict search(std::int64_t conflicts, const Literals& assumptions = {}, Literals* core = nullptr);

  /// Whether it means the same to every worker.
  [[nodiscard]] bool is_common(Literal literal) const { return literal.node < problem.node_count(); }
  [[nodiscard]] bool is_exhausted() const { return exhausted_; }

  /// The bounds that it has found at the root, and its short learned clauses. They may have variables of its
  /// own.
  [[nodiscard]] SharedClauses knowledge() const;
  /// At level 0. Returns false as `add_fact` does.
  bool add_clauses(const SharedClauses& clauses);

  /// When every variable is fixed.
  [[nodiscard]] Assignment solution() const;
  void offer(const Assignment& values) { gain += exchange.offer(values, finder); }
  [[nodiscard]] bool has_new_incumbent() const { return exchange.solution_count() != solutions_seen_; }
  /// The best solution, unless it has been taken already.
  std::optional<Assignment> take_new_incumbent();
  void report();

  /// A count that grows in step with the time spent, and is the same on every run.
  [[nodiscard]] std::int64_t work() const;
  [[nodiscard]] std::uint64_t seed() const { return options.seed * exchange.team_size() + number; }

  const Problem& problem;
  const SearchOptions& options;
  Exchange& exchange;
  const unsigned number;
  /// Most of the Booleans guard edges, as in a schedule. Deciding those by activity is what it does best.
  const bool on_graph;
  std::optional<Audit> audit;
  Inference inference;
  State& state;
  Analysis analysis;
  Brancher brancher;
  FixedSearch fixed_search;
  DatabaseReduction reduction;
  Statistics statistics;
  std::string_view finder = "tree search";  // what its solutions are put down to
  bool uses_fixed_search = false;           // the phases come before activity
  double gain = 0;                          // by how much its solutions have improved the objective

 protected:
  /// Gives nothing when all is fixed, or a false literal to refute the search.
  using Rule = std::function<std::optional<Literal>()>;
  /// As `search`, until the count of conflicts has passed `last_conflict`. With none, it does not learn.
  Verdict search_by(const Rule& decide, std::optional<std::int64_t> last_conflict);
  virtual void learned(const Nogood& /*nogood*/) {}
  /// Often enough for a limit or a signal.
  void report_if_due();

 private:
  std::optional<Literal> next_decision();

  const unsigned reporter_;
  std::int64_t solutions_seen_ = 0;
  Literals lemmas_;  // learned above level 0, and true there too
  bool exhausted_ = false;
  std::int64_t reported_work_ = 0;
  std::int64_t next_report_ = 0;
};

}  // namespace utvpi::detail::solver
