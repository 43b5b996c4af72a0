// Time-tabling for a cumulative resource. Its cost depends on the tasks, and never on the horizon.
#include <algorithm>

#include "learning/propagator.hpp"

namespace utvpi::detail::learning {
namespace {

class TimeTable final : public Propagator {
 public:
  explicit TimeTable(const Cumulative& resource)
      : tasks_(resource.tasks),
        capacity_(resource.capacity),
        parts_(tasks_.size()),
        in_place_at_(tasks_.size(), kLatest),
        has_steps_(tasks_.size()) {}

  [[nodiscard]] std::vector<Node> inputs() const override {
    std::vector<Node> nodes{capacity_};
    for (const Task& task : tasks_) {
      nodes.insert(nodes.end(), {task.start, opposite(task.start), opposite(task.duration),
                                 opposite(task.demand), task.present.node});
    }
    return nodes;
  }

  bool propagate(State& state, std::uint32_t /*self*/) override {
    read_parts(state);
    if (check_peak(state) && (state.level() > 1 || check_energy(state)) && place_all(state)) {
      grown_ = {kLatest, kEarliest};
      return true;
    }
    return false;
  }

 private:
  static constexpr Weight kLatest = std::numeric_limits<Weight>::max();
  static constexpr Weight kEarliest = -kLatest;

  /// A task as the profile saw it. It surely runs over [begin, end), which may be empty.
  struct Part {
    Weight begin;
    Weight end;
    Weight duration;
    Weight demand;

    bool operator==(const Part&) const = default;
  };

  struct Step {
    Weight time;
    std::uint32_t task;
    bool rise;
  };

  struct Segment {
    Weight begin;
    Weight end;
    Weight height;
  };

  // Only where the profile has grown since the last full run can a task that was in place have to move.
  void read_parts(const State& state) {
    if (std::exchange(known_capacity_, state.upper(capacity_)) != state.upper(capacity_))
      grown_ = {kEarliest, kLatest};
    bool changed = false;
    for (std::uint32_t i = 0; i < tasks_.size(); ++i) {
      const Task& task = tasks_[i];
      Part part{state.upper(task.start), 0, state.lower(task.duration), state.lower(task.demand)};
      const bool counts = part.demand > 0 && state.holds(task.present);
      part.end = counts ? state.lower(task.start) + part.duration : part.begin;
      const Part old = std::exchange(parts_[i], part);
      if (part == old) continue;
      in_place_at_[i] = kLatest;
      changed = changed || part.begin < part.end || old.begin < old.end;
      if (part.begin < part.end &&
          (part.begin < old.begin || part.end > old.end || part.demand > old.demand)) {
        grown_ = {std::min(grown_.first, part.begin), std::max(grown_.second, part.end)};
      }
    }
    if (changed) build_profile();
  }

  bool check_peak(State& state) {
    if (peak_ <= state.lower(capacity_)) return true;
    const Segment& segment = *std::find_if(profile_.begin(), profile_.end(),
                                           [&](const Segment& each) { return each.height == peak_; });
    const Weight height = std::min(peak_, state.upper(capacity_) + 1);
    const Weight middle = segment.begin + (segment.end - segment.begin - 1) / 2;
    explain_height(state, middle, middle + 1, height, tasks_.size());
    return state.set(at_least(capacity_, height), because_);
  }

  // All the work must fit between the first start and the last end. That changes little below the root.
  bool check_energy(State& state) {
    __extension__ __int128 energy = 0;
    Weight open = kLatest;
    Weight close = kEarliest;
    const auto counts = [&](std::size_t task) {
      return parts_[task].duration > 0 && state.holds(tasks_[task].present);
    };
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
      if (!counts(task)) continue;
      energy += parts_[task].duration * parts_[task].demand;
      open = std::min(open, state.lower(tasks_[task].start));
      close = std::max(close, state.upper(tasks_[task].start) + parts_[task].duration);
    }
    if (energy == 0 || energy <= __extension__ __int128{close - open} * state.upper(capacity_)) return true;
    because_.assign({at_most(capacity_, state.upper(capacity_))});
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
      if (!counts(task)) continue;
      const Node start = tasks_[task].start;
      because_.insert(because_.end(), {at_least(start, open), at_most(start, close - parts_[task].duration),
                                       tasks_[task].present});
      add_size(task);
    }
    return state.fail(because_);
  }

  bool place_all(State& state) {
    for (std::size_t index = 0; index < tasks_.size(); ++index) {
      const Task& task = tasks_[index];
      const Part& part = parts_[index];
      const Weight earliest = state.lower(task.start);
      const auto touched = [&](Weight start) {
        return start < grown_.second && start + part.duration > grown_.first;
      };
      if (in_place_at_[index] == earliest && !touched(earliest) && !touched(part.begin)) continue;
      in_place_at_[index] = kLatest;
      if (state.holds(!task.present)) continue;
      const EventIndex before = state.trail().size();
      if (part.demand + peak_ > state.upper(capacity_) && !place(state, index)) return false;
      const bool as_read = state.trail().size() == before && state.upper(task.start) == part.begin;
      if (as_read && part.duration > 0 && state.holds(task.present)) in_place_at_[index] = earliest;
    }
    return true;
  }

  void build_profile() {
    busy_.clear();
    for (std::uint32_t i = 0; i < tasks_.size(); ++i) {
      if (parts_[i].begin < parts_[i].end) busy_.push_back(i);
    }
    peak_ = 0;
    update_steps();
    profile_.clear();
    Weight height = 0;
    for (std::size_t i = 0; i + 1 < steps_.size(); ++i) {
      const Step& step = steps_[i];
      height += step.rise ? parts_[step.task].demand : -parts_[step.task].demand;
      if (height <= 0 || step.time == steps_[i + 1].time) continue;
      profile_.push_back({step.time, steps_[i + 1].time, height});
      peak_ = std::max(peak_, height);
    }
  }

  // The last run's order is nearly right, so an insertion sort takes about one pass.
  void update_steps() {
    for (const std::uint32_t task : busy_) {
      if (std::exchange(has_steps_[task], 1) == 0)
        steps_.insert(steps_.end(), {{0, task, true}, {0, task, false}});
    }
    std::size_t kept = 0;
    for (Step step : steps_) {
      const Part& part = parts_[step.task];
      if (part.begin >= part.end) {
        has_steps_[step.task] = 0;
        continue;
      }
      step.time = step.rise ? part.begin : part.end;
      std::size_t place = kept++;
      for (; place > 0 && steps_[place - 1].time > step.time; --place) steps_[place] = steps_[place - 1];
      steps_[place] = step;
    }
    steps_.resize(kept);
  }

  [[nodiscard]] std::span<const Segment> ending_after(Weight time) const {
    return {std::partition_point(profile_.begin(), profile_.end(),
                                 [&](const Segment& each) { return each.end <= time; }),
            profile_.end()};
  }

  [[nodiscard]] bool covers(std::size_t task, Weight begin, Weight end) const {
    return parts_[task].begin <= begin && end <= parts_[task].end;
  }

  void add_size(std::size_t task) {
    because_.push_back(at_least(tasks_[task].duration, parts_[task].duration));
    because_.push_back(at_least(tasks_[task].demand, parts_[task].demand));
  }

  // Sets `because_` to why tasks other than `except` use at least `height` throughout [begin, end).
  void explain_height(const State& state, Weight begin, Weight end, Weight height, std::size_t except) {
    because_.clear();
    covering_.clear();
    for (const std::size_t task : busy_) {
      if (task != except && covers(task, begin, end)) covering_.push_back(task);
    }
    std::sort(covering_.begin(), covering_.end(),
              [&](std::size_t a, std::size_t b) { return parts_[a].demand > parts_[b].demand; });
    for (const std::size_t task : covering_) {
      if (height <= 0) break;
      height -= parts_[task].demand;
      because_.insert(because_.end(),
                      {at_most(tasks_[task].start, begin),
                       at_least(tasks_[task].start, end - parts_[task].duration), tasks_[task].present});
      add_size(task);
    }
    std::erase_if(because_, [&](Literal each) { return state.holds_at_root(each); });
  }

  // Sets `because_` to why the task cannot run at any time in [begin, end).
  void explain_no_room(const State& state, std::size_t task, Weight begin, Weight end) {
    explain_height(state, begin, end, state.upper(capacity_) - parts_[task].demand + 1, task);
    because_.push_back(at_most(capacity_, state.upper(capacity_)));
    add_size(task);
  }

  [[nodiscard]] bool blocks(const State& state, const Segment& segment, std::size_t task) const {
    return segment.height + parts_[task].demand > state.upper(capacity_) &&
           !covers(task, segment.begin, segment.end);
  }

  bool place(State& state, std::size_t index) {
    const Task& task = tasks_[index];
    const Part& part = parts_[index];
    if (part.demand > state.upper(capacity_)) {
      because_.assign({at_most(capacity_, part.demand - 1), at_least(task.demand, part.demand)});
      if (part.duration == 0 && !state.holds(task.present)) return true;
      because_.push_back(part.duration == 0 ? task.present : at_least(task.duration, 1));
      return state.set(part.duration == 0 ? at_most(task.duration, 0) : !task.present, because_);
    }
    if (part.duration == 0 || part.demand == 0) return true;
    if (!state.holds(task.present)) return exclude(state, index);
    return state.fixed(task.start) || (delay(state, index) && advance(state, index));
  }

  bool exclude(State& state, std::size_t index) {
    const Task& task = tasks_[index];
    const Weight duration = parts_[index].duration;
    for (const Segment& segment : ending_after(state.upper(task.start))) {
      const Weight time = std::max(segment.begin, state.upper(task.start));
      if (time >= state.lower(task.start) + duration) break;
      if (!blocks(state, segment, index)) continue;
      explain_no_room(state, index, time, time + 1);
      because_.insert(because_.end(), {at_most(task.start, time), at_least(task.start, time + 1 - duration)});
      return state.set(!task.present, because_);
    }
    return true;
  }

  bool delay(State& state, std::size_t index) {
    const Task& task = tasks_[index];
    const Weight duration = parts_[index].duration;
    for (const Segment& segment : ending_after(state.lower(task.start))) {
      const Weight earliest = state.lower(task.start);
      if (segment.begin >= earliest + duration) break;
      if (!blocks(state, segment, index)) continue;
      const Weight from = std::min(segment.end, earliest + duration) - 1;
      explain_no_room(state, index, from, segment.end);
      because_.insert(because_.end(), {at_least(task.start, from + 1 - duration), task.present});
      if (!state.set(at_least(task.start, segment.end), because_)) return false;
    }
    return true;
  }

  bool advance(State& state, std::size_t index) {
    const Task& task = tasks_[index];
    const Weight duration = parts_[index].duration;
    const Weight end = state.upper(task.start) + duration;
    const auto late = std::partition_point(profile_.begin(), profile_.end(),
                                           [&](const Segment& each) { return each.begin < end; });
    for (auto segment = std::make_reverse_iterator(late); segment != profile_.rend(); ++segment) {
      const Weight latest = state.upper(task.start);
      if (segment->end <= latest) break;
      if (!blocks(state, *segment, index)) continue;
      const Weight until = std::max(segment->begin, latest);
      explain_no_room(state, index, segment->begin, until + 1);
      because_.insert(because_.end(), {at_most(task.start, until), task.present});
      if (!state.set(at_most(task.start, segment->begin - duration), because_)) return false;
    }
    return true;
  }

  const std::vector<Task>& tasks_;
  Node capacity_;
  std::vector<Part> parts_;
  std::vector<Weight> in_place_at_;  // the earliest start with which each task last needed no move
  std::pair<Weight, Weight> grown_{kEarliest, kLatest};
  Weight known_capacity_ = -1;
  Weight peak_ = 0;
  std::vector<std::uint32_t> busy_;  // the tasks whose part is not empty
  std::vector<Step> steps_;
  std::vector<std::uint8_t> has_steps_;
  std::vector<Segment> profile_;
  std::vector<std::size_t> covering_;
  Literals because_;
};

}  // namespace

std::unique_ptr<Propagator> make_propagator(const Cumulative& resource) {
  return std::make_unique<TimeTable>(resource);
}

}  // namespace utvpi::detail::learning
