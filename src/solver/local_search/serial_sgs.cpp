#include "solver/local_search/serial_sgs.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "engine/heap.hpp"
#include "engine/interruption.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::int64_t kPerActivity = 3;
constexpr std::int64_t kPerPass = 6;

// Where the orders are tied, no task may pass another. With nothing to wait for, no gap arises.
bool leaves_gaps(const SchedulingInstance& instance) {
  const auto may_idle = [&](const SchedulingInstance::Activity& activity) {
    return activity.occupies() && std::any_of(activity.modes.begin(), activity.modes.end(),
                                              [&](const SchedulingInstance::Mode& mode) {
                                                return !mode.windows.empty() ||
                                                       mode.visits.size() + mode.loads.size() > 1;
                                              });
  };
  const auto joins_tasks = [&](const SchedulingInstance::TimeLag& link) {
    return instance.activities[link.earlier].occupies() && instance.activities[link.later].occupies();
  };
  return !instance.tied && (std::any_of(instance.activities.begin(), instance.activities.end(), may_idle) ||
                            std::any_of(instance.min_lags.begin(), instance.min_lags.end(), joins_tasks));
}

}  // namespace

SerialSgs::SerialSgs(const SchedulingInstance& instance, const Blocks& blocks)
    : instance_(instance),
      blocks_(blocks),
      fills_gaps_(leaves_gaps(instance)),
      openings_(instance.machines.size(), SchedulingInstance::kLatest) {
  if (fills_gaps_) now_.sequences.resize(instance.machines.size());
  if (!fills_gaps_) now_.lasts.resize(instance.machines.size());
  pack_pools();
  std::vector<std::vector<const SchedulingInstance::TimeLag*>> before(instance.activities.size());
  followers_.grow_to(before.size());
  for (const SchedulingInstance::TimeLag& link : instance.min_lags) {
    interruption_point();
    before[link.later].push_back(&link);
    followers_.add_permanent(link.earlier, link.later);
  }
  const std::vector<Weight> tails = instance.tails();
  const auto add_entry = [&](Weight tail) {
    entries_.push_back(
        {static_cast<std::uint32_t>(ways_.size()), static_cast<std::uint32_t>(waits_.size()), tail});
  };
  for (std::size_t activity = 0; activity < before.size(); ++activity) {
    add_entry(tails[activity]);
    for (const SchedulingInstance::Mode& mode : instance.activities[activity].modes) add_way(mode);
    for (const SchedulingInstance::TimeLag* link : before[activity]) {
      waits_.push_back({link->earlier, link->owner, static_cast<std::uint32_t>(lags_.size())});
      lags_.insert(lags_.end(), link->lags.begin(), link->lags.end());
      waits_by_own_mode_ = waits_by_own_mode_ || link->owner == activity;
    }
  }
  add_entry(0);
  ways_.push_back({0, 0, nullptr, static_cast<std::uint32_t>(visits_.size()),
                   static_cast<std::uint32_t>(demands_.size()), true});
  find_tethers();
  constexpr std::size_t kMostSaved = 16;
  interval_ = blocks.size() / kMostSaved + 1;
  saved_.assign(1, now_);
}

void SerialSgs::find_tethers() {
  if (instance_.max_lags.empty()) return;
  std::vector<std::pair<std::size_t, std::size_t>> places(
      instance_.activities.size());  // the block, and the place in it
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    for (std::size_t place = 0; place < blocks_[block].size(); ++place)
      places[blocks_[block][place]] = {block, place};
  }
  tethers_.grow_to(places.size());
  for (const SchedulingInstance::TimeLag& tether : instance_.max_lags) {
    if (places[tether.later].first != places[tether.earlier].first ||
        places[tether.later] > places[tether.earlier])
      continue;
    tethers_.add_permanent(tether.earlier, &tether);
    holds_.resize(places.size());
  }
}

// Pools that are mostly used together share a timeline.
void SerialSgs::pack_pools() {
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
void SerialSgs::add_way(const SchedulingInstance::Mode& mode) {
  interruption_point();
  Way way{mode.release,
          mode.length,
          &mode,
          static_cast<std::uint32_t>(visits_.size()),
          static_cast<std::uint32_t>(demands_.size()),
          true};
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
  way.simple =
      mode.windows.empty() && demands_.size() - way.demands + (fills_gaps_ ? mode.visits.size() : 0) <= 1;
  ways_.push_back(way);
}

void SerialSgs::count_steps() { interruption_point(work - std::exchange(counted_work_, work)); }

void SerialSgs::copy(const Occupancy& from, Occupancy& to) {
  to = from;
  for (const Sequence& each : from.sequences) work += 3 + static_cast<std::int64_t>(each.size() / 8);
  for (const Timeline& each : from.timelines) work += 3 + static_cast<std::int64_t>(each.size() / 8);
}

inline Weight SerialSgs::ready(std::uint32_t activity, const Schedule& schedule) const {
  Weight time = SchedulingInstance::kNever;
  for (std::uint32_t index = entries_[activity].waits; index < entries_[activity + 1].waits; ++index) {
    const auto [earlier, owner, lags] = waits_[index];
    time = std::max(
        time, schedule.starts[earlier] + schedule.stretches[earlier] + lags_[lags + schedule.modes[owner]]);
  }
  return time;
}

// Each resource once, so an earlier one may no longer have room.
[[gnu::always_inline]] inline Weight SerialSgs::fit_resources(const Way& way, Slot slot) {
  const Way& next = (&way)[1];
  for (std::uint32_t index = way.visits; index < next.visits; ++index) {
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
  for (std::uint32_t index = way.demands; index < next.demands; ++index) {
    const auto& [timeline, begin, end, amounts] = demands_[index];
    slot.start =
        now_.timelines[timeline].first_fit(slot.start + begin, end - begin + slot.stretch, amounts, work) -
        begin;
  }
  return slot.start;
}

[[gnu::always_inline]] inline SerialSgs::Slot SerialSgs::first_slot(const Way& way, Weight time) {
  Slot slot{std::max(time, way.release)};
  if (way.simple) return {fit_resources(way, slot)};
  const std::vector<SchedulingInstance::Window>& windows = way.mode->windows;
  auto window =
      std::partition_point(windows.begin(), windows.end(),
                           [&](const SchedulingInstance::Window& each) { return each.last < slot.start; });
  for (;;) {
    work += kPerPass;
    while (window != windows.end() && window->last < slot.start) ++window;
    slot = window == windows.end() ? Slot{slot.start}
                                   : Slot{std::max(slot.start, window->first), window->stretch};
    const Weight fitting = fit_resources(way, slot);
    if (fitting == slot.start) return slot;
    // In the next window it may be shorter.
    slot.start = slot.stretch > 0 ? std::min(fitting, window->last + 1) : fitting;
  }
}

[[gnu::always_inline]] inline void SerialSgs::occupy(const Way& way, Slot slot) {
  const Way& next = (&way)[1];
  for (std::uint32_t index = way.visits; index < next.visits; ++index) {
    const auto& [machine, member, begin, end] = visits_[index];
    if (fills_gaps_) {
      now_.sequences[machine].add({slot.start + begin, slot.start + end + slot.stretch, member},
                                  openings_[machine]);
      work += kPerPass;
    } else {
      now_.lasts[machine] = {slot.start + end + slot.stretch, member};
    }
  }
  for (std::uint32_t index = way.demands; index < next.demands; ++index) {
    const auto& [timeline, begin, end, amounts] = demands_[index];
    now_.timelines[timeline].take(slot.start + begin, slot.start + end + slot.stretch, amounts);
    work += 2 * kPerPass;
  }
}

// The time that it takes from a machine counts too, since others could have used it.
SerialSgs::Slot SerialSgs::choose_mode(std::uint32_t activity, Weight hold, Schedule& schedule) {
  const std::uint32_t first = entries_[activity].ways;
  Weight time = std::max(hold, ready(activity, schedule));
  Weight least = kNoLimit;
  Slot best{time};
  std::uint32_t chosen = 0;
  for (std::uint32_t mode = 0; first + mode < entries_[activity + 1].ways; ++mode) {
    const Way& way = ways_[first + mode];
    if (waits_by_own_mode_) {
      schedule.modes[activity] = mode;
      time = std::max(hold, ready(activity, schedule));
    }
    const Weight span =
        way.length + (way.mode->visits.empty() ? 0 : visits_[way.visits].end - visits_[way.visits].begin);
    if (time + span >= least) continue;
    const Slot slot = first_slot(way, time);
    const Weight cost = slot.start + slot.stretch + span +
                        (slot.start > way.mode->deadline ? SchedulingInstance::kLatest : 0);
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
  work += kPerActivity + (entries_[activity + 1].waits - entries_[activity].waits) / 2;
  if (list.automatic[activity] != 0) return choose_mode(activity, hold, schedule);
  return first_slot(ways_[entries_[activity].ways + schedule.modes[activity]],
                    std::max(hold, ready(activity, schedule)));
}

[[gnu::always_inline]] inline void SerialSgs::place(std::uint32_t activity, Slot slot, Schedule& schedule) {
  occupy(ways_[entries_[activity].ways + schedule.modes[activity]], slot);
  schedule.starts[activity] = slot.start;
  schedule.stretches[activity] = slot.stretch;
}

// The tasks of a job seldom compete with each other, so it can be tried later and later without being placed.
void SerialSgs::hold_back(const std::vector<std::uint32_t>& block, const ActivityList& list,
                          Schedule& schedule) {
  constexpr std::size_t kMostTries = 64;
  for (const std::uint32_t activity : block)
    holds_[activity] = list.holds.empty() ? SchedulingInstance::kNever : list.holds[activity];
  for (std::size_t place = 0, tries = 0; place < block.size() && tries < kMostTries;) {
    const std::uint32_t activity = block[place++];
    const Slot slot = earliest(activity, list, holds_[activity], schedule);
    schedule.starts[activity] = slot.start;
    schedule.stretches[activity] = slot.stretch;
    for (const SchedulingInstance::TimeLag* tether : tethers_.out(activity)) {
      const Weight needed = slot.start + tether->lags[schedule.modes[tether->owner]];
      if (needed <= schedule.starts[tether->later]) continue;
      holds_[tether->later] = needed;
      count_steps();
      place =
          std::min<std::size_t>(place, std::find(block.begin(), block.end(), tether->later) - block.begin());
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
    if ((awaited[activity] = entries_[activity + 1].waits - entries_[activity].waits) == 0) admit(activity);
  }
  for (list.list.clear(); !ready.empty() && work < last; work += kPerLook) {
    count_steps();
    const std::uint32_t activity = ready.top().item;
    const Slot slot = earliest(
        activity, list,
        list.automatic[activity] != 0 ? SchedulingInstance::kNever : schedule.starts[activity], schedule);
    if (std::exchange(schedule.starts[activity], slot.start) < slot.start) {
      ready.change(activity, rank(activity, slot.start));
      continue;
    }
    list.list.push_back(ready.pop().item);
    place(activity, slot, schedule);
    for (const std::uint32_t later : followers_.out(activity)) {
      if (--awaited[later] == 0) admit(later);
    }
  }
  return ready.empty();
}

// A small plan is built too quickly to need interruption points, which would slow its annealing by 3%.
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
    if (!holds_.empty() && place >= unchanged) hold_back(blocks_[list.list[place]], list, schedule);
    for (const std::uint32_t activity : blocks_[list.list[place]]) {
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
