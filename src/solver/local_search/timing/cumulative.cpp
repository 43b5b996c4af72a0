#include "solver/local_search/timing/cumulative.hpp"

namespace utvpi::detail::solver::local {

CumulativeResource::CumulativeResource(Timing& timing, std::vector<TimedTask> tasks, Affine capacity)
    : Resource(timing, std::move(tasks)),
      capacity_operand_(capacity),
      demands_(tasks_.size()),
      profile_(timing.network, 2 * tasks_.size(), typical_duration() / 8),
      revisited_(2 * tasks_.size()) {
  timing.watch(capacity, this, static_cast<std::uint32_t>(tasks_.size()));
  change_capacity();
  for (std::uint32_t task = 0; task < tasks_.size(); ++task) refresh(task);
}

void CumulativeResource::moved(std::uint32_t port, Weight /*before*/, Weight /*now*/) {
  for (const std::uint32_t task : tasks_of_[port]) refresh(task);
}

void CumulativeResource::changed(std::uint32_t port) {
  if (port == tasks_.size()) return change_capacity();
  refresh(port);
}

void CumulativeResource::change_capacity() {
  const Weight value = timing_.network.value(capacity_operand_);
  const Weight before = capacity_;
  profile_.write(capacity_, value == kAbsent ? Timeline::kNever : std::max<Weight>(value, 0));
  for (Weight event = profile_[profile_.head()].next; event != profile_.tail();
       event = profile_[event].next) {
    timing_.network.work += 2;
    watch_for_overload(event);
    if (capacity_ > before && is_begin(event)) timing_.free(tasks_[event / 2].begin.time, Direction::Earlier);
  }
}

void CumulativeResource::refresh(Weight task) {
  Weight demand = timing_.network.value(tasks_[task].demand);
  if (demand <= 0 && demands_[task] == 0) return;
  const Weight begin = timing_.at(tasks_[task].begin);
  const Weight end = timing_.at(tasks_[task].end);
  timing_.network.work += 8;
  if (demand < 0 || begin == kAbsent || end <= begin) demand = 0;
  const Weight first = 2 * task;
  const Weight last = first + 1;
  if (demands_[task] > 0 &&
      (demand != demands_[task] || begin >= profile_[last].time || end <= profile_[first].time))
    remove(task);
  if (demand == 0) return;
  if (demands_[task] == 0) return add(task, begin, end, demand);
  move(first, begin);
  move(last, end);
}

void CumulativeResource::add(Weight task, Weight begin, Weight end, Weight demand) {
  profile_.write(demands_[task], demand);
  Weight previous = profile_.locate(begin);
  for (const Weight event : {2 * task, 2 * task + 1}) {
    profile_.write(profile_[event].time, begin);
    profile_.write(profile_[event].payload, profile_[previous].payload + step_of(event));
    profile_.link_after(std::exchange(previous, event), event);
  }
  move(2 * task + 1, end);
}

void CumulativeResource::remove(Weight task) {
  const Weight first = 2 * task;
  const Weight last = first + 1;
  free_neighbours(last, {profile_[first].time, profile_[last].time});
  for (Weight event = profile_[first].next; event != last; event = profile_[event].next) {
    timing_.network.work += 2;
    profile_.write(profile_[event].payload, profile_[event].payload - demands_[task]);
  }
  for (const Weight event : {last, first}) {
    profile_.unlink(event);
    profile_.write(profile_[event].time, kAbsent);
    watch_for_overload(profile_[event].previous);
  }
  profile_.write(demands_[task], 0);
}

void CumulativeResource::move(Weight event, Weight time) {
  const Timeline::Event own = profile_[event];
  if (time == own.time) return;
  const bool rises = time > own.time;
  if (rises == is_begin(event)) free_neighbours(event, {std::min(time, own.time), std::max(time, own.time)});
  const Weight step = step_of(event);
  profile_.unlink(event);
  Weight previous = own.previous;
  for (; rises && profile_[profile_[previous].next].time < time; timing_.network.work += 3) {
    previous = profile_[previous].next;
    profile_.write(profile_[previous].payload, profile_[previous].payload - step);
    watch_for_overload(previous);
  }
  for (; !rises && profile_[previous].time > time; timing_.network.work += 3) {
    profile_.write(profile_[previous].payload, profile_[previous].payload + step);
    watch_for_overload(previous);
    previous = profile_[previous].previous;
  }
  profile_.link_after(previous, event);
  profile_.write(profile_[event].time, time);
  profile_.write(profile_[event].payload, profile_[previous].payload + step);
  timing_.network.work += 10;
  for (const Weight each : {own.previous, previous, event}) watch_for_overload(each);
}

// The event is at one end of the span, whose load is about to fall. The tasks that this load holds back are
// freed.
void CumulativeResource::free_neighbours(Weight event, Interval vacated) {
  while (profile_[event].time > vacated.min) event = profile_[event].previous;
  if (!timing_.is_regular()) {
    while (profile_[event].time == vacated.min) event = profile_[event].previous;
  }
  Weight load = 0;  // just before the event's time
  for (; profile_[event].time <= vacated.max; event = profile_[event].next) {
    timing_.network.work += 2;
    if (!profile_.is_sentinel(event)) {
      const TimedTask& task = tasks_[event / 2];
      if (is_begin(event) && load + step_of(event) > capacity_)
        timing_.free(task.begin.time, Direction::Earlier);
      if (!is_begin(event) && !timing_.is_regular()) timing_.free(task.end.time, Direction::Later);
    }
    if (profile_[profile_[event].next].time > profile_[event].time) load = profile_[event].payload;
  }
}

void CumulativeResource::watch_for_overload(Weight event) {
  if (profile_[event].payload <= capacity_ || load_after(event) == 0) return;
  if (std::exchange(revisited_[event], timing_.epoch()) != timing_.epoch())
    timing_.revisit_at(profile_[event].time, this, static_cast<std::uint32_t>(event));
}

// Of the tasks that cover the segment and can begin after it, the one with the last key.
std::optional<Weight> CumulativeResource::choose_victim(Weight event) const {
  const Weight time = profile_[event].time;
  const Weight until = profile_[profile_[event].next].time;
  std::optional<Weight> victim;
  for (Weight unseen = profile_[event].payload; unseen > 0; event = profile_[event].previous) {
    timing_.network.work += 2;
    if (!is_begin(event) || profile_[event + 1].time <= time) continue;
    const Weight task = event / 2;
    unseen -= demands_[task];
    if (timing_.can_rise(tasks_[task].begin.time, until - profile_[event].time) &&
        (!victim || key_of(task) > key_of(*victim)))
      victim = task;
  }
  return victim;
}

void CumulativeResource::revisit(std::uint32_t event) {
  revisited_[event] = 0;
  if (!profile_.has(event) || load_after(event) <= capacity_) return;
  const std::optional<Weight> victim = choose_victim(event);
  if (!victim) return timing_.fail();

  // It waits for another task to end or, if it yields to all, for as long as it finds no room.
  const TimeId time = tasks_[*victim].begin.time;
  const Weight own_end = 2 * *victim + 1;
  const bool yields_to_all = timing_.key(time) == kLastKey;
  Weight stop = event;
  for (Weight missing = 0; stop != profile_.tail(); timing_.network.work += 2) {
    stop = profile_[stop].next;
    if (stop == own_end) missing = demands_[*victim];
    if (stop == own_end || profile_[stop].time == profile_[profile_[stop].next].time) continue;
    const Weight load = profile_[stop].payload + missing;
    if (load <= capacity_ || (!yields_to_all && load < profile_[event].payload)) break;
  }
  if (stop == profile_.tail()) return timing_.fail();
  timing_.push(time, timing_.value(time) + profile_[stop].time - profile_[own_end - 1].time);
  revisited_[event] = timing_.epoch();
  timing_.revisit_after(time, this, event);
}

void CumulativeResource::limit(std::uint32_t port, Slack& slack) const {
  const TimeId time = times_[port];
  const bool is_earlier = slack.direction == Direction::Earlier;
  for (const Weight task : tasks_of_[port]) {
    if (demands_[task] == 0 || (is_earlier ? tasks_[task].begin : tasks_[task].end).time != time) continue;
    const Weight own = 2 * task + (is_earlier ? 0 : 1);
    const Weight most = capacity_ - demands_[task];
    for (Weight edge = own;; timing_.network.work += 2) {
      const Weight room = std::abs(profile_[edge].time - profile_[own].time);
      const Weight beyond = is_earlier ? profile_[edge].previous : profile_[edge].next;
      if (room >= slack.amount || profile_.is_sentinel(beyond)) break;
      if (load_after(is_earlier ? beyond : edge) <= most) {
        edge = beyond;
        continue;
      }
      // Of the events at the edge of the full segment, one that lowers the load on this side of it.
      const Weight at = profile_[edge].time;
      const auto inwards = [&](Weight each) {
        return is_earlier ? profile_[each].next : profile_[each].previous;
      };
      while (is_begin(edge) == is_earlier && profile_[inwards(edge)].time == at) edge = inwards(edge);
      const TimedTask& other = tasks_[edge / 2];
      const Weight level = timing_.value(time) + profile_[edge / 2 * 2].time - profile_[2 * task].time;
      slack.limit_by_rival(room, (is_earlier ? other.end : other.begin).time, level + sign(slack.direction));
      break;
    }
  }
}

Weight CumulativeResource::fit(std::uint32_t port, Weight from) const {
  for (const std::uint32_t task : tasks_of_[port]) {
    const std::optional<Shape> shape = shape_of(task);
    if (!shape) continue;
    if (shape->demand > capacity_) return 2 * kLargest;
    Weight begin = from + shape->shift;
    std::int64_t steps = 0;
    for (Weight event = profile_.locate(begin); profile_[event].time < begin + shape->duration; ++steps) {
      const bool is_full = load_after(event) + shape->demand > capacity_;
      event = profile_[event].next;
      if (is_full) begin = profile_[event].time;
    }
    timing_.network.work += steps;
    interruption_point(steps);
    from = begin - shape->shift;
  }
  return from;
}

}  // namespace utvpi::detail::solver::local
