// Bounds need not creep within one propagation. Where three or more wide variables are in contradictory rows,
// the search may fix some of them, fail, and move them on by one unit with each conflict. So at growing
// intervals, all the rows in force on wide variables are combined as those of a runaway are.
#include <algorithm>
#include <map>

#include "solver/cdcl/creep/row_combination.hpp"
#include "solver/cdcl/search/worker.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {
namespace {

class WideRows final : public Technique {
 public:
  explicit WideRows(Worker& worker)
      : worker_(worker), state_(worker.state), next_attempt_(worker.options.parameters.first_restart) {}

  // In the tree more guards hold, but only at the root do the bounds that it finds last.
  bool deduces() override {
    if (!point_.empty() && worker_.try_bounds(std::exchange(point_, {}))) return true;
    const std::int64_t conflicts = worker_.statistics.conflicts;
    if (conflicts >= next_attempt_) {
      next_attempt_ = 2 * conflicts + 1;
      is_due_at_root_ = true;
      is_due_in_tree_ = true;
    }
    bool& is_due = state_.level() == 0 ? is_due_at_root_ : is_due_in_tree_;
    if (!is_due) return false;
    is_due = false;

    const EventIndex before = state_.trail().size();
    const bool may_jump = !worker_.options.enumerate && !worker_.fixed_search_only;
    const Audit* audit = worker_.inference.audit;
    for (const auto& [root, system] : connected_systems()) {
      if (combine_rows(state_, system, audit, may_jump ? &point_ : nullptr)) continue;
      point_.clear();
      next_attempt_ = conflicts + std::max(worker_.options.parameters.first_restart, conflicts / 8);
      if (!worker_.learn()) worker_.exchange.finish(Outcome::Exhausted);
      return true;
    }
    return state_.trail().size() > before || !point_.empty();
  }

 private:
  [[nodiscard]] bool is_wide(Node node) const {
    constexpr std::int64_t kTimesListed = 16;
    return state_.root().width(node) > kTimesListed * worker_.options.parameters.most_listed;
  }

  /// Those of the root, or of a clause. A guarded row on one variable is such a clause.
  [[nodiscard]] Literals stated_bounds(const std::vector<std::uint32_t>& variables) const {
    Literals bounds;
    for (const std::uint32_t variable : variables) {
      for (const Node node : {plus(variable), minus(variable)}) {
        Weight bound = state_.root().upper(node);
        for (EventIndex index = state_.trail().latest(node); index != kNoEvent;
             index = state_.trail().event(index).previous) {
          interruption_point();
          const State::Event& event = state_.trail().event(index);
          if (event.reason.source == Source::Binary) bound = event.after;
        }
        if (bound < kValueLimit) bounds.push_back(at_most(node, bound));
      }
    }
    return bounds;
  }

  /// Those with two wide variables or more. None if there is no such sum.
  [[nodiscard]] std::vector<LinearRow> rows_in_force() const {
    std::vector<LinearRow> rows;
    const auto is_wide_term = [&](const Summand& term) { return is_wide(term.node); };
    for (const std::unique_ptr<Constraint>& constraint : worker_.problem.constraints) {
      interruption_point();
      std::optional<LinearRow> row = constraint->as_row();
      if (row && state_.holds(row->guard) && std::ranges::count_if(row->sum, is_wide_term) > 1)
        rows.push_back(std::move(*row));
    }
    if (rows.empty()) return rows;
    for (const auto& [guard, edge] : worker_.problem.edges) {
      interruption_point();
      if (state_.holds(guard) && is_wide(edge.p) && is_wide(edge.q))
        rows.push_back({{{1, edge.p}, {1, edge.q}}, edge.d, guard});
    }
    return rows;
  }

  /// None unless the search has done enough work to pay for reading them.
  [[nodiscard]] std::map<std::uint32_t, Runaway> connected_systems() const {
    constexpr std::int64_t kWorkPerTerm = 20'000;  // of the search, for each that a combination may form
    constexpr std::int64_t kWorkPerExactStep = 200;
    constexpr std::int64_t kFewRows = 100;
    std::vector<LinearRow> rows = rows_in_force();
    const std::int64_t allowance = worker_.work() / kWorkPerTerm;
    if (rows.empty() || std::ssize(rows) > kFewRows + allowance) return {};

    const auto first_wide = [&](const LinearRow& row) {
      return std::ranges::find_if(row.sum, [&](const Summand& term) { return is_wide(term.node); })->node;
    };
    Partition parts(worker_.problem.variable_count());
    for (const LinearRow& row : rows) {
      const std::uint32_t first = variable_of(first_wide(row));
      for (const Summand& term : row.sum) {
        if (is_wide(term.node)) parts.join(variable_of(term.node), first);
      }
    }
    std::map<std::uint32_t, Runaway> systems;
    for (LinearRow& row : rows) {
      Runaway& system = systems[parts.root(variable_of(first_wide(row)))];
      system.last_moved = first_wide(row);
      for (const Summand& term : row.sum) {
        if (is_wide(term.node)) system.variables.push_back(variable_of(term.node));
      }
      system.rows.push_back(std::move(row));
    }
    std::erase_if(systems, [](const auto& each) { return each.second.rows.size() < 2; });
    for (auto& [root, system] : systems) {
      std::sort(system.variables.begin(), system.variables.end());
      system.variables.erase(std::unique(system.variables.begin(), system.variables.end()),
                             system.variables.end());
      const std::optional<Node> objective = worker_.problem.objective;
      if (objective && std::ranges::binary_search(system.variables, variable_of(*objective)))
        system.last_moved = opposite(*objective);
      system.exact_work = worker_.work() / kWorkPerExactStep / std::ssize(systems);
      system.bounds = stated_bounds(system.variables);
      system.events = allowance * std::ssize(system.rows) / std::ssize(rows);
    }
    return systems;
  }

  Worker& worker_;
  State& state_;
  std::int64_t next_attempt_;  // in conflicts
  Literals point_;             // a solution of the rows, to be tried at the next fixpoint
  bool is_due_at_root_ = false;
  bool is_due_in_tree_ = false;
};

}  // namespace

std::unique_ptr<Technique> make_wide_rows(Worker& worker) {
  return worker.problem.constraints.empty() ? nullptr : std::make_unique<WideRows>(worker);
}

}  // namespace utvpi::detail::solver
