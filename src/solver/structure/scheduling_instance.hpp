// The schedule that lies in a problem: activities, their modes, what they occupy, and what they wait for.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "solver/model/values.hpp"
#include "solver/structure/formula.hpp"

namespace utvpi::detail::solver {

/// It may leave constraints out, or be stricter than they are, so the search checks each of its schedules.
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
      std::uint32_t stride;  // in the number of its mode
    };
    struct Pick {
      std::uint32_t selector;
      std::uint32_t option;
    };

    /// kNone if it has no such value.
    [[nodiscard]] std::uint32_t option_for(Weight value) const {
      const auto found = std::lower_bound(values.begin(), values.end(), value);
      return found == values.end() || *found != value ? kNone
                                                      : static_cast<std::uint32_t>(found - values.begin());
    }

    std::vector<Literals> options;
    std::vector<Weight> values = {};  // by option, rising, if it is an integer
    std::vector<Owner> owners = {};
    std::vector<Pick> inverse = {};  // by option, what it means to the inverse permutation, if there is one
    bool weighed = false;            // it bears on the formula other than through its owner's end
    bool follows = false;            // from an inverse permutation, or from a ranking
  };
  /// Selectors that share out their values.
  struct Permutation {
    std::vector<std::uint32_t> selectors;
    bool is_tour;  // each value is the place of the next one in a single cycle
  };
  /// Selectors that say which task is at each position on a machine.
  struct Ranking {
    std::vector<std::uint32_t> selectors;
    std::vector<std::pair<std::uint32_t, Weight>> tasks;  // activities, and the values that stand for them
  };
  // Times within a mode count from the activity's start.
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
  /// Times at which it may start, and how much longer it then takes.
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
    std::vector<Mode> modes = {};  // one for each way to set those
    Node elastic = kNoNode;        // the duration that its calendar stretches
    bool may_wait = false;         // the formula may gain if it starts later than it can

    [[nodiscard]] bool occupies() const {
      return std::any_of(modes.begin(), modes.end(),
                         [](const Mode& mode) { return !mode.visits.empty() || !mode.loads.empty(); });
    }
  };
  struct TimeLag {
    std::uint32_t earlier;
    std::uint32_t later;
    std::uint32_t owner;       // one of the two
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
    std::vector<Load> fixtures = {};  // at fixed times
  };

  [[nodiscard]] std::uint32_t mode_of(std::uint32_t activity, std::span<const std::uint32_t> picks) const;
  /// The reverse of that.
  void pick_mode(std::uint32_t activity, std::uint32_t mode, std::span<std::uint32_t> picks) const;
  /// With what follows for an inverse permutation.
  void pick(std::uint32_t selector, std::uint32_t option, std::span<std::uint32_t> picks) const {
    picks[selector] = option;
    if (const std::vector<Selector::Pick>& inverse = selectors[selector].inverse; !inverse.empty())
      picks[inverse[option].selector] = inverse[option].option;
  }
  /// Sets the selectors of the rankings.
  void rank(std::span<const Weight> starts, std::span<std::uint32_t> picks) const;
  [[nodiscard]] bool weighs_ranks() const;
  /// By activity, the least time from its start to the goal's, or kNever.
  [[nodiscard]] std::vector<Weight> tails() const;
  /// The same plan with time running backwards from the goal, if nothing in it depends on absolute times.
  [[nodiscard]] std::optional<SchedulingInstance> mirrored() const;
  [[nodiscard]] std::string describe() const;

  std::vector<Selector> selectors;
  std::vector<Permutation> permutations;
  std::vector<Ranking> rankings;
  std::vector<Activity> activities;
  std::vector<TimeLag> min_lags;     // by the place of their earlier activity in `order`
  std::vector<TimeLag> max_lags;     // maximum lags, which point back at what must not start too early
  std::vector<std::uint32_t> order;  // one that the links allow
  std::vector<Machine> machines;
  std::vector<CumulativeResource> cumulatives;
  /// Every activity once, in an order that the links allow. Empty if the activities do not fall apart so.
  std::vector<std::vector<std::uint32_t>> jobs;
  bool tied = false;  // the jobs pass all machines in one order
  std::uint32_t goal =
      kNone;  // the activity whose start is the objective, or the time that weighs most in it
  bool goal_is_objective = false;
  Formula formula;
};

/// Numbers below `count`, each after those with an arc to it. Short if the arcs have a cycle.
std::vector<std::uint32_t> order_by_arcs(std::size_t count,
                                         const std::vector<std::pair<std::uint32_t, std::uint32_t>>& arcs);

}  // namespace utvpi::detail::solver
