// The parallel schedule generation scheme: time advances, and of the items that can start, the most urgent
// does. No resource is idle while an item could use it.
#pragma once

#include <queue>

#include "solver/local_search/search/insertion.hpp"

namespace utvpi::detail::solver::local {

class Dispatcher {
 public:
  Dispatcher(Plan& plan, Inserter& inserter);

  /// Inserts all items, which are missing. The lower its job's rank, the more urgent an item is. It gives up
  /// once the cost passes the limit.
  void dispatch(const std::vector<std::uint32_t>& ranks, const Effort& effort, double limit);

 private:
  static constexpr std::uint32_t kNoQueue = UINT32_MAX;
  struct Entry {
    Weight time;
    std::uint32_t rank;
    ItemId item;
    std::uint32_t queue;  // that it leads

    bool operator<(const Entry& other) const {
      return std::tie(time, rank) > std::tie(other.time, other.rank);
    }
  };
  /// The items that wait for one resource. Only its leaders have entries, or each start would wake them all.
  struct Queue {
    std::vector<Entry> waiting;  // a heap, with times of 0
    std::uint32_t leaders = 0;
    std::uint32_t rank = 0;  // of the latest leader
  };

  void release(ItemId item, const std::vector<std::uint32_t>& ranks);
  /// Returns false if it has to wait.
  bool try_start(const Entry& entry);
  void wait(Entry entry, Weight until, std::uint32_t queue);

  Plan& plan_;
  Inserter& inserter_;
  Effort effort_;
  std::vector<std::uint32_t> predecessor_counts_;
  std::vector<std::uint32_t> unstarted_;  // by item, of its predecessors
  std::vector<std::uint32_t> retries_;    // by item, how often its best option has had to wait
  std::priority_queue<Entry> entries_;
  std::vector<Queue> queues_;  // by constraint
};

}  // namespace utvpi::detail::solver::local
