#include "flatzinc/confirming_listener.hpp"

#include <algorithm>

#include "flatzinc/posting/builder.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::chrono::milliseconds kShortestPause{20};
constexpr int kPausePerConfirmation = 15;
constexpr std::chrono::milliseconds kGraceAfterLimit{150};
constexpr std::chrono::seconds kGraceAfterSignal{10};

/// The variables are fixed before anything is posted. That spares Gecode's root propagation, which can take
/// as many steps as the horizon is long.
bool gecode_accepts(const Model& model, const std::vector<int>& values) {
  if (values.size() != model.variables.size()) return false;
  Gecode::Rnd random(0);
  Gecode::FlatZinc::FlatZincSpace space(random);
  SpaceBuilder builder(space, model, {});
  for (int i = 0; i < std::ssize(values); ++i) {
    const Value variable{Value::Kind::Variable, i};
    const Gecode::ModEvent event =
        model.variables[i].type == Variable::Type::Bool
            ? Gecode::Int::BoolView(builder.bool_var(variable)).eq(space, values[i])
            : Gecode::Int::IntView(builder.int_var(variable)).eq(space, values[i]);
    if (Gecode::me_failed(event)) return false;
  }
  builder.post({});
  return space.status() != Gecode::SS_FAILED;
}

}  // namespace

ConfirmingListener::ConfirmingListener(const Model& model, const Options& options, Reporter& reporter)
    : model_(model),
      reporter_(reporter),
      confirms_each_(model.goal == Goal::Satisfy || options.prints_each_improvement()) {
  reporter.before_interrupt([this] {
    const Clock::time_point latest = Clock::now() + kGraceAfterSignal;
    flush(std::min(latest, reporter_.deadline().value_or(latest) + kGraceAfterLimit));
  });
}

ConfirmingListener::~ConfirmingListener() {
  flush(Clock::time_point::max());
  reporter_.before_interrupt(nullptr);
  {
    const std::lock_guard lock(mutex_);
    closed_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

bool ConfirmingListener::solution(std::span<const int> values) {
  Solution solution{{values.begin(), values.end()}, {}, {}};
  std::unique_lock lock(mutex_);
  if (model_.goal != Goal::Satisfy) {
    const double cost = as_cost(model_, number_in(model_, solution, model_.objective));
    if (best_cost_ && cost >= *best_cost_) return true;
    best_cost_ = cost;
  }
  if (confirms_each_) {
    changed_.wait(lock, [this] { return !confirming_; });
    confirming_ = true;
    lock.unlock();
    return confirm_and_report(std::move(solution), 0);
  }
  const bool was_idle = !waiting_;
  if (!was_idle) {
    ++overtaken_;
    runner_up_ = std::move(waiting_);
  }
  waiting_ = std::move(solution);
  if (!thread_.joinable()) thread_ = std::thread([this] { confirm_in_background(); });
  if (was_idle) changed_.notify_all();
  return true;
}

void ConfirmingListener::objective_bound(std::int64_t bound) {
  auto cost = as_cost(model_, static_cast<double>(bound));
  {
    // The reporter caps the bound by the best solution that it knows, which may not be the best one found.
    const std::lock_guard lock(mutex_);
    cost = std::min(cost, best_cost_.value_or(cost));
  }
  reporter_.objective_bound(as_cost(model_, cost));
}

void ConfirmingListener::statistic(std::string_view name, std::int64_t value) {
  reporter_.statistic(name, value);
}

void ConfirmingListener::finish(Outcome outcome) {
  flush(Clock::time_point::max());
  reporter_.finish(outcome);
}

bool ConfirmingListener::confirm_and_report(Solution solution, std::int64_t overtaken) {
  if (!gecode_accepts(model_, solution.integers)) {
    std::unique_lock lock(mutex_);
    std::optional<Solution> earlier = std::exchange(runner_up_, std::nullopt);
    lock.unlock();
    if (earlier && gecode_accepts(model_, earlier->integers)) reporter_.solution(std::move(*earlier));
    reporter_.fail("internal error: Gecode rejects a solution that the search found; try --search gecode");
  }
  const bool go_on = reporter_.solution(std::move(solution), overtaken);
  const std::lock_guard lock(mutex_);
  confirming_ = false;
  changed_.notify_all();
  return go_on;
}

void ConfirmingListener::confirm_in_background() {
  Clock::duration last_took{0};
  while (true) {
    // Near the time limit there is no pause, so that the best solution is confirmed in time.
    Clock::time_point resume =
        Clock::now() + std::max<Clock::duration>(kShortestPause, kPausePerConfirmation * last_took);
    if (const auto deadline = reporter_.deadline()) resume = std::min(resume, *deadline - 2 * last_took);
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, resume, [this] { return hurry_; });
    changed_.wait(lock, [this] { return waiting_ || closed_; });
    if (!waiting_) return;
    Solution solution = *std::exchange(waiting_, std::nullopt);
    const std::int64_t overtaken = std::exchange(overtaken_, 0);
    confirming_ = true;
    lock.unlock();
    const Clock::time_point began = Clock::now();
    confirm_and_report(std::move(solution), overtaken);
    last_took = Clock::now() - began;
  }
}

void ConfirmingListener::flush(Clock::time_point latest) {
  std::unique_lock lock(mutex_);
  hurry_ = true;
  changed_.notify_all();
  changed_.wait_until(lock, latest, [this] { return !waiting_ && !confirming_; });
}

}  // namespace utvpi::detail::flatzinc
