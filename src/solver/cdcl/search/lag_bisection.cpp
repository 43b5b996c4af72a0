// Bisects on a shared lag. A *probe* confines the lag to a range, and gives each precedence its easiest value
// there. That is a relaxation in which the precedences are plain edges, so presolve finds the order literals
// and machines that the variable lag hid. A range with no better solution is ruled out, and any other halved.
#include <algorithm>
#include <deque>

#include "solver/cdcl/search/worker.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/presolve/shared_lag.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

class LagBisection final : public Technique {
 public:
  explicit LagBisection(Worker& worker)
      : worker_(worker),
        state_(worker.state),
        with_variable_lag_(*worker.problem.with_variable_lag),
        lag_(*worker.problem.shared_lag),
        is_objective_(lag_ == worker.problem.objective),
        reporter_(worker.exchange.add_reporter()),
        allowance_(kFirstAllowance * worker.options.parameters.first_turn),
        budget_(worker.allocator.open({.fixed = 1})) {
    if (is_objective_) budget_.grant(kAdvance * worker.options.parameters.first_turn);
  }

  bool take_turn() override {
    if (worker_.fixed_search_only || !(is_objective_ || worker_.is_warm())) return true;
    while (!ranges_.empty() && budget_.has_credit() && !worker_.exchange.finished()) {
      const Interval range{std::max(ranges_.front().min, state_.lower(lag_)),
                           std::min(ranges_.front().max, state_.upper(lag_))};
      ranges_.pop_front();
      if (range.min <= range.max && !settle(range)) return false;
    }
    return true;
  }

 private:
  // In first turns. Where the lag is the objective, most problems end within the advance.
  static constexpr std::int64_t kFirstAllowance = 8;
  static constexpr std::int64_t kAdvance = 100;

  struct Finding {
    bool finished = false;
    std::optional<Literals> solution;  // the best, if it found any
    Literal bound = kTrue;             // on the objective of any solution in the range
  };

  bool settle(Interval range) {
    const auto [finished, solution, bound] = probe(range);
    if (finished && !solution) return rule_out(range, kFalse);
    if (solution && !worker_.follow(*solution, worker_.options.parameters.hint_conflicts)) return false;
    if (!state_.holds(!bound)) requeue(range, finished);
    return rule_out(range, bound);
  }

  [[nodiscard]] Problem relaxation(Interval range) const {
    Problem problem = with_variable_lag_.part();
    if (const std::optional<Node> objective = worker_.problem.objective; objective && !is_objective_) {
      problem.objective = objective;
      problem.add_clause({at_most(*objective, state_.upper(*objective))});
    }
    if (!problem.infeasible) confine(problem, lag_, range);
    return problem;
  }

  SearchOptions probe_options() {
    SearchOptions options;
    options.seed = worker_.seed() + static_cast<std::uint64_t>(statistics_.bisections++);
    options.interrupted = [this] {
      // That is where the whole search looks at its limits.
      worker_.exchange.report(reporter_, statistics_, std::nullopt);
      return worker_.exchange.finished();
    };
    options.gives_up_at_root = worker_.options.gives_up_at_root;
    options.make_simplex = worker_.options.make_simplex;
    options.parameters = worker_.options.parameters;
    options.parameters.schedule_detection = false;
    options.parameters.lag_bisection = false;
    return options;
  }

  Finding probe(Interval range) {
    constexpr std::int64_t kWorkPerPart = 100;
    Problem problem = relaxation(range);
    const SearchOptions options = probe_options();
    presolve(problem, options.parameters);

    const Observer nobody;
    Exchange exchange(problem, options, nobody, 1);
    Worker search(problem, options, exchange, 0,
                  worker_.audit ? std::optional(Audit(problem, {})) : std::nullopt);
    search.run(allowance_);

    Finding finding{exchange.finished() && !worker_.exchange.finished(), {}};
    if (const Assignment best = exchange.incumbent(); !best.empty()) {
      finding.solution = as_hints(problem, best);
      if (const std::optional<Node> objective = problem.objective; objective && finding.finished)
        finding.bound = at_least(*objective, problem.original(*objective, value_of(best, *objective)));
    }
    const std::size_t parts = problem.variable_count() + with_variable_lag_.constraints.size();
    worker_.state.charge(search.work() + kWorkPerPart * parts);
    worker_.bill(budget_);
    statistics_ += search.statistics;
    worker_.exchange.report(reporter_, statistics_, std::nullopt);
    return finding;
  }

  // The integers come first, since presolve may have merged the Booleans in another way. An objective lag and
  // its copies are left out, so that they take the best value that the times allow.
  [[nodiscard]] Literals as_hints(const Problem& problem, const Assignment& values) const {
    const Copies copies(with_variable_lag_);
    Literals hints;
    for (const bool boolean : {false, true}) {
      for (Node node = 0; node < with_variable_lag_.node_count(); ++node) {
        const bool is_left_out = is_objective_ && copies.are_tied(node, lag_);
        if (with_variable_lag_.is_boolean(node) == boolean && !is_left_out)
          hints.push_back(at_most(node, problem.original(node, value_of(values, node))));
      }
    }
    return hints;
  }

  // The halves of an easy range go first, since they lead to a solution.
  void requeue(Interval range, bool was_easy) {
    const Weight middle = floor_half(range.min + range.max);
    if (!was_easy) allowance_ += allowance_ / 2 + 1;
    if (range.min < range.max) {
      ranges_.insert(was_easy ? ranges_.begin() : ranges_.end(),
                     {{range.min, middle}, {middle + 1, range.max}});
    } else if (!was_easy) {
      ranges_.push_back(range);
    }
  }

  bool rule_out(Interval range, Literal unless) {
    const Literals clause{at_most(lag_, range.min - 1), at_least(lag_, range.max + 1), unless};
    if (worker_.audit) worker_.audit->check_clause(state_, clause);
    return worker_.inference.clauses.add_at_root(clause, Clauses::kPermanent) &&
           worker_.inference.propagate();
  }

  Worker& worker_;
  const State& state_;
  const Problem& with_variable_lag_;
  Node lag_;  // the objective itself, or else another variable
  bool is_objective_;
  unsigned reporter_;
  std::int64_t allowance_;  // the work of one probe
  Budget& budget_;
  Statistics statistics_;
  std::deque<Interval> ranges_{{-kValueLimit, kValueLimit}};  // not yet ruled out
};

}  // namespace

std::unique_ptr<Technique> make_lag_bisection(Worker& worker) {
  return worker.number == 0 && worker.problem.shared_lag ? std::make_unique<LagBisection>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
