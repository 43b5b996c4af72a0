// Core-guided search, as in OLL (Andres and others, 2012; for integers, Gange and others, 2020). It assumes
// that each term of the objective is at its least. Terms that cannot all be are a *core*. A new term for
// their total, which is at least one more, takes over their weight. Heavy terms go first, which is called
// stratification.
#include <algorithm>

#include "solver/bounds/objective_terms.hpp"
#include "solver/cdcl/search/worker.hpp"
#include "solver/portfolio/subsolver.hpp"

namespace utvpi::detail::solver {
namespace {

class CoreGuidedSearch final : public CdclSolver {
 public:
  CoreGuidedSearch(const Worker& worker, const ObjectiveTerms& terms)
      : CdclSolver(worker.problem, worker.options, worker.exchange, worker.number, worker.first_audit()),
        objective_(*problem.objective),
        constant_(terms.constant) {
    finder = "cores";
    for (const auto [weight, node] : terms.sum) {
      terms_.push_back({weight, node, true});
      stratum_ = std::max(stratum_, weight);
    }
  }

  /// Returns false if the problem has no better solution.
  bool attempt() {
    if (!return_to_root() || !tighten()) return false;
    Literals assumptions;
    for (const SoftTerm& term : terms_) {
      if (term.is_assumed && term.weight >= stratum_ && !state.fixed(term.node))
        assumptions.push_back(at_most(term.node, state.lower(term.node)));
    }
    state.charge(4 * terms_.size());
    Literals core;
    const Verdict verdict = solve_assuming(assumptions, options.parameters.first_restart, core);
    if (verdict == Verdict::Solved) next_stratum();
    return verdict != Verdict::Refuted || (!core.empty() && shrink(core) && relax(core));
  }

  bool is_finished = false;  // it can raise the bound no further

 private:
  static constexpr std::int64_t kConflictsToShrink = 10;
  static constexpr std::int64_t kConflictsToRaise = 20;

  struct SoftTerm {
    Weight weight;
    Node node;
    bool is_assumed;  // a new term waits until the others have no core left
  };

  // Hardening: no term may exceed its least by more than the gap allows. A bound on the objective itself
  // would put every term in every core.
  bool tighten() {
    if (const std::optional<Assignment> best = take_new_incumbent()) brancher.guide(*best);
    const Weight ceiling = exchange.gap().max;
    if (audit) audit->want_at_most(ceiling);
    Wide bound = constant_;
    for (const SoftTerm& term : terms_) bound += Wide{term.weight} * state.lower(term.node);
    const Wide room = ceiling - bound;
    if (room < 0) return false;
    for (const SoftTerm& term : terms_) {
      if (Wide{term.weight} * state.width(term.node) > room)
        state.assume(at_most(term.node, as_bound(state.lower(term.node) + room / term.weight)));
    }
    const bool open = add_fact(at_least(objective_, as_bound(bound)));
    if (open) report_if_due();
    return open;
  }

  /// A solution is offered. If it is refuted, `core` has those to blame, and is empty if the root is.
  Verdict solve_assuming(const Literals& assumptions, std::int64_t conflicts, Literals& core) {
    backtrack(0);
    const Verdict verdict = search(conflicts, assumptions, &core);
    if (verdict == Verdict::Solved) offer(solution());
    return verdict;
  }

  // Core minimisation: tries the core without each member in turn, within a few conflicts.
  bool shrink(Literals& core) {
    const std::int64_t last =
        work() + std::max(2 * (work() - core_found_at_), options.parameters.first_turn / 8);
    Literals smaller;
    for (std::size_t needed = 0; needed < core.size() && core.size() > 2 && work() < last;) {
      Literals rest = core;
      rest.erase(rest.end() - 1 - static_cast<std::ptrdiff_t>(needed));
      if (solve_assuming(rest, kConflictsToShrink, smaller) != Verdict::Refuted) {
        ++needed;
        continue;
      }
      if (smaller.empty()) return false;
      std::erase_if(core, [&](Literal each) {
        return std::find(smaller.begin(), smaller.end(), each) == smaller.end();
      });
    }
    return true;
  }

  bool relax(const Literals& core) {
    ++statistics.cores;
    if (!return_to_root()) return false;
    std::vector<SoftTerm*> members;
    std::vector<Node> nodes;
    Wide least = 1;
    Wide size = 0;
    for (SoftTerm& term : terms_) {
      const auto member =
          std::find_if(core.begin(), core.end(), [&](Literal each) { return each.node == term.node; });
      if (member == core.end()) continue;
      members.push_back(&term);
      nodes.push_back(term.node);
      least += member->value;
      size += std::max(state.upper(term.node), -state.lower(term.node));
    }
    is_finished = size > kValueLimit;
    if (is_finished) return true;
    Node total = nodes.front();
    if (nodes.size() > 1) {
      const Weight weight = std::ranges::min(members, {}, &SoftTerm::weight)->weight;
      for (SoftTerm* member : members) member->weight -= weight;
      std::erase_if(terms_, [](const SoftTerm& term) { return term.weight == 0; });
      total = add_total(nodes);
      terms_.push_back({weight, total, false});
    }
    const bool open = add_fact(at_least(total, as_bound(least))) && exhaust(total);
    core_found_at_ = work();
    return open;
  }

  // Core exhaustion, in steps that double while they are refuted, so a wide term does not rise by one for
  // each core.
  bool exhaust(Node node) {
    Literals core;
    for (Weight step = 0; step >= 0 && !state.fixed(node);) {
      const Literal low = at_most(node, state.lower(node) + std::min(step, state.width(node) / 2));
      const bool refuted = solve_assuming({low}, kConflictsToRaise, core) == Verdict::Refuted;
      if (!return_to_root() || (refuted && !add_fact(!low))) return false;
      step = refuted ? std::min(2 * step + 1, kValueLimit) : step / 4 - 1;
    }
    return true;
  }

  // No core is left among the terms assumed so far.
  void next_stratum() {
    Weight next = 0;
    bool woken = false;
    for (SoftTerm& term : terms_) {
      woken = woken || !term.is_assumed;
      term.is_assumed = true;
      if (term.weight < stratum_) next = std::max(next, term.weight);
    }
    is_finished = !woken && next == 0;
    if (!woken) stratum_ = std::max<Weight>(std::min(next, stratum_ / 2), 1);
  }

  Node objective_;
  std::vector<SoftTerm> terms_;
  Wide constant_;
  Weight stratum_ = 0;  // lighter terms are left free
  std::int64_t core_found_at_ = 0;
};

class Cores final : public Subsolver {
 public:
  explicit Cores(Worker& worker) : worker_(worker) {}

  [[nodiscard]] Priority priority() const override {
    return is_finished_ || worker_.fixed_search_only ? Priority() : Priority{.when_hard = 0.4};
  }

  [[nodiscard]] std::int64_t setup_work() const override {
    return worker_.load_work() + worker_.options.parameters.first_turn;
  }

  Turn run(std::int64_t work) override {
    const std::int64_t work_before = search_ ? search_->work() : 0;
    const double gain_before = search_ ? search_->gain : 0;
    bool open = true;
    if (!search_) {
      const ObjectiveTerms terms = find_objective_terms(worker_.problem);
      is_finished_ = terms.sum.size() < 3;
      if (is_finished_) return {};
      open = search_.emplace(worker_, terms).load();
    }
    const Weight bound_before = bound();
    const std::int64_t last = search_->work() + work;
    while (open && !search_->is_finished && search_->work() < last && !worker_.exchange.finished())
      open = search_->attempt();
    if (!open) worker_.exchange.finish(Outcome::Exhausted);
    search_->report();
    is_finished_ = search_->is_finished;
    return {search_->work() - work_before,
            {search_->gain - gain_before, static_cast<double>(bound() - bound_before)}};
  }

 private:
  [[nodiscard]] Weight bound() const {
    return (search_ ? search_->state : worker_.state).root().lower(*worker_.problem.objective);
  }

  Worker& worker_;
  std::optional<CoreGuidedSearch> search_;
  bool is_finished_ = false;
};

}  // namespace

std::unique_ptr<Subsolver> make_cores(Worker& worker) {
  const bool is_last = worker.number + 1 == worker.exchange.team_size();
  return worker.problem.objective && worker.options.parameters.cores && is_last
             ? std::make_unique<Cores>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
