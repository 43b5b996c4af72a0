#include "solver/lns/lns.hpp"

namespace utvpi::detail::solver {

bool Lns::round() {
  ++statistics.neighbourhoods;
  ++rounds_since_best_;
  const std::int64_t work_before = work();
  const Weight cost_before = cost();
  const Weight best_before = best_cost_;
  const Verdict verdict = fixing->fix() ? improve() : Verdict::Refuted;
  report_if_due();
  // A step down from a worse solution counts a little too.
  const double gained = static_cast<double>(best_before - best_cost_) + (cost() < cost_before ? 1 : 0);
  return fixing->release({verdict == Verdict::Refuted, work() - work_before, {gained}});
}

// While solutions come, each must gain twice as much as the last, so a fine objective takes few steps.
Verdict Lns::improve() {
  constexpr std::int64_t kMostExtensions = 4;
  const std::uint32_t floor = state.level();
  const std::int64_t limit = fixing->conflict_limit();
  const std::int64_t first_conflict = statistics.conflicts;
  std::int64_t last_conflict = first_conflict + limit;
  Weight stride = 0;
  while (true) {
    const Verdict verdict = dive(last_conflict - statistics.conflicts);
    if (verdict == Verdict::Undecided || is_exhausted()) return verdict;
    if (verdict == Verdict::Refuted && stride == 0) return verdict;
    stride = 0;
    if (verdict == Verdict::Solved) {
      const Weight cost_before = cost();
      accept(solution());
      stride = 2 * std::clamp<Weight>(cost_before - cost(), 0, kValueLimit / 2);
      if (rounds_since_best_ == 0)
        last_conflict = std::min(statistics.conflicts + limit, first_conflict + kMostExtensions * limit);
    }
    backtrack(floor);
    if (!inference.propagate() || !assume_better(cost(), stride)) return Verdict::Refuted;
  }
}

Verdict Lns::dive(std::int64_t conflicts) {
  return search_by([this] { return fixing->decide(); }, statistics.conflicts + conflicts);
}

void Lns::accept(Assignment values) {
  constexpr std::size_t kWorkPerValue = 4;
  current_ = std::move(values);
  brancher.guide(current_);
  state.charge(kWorkPerValue * current_.size());
  if (cost() >= best_cost_) return;
  best_cost_ = cost();
  rounds_since_best_ = 0;
  offer(current_);
}

void Lns::start_from(Assignment values) {
  best_cost_ = value_of(values, *problem.objective);
  rounds_since_best_ = 0;
  accept(std::move(values));
}

void Lns::adopt_incumbent() {
  std::optional<Assignment> incumbent = take_new_incumbent();
  if (incumbent && (current_.empty() || value_of(*incumbent, *problem.objective) < best_cost_))
    start_from(std::move(*incumbent));
}

}  // namespace utvpi::detail::solver
