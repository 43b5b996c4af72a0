#include "solver/local_search/schedules/local_search.hpp"

#include <algorithm>

#include "engine/interruption.hpp"
#include "solver/local_search/schedules/annealer.hpp"
#include "solver/local_search/schedules/pick_moves.hpp"
#include "solver/local_search/schedules/shop_search.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::int64_t kLongestFirstRun = 20'000'000;

}  // namespace

LocalSearch::LocalSearch(const SchedulingInstance& instance, std::uint64_t seed, std::int64_t patience,
                         bool is_warm)
    : instance_(instance), random_(seed), is_warm_(is_warm), allocator_(patience), best_(instance) {
  make_first_schedule();
}

void LocalSearch::add_improvers() {
  const auto add = [&](std::unique_ptr<Improver> improver, double weight) {
    improvers_.push_back(std::move(improver));
    return &allocator_.open({.when_easy = weight});
  };
  mirror_ = instance_.mirrored();
  if (std::optional<Shop> shop = Shop::of(instance_)) shop_.emplace(std::move(*shop));
  if (shop_) {
    if (std::unique_ptr<Improver> tabu = make_tabu_search(*shop_, random_.next())) {
      tabu_ = tabu.get();
      add(std::move(tabu), 1);
    }
    add(make_sweep_search(*shop_, random_.next()), 1);
  }
  // Annealing on lists is seldom a match for those two, unless the shop leaves something out.
  const bool is_outclassed = shop_ && instance_.cumulatives.empty() && !instance_.formula.has_constraints();
  const auto add_annealer = [&](AnnealingStyle style) {
    Budget* budget = add(make_annealer(instance_, mirror_ ? &*mirror_ : nullptr, style, random_.next()),
                         is_outclassed ? 0.1 : 1);
    budget->grant(is_outclassed ? -kLongestFirstRun : 0);
  };
  if (!instance_.jobs.empty()) add_annealer({.by_jobs = true});
  if (!instance_.jobs.empty() && !instance_.same_job_order && mirror_)
    add_annealer({.by_jobs = true, .backwards = true});
  if (instance_.same_job_order) return;
  add_annealer({});
  const PickMoves picks(instance_);
  for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
    if (picks.may_be_greedy(activity) && !picks.is_weighed(activity))
      return add_annealer({.greedy_modes = false});
  }
}

void LocalSearch::record_run() {
  // Runs differ in length, so it counts whether one has beaten the best schedule, and not by how much.
  const bool has_won = running_->best.cost < before_run_;
  allocator_.record_chosen(run_work_, {has_won ? static_cast<double>(run_work_) : 0});
}

// Runs grow with the work so far, since annealing needs to know when it will end.
void LocalSearch::begin_run() {
  if (running_ == nullptr) {
    add_improvers();
  } else {
    record_run();
  }
  running_ = improvers_[allocator_.choose()].get();
  Improver& improver = *running_;
  run_work_ =
      std::max({std::int64_t{1}, std::min(improver.least_work(), kLongestFirstRun), improver.work() / 2});
  run_left_ = run_work_;
  before_run_ = best_.cost;
  // A warm start is mostly better than what a short run from the top of the cooling can reach.
  constexpr std::int64_t kWarmWork = 1'000'000'000;
  constexpr double kLeastSkipped = 0.4;
  constexpr double kMostSkipped = 0.9;
  improver.begin(
      best_, run_left_,
      is_warm_ && work_ < kWarmWork ? std::lerp(kLeastSkipped, kMostSkipped, random_.fraction()) : 0);
}

void LocalSearch::run(std::int64_t work, double floor) {
  const auto suffices = [floor](const PenalisedCost& cost) {
    return cost.violation == 0 && cost.objective <= floor;
  };
  for (const std::int64_t last = work_ + work; work_ < last && !suffices(best_.cost);) {
    if (run_left_ <= 0) begin_run();
    Improver& improver = *running_;
    const std::int64_t before = improver.work();
    const std::int64_t until = before + std::min(run_left_, last - work_);
    std::int64_t reached = before;
    do {
      improver.step();
      const std::int64_t earlier = std::exchange(reached, improver.work());
      interruption_point(reached - earlier);
    } while (reached < until && !suffices(improver.best.cost));
    work_ += improver.work() - before;
    run_left_ -= improver.work() - before;
    note(improver.best, improver.name);
  }
}

void LocalSearch::note(const Schedule& schedule, std::string_view finder) {
  if (!(schedule.cost < best_.cost)) return;
  best_ = schedule;
  instance_.rank(best_.starts, best_.picks);
  finder_ = finder;
}

void LocalSearch::adopt(const Assignment& values, double objective) {
  if (!(PenalisedCost{0, objective} < best_.cost)) return;
  for (std::size_t selector = 0; selector < instance_.selectors.size(); ++selector) {
    const std::vector<Literals>& options = instance_.selectors[selector].options;
    const auto taken = std::find_if(options.begin(), options.end(), [&](const Literals& option) {
      return std::all_of(option.begin(), option.end(), [&](Literal each) { return satisfies(values, each); });
    });
    if (taken != options.end()) best_.picks[selector] = static_cast<std::uint32_t>(taken - options.begin());
  }
  for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
    best_.starts[activity] = std::clamp(value_of(values, instance_.activities[activity].start),
                                        -SchedulingInstance::kLatest, SchedulingInstance::kLatest);
    best_.modes[activity] = instance_.mode_of(activity, best_.picks);
  }
  best_.cost = {0, objective};
}

void LocalSearch::disown_best() {
  best_.cost.violation = 1;
  if (running_ != nullptr) running_->best.cost = {};
}

std::int64_t LocalSearch::annealing_moves() const {
  std::int64_t all = 0;
  for (const std::unique_ptr<Improver>& each : improvers_) all += each->moves;
  return all - tabu_moves();
}

}  // namespace utvpi::detail::solver
