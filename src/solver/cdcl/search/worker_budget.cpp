// What a worker tells its allocator: the work that it has done, and how far off its proof looks.
#include <algorithm>
#include <cmath>

#include "solver/cdcl/search/worker.hpp"
#include "solver/structure/schedule_view.hpp"

namespace utvpi::detail::solver {
namespace {

/// On the graph, a proof that will end within seconds mostly has a mean LBD below this.
constexpr double kLowLbd = 15;

}  // namespace

void Worker::bill(Budget& budget, std::int64_t other_work, Gain other_gain) {
  update_allocator();
  other_gain.primal += gain - billed_gain_;
  allocator.record(budget, work() - billed_work_ + other_work, other_gain);
  billed_work_ = work();
  billed_gain_ = gain;
}

void Worker::bill_tree_search() {
  const bool follows_by_choice = uses_fixed_search && !fixed_search_only && fixed_search_budget != nullptr;
  bill(follows_by_choice ? *fixed_search_budget : budget_);
}

bool Worker::is_warm() const {
  constexpr std::int64_t kLoads = 2;  // on a large problem, others take as long to set up as this did
  const std::int64_t warm_up = options.parameters.warm_up;
  return work() - load_work_ > (warm_up == 0 ? 0 : std::max(warm_up, kLoads * load_work_));
}

double Worker::age(double warm_ups) const {
  const auto warm_up = static_cast<double>(options.parameters.warm_up);
  return std::min(1.0, static_cast<double>(work()) / (warm_ups * warm_up + 1));
}

// Any of three signs says that a proof is far off: a high LBD, a long search, or a gap that is wide for so
// many tasks. Off the graph, a low LBD promises less.
double Worker::hardness() const {
  constexpr double kHighLbd = 55;
  constexpr double kLeastOffGraph = 0.4;
  const double by_lbd =
      on_graph ? (lbd_ - kLowLbd) / (kHighLbd - kLowLbd) : std::max(kLeastOffGraph, lbd_ / kLowLbd);

  constexpr double kLongSearch = 460;    // in warm-ups: about six seconds
  constexpr double kShortSearch = 0.13;  // of that
  const double by_work = (age(kLongSearch) - kShortSearch) / (1 - kShortSearch);

  constexpr double kUntilGapCounts = 30;  // in warm-ups, since every gap is wide at first
  double by_gap = 0;
  if (problem.schedule && exchange.solution_count() > 0) {
    const double width = exchange.relative_gap() * std::sqrt(problem.schedule->decision_count);
    by_gap = std::pow(age(kUntilGapCounts), 2) * std::min((width - 1) / 2, 1.0);
  }
  // The same for any model, once the local search has made the running.
  constexpr std::int64_t kManySolutions = 3;
  if (statistics.local_solutions >= kManySolutions) {
    const double width = exchange.relative_gap() * std::sqrt(problem.decisions.size());
    const double age = static_cast<double>(allocator.total_work()) /
                       (kUntilGapCounts * static_cast<double>(options.parameters.warm_up) + 1);
    by_gap = std::max(by_gap, std::min(age * age, 1.0) * std::min((width - 1) / 2, 1.0));
  }
  return std::clamp(std::max({by_lbd, by_work, by_gap}), 0.0, 1.0);
}

// A lone worker must hedge between the proof and better schedules, but a team can specialise. Of every four
// workers one hedges, one proves, and two prove while that looks likely to pay.
bool Worker::specialises_in_proof() const {
  constexpr double kNarrowGap = 0.12;
  const unsigned role = number % 4;
  if (role == 0 || !problem.instance || exchange.solution_count() == 0) return false;
  return role == 2 || (lbd_ < kLowLbd && exchange.relative_gap() < kNarrowGap && hardness() < 1);
}

void Worker::update_allocator() {
  constexpr double kSpecialistWeight = 20;
  const bool specialises = specialises_in_proof();
  budget_.priority.fixed = specialises ? kSpecialistWeight : 1;
  allocator.hardness = specialises ? 0 : hardness();
  const auto [bound, ceiling] = exchange.gap();
  const double gap = std::max(static_cast<double>(ceiling) - static_cast<double>(bound), 0.0) + 1;
  allocator.closing_rate = gap / static_cast<double>(work() + 1);
}

}  // namespace utvpi::detail::solver
