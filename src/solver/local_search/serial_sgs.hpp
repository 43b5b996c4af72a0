// Serial generation: each activity of a list starts as early as links, resources and calendars allow.
#pragma once

#include <span>
#include <vector>

#include "engine/graph.hpp"
#include "solver/local_search/schedule.hpp"
#include "solver/local_search/sequence.hpp"
#include "solver/local_search/timeline.hpp"

namespace utvpi::detail::solver {

/// Activities that are listed together, such as a job.
using Blocks = std::vector<std::vector<std::uint32_t>>;

struct ActivityList {
  std::vector<std::uint32_t> list;      // of blocks, in an order that the links allow
  std::vector<std::uint8_t> automatic;  // by activity: it takes the mode in which it ends first
  std::vector<Weight> holds = {};       // by activity, if there are any: it starts no earlier
};

class SerialSgs {
 public:
  static constexpr Weight kNoLimit = kValueLimit;

  SerialSgs(const SchedulingInstance& instance, const Blocks& blocks);

  /// The first `unchanged` blocks must be as in the schedule last kept, with their times and modes. Returns
  /// false as soon as the goal is sure to start after `limit`.
  bool build(const ActivityList& list, Schedule& schedule, std::size_t unchanged = 0,
             Weight limit = kNoLimit);
  /// Parallel generation, on single activities: it writes the list as it goes, each time with the one that
  /// can start first. Of those, the least key goes first. Returns false once it has taken `most_work`.
  bool dispatch(const std::vector<double>& keys, ActivityList& list, Schedule& schedule,
                std::int64_t most_work);
  /// Later builds start from the last one.
  void keep() { saved_count_ = std::min(saved_count_, last_unchanged_ / interval_ + 1); }
  void forget() { saved_count_ = 1; }

  std::int64_t work = 0;

 private:
  struct Wait {
    std::uint32_t earlier;
    std::uint32_t owner;
    std::uint32_t lags;
  };
  struct Demand {
    std::uint32_t timeline;
    Weight begin;
    Weight end;
    Timeline::Amounts amounts;
  };
  /// A mode, with its parts in flat arrays. They end where those of the next begin.
  struct Way {
    Weight release;
    Weight length;
    const SchedulingInstance::Mode* mode;
    std::uint32_t visits;
    std::uint32_t demands;
    bool simple;  // one pass over its parts finds its start
  };
  struct Entry {
    std::uint32_t ways;
    std::uint32_t waits;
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

  void find_tethers();
  void pack_pools();
  void count_steps();
  template <bool kInterruptible>
  bool place_all(const ActivityList& list, Schedule& schedule, std::size_t unchanged, Weight limit);
  void add_way(const SchedulingInstance::Mode& mode);
  void copy(const Occupancy& from, Occupancy& to);
  [[nodiscard]] Weight ready(std::uint32_t activity, const Schedule& schedule) const;
  Weight fit_resources(const Way& way, Slot slot);
  Slot first_slot(const Way& way, Weight time);
  void occupy(const Way& way, Slot slot);
  void place(std::uint32_t activity, Slot slot, Schedule& schedule);
  Slot earliest(std::uint32_t activity, const ActivityList& list, Weight hold, Schedule& schedule);
  void hold_back(const std::vector<std::uint32_t>& block, const ActivityList& list, Schedule& schedule);
  Slot choose_mode(std::uint32_t activity, Weight hold, Schedule& schedule);

  const SchedulingInstance& instance_;
  const Blocks& blocks_;
  std::int64_t counted_work_ = 0;
  bool fills_gaps_;
  bool waits_by_own_mode_ = false;
  std::vector<Entry> entries_;  // by activity, and one more
  std::vector<Wait> waits_;
  std::vector<Weight> lags_;
  std::vector<Way> ways_;
  std::vector<SchedulingInstance::Visit> visits_;
  std::vector<Demand> demands_;
  std::vector<std::pair<std::uint32_t, int>> fields_;  // by pool: its timeline, and its lowest bit there
  std::vector<Weight> openings_;                       // by machine

  Graph<std::uint32_t> followers_;  // by activity

  Graph<const SchedulingInstance::TimeLag*> tethers_;  // by activity, those to one before it in its block
  std::vector<Weight> holds_;                          // that those ask for; empty if there are none

  Occupancy now_;
  std::vector<Occupancy> saved_;  // before every few blocks
  std::size_t interval_;
  std::size_t saved_count_ = 1;
  std::size_t last_unchanged_ = 0;
};

}  // namespace utvpi::detail::solver
