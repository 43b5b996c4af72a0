// The LP relaxation, for bounds that need several sums at once. It starts with a small share of the work, and
// earns more by raising the bound or by refuting nodes far above the usual depth of a conflict.
#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "solver/bounds/conclusions.hpp"
#include "solver/bounds/objective_terms.hpp"
#include "solver/bounds/rows.hpp"
#include "solver/bounds/simplex.hpp"
#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class LinearRelaxation final : public Technique {
 public:
  explicit LinearRelaxation(Worker& worker)
      : worker_(worker),
        state_(worker.state),
        objective_(worker.problem.objective.value_or(kZero)),
        budget_(worker.allocator.open({.when_hard = 0.1, .reserved = 0.03})) {
    budget_.grant(worker.options.parameters.bounds_credit);
  }

  bool take_turn() override {
    if (!has_credit() || (!simplex_ && !start())) return true;
    while (has_credit() && !is_root_solved_ && !worker_.exchange.finished()) {
      const Weight bound = state_.lower(objective_);
      if (!work_at_root()) return false;
      worker_.bill(budget_, 0, {.dual = static_cast<double>(state_.lower(objective_) - bound)});
    }
    if (is_root_solved_ && state_.upper(objective_) < ceiling_ && worker_.work() > 2 * root_solved_at_)
      is_root_solved_ = false;
    return true;
  }

  bool deduces() override {
    refuted_ = false;
    const bool is_new = state_.level() > 0 && worker_.statistics.decisions != decisions_seen_;
    if (!is_root_solved_ || !is_new || !has_credit()) return false;
    decisions_seen_ = worker_.statistics.decisions;
    worker_.bill_tree_search();
    solve(objective_);
    worker_.bill(budget_);
    LinearRow row = conclusion();
    refuted_ = Conclusions::slack(state_, row) < 0;
    if (!conclusions_->offer(state_, std::move(row))) return false;
    ++worker_.statistics.relaxation_deductions;
    worker_.inference.propagators.wake(slot_);
    return true;
  }

  // Each two levels saved are taken to halve the conflicts that the node would have needed.
  void learned(const Nogood& nogood) override {
    constexpr double kNewest = 0.01;
    if (!std::exchange(refuted_, false)) {
      usual_level_ += kNewest * (nogood.conflict_level - usual_level_);
      return;
    }
    constexpr double kMostSaved = 30;       // conflicts, by one refutation
    constexpr std::int64_t kMostShare = 2;  // for each unit of the tree search's work
    const std::int64_t tree_work = worker_.work() - budget_.spent();
    const double saved = std::min(std::exp2((usual_level_ - nogood.conflict_level) / 2), kMostSaved);
    const auto earned = static_cast<std::int64_t>(saved * static_cast<double>(tree_work) /
                                                  static_cast<double>(worker_.statistics.conflicts));
    const std::int64_t room = kMostShare * tree_work - budget_.spent() - budget_.credit();
    budget_.grant(std::max<std::int64_t>(std::min(earned, room), 0));
  }

 private:
  [[nodiscard]] bool has_credit() const {
    const bool is_warm = worker_.allocator.total_work() > worker_.options.parameters.warm_up;
    return budget_.priority.asks_for_work() && budget_.has_credit() && is_warm;
  }

  bool start() {
    constexpr std::int64_t kPerPart = 60;
    constexpr std::size_t kMostAtFirst = 30'000;  // terms
    const Problem& problem = worker_.problem;
    const std::int64_t cost =
        kPerPart * static_cast<std::int64_t>(problem.variable_count() + problem.clauses.size() +
                                             problem.edges.size() + 4 * problem.constraints.size());
    if (!budget_.has_credit(cost)) return false;
    state_.charge(cost);
    worker_.bill(budget_);
    pool_ = collect_rows(problem, state_.root());
    const std::span<const LinearRow> stated = std::span(pool_.rows).first(pool_.stated);
    // Differences alone are the graph's work.
    if (std::ranges::any_of(stated, [](const LinearRow& row) { return row.sum.size() > 2; }))
      simplex_ = worker_.options.make_simplex(problem.variable_count());
    if (!simplex_) {
      budget_.priority = {};
      return false;
    }
    std::vector<const LinearRow*> first;
    for (std::size_t terms = 0; first.size() < stated.size() && terms < kMostAtFirst;
         terms += first.back()->sum.size())
      first.push_back(&stated[first.size()]);
    simplex_->add_rows(first);
    kept_rows_ = first.size();
    auto conclusions = std::make_unique<Conclusions>();
    conclusions_ = conclusions.get();
    slot_ = worker_.add_constraint(std::move(conclusions));
    // Where the objective has few terms, each one's own bound can be rounded.
    constexpr std::size_t kFewTerms = 8;
    const std::vector<Summand> terms =
        problem.objective ? find_objective_terms(problem).sum : std::vector<Summand>();
    for (const Summand& term : terms.size() <= kFewTerms ? terms : std::vector<Summand>())
      objectives_.push_back(term.node);
    objectives_.push_back(objective_);
    return true;
  }

  Simplex::Status solve(Node minimised) {
    const std::int64_t before = simplex_->work();
    const Simplex::Status status =
        simplex_->solve(state_, minimised, budget_.credit() + worker_.options.parameters.first_turn);
    state_.charge(simplex_->work() - before);
    ++worker_.statistics.relaxations;
    if (status == Simplex::Status::Broken) budget_.priority = {};
    return status;
  }

  LinearRow conclusion() {
    LinearRow row = combine_rows(simplex_->rows(), simplex_->weights(), state_.root());
    if (worker_.audit) worker_.audit->check_row(state_, row);
    return row;
  }

  /// Returns whether there were any.
  bool add_broken_rows() {
    constexpr double kTolerance = 1e-4;
    constexpr std::size_t kFewestAdded = 200;
    const std::unordered_set<const LinearRow*> present(simplex_->rows().begin(), simplex_->rows().end());
    std::vector<std::pair<double, const LinearRow*>> broken;
    std::int64_t terms = 0;
    for (const LinearRow& row : pool_.rows) {
      double excess = -static_cast<double>(row.d);
      double length = 0;
      for (const auto [coefficient, node] : row.sum) {
        excess += static_cast<double>(coefficient) * simplex_->value(state_, node);
        length += static_cast<double>(coefficient) * static_cast<double>(coefficient);
      }
      terms += std::ssize(row.sum);
      if (excess > kTolerance && !present.contains(&row))
        broken.emplace_back(-excess / std::sqrt(length), &row);
    }
    state_.charge(2 * terms);
    std::sort(broken.begin(), broken.end());
    broken.resize(std::min(broken.size(), std::max(kFewestAdded, present.size())));
    std::vector<const LinearRow*> added;
    added.reserve(broken.size());
    for (const auto& [depth, row] : broken) added.push_back(row);
    if (!added.empty()) simplex_->add_rows(added);
    return !added.empty();
  }

  // One solve, and then the rows that its solution violates are added. Once there are none, the inequality
  // that the duals give becomes a constraint.
  bool work_at_root() {
    const Node minimised = objectives_[next_objective_];
    const Simplex::Status status = solve(minimised);
    LinearRow row = conclusion();
    const bool done =
        status == Simplex::Status::Infeasible || (status == Simplex::Status::Optimal && !add_broken_rows());
    const Weight bound = state_.lower(objective_);
    if (conclusions_->offer(state_, row)) {
      ++worker_.statistics.relaxation_deductions;
      worker_.inference.propagators.wake(slot_);
    }
    if (done && minimised == objective_ && row.sum.size() > 1 && has_raised_bound_)
      worker_.add_constraint(make_sum(std::move(row)));
    if (!worker_.inference.propagate()) return false;
    has_raised_bound_ = has_raised_bound_ || state_.lower(objective_) > bound;
    if (!done || ++next_objective_ < objectives_.size()) return true;
    if (status == Simplex::Status::Optimal && simplex_->rows().size() > 2 * kept_rows_)
      simplex_->drop_slack_rows(kept_rows_);
    next_objective_ = 0;
    is_root_solved_ = true;
    budget_.priority.reserved = 0;  // it was only so that local search cannot starve the first bound
    root_solved_at_ = worker_.work();
    ceiling_ = state_.upper(objective_);

    return true;
  }

  Worker& worker_;
  State& state_;
  Node objective_;
  Budget& budget_;
  RowPool pool_;
  std::unique_ptr<Simplex> simplex_;
  Conclusions* conclusions_ = nullptr;
  std::uint32_t slot_ = 0;
  std::size_t kept_rows_ = 0;

  // At the root it minimises each of these in turn, and again once the incumbent has improved.
  std::vector<Node> objectives_;
  std::size_t next_objective_ = 0;
  bool is_root_solved_ = false;
  bool has_raised_bound_ = false;
  std::int64_t root_solved_at_ = 0;
  Weight ceiling_ = 0;

  std::int64_t decisions_seen_ = 0;
  bool refuted_ = false;
  double usual_level_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_linear_relaxation(Worker& worker) {
  return worker.number == 0 ? std::make_unique<LinearRelaxation>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
