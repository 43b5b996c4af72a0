#include "solver/local_search/local_search.hpp"

#include <algorithm>

#include "engine/interruption.hpp"
#include "solver/local_search/annealer.hpp"
#include "solver/local_search/pick_moves.hpp"
#include "solver/local_search/shop_search.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::int64_t kLongestFirstRun = 20'000'000;

}  // namespace

LocalSearch::LocalSearch(const SchedulingInstance& instance, std::uint64_t seed, bool is_warm)
    : instance_(instance), random_(seed), is_warm_(is_warm), best_(instance) {
  make_first_schedule();
}

void LocalSearch::add_contenders() {
  mirror_ = instance_.mirrored();
  if (std::optional<Shop> shop = Shop::of(instance_)) shop_.emplace(std::move(*shop));
  if (shop_) {
    if (std::unique_ptr<Improver> tabu = make_tabu_search(*shop_, random_.next()))
      tabu_ = contenders_.emplace_back(Contender{std::move(tabu)}).improver.get();
    contenders_.push_back({make_sweep_search(*shop_, random_.next())});
  }
  // Lists are seldom a match for those two, unless the shop leaves something out.
  const bool outclassed = shop_ && instance_.cumulatives.empty() && !instance_.formula.has_constraints();
  const auto add = [&](AnnealingStyle style) {
    contenders_.push_back(
        {.improver = make_annealer(instance_, mirror_ ? &*mirror_ : nullptr, style, random_.next()),
         .credit = outclassed ? -static_cast<double>(kLongestFirstRun) : 0,
         .merit = outclassed ? 0.5 : 1});
  };
  if (!instance_.jobs.empty()) add({.by_jobs = true});
  if (!instance_.jobs.empty() && !instance_.tied && mirror_) add({.by_jobs = true, .backwards = true});
  if (instance_.tied) return;
  add({});
  const PickMoves picks(instance_);
  for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
    if (picks.may_be_greedy(activity) && !picks.is_weighed(activity)) return add({.greedy_modes = false});
  }
}

// One that ends far behind has less to hope for than one that holds on to the best.
void LocalSearch::judge_run() {
  constexpr double kNear = 0.02;
  constexpr double kFar = 0.08;
  constexpr double kForHolding = 0.2;
  constexpr double kLeast = 0.01;
  constexpr double kNewest = 0.3;
  const PenalisedCost reached = running_->improver->best.cost;
  const double behind =
      std::isinf(reached.violation) ? 0
      : reached.violation > before_run_.violation
          ? 1
          : (reached.objective - before_run_.objective) / (std::abs(before_run_.objective) + 1);
  const double reward = reached < before_run_ ? 1 : behind < kNear ? kForHolding : kLeast;
  if (behind > kFar) running_->merit /= 2;
  running_->merit += kNewest * (reward - running_->merit);
}

// Runs grow with the work so far, since annealing needs to know when it will end.
void LocalSearch::begin_run() {
  constexpr double kLeastWeight = 0.02;
  running_ == nullptr ? add_contenders() : judge_run();
  double top_merit = 0;
  for (const Contender& each : contenders_) top_merit = std::max(top_merit, each.merit);
  const auto weight = [&](const Contender& each) {
    return kLeastWeight + std::pow(each.merit / top_merit, 3);
  };
  running_ = &*std::max_element(contenders_.begin(), contenders_.end(),
                                [](const Contender& a, const Contender& b) { return a.credit < b.credit; });
  Improver& improver = *running_->improver;
  run_left_ =
      std::max({std::int64_t{1}, std::min(improver.least_work(), kLongestFirstRun), improver.work() / 2});
  double total = 0;
  for (const Contender& each : contenders_) total += weight(each);
  for (Contender& each : contenders_) each.credit += static_cast<double>(run_left_) * weight(each) / total;
  running_->credit -= static_cast<double>(run_left_);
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
    Improver& improver = *running_->improver;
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
  if (running_ != nullptr) running_->improver->best.cost = {};
}

std::int64_t LocalSearch::annealing_moves() const {
  std::int64_t all = 0;
  for (const Contender& each : contenders_) all += each.improver->moves;
  return all - tabu_moves();
}

}  // namespace utvpi::detail::solver
