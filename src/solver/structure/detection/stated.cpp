#include "solver/structure/detection/stated.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr Weight kLatest = SchedulingInstance::kLatest;

void add_window(Windows& windows, Wide first, Wide last, Wide stretch = 0) {
  interruption_point();
  if (first > last || first > kLatest || last < -kLatest || stretch > SchedulingInstance::kLongest) return;
  windows.push_back({as_bound(std::max<Wide>(first, -kLatest)), as_bound(std::min<Wide>(last, kLatest)),
                     as_bound(stretch)});
}

/// The starts that both allow, with the greater stretch.
Windows intersection(const Windows& a, const Windows& b) {
  Windows both;
  for (auto i = a.begin(), j = b.begin(); i != a.end() && j != b.end(); ++(i->last < j->last ? i : j))
    add_window(both, std::max(i->first, j->first), std::min(i->last, j->last),
               std::max(i->stretch, j->stretch));
  return both;
}

bool is_start(const Draft& draft, View start) {
  return draft.of(start.node).is_time && !is_minus(start.node);
}

Amount amount_of(View view) { return {{{1, view.node}}, view.offset}; }

/// From the start of the activity to that of its task.
Amount offset_of(const Draft& draft, View start) {
  Amount offset = draft.anchored(variable_of(start.node)).offset;
  offset.constant += start.offset;
  return offset;
}

class StatedMachines final : public Stage {
 public:
  explicit StatedMachines(Draft& draft) : draft_(draft) {
    const auto is_readable = [&](const kinds::Task& task) {
      return draft.problem.fixed(task.start.node) ||
             (is_start(draft, task.start) && draft.is_selected(task.present.node));
    };
    for (const Stated<kinds::SetupMachine>& each : draft.problem.setup_machines) {
      if (!std::ranges::all_of(each.constraint.tasks, is_readable)) continue;
      machines_.push_back(&each.constraint);
      for (const kinds::Task& task : each.constraint.tasks) add_activity(task);
      for (auto node = plus(each.first_auxiliary); node < plus(each.end_auxiliary); ++node)
        cover_orders(node);
    }
  }

  void add_to_instance() override {
    for (const kinds::SetupMachine* machine : machines_) add_machine(*machine);
  }

 private:
  // A task at a fixed time is no activity. Its clauses are calendars of the others.
  void add_activity(const kinds::Task& task) {
    if (draft_.problem.fixed(task.start.node)) return;
    const std::uint32_t activity = draft_.add_activity(draft_.anchor(variable_of(task.start.node)));
    draft_.depend(activity, task.present.node);
    draft_.depend(activity, task.duration.node);
    draft_.depend(activity, offset_of(draft_, task.start));
    if (!draft_.is_selected(task.duration.node))
      draft_.instance.activities[activity].elastic = task.duration.node;
  }

  void cover_orders(Node guard) {
    for (const std::uint32_t row : draft_.row_index.rows_under.out(guard)) {
      if (!draft_.precedence(draft_.row_index.rows[row])) continue;
      draft_.row_index.rows[row].covered = true;
      draft_.variables[variable_of(guard)].orders = true;
    }
  }

  void add_machine(const kinds::SetupMachine& stated) {
    const auto number = static_cast<std::uint32_t>(draft_.instance.machines.size());
    std::vector<std::size_t> members;  // the task of each
    for (std::size_t index = 0; index < stated.tasks.size(); ++index) {
      const kinds::Task& task = stated.tasks[index];
      if (draft_.problem.fixed(task.start.node)) continue;
      const auto add_visit = [&](SchedulingInstance::Mode& mode, std::uint32_t /*number*/) {
        if (!draft_.holds(task.present)) return;
        const Weight begin = draft_.value(offset_of(draft_, task.start));
        const Weight end = begin + draft_.value(amount_of(task.duration));
        mode.length = std::max(mode.length, end);
        mode.visits.push_back({number, static_cast<std::uint32_t>(members.size()), begin, end});
        members.push_back(index);
      };
      draft_.each_mode(draft_.activity_at(task.start.node), add_visit);
    }
    SchedulingInstance::Machine machine{static_cast<std::uint32_t>(members.size())};
    for (const std::size_t first : members) {
      draft_.spend(std::ssize(members));
      for (const std::size_t second : members)
        machine.setups.push_back(first == second ? 0 : draft_.value(Amount{{}, stated.setup(first, second)}));
    }
    if (std::ranges::all_of(machine.setups, [](Weight each) { return each == 0; })) machine.setups = {};
    draft_.instance.machines.push_back(std::move(machine));
  }

  Draft& draft_;
  std::vector<const kinds::SetupMachine*> machines_;
};

}  // namespace

std::unique_ptr<Stage> read_stated_machines(Draft& draft) { return std::make_unique<StatedMachines>(draft); }

StatedCalendars::StatedCalendars(Draft& draft)
    : draft_(draft), limits_(draft.instance.activities.size()), is_auxiliary_(draft.variables.size()) {
  for (const auto& [calendar, first_auxiliary, end_auxiliary] : draft.problem.calendars) {
    const std::uint32_t activity =
        is_start(draft, calendar.start) ? draft.activity_at(calendar.start.node) : Draft::kNone;
    if (activity == Draft::kNone || !draft.is_selected(calendar.present.node)) continue;
    limits_[activity].calendars.push_back(&calendar);
    if (!draft.is_selected(calendar.work.node)) limits_[activity].is_incomplete = true;
    draft.depend(activity, calendar.present.node);
    draft.depend(activity, calendar.work.node);
    draft.depend(activity, offset_of(draft, calendar.start));
    for (std::size_t variable = first_auxiliary; variable < end_auxiliary; ++variable)
      is_auxiliary_[variable] = !draft.variables[variable].is_time;
  }
}

void StatedCalendars::note(std::uint32_t activity, std::span<const Node> nodes, const IndexedRow* row,
                           const Literals* clause) {
  if (!has(activity)) return;
  const Node elastic = draft_.instance.activities[activity].elastic;
  const auto is_auxiliary = [&](Node node) { return is_auxiliary_[variable_of(node)]; };
  const auto is_known = [&](Node node) {
    return is_auxiliary(node) || draft_.is_selected(node) || draft_.of(node).is_time ||
           variable_of(node) == variable_of(elastic);
  };
  const bool is_understood = std::ranges::all_of(nodes, is_known);
  if (is_understood && std::ranges::any_of(nodes, is_auxiliary)) return;  // it encodes a stated calendar
  if (is_understood && clause != nullptr) return limits_[activity].clauses.push_back(clause);
  if (is_understood && row != nullptr && !row->unequal) return limits_[activity].rows.push_back(row);
  limits_[activity].is_incomplete = true;
}

StatedCalendars::Affine StatedCalendars::affine(std::uint32_t activity, std::span<const Summand> sum) const {
  const Node elastic = draft_.instance.activities[activity].elastic;
  Affine total;
  for (const auto [coefficient, node] : sum) {
    if (coefficient > SchedulingInstance::kLongest) throw Unreadable{"a coefficient is too large"};
    Affine part{0, node == elastic ? 1 : opposite(node) == elastic ? -1 : 0, draft_.value(node)};
    Wide factor = coefficient;
    if (draft_.of(node).is_time) {
      const Amount offset = draft_.anchored(variable_of(node)).offset;
      part = {1, affine(activity, offset.sum).per_stretch, draft_.value(offset, kLatest)};
      if (is_minus(node)) factor = -factor;
    }
    total = {total.per_start + factor * part.per_start, total.per_stretch + factor * part.per_stretch,
             total.base + factor * part.base};
  }
  return total;
}

Windows StatedCalendars::windows_of(std::uint32_t activity, const kinds::Calendar& calendar,
                                    Interval range) const {
  const std::vector<kinds::Break>& breaks = *calendar.breaks;
  const Wide offset = draft_.value(offset_of(draft_, calendar.start), kLatest);
  const Wide work = std::max<Weight>(draft_.value(amount_of(calendar.work)), 0);
  // Pauses count only if the end is the start plus a duration, which is `least` unless it is stretched.
  const View end = calendar.end ? calendar.end->front() : constant_view(0);
  const bool has_end = is_start(draft_, end) && draft_.activity_at(end.node) == activity;
  const Affine duration =
      affine(activity, std::array{Summand{1, end.node}, Summand{1, opposite(calendar.start.node)}});
  const Wide least = duration.base + end.offset - calendar.start.offset;
  const Weight most_stretch = has_end && duration.per_stretch == 1
                                  ? draft_.problem.width(draft_.instance.activities[activity].elastic)
                                  : 0;
  Windows windows;
  for (std::size_t next = 0; next <= breaks.size(); ++next) {
    Wide first = next == 0 ? range.min + offset : breaks[next - 1].end;
    const Wide last =
        next == breaks.size() ? range.max + offset : breaks[next].start - (calendar.end ? 1 : work);
    if (!has_end) add_window(windows, first - offset, last - offset);
    // A later start crosses more breaks.
    Wide elapsed = work;
    for (std::size_t crossed = next; has_end && first <= last; ++crossed) {
      interruption_point();
      const Wide until = crossed == breaks.size() ? last : std::min(last, breaks[crossed].start - elapsed);
      if (least <= elapsed && elapsed <= least + most_stretch)
        add_window(windows, first - offset, until - offset, elapsed - least);
      first = std::max(first, until + 1);
      if (crossed < breaks.size()) elapsed += Wide{breaks[crossed].end} - breaks[crossed].start;
    }
  }
  return windows;
}

// A clause on the start bars one interval. Those on a stretched end are taken to come from a stated calendar.
Windows StatedCalendars::windows_outside_holes(std::uint32_t activity) const {
  std::vector<std::pair<Wide, Wide>> holes;
  for (const Literals* clause : limits_[activity].clauses) {
    std::pair<Wide, Wide> hole{-kLatest, kLatest};
    bool applies = true;
    for (const auto [node, bound] : *clause) {
      const auto [per_start, per_stretch, base] = affine(activity, std::array{Summand{1, node}});
      applies = applies && per_stretch == 0 && (per_start != 0 || base > bound);
      if (per_start > 0) hole.first = std::max(hole.first, bound - base + 1);
      if (per_start < 0) hole.second = std::min(hole.second, base - bound - 1);
    }
    if (applies && hole.first <= hole.second) holes.push_back(hole);
  }
  std::sort(holes.begin(), holes.end(), interruptible());
  Windows windows;
  Wide first = -kLatest;
  for (const auto& [min, max] : holes) {
    add_window(windows, first, min - 1);
    first = std::max(first, max + 1);
  }
  add_window(windows, first, kLatest);
  return windows;
}

void StatedCalendars::narrow(std::uint32_t activity, Windows& windows) const {
  if (!has(activity)) return;
  for (const kinds::Calendar* calendar : limits_[activity].calendars) {
    if (!windows.empty() && draft_.holds(calendar->present))
      windows = intersection(windows,
                             windows_of(activity, *calendar, {windows.front().first, windows.back().last}));
  }
  windows = intersection(windows, windows_outside_holes(activity));
  // Within a window the stretch is constant, so a row bounds the start.
  for (const IndexedRow* row : limits_[activity].rows) {
    if (!draft_.holds(row->guard)) continue;
    const auto [per_start, per_stretch, base] = affine(activity, row->sum);
    for (const auto [first, last, stretch] : std::exchange(windows, {})) {
      const Wide slack = row->d - base - per_stretch * stretch;
      if (per_start > 0)
        add_window(windows, first, std::min<Wide>(last, floor_div(slack, per_start)), stretch);
      if (per_start < 0)
        add_window(windows, std::max<Wide>(first, -floor_div(slack, -per_start)), last, stretch);
      if (per_start == 0 && slack >= 0) add_window(windows, first, last, stretch);
    }
  }
}

}  // namespace utvpi::detail::solver
