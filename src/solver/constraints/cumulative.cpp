#include "solver/constraints/cumulative.hpp"

#include <algorithm>
#include <functional>

namespace utvpi::detail::solver {
namespace {

// Overload checking: the tasks within some window need more energy than it has.
bool is_overloaded(const Cumulative& resource, const Box& box) {
  const auto end = [&](const Task& task) { return box.upper(task.start) + box.lower(task.duration); };
  for (const Task& opener : resource.tasks) {
    for (const Task& closer : resource.tasks) {
      const Weight open = box.lower(opener.start);
      Wide room = std::max<Wide>(Wide{end(closer)} - open, 0) * box.upper(resource.capacity);
      for (const Task& task : resource.tasks) {
        const bool inside =
            box.holds(task.present) && box.lower(task.start) >= open && end(task) <= end(closer);
        room -= inside ? Wide{box.lower(task.duration)} * box.lower(task.demand) : 0;
      }
      if (room < 0) return true;
    }
  }
  return false;
}

// Time-tabling: at no start does the task fit on top of the compulsory parts of the others.
bool has_no_start(const Cumulative& resource, const Box& box, const Task& task) {
  const auto ect = [&](const Task& each) { return box.lower(each.start) + box.lower(each.duration); };
  const auto fits_at = [&](Weight time) {
    Weight height = box.lower(task.demand);
    for (const Task& other : resource.tasks) {
      if (&other != &task && box.holds(other.present) && box.upper(other.start) <= time && time < ect(other))
        height += box.lower(other.demand);
    }
    return height <= box.upper(resource.capacity);
  };
  const auto fits_from = [&](Weight start) {
    return start >= box.lower(task.start) && start <= box.upper(task.start) && fits_at(start) &&
           std::ranges::all_of(resource.tasks, [&](const Task& other) {
             const Weight time = box.upper(other.start);
             return time < start || time >= start + box.lower(task.duration) || fits_at(time);
           });
  };
  return box.holds(task.present) && box.lower(task.duration) > 0 && !fits_from(box.lower(task.start)) &&
         std::ranges::none_of(resource.tasks, [&](const Task& other) { return fits_from(ect(other)); });
}

}  // namespace

bool Cumulative::rules_out(const Box& box) const {
  return is_overloaded(*this, box) ||
         std::ranges::any_of(tasks, [&](const Task& task) { return has_no_start(*this, box, task); });
}

std::vector<Use> Cumulative::uses() const {
  std::vector<Use> all{{capacity, Role::Implied}};
  for (const Task& task : tasks) {
    for (const Node node : {task.start, task.duration, task.demand}) all.push_back({node, Role::Bounded});
    all.push_back({task.present.node, Role::Implied});
  }
  return all;
}

// Both bounds of each variable that it may set are tracked, so that a deduction that is undone is made again.
void Cumulative::subscribe(const Box& root, Subscription& subscription) {
  const auto track = [&](Node node, std::size_t item) {
    subscription.track(node, static_cast<std::uint32_t>(item));
    subscription.track(opposite(node), static_cast<std::uint32_t>(item));
  };
  parts_.resize(tasks.size());
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    const Task& task = tasks[index];
    for (const Node node : {task.start, task.duration, task.demand, task.present.node}) track(node, index);
    greatest_demand_ = std::max(greatest_demand_, root.upper(task.demand));
  }
  track(capacity, tasks.size());
}

bool Cumulative::propagate(State& state, const News& news) {
  constexpr std::size_t kManyChanges = 256;
  constexpr std::size_t kLongProfile = 256;  // filtering one task can then take long
  const bool rebuilds = news.changes.size() > kManyChanges;
  for (const std::uint32_t item : news.changes) {
    if (profile_.size() > kLongProfile) interruption_point(rebuilds ? 1 : profile_.size());
    if (item < tasks.size()) {
      read_part(state, item, !rebuilds);
      continue;
    }
    grown_ = {kEarliest, kLatest};
    for (std::uint32_t task = 0; task < tasks.size(); ++task) mark_pending(task);
  }
  if (rebuilds) rebuild_profile(state);
  if (!check_growth(state) || (state.level() <= 1 && !check_energy(state))) return false;
  for (; !pending_.empty(); pending_.pop_back()) {
    if (profile_.size() > kLongProfile) interruption_point(profile_.size() / kLongProfile);
    if (!filter(state, pending_.back())) return false;
    parts_[pending_.back()].pending = false;
  }
  return true;
}

void Cumulative::mark_pending(std::uint32_t task) {
  if (!std::exchange(parts_[task].pending, true)) pending_.push_back(task);
}

void Cumulative::rebuild_profile(State& state) {
  std::vector<Profile::Segment> blocks;
  for (const Part& part : parts_) {
    if (part.lst < part.ect) blocks.push_back({part.lst, part.ect, part.demand});
  }
  state.charge(20 * blocks.size());
  profile_.assign(blocks);
}

void Cumulative::read_part(const State& state, std::uint32_t task, bool in_profile) {
  mark_pending(task);
  const auto& [start, duration, demand, present] = tasks[task];
  Part& part = parts_[task];
  const Part old = part;
  part = {state.lower(start), state.upper(start), 0, state.lower(duration), state.lower(demand), true};
  part.ect = part.demand > 0 && state.holds(present) ? part.est + part.duration : part.lst;
  if (part.lst == old.lst && part.ect == old.ect && part.demand == old.demand) return;
  if (part.lst < part.ect) {
    if (in_profile) profile_.add(part.lst, part.ect, part.demand);
    if (part.lst < old.lst || part.ect > old.ect || part.demand > old.demand)
      grown_ = {std::min(grown_.first, part.lst), std::max(grown_.second, part.ect)};
  }
  if (in_profile && old.lst < old.ect) profile_.remove(old.lst, old.ect, old.demand);
}

// Only where the profile has grown can it exceed the capacity, or block a task whose bounds have not changed.
bool Cumulative::check_growth(State& state) {
  if (grown_.first >= grown_.second) return true;
  Profile::Segment peak{0, 0, 0};
  Weight from = kLatest;
  Weight until = kEarliest;
  for (std::size_t index = profile_.first_ending_after(grown_.first);
       index < profile_.size() && profile_[index].begin < grown_.second; ++index) {
    const Profile::Segment segment = profile_[index];
    if (segment.height > peak.height) peak = segment;
    if (segment.height + greatest_demand_ <= state.upper(capacity)) continue;
    from = std::min(from, segment.begin);
    until = segment.end;
  }
  if (peak.height > state.lower(capacity)) {
    const Weight height = std::min(peak.height, state.upper(capacity) + 1);
    const Weight middle = peak.begin + (peak.end - peak.begin - 1) / 2;
    because_.clear();
    explain_height(state.present(), middle, middle + 1, height, tasks.size(), because_);
    if (!state.set(at_least(capacity, height), because_)) return false;
  }
  grown_ = {kLatest, kEarliest};
  const Weight room = state.upper(capacity) - peak.height;
  for (std::uint32_t task = 0; from < until && task < parts_.size(); ++task) {
    const Part& part = parts_[task];
    const auto meets = [&](Weight start) {
      return static_cast<int>(start < until) & static_cast<int>(start + part.duration > from);
    };
    if (((meets(part.est) | meets(part.lst)) & static_cast<int>(part.demand > room)) != 0) mark_pending(task);
  }
  return true;
}

// Overload checking on one window, from the least est to the greatest lct. Deep in the tree it rarely fails.
bool Cumulative::check_energy(State& state) {
  Wide energy = 0;
  Weight open = kLatest;
  Weight close = kEarliest;
  const auto counts = [&](std::size_t task) {
    return parts_[task].duration > 0 && state.holds(tasks[task].present);
  };
  for (std::size_t task = 0; task < tasks.size(); ++task) {
    if (!counts(task)) continue;
    energy += Wide{parts_[task].duration} * parts_[task].demand;
    open = std::min(open, parts_[task].est);
    close = std::max(close, parts_[task].lst + parts_[task].duration);
  }
  if (energy == 0 || energy <= (Wide{close} - open) * state.upper(capacity)) return true;
  because_.assign({at_most(capacity, state.upper(capacity))});
  for (std::size_t task = 0; task < tasks.size(); ++task) {
    if (!counts(task)) continue;
    const auto& [start, duration, demand, present] = tasks[task];
    because_.insert(because_.end(),
                    {at_least(start, open), at_most(start, close - parts_[task].duration), present,
                     at_least(duration, parts_[task].duration), at_least(demand, parts_[task].demand)});
  }
  return state.fail(because_);
}

bool Cumulative::blocks(const State& state, const Profile::Segment& segment, std::uint32_t task) const {
  const Part& part = parts_[task];
  return segment.height + part.demand > state.upper(capacity) &&
         (segment.begin < part.lst || part.ect < segment.end);
}

bool Cumulative::filter(State& state, std::uint32_t index) {
  const Task& task = tasks[index];
  const Part& part = parts_[index];
  if (state.holds(!task.present)) return true;
  if (part.demand > state.upper(capacity)) {
    if (part.duration == 0 && !state.holds(task.present)) return true;
    because_.assign({at_most(capacity, part.demand - 1), at_least(task.demand, part.demand),
                     part.duration == 0 ? task.present : at_least(task.duration, 1)});
    return state.set(part.duration == 0 ? at_most(task.duration, 0) : !task.present, because_);
  }
  if (part.duration == 0 || part.demand == 0) return true;
  if (!state.holds(task.present)) return filter_presence(state, index);
  return state.fixed(task.start) || (raise_est(state, index) && lower_lst(state, index));
}

bool Cumulative::filter_presence(State& state, std::uint32_t index) {
  const Task& task = tasks[index];
  const Weight lst = state.upper(task.start);
  for (std::size_t at = profile_.first_ending_after(lst); at < profile_.size(); ++at) {
    const Weight time = std::max(profile_[at].begin, lst);
    if (time >= state.lower(task.start) + parts_[index].duration) break;
    if (!blocks(state, profile_[at], index)) continue;
    because_.assign({at_most(task.start, time), at_least(task.start, time + 1 - parts_[index].duration)});
    explain_no_room(state.present(), index, time, time + 1, because_);
    return state.set(!task.present, because_);
  }
  return true;
}

// The hint is the task, and the part of the blocking segment that it would overlap.
bool Cumulative::raise_est(State& state, std::uint32_t index) {
  const Node start = tasks[index].start;
  for (std::size_t at = profile_.first_ending_after(state.lower(start)); at < profile_.size(); ++at) {
    const Profile::Segment segment = profile_[at];
    const Weight end = state.lower(start) + parts_[index].duration;
    if (segment.begin >= end) break;
    if (blocks(state, segment, index) &&
        !state.set_lazily(at_least(start, segment.end), {index, segment.begin, std::min(segment.end, end)}))
      return false;
  }
  return true;
}

bool Cumulative::lower_lst(State& state, std::uint32_t index) {
  const Node start = tasks[index].start;
  const Weight duration = parts_[index].duration;
  for (std::size_t at = profile_.count_beginning_before(state.upper(start) + duration); at-- > 0;) {
    const Profile::Segment segment = profile_[at];
    const Weight lst = state.upper(start);
    if (segment.end <= lst) break;
    const Hint overlap{index, std::max(segment.begin, lst), segment.end};
    if (blocks(state, segment, index) && !state.set_lazily(at_most(start, segment.begin - duration), overlap))
      return false;
  }
  return true;
}

// A weaker bound needs a shorter interval to be full, and so weaker bounds on the other tasks.
void Cumulative::explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) {
  const Task& task = tasks[hint.item];
  const Weight duration = past.lower(task.duration);
  because.push_back(task.present);
  if (literal.node != task.start) {
    const Weight end = std::max(-literal.value, hint.from + 1);
    const Weight begin = std::min(hint.until, end) - 1;
    because.push_back(at_least(task.start, begin + 1 - duration));
    explain_no_room(past, hint.item, begin, end, because);
    return;
  }
  const Weight begin = std::min(literal.value + duration, hint.until - 1);
  const Weight last = std::max(hint.from, begin);
  because.push_back(at_most(task.start, last));
  explain_no_room(past, hint.item, begin, last + 1, because);
}

// Why the task cannot run at any time in [begin, end).
void Cumulative::explain_no_room(const State::Past& past, std::uint32_t task, Weight begin, Weight end,
                                 Literals& because) {
  const Weight demand = past.lower(tasks[task].demand);
  const Weight room = past.upper(capacity);
  because.insert(because.end(), {at_most(capacity, room), at_least(tasks[task].demand, demand),
                                 at_least(tasks[task].duration, past.lower(tasks[task].duration))});
  explain_height(past, begin, end, room - demand + 1, task, because);
}

// Why tasks other than `except` use at least `height` throughout [begin, end).
void Cumulative::explain_height(const State::Past& past, Weight begin, Weight end, Weight height,
                                std::size_t except, Literals& because) {
  const auto covers = [&](const auto& bounds, const Task& task) {
    return bounds.upper(task.start) <= begin &&
           end <= bounds.lower(task.start) + bounds.lower(task.duration) && bounds.holds(task.present);
  };
  covering_.clear();
  for (std::uint32_t index = 0; index < tasks.size(); ++index) {
    if (covers(past.now(), tasks[index]) && index != except && covers(past, tasks[index]))
      covering_.emplace_back(past.lower(tasks[index].demand), index);
  }
  std::sort(covering_.begin(), covering_.end(), std::greater<>());
  for (const auto& [demand, index] : covering_) {
    if (height <= 0) break;
    height -= demand;
    const Task& task = tasks[index];
    const Weight duration = past.lower(task.duration);
    for (const Literal premise :
         {at_most(task.start, begin), at_least(task.start, end - duration), task.present,
          at_least(task.duration, duration), at_least(task.demand, demand)}) {
      if (!past.now().root().holds(premise)) because.push_back(premise);
    }
  }
}

}  // namespace utvpi::detail::solver
