// The serial schedule generation scheme (SGS; Kolisch, 1996): each activity of a list starts as early as time
// lags, resources and calendars allow.
#pragma once

#include <span>
#include <vector>

#include "engine/graph.hpp"
#include "solver/local_search/schedules/schedule.hpp"
#include "solver/local_search/schedules/sequence.hpp"
#include "solver/local_search/schedules/timeline.hpp"

namespace utvpi::detail::solver {

/// Activities that are listed together, such as a job.
using ActivityGroups = std::vector<std::vector<std::uint32_t>>;

struct ActivityList {
  std::vector<std::uint32_t> list;      // of groups, in an order that respects the time lags
  std::vector<std::uint8_t> automatic;  // by activity: it takes the mode in which it ends first
  std::vector<Weight> holds = {};       // an extra release time by activity, or empty
};

class SerialSgs {
 public:
  static constexpr Weight kNoLimit = kValueLimit;

  SerialSgs(const SchedulingInstance& instance, const ActivityGroups& groups);

  /// The first `unchanged` groups must have the order, times and modes of the schedule last kept. Returns
  /// false as soon as the goal is sure to start after `limit`.
  bool build(const ActivityList& list, Schedule& schedule, std::size_t unchanged = 0,
             Weight limit = kNoLimit);
  /// The parallel SGS, for groups of one activity. It writes the list as it goes, always taking the activity
  /// that can start first, with ties broken by least key. Returns false if it needs more than `most_work`.
  bool dispatch(const std::vector<double>& keys, ActivityList& list, Schedule& schedule,
                std::int64_t most_work);
  /// Makes the last schedule built the one to which `unchanged` refers.
  void keep() { saved_count_ = std::min(saved_count_, last_unchanged_ / interval_ + 1); }
  void forget() { saved_count_ = 1; }

  std::int64_t work = 0;

 private:
  struct Predecessor {
    std::uint32_t earlier;
    std::uint32_t owner;
    std::uint32_t lags;  // where they begin in `lags_`
  };
  struct Demand {
    std::uint32_t timeline;
    Weight begin;
    Weight end;
    Timeline::Amounts amounts;
  };
  /// A mode. Its ranges of `visits_` and `demands_` end where those of the next mode begin.
  struct FlatMode {
    Weight release;
    Weight length;
    const SchedulingInstance::Mode* mode;
    std::uint32_t visits;
    std::uint32_t demands;
    bool simple;  // one pass over its resources finds its start
  };
  struct Entry {
    std::uint32_t modes;
    std::uint32_t predecessors;
    Weight tail;
  };
  struct Last {
    Weight end = SchedulingInstance::kNever;
    std::uint32_t member = 0;
  };
  struct Occupancy {
    std::vector<Last> lasts;  // by machine, unless gaps are filled
    std::vector<Sequence> sequences;
    std::vector<Timeline> timelines;
  };
  struct Slot {
    Weight start;
    Weight stretch = 0;
  };

  void find_max_lags();
  void pack_resources();
  void count_steps();
  template <bool kInterruptible>
  bool place_all(const ActivityList& list, Schedule& schedule, std::size_t unchanged, Weight limit);
  void add_mode(const SchedulingInstance::Mode& mode);
  void copy(const Occupancy& from, Occupancy& to);
  [[nodiscard]] Weight ready(std::uint32_t activity, const Schedule& schedule) const;
  Weight fit_resources(const FlatMode& flat, Slot slot);
  Slot first_slot(const FlatMode& flat, Weight time);
  void occupy(const FlatMode& flat, Slot slot);
  void place(std::uint32_t activity, Slot slot, Schedule& schedule);
  Slot earliest(std::uint32_t activity, const ActivityList& list, Weight hold, Schedule& schedule);
  void hold_back(const std::vector<std::uint32_t>& group, const ActivityList& list, Schedule& schedule);
  Slot choose_mode(std::uint32_t activity, Weight hold, Schedule& schedule);

  const SchedulingInstance& instance_;
  const ActivityGroups& groups_;
  std::int64_t counted_work_ = 0;
  bool fills_gaps_;
  bool has_lags_by_own_mode_ = false;
  std::vector<Entry> entries_;  // by activity, and one more
  std::vector<Predecessor> predecessors_;
  std::vector<Weight> lags_;
  std::vector<FlatMode> modes_;
  std::vector<SchedulingInstance::Visit> visits_;
  std::vector<Demand> demands_;
  std::vector<std::pair<std::uint32_t, int>> fields_;  // by resource: its timeline, and its lowest bit there
  std::vector<Weight> openings_;                       // by machine

  Graph<std::uint32_t> successors_;  // by activity

  Graph<const SchedulingInstance::TimeLag*> max_lags_;  // by activity, those to an earlier one in its group
  std::vector<Weight> holds_;                           // the release times that `max_lags_` force, or empty

  Occupancy now_;
  std::vector<Occupancy> saved_;  // snapshots, one for each `interval_` groups of the list
  std::size_t interval_;
  std::size_t saved_count_ = 1;
  std::size_t last_unchanged_ = 0;
};

}  // namespace utvpi::detail::solver
