// Whatever constrains one activity's start alone is its calendar, be it a remainder, a day, a table or a
// clause. Stated calendars are read as they are. For the rest, probing tells which starts are allowed, and
// how long the activity then takes.
#include <algorithm>

#include "solver/structure/detection/stated.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {
namespace {

/// Finds the windows of one mode. A break that a task may not straddle bars at least as many starts as the
/// task is long, so steps of that length miss none.
class WindowScan {
 public:
  WindowScan(Prober& prober, const SchedulingInstance::Activity& activity, Weight shortest)
      : prober_(prober), start_(activity.start), elastic_(activity.elastic), shortest_(shortest) {}

  Windows run(Interval range, Weight step, std::int64_t work) {
    Windows windows;
    const std::int64_t last_work = prober_.work() + work;
    Weight guess = 0;  // most windows are as long as the one before
    for (Weight time = range.min; time <= range.max;) {
      if (prober_.work() > last_work) {
        windows.push_back({time, SchedulingInstance::kLatest});
        break;
      }
      const std::optional<Weight> stretch = stretch_at(time);
      if (!stretch) {
        time = next_open(time, std::max<Weight>(step / 4, 1), range.max);
        continue;
      }
      if (const std::optional<Weight> later = last_with_same_end(time, *stretch)) {
        time = *later;
        continue;
      }
      const Weight last = last_alike(time, *stretch, step + *stretch, time + guess, range.max);
      windows.push_back({time, last, *stretch});
      guess = last - time;
      time = last + 1;
    }
    return windows;
  }

 private:
  /// Nothing if it cannot start then.
  std::optional<Weight> stretch_at(Weight time) {
    std::optional<Weight> stretch;
    if (prober_.assume(std::array{at_least(start_, time), at_most(start_, time)}))
      stretch = elastic_ == kNoNode
                    ? 0
                    : std::min(prober_.state().lower(elastic_) - shortest_, SchedulingInstance::kLongest);
    prober_.undo();
    return stretch;
  }

  /// `test` holds at `low` and not at `high`.
  template <class Test>
  static Weight last_with(Weight low, Weight high, Test test) {
    while (high - low > 1) {
      const Weight middle = low + (high - low) / 2;
      (test(middle) ? low : high) = middle;
    }
    return low;
  }

  Weight next_open(Weight closed, Weight step, Weight latest) {
    const bool any = prober_.assume(std::array{at_least(start_, closed + 1)});
    const Weight first = any ? prober_.state().lower(start_) : latest + 1;
    prober_.undo();
    if (first > latest || stretch_at(first)) return first;
    if (!stretch_at(first + step)) return first + step;
    return 1 + last_with(first, first + step, [&](Weight time) { return !stretch_at(time); });
  }

  // To start in a break gains nothing on starting at its end.
  std::optional<Weight> last_with_same_end(Weight time, Weight stretch) {
    const auto ends_alike = [&](Weight later) { return stretch_at(later) == stretch - (later - time); };
    if (stretch == 0 || !ends_alike(time + 1)) return std::nullopt;
    return last_with(time + 1, time + stretch + 1, ends_alike);
  }

  Weight last_alike(Weight time, Weight stretch, Weight step, Weight guess, Weight latest) {
    const auto is_alike = [&](Weight later) { return stretch_at(later) == stretch; };
    for (int steps = 0; time < latest && steps < kMostSteps; ++steps) {
      const Weight next = std::min(time < guess    ? std::min(time + step, guess)
                                   : time == guess ? time + 1
                                                   : time + step,
                                   latest);
      if (!is_alike(next)) return last_with(time, next, is_alike);
      time = next;
    }
    return time;
  }

  static constexpr int kMostSteps = 1000;

  Prober& prober_;
  Node start_;
  Node elastic_;
  Weight shortest_;
};

void end_with_last_window(SchedulingInstance::Mode& mode) {
  mode.deadline = std::min(mode.deadline, mode.windows.empty() ? mode.release - 1 : mode.windows.back().last);
}

/// Takes some starts out of the mode's calendar.
void close(SchedulingInstance::Mode& mode, Interval closed) {
  if (mode.windows.empty())
    mode.windows.push_back({-SchedulingInstance::kLatest, SchedulingInstance::kLatest});
  Windows left;
  for (const auto [first, last, stretch] : mode.windows) {
    if (first < closed.min - stretch)
      left.push_back({first, std::min(last, closed.min - stretch - 1), stretch});
    if (last > closed.max) left.push_back({std::max(first, closed.max + 1), last, stretch});
  }
  mode.windows = std::move(left);
  end_with_last_window(mode);
}

class Calendars final : public Stage {
 public:
  explicit Calendars(Draft& draft)
      : draft_(draft),
        problem_(draft.problem),
        parts_(draft.variables.size()),
        owners_(draft.variables.size(), Draft::kNone),
        has_calendar_(draft.instance.activities.size()),
        stated_(draft) {
    for (std::uint32_t activity = 0; activity < has_calendar_.size(); ++activity)
      has_calendar_[activity] = stated_.has(activity);
    each_item([&](std::span<const Node> nodes, auto... /*item*/) { join(nodes); });
    each_item([&](std::span<const Node> nodes, auto... /*item*/) { note_owner(nodes); });
    each_item([&](std::span<const Node> nodes, const IndexedRow* row, const Literals* clause) {
      const std::uint32_t owner = owner_of(nodes);
      if (owner >= kMany) return;
      has_calendar_[owner] = true;
      stated_.note(owner, nodes, row, clause);
      for (const Node node : nodes) draft.depend(owner, node);
    });
  }

  void add_to_instance() override {
    for (std::uint32_t activity = 0; activity < has_calendar_.size(); ++activity) {
      if (draft_.lacks_choices[activity]) has_calendar_[activity] = false;
    }
    std::int64_t probed = 0;
    for (std::uint32_t activity = 0; activity < has_calendar_.size(); ++activity) {
      probed += has_calendar_[activity] && stated_.needs_probing(activity) ? 1 : 0;
      Node& elastic = draft_.instance.activities[activity].elastic;
      if (!has_calendar_[activity]) elastic = kNoNode;
      if (elastic != kNoNode) draft_.variables[variable_of(elastic)].activity = activity;
    }
    if (std::count(has_calendar_.begin(), has_calendar_.end(), true) > 0) find_all_windows(probed);
    for (const auto& [mode, closed] : draft_.closures) {
      draft_.spend(std::ssize(mode->windows));
      close(*mode, closed);
    }
  }

 private:
  static constexpr std::uint32_t kMany = Draft::kNone - 1;

  void find_all_windows(std::int64_t probed) {
    const auto is_local = [&](std::span<const Node> nodes) { return owner_of(nodes) != kMany; };
    const Disposable<Prober> prober = probed > 0 ? draft_.make_prober(is_local) : nullptr;
    for (std::uint32_t activity = 0; activity < has_calendar_.size(); ++activity) {
      if (!has_calendar_[activity]) continue;
      draft_.each_mode(activity, [&](SchedulingInstance::Mode& mode, std::uint32_t /*number*/) {
        mode.windows = stated_.needs_probing(activity)
                           ? probe(*prober, activity, mode, draft_.parameters.detection_work / probed)
                           : Windows{{mode.release, mode.deadline}};
        stated_.narrow(activity, mode.windows);
        end_with_last_window(mode);
        if (mode.windows.size() != 1 || mode.windows.front().stretch != 0) return;
        mode.release = mode.windows.front().first;
        mode.windows.clear();
      });
    }
    cover();
  }

  /// The rows of ends, which the anchors have covered, are left out.
  template <class Visit>
  void each_item(Visit visit) {
    if (has_calendar_.empty()) return;
    for (const IndexedRow& row : draft_.row_index.rows) {
      if (!row.covered) visit(nodes_of(row), &row, nullptr);
    }
    for (const Literals& clause : problem_.clauses) visit(nodes_of(clause), nullptr, &clause);
    for (const auto& [variable, domain] : problem_.domains) {
      for (const auto& [value, literal] : domain.literals)
        visit(std::array{plus(variable), literal.node}, nullptr, nullptr);
    }
    for (const std::unique_ptr<Constraint>& constraint : problem_.constraints) {
      if (constraint->function()) visit(nodes_of(constraint->uses()), nullptr, nullptr);
    }
  }

  template <class Items>
  std::span<const Node> nodes_of(const Items& items) {
    interruption_point(items.size());
    nodes_.clear();
    for (const auto& item : items) nodes_.push_back(item.node);
    return nodes_;
  }
  std::span<const Node> nodes_of(const IndexedRow& row) {
    nodes_of(row.sum);
    nodes_.push_back(row.guard.node);
    return nodes_;
  }

  [[nodiscard]] bool is_auxiliary(Node node) const {
    return !draft_.is_selected(node) && !draft_.of(node).is_time;
  }
  static std::uint32_t merged(std::uint32_t a, std::uint32_t b) {
    return a == Draft::kNone || a == b ? b : b == Draft::kNone ? a : kMany;
  }

  // An elastic duration is in its activity's precedences too, which must not join it to other activities.
  void join(std::span<const Node> nodes) {
    if (times_owner(nodes) == kMany && is_precedence(nodes)) return;
    Node last = kNoNode;
    for (const Node node : nodes) {
      if (!is_auxiliary(node)) continue;
      if (last != kNoNode) parts_.join(variable_of(node), variable_of(last));
      last = node;
    }
  }

  [[nodiscard]] bool is_precedence(std::span<const Node> nodes) const {
    return std::count_if(nodes.begin(), nodes.end(), [&](Node node) { return draft_.of(node).is_time; }) == 2;
  }

  void note_owner(std::span<const Node> nodes) {
    const std::uint32_t owner = times_owner(nodes);
    for (const Node node : nodes) {
      if (!is_auxiliary(node) || (owner == kMany && is_precedence(nodes) && !problem_.is_boolean(node)))
        continue;
      std::uint32_t& part = owners_[parts_.root(variable_of(node))];
      part = merged(part, owner);
    }
  }

  [[nodiscard]] std::uint32_t times_owner(std::span<const Node> nodes) const {
    std::uint32_t owner = Draft::kNone;
    for (const Node node : nodes) {
      const std::uint32_t activity = draft_.activity_at(node);
      if (draft_.of(node).is_time)
        owner = merged(owner, activity == Draft::kNone || draft_.of(node).is_stand_in ? kMany : activity);
      if (draft_.of(node).orders || (activity != Draft::kNone && activity == draft_.instance.goal))
        return kMany;
    }
    return owner;
  }

  /// The one activity that the nodes bear on, kNone or kMany.
  std::uint32_t owner_of(std::span<const Node> nodes) {
    std::uint32_t owner = times_owner(nodes);
    for (const Node node : nodes) {
      if (is_auxiliary(node)) owner = merged(owner, owners_[parts_.root(variable_of(node))]);
    }
    return owner;
  }

  /// Of the mode that the draft has picked. `work` is for all the activity's modes together.
  Windows probe(Prober& prober, std::uint32_t activity, const SchedulingInstance::Mode& mode,
                std::int64_t work) {
    const SchedulingInstance::Activity& own = draft_.instance.activities[activity];
    Literals picked;
    for (const std::uint32_t selector : own.selectors) {
      const Literals& option = draft_.instance.selectors[selector].options[draft_.picks[selector]];
      picked.insert(picked.end(), option.begin(), option.end());
    }
    Windows windows;
    if (prober.assume(picked)) {
      constexpr Weight kFewestSteps = 16;
      const Weight shortest = own.elastic == kNoNode ? 0 : problem_.lower(own.elastic);
      const Weight longest_step = std::max<Weight>((mode.deadline - mode.release) / kFewestSteps, 1);
      const Weight step = std::clamp<Weight>(mode.length, 1, longest_step);
      windows = WindowScan(prober, own, shortest)
                    .run({mode.release, mode.deadline}, step, work / std::ssize(own.modes));
    }
    prober.undo();
    return windows;
  }

  void cover() {
    for (IndexedRow& row : draft_.row_index.rows)
      row.covered = row.covered || owner_of(nodes_of(row)) < kMany;
    for (std::size_t index = 0; index < problem_.clauses.size(); ++index) {
      if (owner_of(nodes_of(problem_.clauses[index])) < kMany) draft_.row_index.covered_clauses[index] = true;
    }
  }

  Draft& draft_;
  const Problem& problem_;
  Partition parts_;                    // of the auxiliary variables
  std::vector<std::uint32_t> owners_;  // by part
  std::vector<bool> has_calendar_;
  StatedCalendars stated_;
  std::vector<Node> nodes_;
};

}  // namespace

std::unique_ptr<Stage> find_calendars(Draft& draft) { return std::make_unique<Calendars>(draft); }

}  // namespace utvpi::detail::solver
