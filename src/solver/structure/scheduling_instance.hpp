// The scheduling problem that local search solves: activities, their modes, resources and time lags.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "solver/model/values.hpp"
#include "solver/structure/formula.hpp"

namespace utvpi::detail::solver {

/// It may omit constraints of the model, or be stricter than they are, so each of its schedules is checked.
struct SchedulingInstance {
  /// No time, lag or duration is larger, so that no chain of them overflows.
  static constexpr Weight kLatest = Weight{1} << 52;
  static constexpr Weight kLongest = Weight{1} << 36;
  static constexpr std::size_t kMostActivities = 1U << 20U;
  static constexpr Weight kNever = -(Weight{1} << 60);
  static constexpr std::uint32_t kNone = UINT32_MAX;

  /// A choice of machine, mode or position.
  struct Selector {
    struct Owner {
      std::uint32_t activity;
      std::uint32_t stride;  // what one option adds to the number of the activity's mode
    };
    struct Pick {
      std::uint32_t selector;
      std::uint32_t option;
    };

    /// kNone if it has no such value.
    [[nodiscard]] std::uint32_t option_for(Weight value) const {
      const auto found = std::ranges::lower_bound(values, value);
      return found == values.end() || *found != value ? kNone
                                                      : static_cast<std::uint32_t>(found - values.begin());
    }

    std::vector<Literals> options;
    std::vector<Weight> values = {};  // by option, rising, if it is an integer
    std::vector<Owner> owners = {};
    std::vector<Pick> inverse = {};  // by option, what it means to the inverse permutation, if there is one
    bool weighed = false;            // the formula reads it, other than through its owner's end
    bool follows = false;            // an inverse permutation or a ranking determines it
  };
  /// Selectors that all take different values.
  struct Permutation {
    std::vector<std::uint32_t> selectors;
    bool is_tour;  // each value is the place of the next one in a single cycle
  };
  /// Selectors that say which task is at each position on a machine.
  struct Ranking {
    std::vector<std::uint32_t> selectors;
    std::vector<std::pair<std::uint32_t, Weight>> tasks;  // activities, and the values that stand for them
  };
  // A mode's use of a machine, and of a cumulative resource. Their times count from the activity's start.
  struct Visit {
    std::uint32_t machine;
    std::uint32_t member;
    Weight begin;
    Weight end;
  };
  struct Load {
    std::uint32_t resource;
    Weight begin;
    Weight end;
    Weight demand;
  };
  /// A calendar's window of possible starts, and by how much breaks lengthen a task that starts in it.
  struct Window {
    Weight first;
    Weight last;
    Weight stretch = 0;
  };
  struct Mode {
    Weight release = -kLatest;
    Weight deadline = kLatest;  // of its start
    Weight length = 0;
    std::vector<Visit> visits = {};
    std::vector<Load> loads = {};
    std::vector<Window> windows = {};  // in order; with none it has no calendar
  };
  struct Activity {
    Node start;
    std::vector<std::uint32_t> selectors = {};
    std::vector<Mode> modes = {};  // one for each combination of the selectors' options
    Node elastic = kNoNode;        // the duration that its calendar stretches
    bool may_wait = false;         // the formula may gain if it starts later than it can

    [[nodiscard]] bool occupies() const {
      return std::ranges::any_of(
          modes, [](const Mode& mode) { return !mode.visits.empty() || !mode.loads.empty(); });
    }
  };
  struct TimeLag {
    std::uint32_t earlier;
    std::uint32_t later;
    std::uint32_t owner;       // `earlier` or `later`
    std::vector<Weight> lags;  // from start to start, by the owner's mode
  };
  /// Each mode that visits it is a *member*.
  struct Machine {
    std::uint32_t members = 0;
    std::vector<Weight> setups = {};  // a row for each earlier member, or nothing

    [[nodiscard]] Weight setup(std::uint32_t earlier, std::uint32_t later) const {
      return setups.empty() ? 0 : setups[std::size_t{earlier} * members + later];
    }
  };
  struct CumulativeResource {
    Weight capacity;
    std::vector<Load> fixtures = {};  // the loads of tasks at fixed times
  };

  [[nodiscard]] std::uint32_t mode_of(std::uint32_t activity, std::span<const std::uint32_t> picks) const;
  /// The inverse of `mode_of`: sets the picks of the activity's selectors.
  void pick_mode(std::uint32_t activity, std::uint32_t mode, std::span<std::uint32_t> picks) const;
  /// Sets one pick, and the matching one of the inverse permutation.
  void pick(std::uint32_t selector, std::uint32_t option, std::span<std::uint32_t> picks) const {
    picks[selector] = option;
    if (const std::vector<Selector::Pick>& inverse = selectors[selector].inverse; !inverse.empty())
      picks[inverse[option].selector] = inverse[option].option;
  }
  /// Sets the picks of the rankings by the order of the starts.
  void rank(std::span<const Weight> starts, std::span<std::uint32_t> picks) const;
  [[nodiscard]] bool weighs_ranks() const;
  /// By activity, the least time from its start to the goal's, or kNever.
  [[nodiscard]] std::vector<Weight> tails() const;
  /// The same instance with time running backwards from the goal, if nothing in it depends on absolute times.
  [[nodiscard]] std::optional<SchedulingInstance> mirrored() const;
  [[nodiscard]] std::string describe() const;

  std::vector<Selector> selectors;
  std::vector<Permutation> permutations;
  std::vector<Ranking> rankings;
  std::vector<Activity> activities;
  std::vector<TimeLag> min_lags;     // by the place of their earlier activity in `order`
  std::vector<TimeLag> max_lags;     // each as a negative lag in the reverse direction
  std::vector<std::uint32_t> order;  // a topological order of `min_lags`
  std::vector<Machine> machines;
  std::vector<CumulativeResource> cumulatives;
  /// A partition of the activities, in an order that respects `min_lags`. Empty if there are no jobs.
  std::vector<std::vector<std::uint32_t>> jobs;
  bool same_job_order = false;  // the jobs pass all machines in one order
  /// The activity whose start is the objective, or the time that weighs most in it.
  std::uint32_t goal = kNone;
  bool goal_is_objective = false;
  Formula formula;
};

/// A topological order of 0..count - 1. It has fewer entries if the arcs have a cycle.
std::vector<std::uint32_t> order_by_arcs(std::size_t count,
                                         const std::vector<std::pair<std::uint32_t, std::uint32_t>>& arcs);

}  // namespace utvpi::detail::solver
