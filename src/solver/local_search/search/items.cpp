#include "solver/local_search/search/items.hpp"

#include <queue>
#include <set>

#include "solver/support/partition.hpp"

namespace utvpi::detail::solver::local {
namespace {

constexpr std::size_t kMostTraced = 24;  // cells, from a parameter to its decisions

using Pairs = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

/// For each first number, the second that it is most often paired with, unless that has under a sixteenth of
/// its pairs.
Pairs most_frequent(Pairs pairs) {
  constexpr std::ptrdiff_t kLeastShare = 16;
  std::sort(pairs.begin(), pairs.end(), interruptible());
  Pairs best;
  for (auto first = pairs.begin(); first != pairs.end();) {
    const auto last =
        std::find_if(first, pairs.end(), [&](const auto& each) { return each.first != first->first; });
    std::ptrdiff_t most = 0;
    auto winner = first;
    for (auto run = first; run != last;) {
      const auto end = std::find_if(run, last, [&](const auto& each) { return each != *run; });
      if (end - run > most) std::tie(most, winner) = std::pair(end - run, run);
      run = end;
    }
    if (most * kLeastShare >= last - first) best.push_back(*winner);
    first = last;
  }
  return best;
}

class ItemFinder {
 public:
  ItemFinder(const Layout& layout, Network& network, Items& out)
      : layout_(layout), graph_(layout.graph), network_(network), out_(out) {}

  void find() {
    out_.of_cell.assign(graph_.size(), kNoItem);
    make_items(find_owners());
    add_tasks();
    list_timed();
    find_switches();
    find_jobs();
    find_peers();
  }

 private:
  /// A decision goes with the time that most of the constraints which read it are about.
  Partition find_owners() {
    Pairs parameters = layout_.parameters;
    std::sort(parameters.begin(), parameters.end(), interruptible());
    Pairs by_decision;
    Pairs by_time;  // with the successors that select their arcs
    std::vector<Cell> decisions;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      const auto [cell, time] = parameters[i];
      if (i == 0 || parameters[i - 1].first != cell) {
        decisions.clear();
        for_each_decision(graph_, cell, kMostTraced, [&](Cell each) { decisions.push_back(each); });
      }
      for (const Cell decision : decisions) {
        const Cell own = layout_.times[time].cell;
        if (time == kOrigin) continue;
        if (layout_.roles[decision] == kSuccessor) by_time.emplace_back(own, decision);
        if ((layout_.roles[decision] & (kChoice | kAmount)) != 0) by_decision.emplace_back(decision, own);
      }
    }
    Partition owners(graph_.size());
    std::set<Cell> leaders;
    for (const auto& [leader, companion] : layout_.companions) {
      owners.join(leader, companion);
      leaders.insert(leader);
    }
    // An arc between the groups of two leaders names its own group's place in the circuit.
    for (const SelectedArc& arc : leaders.empty() ? std::span<const SelectedArc>() : layout_.selected_arcs) {
      std::set<Cell> read;
      for (const Affine part : {arc.early, arc.late, arc.guard})
        for_each_decision(graph_, part.cell, kMostTraced, [&](Cell each) { read.insert(each); });
      const auto is_successor = [&](Cell each) { return layout_.roles[each] == kSuccessor; };
      if (read.size() == 2 && leaders.contains(*read.rbegin()) && is_successor(*read.begin()))
        by_time.emplace_back(*read.rbegin(), *read.begin());
    }
    for (const Pairs& pairs : {most_frequent(by_time), most_frequent(by_decision)}) {
      for (const auto& [cell, owner] : pairs) {
        if (owner != 0 && (layout_.roles[owner] == kSuccessor || !leaders.contains(cell)))
          owners.join(cell, owner);
      }
    }
    return owners;
  }

  void make_items(Partition owners) {
    std::vector<ItemId> of_owner(graph_.size(), kNoItem);
    const auto item_for = [&](Cell cell) -> Item& {
      ItemId& item = of_owner[owners.root(cell)];
      if (item == kNoItem) item = out_.size();
      if (item == out_.size()) out_.all.emplace_back();
      out_.of_cell[cell] = item;
      return out_.all[item];
    };
    for (std::uint32_t circuit = 0; circuit < layout_.circuits.size(); ++circuit) {
      const CircuitForm& form = layout_.circuits[circuit];
      out_.of_node.emplace_back();
      for (std::uint32_t node = 0; node < form.next.size(); ++node) {
        const Cell cell = form.next[node].is_constant() ? form.previous[node] : form.next[node].cell;
        Item& item = item_for(cell);
        item.circuit = circuit;
        item.node = node;
        out_.of_node.back().push_back(out_.of_cell[form.previous[node]] = out_.of_cell[cell]);
      }
    }
    for (TimeId time = 1; time < layout_.times.size(); ++time)
      item_for(layout_.times[time].cell).times.push_back(time);
    for (const auto& [cell, read] : layout_.decisions) {
      interruption_point();
      const std::uint8_t role = layout_.roles[cell];
      if (role == kChoice) item_for(cell).choices.push_back(cell);
      if (role == kAmount && of_owner[owners.root(cell)] != kNoItem) item_for(cell).amounts.push_back(cell);
      if ((role == kChoice || role == kAmount) && graph_.domain(cell).size() > 1) out_.values.push_back(cell);
    }
  }

  // The time at which a route ends is not among them, since it only follows its circuit.
  void list_timed() {
    const auto is_selected = [&](TimeId time) {
      return std::ranges::binary_search(layout_.selected_times, time);
    };
    for (ItemId id = 0; id < out_.size(); ++id) {
      const Item& item = out_[id];
      const bool follows =
          !layout_.circuits.empty() && item.tasks.empty() && std::ranges::all_of(item.times, is_selected);
      if (!item.times.empty() && !item.circuit && !follows) out_.timed.push_back(id);
    }
  }

  [[nodiscard]] ItemId item_of(TimeId time) const { return out_.of_cell[layout_.times[time].cell]; }

  void add_tasks() {
    const auto lengthen = [&](TimeId time, Weight length) {
      if (time != kOrigin) out_.all[item_of(time)].length = std::max(out_[item_of(time)].length, length);
    };
    for (const TimedResource& resource : layout_.timed_resources) {
      for (const TimedTask& task : resource.tasks) {
        interruption_point(4);
        if (task.begin.time == kOrigin) continue;
        out_.all[item_of(task.begin.time)].tasks.push_back(&task);
        if (!task.demand.is_constant()) popularity_[&task] = resource.tasks.size();
        if (task.begin.time == task.end.time)
          lengthen(task.begin.time, graph_.range(task.end.shift).min - graph_.range(task.begin.shift).min);
      }
    }
    for (const auto& [early, late, lag, guard] : layout_.selected_arcs) {
      if (early.is_constant() == late.is_constant() || guard != kYes || graph_.range(lag).min < 0) continue;
      const auto time = static_cast<TimeId>((early.is_constant() ? early : late).offset);
      if (time == kOrigin) continue;
      Item& item = out_.all[item_of(time)];
      Cell selector = 0;
      for_each_decision(graph_, (early.is_constant() ? late : early).cell, kMostTraced,
                        [&](Cell each) { selector = each; });
      if (!item.circuit || time != item.times.front() ||
          selector != layout_.circuits[*item.circuit].next[item.node].cell)
        continue;
      item.flow = early.is_constant() ? 1 : -1;
      lengthen(time, graph_.range(lag).min);
    }
    for (const Arc& arc : layout_.either_ors.arcs) {
      if (arc.late != kOrigin) lengthen(arc.early, graph_.range(arc.lag).min);
    }
  }

  /// The value at which the choice puts the item on none of these tasks' resources, if there is one.
  std::optional<Weight> off_value(Cell choice, const Affines& demands) {
    constexpr Weight kMostValues = 32;
    std::optional<Weight> off;
    if (graph_.domain(choice).size() > kMostValues) return off;
    graph_.domain(choice).for_each([&](Weight value) {
      const Network::Mark mark = network_.mark();
      network_.set(choice, value);
      if (network_.update() && !off &&
          std::ranges::all_of(demands, [&](Affine each) { return network_.value(each) == 0; }))
        off = value;
      network_.undo(mark);
    });
    return off;
  }

  void find_switches() {
    constexpr std::size_t kFewChoices = 3;
    constexpr std::size_t kLargestCrew = 1000;
    std::vector<bool> is_switch(graph_.size());
    for (Item& item : out_.all) {
      interruption_point();
      if (item.choices.size() <= kFewChoices) continue;
      std::map<Cell, Affines> demands;
      std::map<Cell, std::size_t> rivals;
      for (const TimedTask* task : item.tasks) {
        for_each_decision(graph_, task->demand.cell, kMostTraced, [&](Cell each) {
          demands[each].push_back(task->demand);
          rivals[each] += popularity_[task];
        });
      }
      std::erase_if(item.choices, [&](Cell choice) {
        const std::optional<Weight> off =
            demands.contains(choice) ? off_value(choice, demands[choice]) : std::nullopt;
        if (off) item.switches.push_back({choice, *off});
        return is_switch[choice] = off.has_value();
      });
      std::ranges::stable_sort(item.switches, {}, [&](Item::Switch each) { return rivals[each.cell]; });
    }
    for (std::uint32_t soft = 0; soft < layout_.soft_constraints.size(); ++soft) {
      const Cell cell = layout_.soft_constraints[soft].cell;
      Cell first = 0;
      for_each_decision(graph_, cell, 4, [&](Cell each) { first = each; });
      if (layout_.roles[cell] != kChoice || (first != 0 && !is_switch[first])) continue;
      std::set<ItemId> owners;
      for_each_decision(graph_, cell, kLargestCrew,
                        [&](Cell each) { owners.insert(is_switch[each] ? out_.of_cell[each] : kNoItem); });
      if (owners.size() == 1 && *owners.begin() != kNoItem)
        out_.all[*owners.begin()].crew_constraints.push_back(soft);
    }
    for (Item& item : out_.all) {
      interruption_point();
      std::ranges::stable_sort(item.crew_constraints, {}, [&](std::uint32_t each) {
        return graph_[layout_.soft_constraints[each].cell].count;
      });
    }
  }

  // A small component of the precedences is a job. A large one is cut into its chains.
  void find_jobs() {
    constexpr std::size_t kLargestJob = 40;
    Pairs arcs;
    for (const Arc& arc : layout_.precedences) {
      if (arc.early != kOrigin && arc.late != kOrigin && graph_.range(arc.lag).min >= 0 &&
          item_of(arc.early) != item_of(arc.late))
        arcs.emplace_back(item_of(arc.early), item_of(arc.late));
    }
    std::sort(arcs.begin(), arcs.end(), interruptible());
    arcs.erase(std::unique(arcs.begin(), arcs.end()), arcs.end());
    out_.successors = {out_.size(), arcs};
    Partition components(out_.size());
    std::vector<std::uint32_t> predecessor_counts(out_.size());
    for (const auto& [early, late] : arcs) {
      components.join(early, late);
      ++predecessor_counts[late];
    }
    std::vector<std::size_t> sizes(out_.size());
    for (ItemId item = 0; item < out_.size(); ++item) ++sizes[components.root(item)];
    Partition jobs(out_.size());
    for (const auto& [early, late] : arcs) {
      const bool is_small = sizes[components.root(early)] <= std::min(kLargestJob, out_.timed.size() / 2);
      if (is_small || (out_.successors[early].size() == 1 && predecessor_counts[late] == 1))
        jobs.join(early, late);
    }
    std::vector<std::uint32_t> numbers(out_.size(), UINT32_MAX);
    for (const ItemId item : order_by_keys(out_, out_.singles(), std::vector<double>(out_.size()))) {
      std::uint32_t& number = numbers[jobs.root(item)];
      if (number == UINT32_MAX) number = static_cast<std::uint32_t>(out_.jobs.size());
      if (number == out_.jobs.size()) out_.jobs.emplace_back();
      out_.jobs[number].push_back(item);
      out_.all[item].job = number;
    }
  }

  void find_peers() {
    constexpr std::size_t kNearest = 3;  // cells, from a term to its choice
    std::set<std::vector<Cell>> known;
    const auto add_group = [&](std::span<const Affine> operands) {
      std::vector<Cell> group;
      std::set<Cell> seen;
      for (const Affine operand : operands) {
        for_each_decision(graph_, operand.cell, kNearest, [&](Cell each) {
          if ((layout_.roles[each] & (kChoice | kAmount)) != 0 && seen.insert(each).second)
            group.push_back(each);
        });
      }
      if (group.size() > 1 && known.insert({seen.begin(), seen.end()}).second)
        out_.peer_groups.push_back(std::move(group));
    };
    for (Cell cell = 1; cell < graph_.size(); ++cell) {
      if (graph_[cell].op == Op::Total || graph_[cell].op == Op::Tally) add_group(graph_.operands(cell));
    }
    for (const SoftConstraint& soft : layout_.soft_constraints) {
      if (graph_[soft.cell].op == Op::Sum) add_group(graph_.operands(soft.cell));
    }
    for (const TimedResource& resource : layout_.timed_resources) {
      Affines demands;
      for (const TimedTask& task : resource.tasks) demands.push_back(task.demand);
      add_group(demands);
    }
    Grouped<std::uint32_t>::Entries memberships;
    for (std::uint32_t group = 0; group < out_.peer_groups.size(); ++group) {
      for (const Cell cell : out_.peer_groups[group]) memberships.emplace_back(cell, group);
    }
    out_.groups_of = {graph_.size(), memberships};
  }

  const Layout& layout_;
  const Graph& graph_;
  Network& network_;
  Items& out_;
  std::map<const TimedTask*, std::size_t> popularity_;  // of an optional task, how many its resource has
};

}  // namespace

Items::Items(const Layout& layout, Network& network) { ItemFinder(layout, network, *this).find(); }

std::vector<std::vector<ItemId>> Items::singles() const {
  std::vector<std::vector<ItemId>> groups;
  for (ItemId item = 0; item < size(); ++item) {
    interruption_point(2);
    groups.push_back({item});
  }
  return groups;
}

std::vector<std::uint32_t> order_by_keys(const Items& items, const std::vector<std::vector<ItemId>>& groups,
                                         const std::vector<double>& keys) {
  std::vector<std::uint32_t> group_of(items.size(), UINT32_MAX);
  for (std::uint32_t group = 0; group < groups.size(); ++group) {
    for (const ItemId item : groups[group]) group_of[item] = group;
  }
  const auto for_each_successor = [&](std::uint32_t group, auto visit) {
    for (const ItemId item : groups[group]) {
      interruption_point(1 + items.successors[item].size());
      for (const ItemId next : items.successors[item]) {
        if (group_of[next] != group && group_of[next] != UINT32_MAX) visit(group_of[next]);
      }
    }
  };
  std::vector<int> waiting(groups.size());
  for (std::uint32_t group = 0; group < groups.size(); ++group)
    for_each_successor(group, [&](std::uint32_t next) { ++waiting[next]; });

  // One that still waits is only taken to break a cycle.
  using Entry = std::tuple<bool, double, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  for (std::uint32_t group = 0; group < groups.size(); ++group)
    queue.emplace(waiting[group] > 0, keys[group], group);
  std::vector<bool> is_taken(groups.size());
  std::vector<std::uint32_t> order;
  while (order.size() < groups.size()) {
    const std::uint32_t group = std::get<2>(queue.top());
    queue.pop();
    interruption_point(4);
    if (is_taken[group]) continue;
    is_taken[group] = true;
    order.push_back(group);
    for_each_successor(group, [&](std::uint32_t next) {
      if (--waiting[next] == 0) queue.emplace(false, keys[next], next);
    });
  }
  return order;
}

}  // namespace utvpi::detail::solver::local
