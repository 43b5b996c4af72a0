// The units that the search takes out of a solution and puts back. An item is a time with the choices that go
// with it, a node of a circuit with its times, or else a single choice. Precedences join items into jobs.
#pragma once

#include "solver/local_search/lowering/layout.hpp"

namespace utvpi::detail::solver::local {

using ItemId = std::uint32_t;
inline constexpr ItemId kNoItem = UINT32_MAX;

struct Item {
  /// One of many choices that each put the item on a resource, such as a worker's part in a crew.
  struct Switch {
    Cell cell;
    Weight off;
  };

  std::vector<TimeId> times;
  std::vector<Cell> choices;
  std::vector<Cell> amounts;
  std::vector<Switch> switches;  // those on the resources that fewest tasks can use come first
  std::vector<std::uint32_t>
      crew_constraints;  // the soft constraints on its switches alone, the hardest to meet first
  std::vector<const TimedTask*> tasks;  // that begin with its first time
  Weight length = 1;                    // about how long it keeps its rivals waiting
  std::optional<std::uint32_t> circuit;
  std::uint32_t node = 0;
  /// In a circuit, 1 if an arc puts its first time before that of its successor, and -1 if after.
  int flow = 0;
  std::uint32_t job = 0;
};

struct Items {
  /// The network's decisions are absent, and are so again afterwards.
  Items(const Layout& layout, Network& network);

  const Item& operator[](ItemId item) const { return all[item]; }
  /// A group for each item.
  [[nodiscard]] std::vector<std::vector<ItemId>> singles() const;
  [[nodiscard]] ItemId size() const { return static_cast<ItemId>(all.size()); }

  std::vector<Item> all;
  std::vector<ItemId> of_cell;               // kNoItem for one that is no item's decision
  std::vector<std::vector<ItemId>> of_node;  // by circuit
  Grouped<ItemId> successors;                // those that precedences put later
  std::vector<std::vector<ItemId>> jobs;     // each in the order of its precedences
  std::vector<ItemId> timed;                 // those with times, but in no circuit
  std::vector<Cell> values;                  // all choices and amounts
  /// Choices that are counted or summed together, so that two of them may well exchange their values.
  std::vector<std::vector<Cell>> peer_groups;
  Grouped<std::uint32_t> groups_of;  // by cell
};

/// An order of the groups by rising key, as far as the precedences between their items allow.
std::vector<std::uint32_t> order_by_keys(const Items& items, const std::vector<std::vector<ItemId>>& groups,
                                         const std::vector<double>& keys);

}  // namespace utvpi::detail::solver::local
