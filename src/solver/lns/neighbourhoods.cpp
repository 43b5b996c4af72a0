// Keeps most of a solution and searches the rest, again and again. It has a learner of its own, so that its
// clauses and activities do not disturb the proof.
#include <algorithm>

#include "solver/cdcl/search/worker.hpp"
#include "solver/lns/bandit.hpp"
#include "solver/lns/freed_share.hpp"
#include "solver/lns/round_turn.hpp"
#include "solver/lns/selection.hpp"

namespace utvpi::detail::solver {
namespace {

class Rounds final : public CdclSolver {
 public:
  explicit Rounds(const Worker& worker)
      : CdclSolver(worker.problem, worker.options, worker.exchange, worker.number, worker.first_audit()),
        objective_(*problem.objective),
        random_(seed()) {
    finder = "neighbourhoods";
  }

  /// Returns false if the problem has no better solution.
  bool start() {
    if (!load()) return false;
    selection_.emplace(problem, inference, random_);
    const std::size_t scopes = selection_->scopes().size();
    scopes_ = Bandit(scopes);
    freed_.assign(scopes * Selection::kShapes, {});
    return true;
  }
  [[nodiscard]] bool has_scope() const { return !selection_->scopes().empty(); }
  [[nodiscard]] std::int64_t all_work() const { return work() + (selection_ ? selection_->work() : 0); }

  bool step() {
    adopt_incumbent();
    const std::int64_t began = all_work();
    const Weight before = cost();
    const bool prescribed = ++statistics.neighbourhoods % 2 == 1 && options.share_kept;
    const std::size_t scope = prescribed ? 0 : scopes_.choose(random_);
    const std::size_t shape = prescribed ? 0 : shapes_.choose(random_);
    uses_fixed_search = !problem.annotations.empty() && orders_.choose(random_) == 1;
    FreedShare& share = freed_[scope * Selection::kShapes + shape];
    const Literals& kept =
        selection_->keep(current_, selection_->scopes()[scope], static_cast<Selection::Shape>(shape),
                         prescribed ? 1 - *options.share_kept : share.freed);
    const Verdict verdict = search_with(kept);
    ++idle_rounds_;
    if (!prescribed) share.adapt(verdict == Verdict::Refuted);
    if (!prescribed) reward(static_cast<double>(std::max<Weight>(before - cost(), 0)), all_work() - began);
    report_if_due();
    return return_to_root();
  }

 private:
  /// For each so many without a better solution, a round may take its first conflicts once more.
  static constexpr std::int64_t kRoundsPerRaise = 200;

  [[nodiscard]] Weight cost() const { return value_of(current_, objective_); }

  void move_to(Assignment values) {
    current_ = std::move(values);
    brancher.guide(current_);
    state.charge(4 * current_.size());
  }

  void adopt_incumbent() {
    std::optional<Assignment> best = take_new_incumbent();
    if (!best) return;
    move_to(std::move(*best));
    idle_rounds_ = 0;
  }

  void reward(double gain, std::int64_t work) {
    if (gain > 0) typical_gain_ = typical_gain_ == 0 ? gain : 0.8 * typical_gain_ + 0.2 * gain;
    const double relative = gain > 0 ? gain / typical_gain_ : 0;
    for (Bandit* bandit : {&scopes_, &shapes_, &orders_}) bandit->reward(relative, static_cast<double>(work));
  }

  Verdict search_with(const Literals& kept) {
    if (assume(at_most(objective_, cost() - 1)))
      return assume_where_possible(kept) ? improve() : Verdict::Refuted;
    backtrack(0);
    if (!add_fact(at_least(objective_, cost()))) exchange.finish(Outcome::Exhausted);
    report();
    return Verdict::Refuted;
  }

  // While solutions come, each must gain twice as much as the last.
  Verdict improve() {
    const std::uint32_t floor = state.level();
    const std::int64_t conflicts =
        options.parameters.value_lns_conflicts * (kRoundsPerRaise + idle_rounds_) / kRoundsPerRaise;
    Weight stride = 0;
    for (const std::int64_t last = statistics.conflicts + 4 * conflicts;;) {
      const Verdict verdict = search(conflicts);
      if (verdict != Verdict::Solved && (stride == 0 || is_exhausted() || statistics.conflicts > last))
        return verdict;
      const Weight before = cost();
      if (verdict == Verdict::Solved) {
        move_to(solution());
        offer(current_);
      }
      stride = verdict == Verdict::Solved && statistics.conflicts < last
                   ? 2 * std::clamp<Weight>(before - cost(), 0, kValueLimit / 2)
                   : 0;
      backtrack(floor);
      if (!assume_better(cost(), stride)) return Verdict::Refuted;
    }
  }

  Node objective_;
  std::mt19937_64 random_;
  std::optional<Selection> selection_;
  Bandit scopes_{0};
  Bandit shapes_{Selection::kShapes};
  Bandit orders_{2};               // activity, or the phases
  std::vector<FreedShare> freed_;  // by scope and shape
  Assignment current_;
  double typical_gain_ = 0;
  std::int64_t idle_rounds_ = 0;  // since the best solution
};

class Neighbourhoods final : public Subsolver {
 public:
  explicit Neighbourhoods(Worker& worker) : worker_(worker) {}

  [[nodiscard]] double promise() const override {
    constexpr double kMostPromise = 0.6;
    const bool wanted = worker_.options.share_kept || !worker_.fixed_search_only;
    if (!wanted || worker_.exchange.solution_count() == 0 || (rounds_ && !rounds_->has_scope())) return 0;
    return worker_.options.share_kept ? 1 : worker_.if_affordable(kMostPromise * worker_.doubt());
  }

  Turn run(std::int64_t work) override { return run_rounds(rounds_, work, worker_); }

 private:
  Worker& worker_;
  std::optional<Rounds> rounds_;
};

}  // namespace

std::unique_ptr<Subsolver> make_neighbourhoods(Worker& worker) {
  return worker.problem.objective && worker.options.parameters.value_lns
             ? std::make_unique<Neighbourhoods>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
