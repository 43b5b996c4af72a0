// Bisects on an objective that sits in many precedences. Each probe is a problem of its own, in which those
// are edges, so that it has the graph's cycles, orderings and machines.
#include <algorithm>

#include "solver/constraints/sum.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/scheduling/task_ends.hpp"
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

Problem with_value(const Problem& parametric, Node objective, Weight value) {
  Problem probe = parametric.constraints_only();
  const Copies copies(probe);
  const View fixed = copies.original(objective);
  for (Node node = 0; node < probe.node_count(); ++node) {
    const View copy = copies.original(node);
    if (copy.node != fixed.node) continue;
    probe.add_clause({at_most(node, as_bound(value - fixed.offset + copy.offset))});
    probe.add_clause({at_least(node, as_bound(value - fixed.offset + copy.offset))});
  }
  if (probe.infeasible) return probe;
  for (std::unique_ptr<Constraint>& constraint : std::exchange(probe.constraints, {})) {
    if (const std::optional<LinearRow> row = row_of_sum(*constraint, 3)) {
      add_at_most(probe, row->guard, row->sum, row->d);
    } else {
      probe.constraints.push_back(std::move(constraint));
    }
  }
  return probe;
}

class Bisection final : public Technique {
 public:
  explicit Bisection(Worker& worker)
      : worker_(worker),
        parametric_(*worker.problem.parametric),
        objective_(*worker.problem.objective),
        reporter_(worker.exchange.enrol()),
        allowance_(kFirstAllowance * worker.options.thresholds.first_turn) {}

  bool take_turn() override {
    const std::int64_t credit = kFirstCredit * worker_.options.thresholds.first_turn;
    while (!worker_.obedient && !worker_.exchange.finished() && 2 * spent_ <= worker_.work() + credit) {
      if (!probe()) return false;
    }
    return true;
  }

 private:
  // In first turns. Afterwards it gets as much work as the worker's own search.
  static constexpr std::int64_t kFirstAllowance = 8;
  static constexpr std::int64_t kFirstCredit = 100;

  bool probe() {
    const Weight value = worker_.state.upper(objective_) - (worker_.state.width(objective_) >> halvings_);
    Problem problem = with_value(parametric_, objective_, value);
    presolve(problem, worker_.options.thresholds);
    Literals solution;
    const Verdict verdict = solve(problem, solution);
    if (verdict == Verdict::Refuted) return worker_.add_fact(at_least(objective_, value + 1));
    if (verdict == Verdict::Solved) return complete(solution);
    // Worse values are easier.
    constexpr int kMostHalvings = 62;
    halvings_ = std::min(halvings_ + 1, kMostHalvings);
    allowance_ += allowance_ / 2 + 1;
    return true;
  }

  Verdict solve(const Problem& problem, Literals& solution) {
    SearchOptions options;
    options.seed = worker_.seed() + static_cast<std::uint64_t>(statistics_.bisections++);
    options.thresholds = worker_.options.thresholds;
    const Observer observer{[&](const Assignment& values, std::string_view /*finder*/) {
                              solution = as_literals(problem, values);
                              return false;
                            },
                            [&](const Statistics& statistics, auto /*bound*/) { latest_ = statistics; }};
    Exchange exchange(problem, options, observer, 1);
    Worker search(problem, options, exchange, 0,
                  worker_.audit ? std::optional(Audit(problem, {})) : std::nullopt);
    search.run(allowance_);
    constexpr std::int64_t kWorkPerPart = 100;
    const std::int64_t work =
        search.work() +
        kWorkPerPart * static_cast<std::int64_t>(problem.variable_count() + parametric_.constraints.size());
    spent_ += work;
    worker_.state.charge(static_cast<std::size_t>(work));
    statistics_ += latest_;
    worker_.exchange.report(reporter_, statistics_, std::nullopt);
    if (!solution.empty()) return Verdict::Solved;
    return exchange.outcome() == Outcome::Exhausted ? Verdict::Refuted : Verdict::Undecided;
  }

  // The integers come first, since presolve may have merged the Booleans in another way.
  [[nodiscard]] Literals as_literals(const Problem& problem, const Assignment& values) const {
    Literals literals;
    for (const bool boolean : {false, true}) {
      for (Node node = 0; node < parametric_.node_count(); ++node) {
        if (parametric_.is_boolean(node) == boolean)
          literals.push_back(at_most(node, problem.original(node, value_of(values, node))));
      }
    }
    return literals;
  }

  bool complete(const Literals& solution) {
    if (worker_.assume_where_possible(solution) &&
        worker_.descend(worker_.options.thresholds.first_hints) == Verdict::Solved)
      worker_.offer(worker_.solution());
    return worker_.return_to_root() && worker_.adopt_best();
  }

  Worker& worker_;
  const Problem& parametric_;
  Node objective_;
  unsigned reporter_;
  std::int64_t allowance_;  // the work of one probe
  std::int64_t spent_ = 0;
  int halvings_ = 1;  // of the range, to the distance of a probe from its worst value
  Statistics statistics_;
  Statistics latest_;
};

}  // namespace

std::unique_ptr<Technique> make_bisection(Worker& worker) {
  return worker.number == 0 && worker.problem.parametric ? std::make_unique<Bisection>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
