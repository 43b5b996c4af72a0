// A whole job goes elsewhere, or two jobs exchange their places.
#include "solver/local_search/moves/move.hpp"

namespace utvpi::detail::solver::local {
namespace {

class JobMover {
 public:
  explicit JobMover(Workshop& shop) : shop_(shop), plan_(shop.plan), timing_(plan_.timing) {}

  bool move(bool exchanges, double limit) {
    constexpr double kFarthest = 12;
    RandomGenerator& random = plan_.random;
    const Item& item = plan_.items[shop_.focus.draw_item(0.4, plan_.items.timed)];
    const std::vector<ItemId>& job = plan_.items.jobs[item.job];
    if (!is_movable(job)) return false;
    const TimeId time = plan_.items[random.chance(0.5) ? job.front() : random.pick(job)].times.front();
    rivals_.clear();
    timing_.find_rivals(time, timing_.value(time), static_cast<std::size_t>(random.size(kFarthest)), rivals_);
    if (rivals_.empty()) return false;
    const Rival rival = random.pick(rivals_);
    if (rival.time == kOrigin) return false;
    const std::vector<ItemId>& other = plan_.items.jobs[plan_.items[plan_.item_of(rival.time)].job];
    if (&other == &job || !is_movable(other)) return false;

    steps_.clear();
    const Weight shift = rival.level - timing_.value(time);
    if (exchanges && other.size() == job.size()) {
      for (std::size_t i = 0; i < job.size(); ++i) {
        steps_.push_back({value_of(other[i]), first_time(job[i])});
        steps_.push_back({value_of(job[i]), first_time(other[i])});
      }
    } else if (other.size() == job.size() && random.chance(0.5)) {
      // Step by step beside the other job.
      for (std::size_t i = 0; i < job.size(); ++i)
        steps_.push_back({value_of(other[i]) + (shift > 0 ? 1 : 0), first_time(job[i])});
    } else {
      for (const ItemId each : job)
        steps_.push_back({value_of(each) + shift + (shift > 0 ? 1 : 0), first_time(each)});
    }
    return place_steps(limit);
  }

 private:
  struct Step {
    Weight key;
    TimeId time;
  };

  [[nodiscard]] TimeId first_time(ItemId item) const { return plan_.items[item].times.front(); }
  [[nodiscard]] Weight value_of(ItemId item) const { return timing_.value(first_time(item)); }
  [[nodiscard]] bool is_movable(const std::vector<ItemId>& job) const {
    return std::ranges::all_of(
        job, [&](ItemId each) { return plan_.has(each) && !plan_.items[each].times.empty(); });
  }

  // One settling takes them all in, each when it has come to its key.
  bool place_steps(double limit) {
    std::ranges::stable_sort(steps_, {}, &Step::key);
    plan_.network.work += 10 * std::ssize(steps_);
    for (const Step step : steps_) timing_.lift(step.time);
    for (const auto [key, time] : steps_) {
      if (!timing_.settle_until(key - 1, kNoLimit)) return false;
      const Weight length = plan_.items[plan_.item_of(time)].length;
      const Weight wanted = timing_.is_regular() ? key - length : key;
      timing_.place(time, std::max(timing_.release(time), std::min(wanted, timing_[time].window.max)), key,
                    Heading::Later);
      timing_.loosen(time);
    }
    return timing_.settle(limit);
  }

  Workshop& shop_;
  Plan& plan_;
  Timing& timing_;
  std::vector<Rival> rivals_;
  std::vector<Step> steps_;
};

}  // namespace

void add_job_moves(Workshop& shop, std::vector<Move>& moves) {
  if (shop.plan.items.timed.empty()) return;
  const auto mover = std::make_shared<JobMover>(shop);
  moves.push_back({"exchange jobs", [mover](double limit) { return mover->move(true, limit); }});
  if (shop.plan.items.jobs.size() < shop.plan.items.size())
    moves.push_back({"move job", [mover](double limit) { return mover->move(false, limit); }});
}

}  // namespace utvpi::detail::solver::local
