// The linear relaxation, for bounds that need several sums at once. It starts with a small share of the work,
// and earns more by raising the bound or by refuting nodes far above the usual depth of a conflict.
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

class Relaxation final : public Technique {
 public:
  explicit Relaxation(Worker& worker)
      : worker_(worker), state_(worker.state), objective_(worker.problem.objective.value_or(kZero)) {}

  bool take_turn() override {
    if (!has_credit() || (!simplex_ && !start())) return true;
    while (has_credit() && !settled_ && !worker_.exchange.finished()) {
      if (!work_at_root()) return false;
    }
    if (settled_ && state_.upper(objective_) < ceiling_ && worker_.work() > 2 * settled_at_) settled_ = false;
    return true;
  }

  bool deduces() override {
    refuted_ = false;
    const bool is_new = state_.level() > 0 && worker_.statistics.decisions != decisions_seen_;
    if (!settled_ || !is_new || !has_credit()) return false;
    decisions_seen_ = worker_.statistics.decisions;
    solve(objective_);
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
    const double own_work = static_cast<double>(worker_.work() - spent_);
    const double saved = std::min(std::exp2((usual_level_ - nogood.conflict_level) / 2), kMostSaved);
    credit_ += std::min(saved * own_work / static_cast<double>(worker_.statistics.conflicts),
                        std::max(0.0, kMostShare * own_work - static_cast<double>(spent_) - credit_));
  }

 private:
  // For each unit of the search's own work.
  static constexpr double kFirstShare = 0.06;
  static constexpr double kShareInTree = 0.03;
  static constexpr double kShareForWholeGap = 0.3;
  static constexpr double kMostShare = 2;
  static constexpr double kMostSaved = 30;  // conflicts, by one refutation

  bool has_credit() {
    if (!worker_.stalled() || hopeless_) return false;
    const std::int64_t own_work = worker_.work() - spent_;
    credit_ += share_ * worker_.doubt() * static_cast<double>(own_work - std::exchange(credited_, own_work));
    return credit_ > 0;
  }

  void pay(std::int64_t work) {
    state_.charge(work);
    spent_ += work;
    credit_ -= static_cast<double>(work);
  }

  bool start() {
    constexpr std::int64_t kPerPart = 60;
    constexpr std::size_t kMostAtFirst = 30'000;  // terms
    const Problem& problem = worker_.problem;
    const std::int64_t cost =
        kPerPart * static_cast<std::int64_t>(problem.variable_count() + problem.clauses.size() +
                                             problem.edges.size() + 4 * problem.constraints.size());
    if (credit_ < static_cast<double>(cost)) return false;
    pay(cost);
    pool_ = collect_rows(problem, state_.root());
    const std::span<const LinearRow> stated = std::span(pool_.rows).first(pool_.stated);
    // Differences alone are the graph's work.
    hopeless_ =
        std::none_of(stated.begin(), stated.end(), [](const LinearRow& row) { return row.sum.size() > 2; });
    if (!hopeless_) simplex_ = worker_.options.make_simplex(problem.variable_count());
    hopeless_ = !simplex_;
    if (hopeless_) return false;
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
      aims_.push_back(term.node);
    aims_.push_back(objective_);
    return true;
  }

  Simplex::Status solve(Node aim) {
    const std::int64_t before = simplex_->work();
    const Simplex::Status status = simplex_->solve(
        state_, aim, static_cast<std::int64_t>(credit_) + worker_.options.parameters.first_turn);
    pay(simplex_->work() - before);
    ++worker_.statistics.relaxations;
    hopeless_ = status == Simplex::Status::Broken;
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
    pay(2 * terms);
    std::sort(broken.begin(), broken.end());
    broken.resize(std::min(broken.size(), std::max(kFewestAdded, present.size())));
    std::vector<const LinearRow*> added;
    added.reserve(broken.size());
    for (const auto& [depth, row] : broken) added.push_back(row);
    if (!added.empty()) simplex_->add_rows(added);
    return !added.empty();
  }

  // One solution of the relaxation, for the aim in hand. Once no row is broken, its conclusion stays as a
  // sum.
  bool work_at_root() {
    const Node aim = aims_[next_aim_];
    const Simplex::Status status = solve(aim);
    LinearRow row = conclusion();
    const bool done =
        status == Simplex::Status::Infeasible || (status == Simplex::Status::Optimal && !add_broken_rows());
    const Weight bound = state_.lower(objective_);
    if (conclusions_->offer(state_, row)) {
      ++worker_.statistics.relaxation_deductions;
      worker_.inference.propagators.wake(slot_);
    }
    if (done && aim == objective_ && row.sum.size() > 1 && raised_)
      worker_.add_constraint(make_sum(std::move(row)));
    if (!worker_.inference.propagate()) return false;
    if (state_.lower(objective_) > bound) {
      raised_ = true;
      const double closed = static_cast<double>(state_.lower(objective_) - bound) /
                            static_cast<double>(state_.upper(objective_) - bound);
      share_ = std::max(share_, closed * kShareForWholeGap);
    }
    if (!done || ++next_aim_ < aims_.size()) return true;
    if (status == Simplex::Status::Optimal && simplex_->rows().size() > 2 * kept_rows_)
      simplex_->drop_slack_rows(kept_rows_);
    next_aim_ = 0;
    settled_ = true;
    settled_at_ = worker_.work();
    ceiling_ = state_.upper(objective_);
    share_ = raised_ ? kShareInTree : share_ / 4;
    return true;
  }

  Worker& worker_;
  State& state_;
  Node objective_;
  RowPool pool_;
  std::unique_ptr<Simplex> simplex_;
  Conclusions* conclusions_ = nullptr;
  std::uint32_t slot_ = 0;
  std::size_t kept_rows_ = 0;
  bool hopeless_ = false;

  // At the root it minimises each aim in turn, and again once the objective has improved.
  std::vector<Node> aims_;
  std::size_t next_aim_ = 0;
  bool settled_ = false;
  bool raised_ = false;  // the bound, ever
  std::int64_t settled_at_ = 0;
  Weight ceiling_ = 0;

  double share_ = kFirstShare;
  double credit_ = static_cast<double>(worker_.options.parameters.bounds_credit);
  std::int64_t credited_ = 0;
  std::int64_t spent_ = 0;
  std::int64_t decisions_seen_ = 0;
  bool refuted_ = false;
  double usual_level_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_linear_relaxation(Worker& worker) {
  return worker.number == 0 ? std::make_unique<Relaxation>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
