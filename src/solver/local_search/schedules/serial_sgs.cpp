#include "solver/local_search/schedules/serial_sgs.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "engine/heap.hpp"
#include "engine/interruption.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::int64_t kPerActivity = 3;
constexpr std::int64_t kPerPass = 6;

// Whether tasks may be inserted in a machine's idle time. Not if the jobs must keep one order on all
// machines, and there is no idle time unless a calendar, a second resource or another task makes a task wait.
bool leaves_gaps(const SchedulingInstance& instance) {
  const auto is_restricted = [](const SchedulingInstance::Mode& mode) {
    return !mode.windows.empty() || mode.visits.size() + mode.loads.size() > 1;
  };
  const auto may_idle = [&](const SchedulingInstance::Activity& activity) {
    return activity.occupies() && std::ranges::any_of(activity.modes, is_restricted);
  };
  const auto joins_tasks = [&](const SchedulingInstance::TimeLag& lag) {
    return instance.activities[lag.earlier].occupies() && instance.activities[lag.later].occupies();
  };
  return !instance.same_job_order && (std::ranges::any_of(instance.activities, may_idle) ||
                                      std::ranges::any_of(instance.min_lags, joins_tasks));
}

}  // namespace

SerialSgs::SerialSgs(const SchedulingInstance& instance, const ActivityGroups& groups)
    : instance_(instance),
      groups_(groups),
      fills_gaps_(leaves_gaps(instance)),
      openings_(instance.machines.size(), SchedulingInstance::kLatest) {
  if (fills_gaps_) now_.sequences.resize(instance.machines.size());
  if (!fills_gaps_) now_.lasts.resize(instance.machines.size());
  pack_resources();
  std::vector<std::vector<const SchedulingInstance::TimeLag*>> before(instance.activities.size());
  successors_.grow_to(before.size());
  for (const SchedulingInstance::TimeLag& lag : instance.min_lags) {
    interruption_point();
    before[lag.later].push_back(&lag);
    successors_.add_permanent(lag.earlier, lag.later);
  }
  const std::vector<Weight> tails = instance.tails();
  const auto add_entry = [&](Weight tail) {
    entries_.push_back(
        {static_cast<std::uint32_t>(modes_.size()), static_cast<std::uint32_t>(predecessors_.size()), tail});
  };
  for (std::size_t activity = 0; activity < before.size(); ++activity) {
    add_entry(tails[activity]);
    for (const SchedulingInstance::Mode& mode : instance.activities[activity].modes) add_mode(mode);
    for (const SchedulingInstance::TimeLag* lag : before[activity]) {
      predecessors_.push_back({lag->earlier, lag->owner, static_cast<std::uint32_t>(lags_.size())});
      lags_.insert(lags_.end(), lag->lags.begin(), lag->lags.end());
      has_lags_by_own_mode_ = has_lags_by_own_mode_ || lag->owner == activity;
    }
  }
  add_entry(0);
  modes_.push_back({0, 0, nullptr, static_cast<std::uint32_t>(visits_.size()),
                    static_cast<std::uint32_t>(demands_.size()), true});
  find_max_lags();
  constexpr std::size_t kMostSaved = 16;
  interval_ = groups.size() / kMostSaved + 1;
  saved_.assign(1, now_);
}

void SerialSgs::find_max_lags() {
  if (instance_.max_lags.empty()) return;
  // By activity, its group and its place in that.
  std::vector<std::pair<std::size_t, std::size_t>> places(instance_.activities.size());
  for (std::size_t group = 0; group < groups_.size(); ++group) {
    for (std::size_t place = 0; place < groups_[group].size(); ++place)
      places[groups_[group][place]] = {group, place};
  }
  max_lags_.grow_to(places.size());
  for (const SchedulingInstance::TimeLag& lag : instance_.max_lags) {
    if (places[lag.later].first != places[lag.earlier].first || places[lag.later] > places[lag.earlier])
      continue;
    max_lags_.add_permanent(lag.earlier, &lag);
    holds_.resize(places.size());
  }
}

// Resources that are mostly used together share a timeline.
void SerialSgs::pack_resources() {
  std::vector<std::int64_t> users(instance_.cumulatives.size());
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::int64_t> together;
  for (const SchedulingInstance::Activity& activity : instance_.activities) {
    for (const SchedulingInstance::Mode& mode : activity.modes) {
      for (std::size_t i = 0; i < mode.loads.size(); ++i) {
        ++users[mode.loads[i].resource];
        interruption_point();
        if (i > 0) ++together[{mode.loads[i - 1].resource, mode.loads[i].resource}];
      }
    }
  }
  std::vector<std::array<Timeline::Amounts, 2>> words;  // capacities and guards
  int used = 0;
  for (std::uint32_t resource = 0; resource < users.size(); ++resource) {
    const auto capacity = static_cast<std::uint64_t>(instance_.cumulatives[resource].capacity);
    const auto bits = static_cast<int>(std::bit_width(capacity));
    if (resource == 0 || used + bits >= 64 || 3 * together[{resource - 1, resource}] < users[resource]) {
      words.emplace_back();
      used = 0;
    }
    fields_.emplace_back(words.size() - 1, used);
    words.back()[0] |= capacity << used;
    words.back()[1] |= std::uint64_t{1} << (used + bits);
    used += bits + 1;
  }
  for (const auto [capacities, guards] : words) now_.timelines.emplace_back(capacities, guards);
  for (std::uint32_t resource = 0; resource < users.size(); ++resource) {
    Timeline& timeline = now_.timelines[fields_[resource].first];
    for (const auto [unused, begin, end, demand] : instance_.cumulatives[resource].fixtures) {
      interruption_point(timeline.size());
      const Timeline::Amounts amounts =
          static_cast<std::uint64_t>(std::min(demand, instance_.cumulatives[resource].capacity))
          << fields_[resource].second;
      if (timeline.first_fit(begin, end - begin, amounts, work) == begin) timeline.take(begin, end, amounts);
    }
  }
}

// A mode that uses one resource twice is taken to use it once, so that it is sure to fit.
void SerialSgs::add_mode(const SchedulingInstance::Mode& mode) {
  interruption_point();
  const auto first_visit = static_cast<std::uint32_t>(visits_.size());
  const auto first_demand = static_cast<std::uint32_t>(demands_.size());
  for (const SchedulingInstance::Visit& visit : mode.visits) {
    visits_.push_back(visit);
    openings_[visit.machine] = std::min(openings_[visit.machine], mode.release + visit.begin);
  }
  for (std::size_t i = 0; i < mode.loads.size(); ++i) {
    const auto [resource, begin, end, demand] = mode.loads[i];
    const auto [timeline, shift] = fields_[resource];
    if (i > 0 && mode.loads[i - 1].resource == resource) continue;
    if (i == 0 || std::tie(demands_.back().timeline, demands_.back().begin, demands_.back().end) !=
                      std::tie(timeline, begin, end))
      demands_.push_back({timeline, begin, end, 0});
    demands_.back().amounts |= static_cast<std::uint64_t>(demand) << shift;
  }
  const std::size_t searches = demands_.size() - first_demand + (fills_gaps_ ? mode.visits.size() : 0);
  const bool simple = mode.windows.empty() && searches <= 1;
  modes_.push_back({mode.release, mode.length, &mode, first_visit, first_demand, simple});
}

void SerialSgs::count_steps() { interruption_point(work - std::exchange(counted_work_, work)); }

void SerialSgs::copy(const Occupancy& from, Occupancy& to) {
  to = from;
  for (const Sequence& each : from.sequences) work += 3 + static_cast<std::int64_t>(each.size() / 8);
  for (const Timeline& each : from.timelines) work += 3 + static_cast<std::int64_t>(each.size() / 8);
}

inline Weight SerialSgs::ready(std::uint32_t activity, const Schedule& schedule) const {
  Weight time = SchedulingInstance::kNever;
  for (std::uint32_t index = entries_[activity].predecessors; index < entries_[activity + 1].predecessors;
       ++index) {
    const auto [earlier, owner, lags] = predecessors_[index];
    time = std::max(
        time, schedule.starts[earlier] + schedule.stretches[earlier] + lags_[lags + schedule.modes[owner]]);
  }
  return time;
}

// One pass over the resources. If a later one delays the start, an earlier one may no longer have room.
[[gnu::always_inline]] inline Weight SerialSgs::fit_resources(const FlatMode& flat, Slot slot) {
  const FlatMode& next = (&flat)[1];
  for (std::uint32_t index = flat.visits; index < next.visits; ++index) {
    const auto& [machine, member, begin, end] = visits_[index];
    if (fills_gaps_) {
      slot.start = now_.sequences[machine].first_fit(instance_.machines[machine], slot.start + begin,
                                                     end - begin + slot.stretch, member, work) -
                   begin;
    } else {
      const Last last = now_.lasts[machine];
      slot.start =
          std::max(slot.start, last.end + instance_.machines[machine].setup(last.member, member) - begin);
    }
  }
  for (std::uint32_t index = flat.demands; index < next.demands; ++index) {
    const auto& [timeline, begin, end, amounts] = demands_[index];
    const Weight duration = end - begin + slot.stretch;
    slot.start = now_.timelines[timeline].first_fit(slot.start + begin, duration, amounts, work) - begin;
  }
  return slot.start;
}

[[gnu::always_inline]] inline SerialSgs::Slot SerialSgs::first_slot(const FlatMode& flat, Weight time) {
  Slot slot{std::max(time, flat.release)};
  if (flat.simple) return {fit_resources(flat, slot)};
  const std::vector<SchedulingInstance::Window>& windows = flat.mode->windows;
  auto window = std::ranges::lower_bound(windows, slot.start, {}, &SchedulingInstance::Window::last);
  for (;;) {
    work += kPerPass;
    while (window != windows.end() && window->last < slot.start) ++window;
    slot = window == windows.end() ? Slot{slot.start}
                                   : Slot{std::max(slot.start, window->first), window->stretch};
    const Weight fitting = fit_resources(flat, slot);
    if (fitting == slot.start) return slot;
    // In the next window it may be shorter.
    slot.start = slot.stretch > 0 ? std::min(fitting, window->last + 1) : fitting;
  }
}

[[gnu::always_inline]] inline void SerialSgs::occupy(const FlatMode& flat, Slot slot) {
  const FlatMode& next = (&flat)[1];
  for (std::uint32_t index = flat.visits; index < next.visits; ++index) {
    const auto& [machine, member, begin, end] = visits_[index];
    if (fills_gaps_) {
      now_.sequences[machine].add({slot.start + begin, slot.start + end + slot.stretch, member},
                                  openings_[machine]);
      work += kPerPass;
    } else {
      now_.lasts[machine] = {slot.start + end + slot.stretch, member};
    }
  }
  for (std::uint32_t index = flat.demands; index < next.demands; ++index) {
    const auto& [timeline, begin, end, amounts] = demands_[index];
    now_.timelines[timeline].take(slot.start + begin, slot.start + end + slot.stretch, amounts);
    work += 2 * kPerPass;
  }
}

// Chooses the mode with the least end time + machine time, since other tasks could have used the machine.
SerialSgs::Slot SerialSgs::choose_mode(std::uint32_t activity, Weight hold, Schedule& schedule) {
  const std::uint32_t first = entries_[activity].modes;
  Weight time = std::max(hold, ready(activity, schedule));
  Weight least = kNoLimit;
  Slot best{time};
  std::uint32_t chosen = 0;
  for (std::uint32_t mode = 0; first + mode < entries_[activity + 1].modes; ++mode) {
    const FlatMode& flat = modes_[first + mode];
    if (has_lags_by_own_mode_) {
      schedule.modes[activity] = mode;
      time = std::max(hold, ready(activity, schedule));
    }
    const Weight span =
        flat.length + (flat.mode->visits.empty() ? 0 : visits_[flat.visits].end - visits_[flat.visits].begin);
    if (time + span >= least) continue;
    const Slot slot = first_slot(flat, time);
    const Weight cost = slot.start + slot.stretch + span +
                        (slot.start > flat.mode->deadline ? SchedulingInstance::kLatest : 0);
    work += kPerPass;
    if (cost >= least) continue;
    least = cost;
    best = slot;
    chosen = mode;
  }
  schedule.modes[activity] = chosen;
  instance_.pick_mode(activity, chosen, schedule.picks);
  return best;
}

[[gnu::always_inline]] inline SerialSgs::Slot SerialSgs::earliest(std::uint32_t activity,
                                                                  const ActivityList& list, Weight hold,
                                                                  Schedule& schedule) {
  work += kPerActivity + (entries_[activity + 1].predecessors - entries_[activity].predecessors) / 2;
  if (list.automatic[activity] != 0) return choose_mode(activity, hold, schedule);
  return first_slot(modes_[entries_[activity].modes + schedule.modes[activity]],
                    std::max(hold, ready(activity, schedule)));
}

[[gnu::always_inline]] inline void SerialSgs::place(std::uint32_t activity, Slot slot, Schedule& schedule) {
  occupy(modes_[entries_[activity].modes + schedule.modes[activity]], slot);
  schedule.starts[activity] = slot.start;
  schedule.stretches[activity] = slot.stretch;
}

// Finds release times under which the group's maximum time lags hold: where one is broken, its first activity
// is delayed and the pass resumes there. A job's tasks seldom compete, so no resource is taken meanwhile.
void SerialSgs::hold_back(const std::vector<std::uint32_t>& group, const ActivityList& list,
                          Schedule& schedule) {
  constexpr std::size_t kMostTries = 64;
  for (const std::uint32_t activity : group)
    holds_[activity] = list.holds.empty() ? SchedulingInstance::kNever : list.holds[activity];
  for (std::size_t place = 0, tries = 0; place < group.size() && tries < kMostTries;) {
    const std::uint32_t activity = group[place++];
    const Slot slot = earliest(activity, list, holds_[activity], schedule);
    schedule.starts[activity] = slot.start;
    schedule.stretches[activity] = slot.stretch;
    for (const SchedulingInstance::TimeLag* lag : max_lags_.out(activity)) {
      const Weight needed = slot.start + lag->lags[schedule.modes[lag->owner]];
      if (needed <= schedule.starts[lag->later]) continue;
      holds_[lag->later] = needed;
      count_steps();
      place = std::min<std::size_t>(place, std::ranges::find(group, lag->later) - group.begin());
      ++tries;
    }
  }
}

bool SerialSgs::dispatch(const std::vector<double>& keys, ActivityList& list, Schedule& schedule,
                         std::int64_t most_work) {
  constexpr std::int64_t kPerLook = 12;
  const std::int64_t last = work + most_work;
  forget();
  copy(saved_.front(), now_);
  Heap<std::pair<Weight, double>> ready;
  ready.grow_to(keys.size());
  std::vector<std::uint32_t> awaited(keys.size());
  const auto rank = [&](std::uint32_t activity, Weight start) { return std::pair(start, keys[activity]); };
  const auto admit = [&](std::uint32_t activity) {
    count_steps();
    schedule.starts[activity] = earliest(activity, list, SchedulingInstance::kNever, schedule).start;
    ready.lower_to(activity, rank(activity, schedule.starts[activity]));
  };
  for (std::uint32_t activity = 0; activity < keys.size(); ++activity) {
    awaited[activity] = entries_[activity + 1].predecessors - entries_[activity].predecessors;
    if (awaited[activity] == 0) admit(activity);
  }
  for (list.list.clear(); !ready.empty() && work < last; work += kPerLook) {
    count_steps();
    const std::uint32_t activity = ready.top().item;
    const Weight expected = schedule.starts[activity];
    const Weight hold = list.automatic[activity] != 0 ? SchedulingInstance::kNever : expected;
    const Slot slot = earliest(activity, list, hold, schedule);
    schedule.starts[activity] = slot.start;
    if (slot.start > expected) {
      ready.change(activity, rank(activity, slot.start));
      continue;
    }
    list.list.push_back(ready.pop().item);
    place(activity, slot, schedule);
    for (const std::uint32_t later : successors_.out(activity)) {
      if (--awaited[later] == 0) admit(later);
    }
  }
  return ready.empty();
}

// A small instance is built too quickly to need interruption points, which would slow its annealing by 3%.
bool SerialSgs::build(const ActivityList& list, Schedule& schedule, std::size_t unchanged, Weight limit) {
  constexpr std::size_t kSmall = 1000;
  return entries_.size() <= kSmall ? place_all<false>(list, schedule, unchanged, limit)
                                   : place_all<true>(list, schedule, unchanged, limit);
}

template <bool kInterruptible>
bool SerialSgs::place_all(const ActivityList& list, Schedule& schedule, std::size_t unchanged, Weight limit) {
  const std::vector<Weight>& holds = holds_.empty() ? list.holds : holds_;
  last_unchanged_ = unchanged;
  const std::size_t restored = std::min(unchanged / interval_, saved_count_ - 1);
  copy(saved_[restored], now_);
  for (std::size_t place = restored * interval_; place < list.list.size(); ++place) {
    if (place == saved_count_ * interval_ && place <= unchanged) {
      saved_.resize(std::max(saved_.size(), saved_count_ + 1));
      copy(now_, saved_[saved_count_++]);
    }
    if (!holds_.empty() && place >= unchanged) hold_back(groups_[list.list[place]], list, schedule);
    for (const std::uint32_t activity : groups_[list.list[place]]) {
      const Entry& entry = entries_[activity];
      const Weight hold = holds.empty() ? SchedulingInstance::kNever : holds[activity];
      const Slot slot = place < unchanged ? Slot{schedule.starts[activity], schedule.stretches[activity]}
                                          : earliest(activity, list, hold, schedule);
      if (slot.start + entry.tail > limit) return false;
      this->place(activity, slot, schedule);
      if (kInterruptible) count_steps();
    }
  }
  return true;
}

}  // namespace utvpi::detail::solver
