#include "solver/local_search/timing/machine.hpp"

namespace utvpi::detail::solver::local {

Machine::Machine(Timing& timing, std::vector<TimedTask> tasks, bool is_strict, Setups setups)
    : Resource(timing, std::move(tasks)),
      is_strict_(is_strict),
      setups_(std::move(setups)),
      order_(timing.network, tasks_.size(), typical_duration()) {
  order_[order_.head()].payload = -Timeline::kNever;
  for (std::uint32_t task = 0; task < tasks_.size(); ++task) changed(task);
}

void Machine::moved(std::uint32_t port, Weight /*before*/, Weight /*now*/) {
  const std::span<const std::uint32_t> tasks = tasks_of_[port];
  if (tasks.size() == 1) return changed(tasks.front());
  for (const std::uint32_t task : tasks) refresh(task);
  for (const std::uint32_t task : tasks) {
    if (order_.has(task)) mend(task);
  }
}

void Machine::changed(std::uint32_t task) {
  if (refresh(task)) mend(task);
}

bool Machine::refresh(std::uint32_t task) {
  Timeline::Event& own = order_[task];
  const bool is_present = timing_.network.value(tasks_[task].demand) > 0;
  if (!is_present && !order_.has(task)) return false;
  const Weight begin = timing_.at(tasks_[task].begin);
  const Weight end = timing_.at(tasks_[task].end);
  timing_.network.work += 8;
  if (!is_present || begin == kAbsent || end == kAbsent || (end <= begin && !is_strict_)) {
    if (order_.has(task)) remove(task);
    return false;
  }
  if (own.time == begin && own.payload == end) return false;

  // A change of its shifts may take it anywhere, so it looks for its place anew unless it stays near.
  if (order_.has(task) && begin < own.time && end <= order_[own.previous].time &&
      timing_.heading(tasks_[task].begin.time) != Heading::Earlier)
    remove(task);
  if (order_.has(task)) {
    if (end < own.payload && ready(task, own.next) >= order_[own.next].time)
      timing_.free(tasks_[own.next].begin.time, Direction::Earlier);
    if (begin > own.time && !timing_.is_regular() && ready(own.previous, task) >= own.time)
      timing_.free(tasks_[own.previous].end.time, Direction::Later);
  } else {
    Weight previous = order_.locate(begin);
    while (ready(previous, task) > begin) previous = order_[previous].previous;
    order_.link_after(previous, task);
  }
  order_.write(own.time, begin);
  order_.write(own.payload, end);
  return true;
}

void Machine::remove(Weight task) {
  const auto [begin, end, previous, next] = order_[task];
  order_.unlink(task);
  order_.write(order_[task].time, kAbsent);
  if (!order_.is_sentinel(next)) timing_.free(tasks_[next].begin.time, Direction::Earlier);
  if (!order_.is_sentinel(previous)) timing_.free(tasks_[previous].end.time, Direction::Later);
  separate(previous, next);
}

void Machine::mend(Weight task) {
  const Timeline::Event own = order_[task];
  const Weight duration = own.payload - own.time;
  const bool yields = timing_.heading(tasks_[task].begin.time) <= Heading::Later;
  Weight begin = yields && timing_.was_placed(tasks_[task].begin.time)
                     ? std::max(own.time, ready(own.previous, task))
                     : own.time;
  Weight last_passed = task;
  for (Weight other = own.next; begin + duration + setup(task, other) > order_[other].time;
       other = order_[other].next) {
    timing_.network.work += 4;
    const bool is_wholly_before = ready(other, task) <= own.time;
    const bool is_fixed = tasks_[other].begin.time == kOrigin;
    if (!is_wholly_before && !(yields && is_fixed) && key_of(other) >= key_of(task)) break;
    last_passed = other;
    if (yields) begin = std::max(begin, ready(other, task));
  }
  if (last_passed != task) {
    order_.unlink(task);
    order_.link_after(last_passed, task);
    if (ready(own.next, task) <= own.time) timing_.free(tasks_[own.next].begin.time, Direction::Earlier);
    separate(own.previous, own.next);
  }
  // If the task itself has to move on, it looks at its successor from there.
  const bool moves_on = separate(order_[task].previous, task);
  if (!moves_on) separate(task, order_[task].next);
}

bool Machine::separate(Weight first, Weight second) {
  const Weight excess = ready(first, second) - order_[second].time;
  if (excess <= 0) return false;
  const TimeId late = tasks_[second].begin.time;
  return timing_.separate(tasks_[first].end.time, late, excess) == late;
}

void Machine::limit(std::uint32_t port, Slack& slack) const {
  const TimeId time = times_[port];
  for (const std::uint32_t task : tasks_of_[port]) {
    if (!order_.has(task)) continue;
    const bool is_earlier = slack.direction == Direction::Earlier;
    const Weight other = is_earlier ? order_[task].previous : order_[task].next;
    if (order_.is_sentinel(other) || (is_earlier ? tasks_[task].begin : tasks_[task].end).time != time)
      continue;
    const TimeId blocker = (is_earlier ? tasks_[other].end : tasks_[other].begin).time;
    const Weight room =
        is_earlier ? order_[task].time - ready(other, task) : order_[other].time - ready(task, other);
    const Weight level = timing_.value(time) + order_[other].time - order_[task].time;
    if (blocker != time) slack.limit_by_rival(room, blocker, level + (is_earlier ? 0 : 1));
  }
}

Weight Machine::fit(std::uint32_t port, Weight from) const {
  for (const std::uint32_t task : tasks_of_[port]) {
    const std::optional<Shape> shape = shape_of(task);
    if (!shape) continue;
    Weight begin = from + shape->shift;
    for (Weight previous = order_.locate(begin);; previous = order_[previous].next) {
      timing_.network.work += 2;
      begin = std::max(begin, ready(previous, task));
      const Weight next = order_[previous].next;
      if (begin + shape->duration + setup(task, next) <= order_[next].time) break;
    }
    from = begin - shape->shift;
  }
  return from;
}

}  // namespace utvpi::detail::solver::local
