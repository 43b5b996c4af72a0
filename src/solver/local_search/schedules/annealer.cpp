#include "solver/local_search/schedules/annealer.hpp"

#include <algorithm>
#include <cmath>

#include "engine/interruption.hpp"
#include "solver/local_search/schedules/cooling.hpp"
#include "solver/local_search/schedules/list_moves.hpp"
#include "solver/local_search/schedules/lists.hpp"
#include "solver/local_search/schedules/pick_moves.hpp"

namespace utvpi::detail::solver {
namespace {

class Annealer final : public Improver {
 public:
  Annealer(const SchedulingInstance& instance, const SchedulingInstance* mirror, AnnealingStyle style,
           std::uint64_t seed)
      : Improver(instance, style.by_jobs ? "annealing on jobs" : "annealing"),
        instance_(instance),
        style_(style),
        justifies_(mirror != nullptr && !style.by_jobs),
        random_(seed),
        evaluator_(instance),
        picks_(instance),
        current_{{}, Schedule(instance), style.backwards},
        trial_(current_),
        own_best_(current_),
        forwards_(instance.activities.size()) {
    for (const SchedulingInstance* each : {&instance, mirror}) {
      if (each != nullptr)
        sides_.push_back(std::make_unique<Side>(
            *each, style.by_jobs ? copy_interruptibly(each->jobs) : single_blocks(instance)));
    }
    for (std::uint32_t activity = 0; activity < instance.activities.size(); ++activity) {
      greedy_.push_back(static_cast<std::uint8_t>(style.greedy_modes && picks_.may_be_greedy(activity) &&
                                                  !picks_.is_weighed(activity)));
      if (instance.activities[activity].may_wait && !justifies_ && !style.backwards)
        waiters_.push_back(activity);
    }
    for (std::uint32_t selector = 0; selector < instance.selectors.size(); ++selector) {
      const auto& owners = instance.selectors[selector].owners;
      if (picks_.is_free(selector) && (owners.empty() || greedy_[owners.front().activity] == 0))
        free_selectors_.push_back(selector);
    }
    const bool has_list = sides_[0]->blocks.size() > 1;
    const bool has_sequence =
        has_list && (style.by_jobs || instance.min_lags.size() <= instance.activities.size());
    const auto add = [&](Move move, bool applies, std::size_t lots) {
      lots_.insert(lots_.end(), applies ? lots : 0, move);
    };
    add(kShift, has_list, 2);
    add(kSwap, has_list, 1);
    add(kShiftSeveral, has_sequence, 1);
    add(kPick, !free_selectors_.empty(), 2);
    add(kPermute, !instance.permutations.empty(), 2);
    add(kHold, !waiters_.empty(), 1);
  }

  void begin(const Schedule& known, std::int64_t work, double skipped) override {
    best.cost = {};
    start_from(known);
    const std::size_t size = sides_[0]->blocks.size() + free_selectors_.size() + picks_.permuted();
    cooling_.begin(this->work(), work, static_cast<double>(size), skipped);
    if (penalty_ == 0) penalty_ = 1 + std::abs(current_.schedule.cost.objective) / kFirstPenaltyShare;
  }

  void step() override {
    ++moves;
    copy(current_, trial_);
    const std::size_t unchanged = change();
    if (unchanged != kNoMove) consider(unchanged);
    if (moves % kMovesPerUpdate != 0) return;
    cooling_.update(work());
    penalty_ = std::clamp(penalty_ * (current_.schedule.cost.violation > 0 ? kPenaltyRise : kPenaltyFall),
                          kLeastPenalty, kMostPenalty);
  }

  [[nodiscard]] std::int64_t work() const override {
    return work_ + evaluator_.work + sides_.front()->sgs.work +
           (sides_.size() > 1 ? sides_.back()->sgs.work : 0);
  }
  [[nodiscard]] std::int64_t least_work() const override {
    constexpr std::int64_t kPerPair = 100;
    return kPerPair * (std::ssize(sides_[0]->blocks) + std::ssize(instance_.selectors)) *
           (std::ssize(instance_.activities) +
            (instance_.formula.untimed_work + instance_.formula.timed_work) / 4);
  }

 private:
  static constexpr std::size_t kNoMove = SIZE_MAX;
  static constexpr std::int64_t kMovesPerUpdate = 64;
  static constexpr double kFirstPenaltyShare = 100;
  static constexpr double kSlack = 0.01;  // by how much a trial may be too long, and still be justified
  static constexpr double kPenaltyRise = 1.1;
  static constexpr double kPenaltyFall = 0.98;
  static constexpr double kLeastPenalty = 0.01;
  static constexpr double kMostPenalty = 1e18;

  enum Move : std::uint8_t { kShift, kSwap, kShiftSeveral, kPick, kPermute, kHold };

  /// One direction of time.
  struct Side {
    Side(const SchedulingInstance& instance, ActivityGroups given)
        : instance(instance), blocks(std::move(given)), sgs(instance, blocks), moves(instance, blocks) {}
    const SchedulingInstance& instance;
    ActivityGroups blocks;
    SerialSgs sgs;
    ListMoves moves;
  };
  struct Point {
    ActivityList list;
    Schedule schedule;
    bool backwards;
  };

  Side& side(const Point& point) { return *sides_[point.backwards ? 1 : 0]; }
  [[nodiscard]] double energy(const Point& point) const {
    return point.schedule.cost.objective + penalty_ * point.schedule.cost.violation;
  }

  void copy(const Point& from, Point& to) {
    to = from;
    work_ += 40 + std::ssize(from.schedule.starts) / 2;
  }

  // A list of jobs cannot give most schedules, so it goes back to its own best unless the other leads to
  // better.
  void start_from(const Schedule& known) {
    current_.schedule = known;
    current_.backwards = style_.backwards;
    std::vector<double> keys(known.starts.begin(), known.starts.end());
    for (std::size_t activity = 0; current_.backwards && activity < keys.size(); ++activity)
      keys[activity] = -keys[activity];
    current_.list = {list_by_keys(side(current_).instance, side(current_).blocks, keys), greedy_};
    if (!waiters_.empty()) current_.list.holds.assign(keys.size(), SchedulingInstance::kNever);
    rebuild(current_);
    if (!waiters_.empty() && known.cost < current_.schedule.cost && !style_.by_jobs) {
      for (const std::uint32_t activity : waiters_) {
        if (current_.schedule.starts[activity] < known.starts[activity])
          current_.list.holds[activity] = known.starts[activity];
      }
      rebuild(current_);
    }
    if (style_.by_jobs && own_best_.schedule.cost < current_.schedule.cost) rebuild(current_ = own_best_);
    note_best();
  }

  void rebuild(Point& point) {
    side(point).sgs.forget();
    side(point).sgs.build(point.list, point.schedule);
    evaluator_.untimed_violation(point.schedule);
    appraise(point, std::numeric_limits<double>::infinity());
    untimed_violation_ = evaluator_.untimed_violation(point.schedule);
  }

  /// The starts in ordinary time.
  const Weight* forwards(const Point& point) {
    const Schedule& schedule = point.schedule;
    if (!point.backwards) return schedule.starts.data();
    Weight goal = SchedulingInstance::kNever;
    for (std::size_t activity = 0; activity < forwards_.size(); ++activity)
      goal = std::max(goal, schedule.starts[activity] +
                                instance_.activities[activity].modes[schedule.modes[activity]].release);
    for (std::size_t activity = 0; activity < forwards_.size(); ++activity)
      forwards_[activity] = goal - schedule.starts[activity];
    work_ += std::ssize(forwards_);
    return forwards_.data();
  }

  /// Returns whether its energy is within the limit.
  bool appraise(Point& point, double limit) {
    const Weight* starts = forwards(point);
    Schedule& schedule = point.schedule;
    schedule.cost = evaluator_.cost_without_deadlines(starts, schedule);
    if (energy(point) > limit) return false;
    schedule.cost.violation += evaluator_.lateness(starts, schedule);
    return energy(point) <= limit;
  }

  void note_best() {
    if (!(current_.schedule.cost < best.cost)) return;
    best = current_.schedule;
    if (current_.backwards) std::copy_n(forwards(current_), forwards_.size(), best.starts.begin());
    if (style_.by_jobs && best.cost < own_best_.schedule.cost) copy(current_, own_best_);
  }

  std::size_t place_of(std::uint32_t activity) {
    const std::vector<std::uint32_t>& list = trial_.list.list;
    return std::find(list.begin(), list.end(), side(trial_).moves.block_of[activity]) - list.begin();
  }

  /// Returns how many blocks of the list are as they were.
  std::size_t change() {
    if (lots_.empty()) return kNoMove;
    const Move move = lots_[random_.below(lots_.size())];
    if (move == kHold) return change_holds();
    if (move < kPick) return change_list(move);
    changed_.clear();
    if (move == kPermute) picks_.permute(trial_.schedule, random_, changed_);
    if (move == kPick)
      picks_.repick(trial_.schedule, free_selectors_, evaluator_, untimed_violation_, random_, changed_);
    std::size_t unchanged = trial_.list.list.size();
    for (const std::uint32_t activity : changed_) unchanged = std::min(unchanged, place_of(activity));
    return unchanged;
  }

  std::size_t change_list(Move move) {
    std::vector<std::uint32_t>& list = trial_.list.list;
    ListMoves& moves = side(trial_).moves;
    const std::size_t count =
        move == kShiftSeveral
            ? 1 + static_cast<std::size_t>(random_.size(std::floor(static_cast<double>(list.size()) / 2)))
            : 1;
    const std::size_t first = random_.below(list.size() - count + 1);
    const std::size_t reach =
        random_.below(2) == 0 ? list.size()
                              : 1 + static_cast<std::size_t>(random_.size(static_cast<double>(list.size())));
    const std::uint32_t moved = side(trial_).blocks[list[first]].front();
    const std::size_t unchanged = move == kSwap ? moves.swap(list, first, reach, random_)
                                                : moves.shift(list, first, count, reach, random_);
    if (unchanged == list.size()) return kNoMove;
    if (picks_.may_be_greedy(moved) && random_.below(2) == 0) trial_.list.automatic[moved] = 1;
    if (!waiters_.empty() && random_.below(2) == 0) {
      for (std::size_t place = unchanged; place < list.size(); ++place) {
        for (const std::uint32_t activity : side(trial_).blocks[list[place]])
          trial_.list.holds[activity] = SchedulingInstance::kNever;
      }
    }
    return unchanged;
  }

  // Earliest is not always best. A task is held back, or let go.
  std::size_t change_holds() {
    const std::uint32_t activity = waiters_[random_.below(waiters_.size())];
    const Schedule& schedule = trial_.schedule;
    const auto [first, last] = std::minmax_element(schedule.starts.begin(), schedule.starts.end());
    const auto change = static_cast<Weight>(
        random_.size(static_cast<double>(std::min(*last - *first + 1, SchedulingInstance::kLongest))));
    Weight& hold = trial_.list.holds[activity];
    const Weight start = schedule.starts[activity];
    hold = hold == start && random_.below(2) == 0 ? start - change
                                                  : std::min(start + change, SchedulingInstance::kLatest);
    return place_of(activity);
  }

  // Sorted by their ends, the tasks are packed towards the other end of time. That never lengthens the
  // schedule.
  void justify(Point& point) {
    constexpr std::size_t kLongShift = 64;
    const SchedulingInstance& instance = side(point).instance;
    std::vector<std::uint32_t>& list = point.list.list;
    std::reverse(list.begin(), list.end());
    for (std::size_t activity = 0; activity < list.size(); ++activity)
      forwards_[activity] = point.schedule.starts[activity] +
                            instance.activities[activity].modes[point.schedule.modes[activity]].length;
    for (std::size_t next = 1; next < list.size(); ++next) {
      const std::uint32_t activity = list[next];
      std::size_t place = next;
      for (; place > 0 && forwards_[list[place - 1]] < forwards_[activity]; --place)
        list[place] = list[place - 1];
      list[place] = activity;
      work_ += 6 + static_cast<std::int64_t>(next - place) / 2;
      if (next - place > kLongShift) interruption_point(next - place);
    }
    point.backwards = !point.backwards;
    side(point).sgs.forget();
    side(point).sgs.build(point.list, point.schedule);
  }

  void consider(std::size_t unchanged) {
    const double before = energy(current_);
    const double limit = before + cooling_.allowance(random_);
    const double reach = limit + (justifies_ ? kSlack * std::abs(limit) + 1 : 0);
    const bool bounded = instance_.goal_is_objective && !trial_.backwards &&
                         reach < static_cast<double>(SchedulingInstance::kLatest);
    bool accepted =
        side(trial_).sgs.build(trial_.list, trial_.schedule, unchanged,
                               bounded ? static_cast<Weight>(std::floor(reach)) : SerialSgs::kNoLimit);
    trial_.list.automatic = greedy_;
    if (accepted && justifies_ && trial_.schedule.starts == current_.schedule.starts &&
        trial_.schedule.modes == current_.schedule.modes)
      return;
    double untimed = 0;
    if (accepted) {
      untimed = evaluator_.untimed_violation(trial_.schedule);
      accepted = appraise(trial_, reach);
    }
    if (accepted && justifies_) {
      justify(trial_);
      untimed = evaluator_.untimed_violation(trial_.schedule);
      accepted = appraise(trial_, limit);
    }
    if (!accepted || energy(trial_) > before) cooling_.note_uphill(accepted);
    if (!accepted) return;
    side(trial_).sgs.keep();
    std::swap(current_, trial_);
    untimed_violation_ = untimed;
    note_best();
  }

  const SchedulingInstance& instance_;
  AnnealingStyle style_;
  bool justifies_;
  RandomGenerator random_;
  Evaluator evaluator_;
  PickMoves picks_;
  Cooling cooling_;
  std::vector<std::unique_ptr<Side>> sides_;
  std::vector<std::uint8_t> greedy_;  // by activity
  std::vector<std::uint32_t> waiters_;
  std::vector<std::uint32_t> free_selectors_;
  std::vector<Move> lots_;

  Point current_;
  Point trial_;
  Point own_best_;
  double untimed_violation_ = 0;  // of the current point
  double penalty_ = 0;            // for each unit of violation
  std::vector<Weight> forwards_;
  std::vector<std::uint32_t> changed_;
  std::int64_t work_ = 0;
};

}  // namespace

std::unique_ptr<Improver> make_annealer(const SchedulingInstance& instance, const SchedulingInstance* mirror,
                                        AnnealingStyle style, std::uint64_t seed) {
  return std::make_unique<Annealer>(instance, mirror, style, seed);
}

}  // namespace utvpi::detail::solver
