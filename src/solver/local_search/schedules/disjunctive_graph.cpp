#include "solver/local_search/schedules/disjunctive_graph.hpp"

#include <algorithm>
#include <utility>

namespace utvpi::detail::solver {

DisjunctiveGraph::DisjunctiveGraph(const Shop& shop)
    : shop_(shop),
      sentinel_(static_cast<std::uint32_t>(shop.alternatives.size())),
      sequences_(shop.instance.machines.size()),
      chosen_(sentinel_),
      slot_(sentinel_),
      place_(sentinel_),
      head_(sentinel_),
      end_(sentinel_ + 1, kNoPath),
      tail_(sentinel_ + 1, kNoPath),
      job_head_(sentinel_),
      job_tail_(sentinel_),
      dragged_(sentinel_ + 1) {}

void DisjunctiveGraph::arrange(const std::vector<std::uint32_t>& order,
                               const std::vector<std::uint32_t>& modes) {
  order_ = order;
  modes_ = modes;
  previous_.assign(sentinel_, sentinel_);
  next_.assign(sentinel_, sentinel_);
  setup_.assign(sentinel_ + 1, 0);
  for (std::vector<std::uint32_t>& sequence : sequences_) sequence.clear();
  for (std::uint32_t place = 0; place < sentinel_; ++place) {
    const std::uint32_t operation = order_[place];
    place_[operation] = place;
    chosen_[operation] = shop_.alternatives[operation][modes[operation]];
    if (chosen_[operation].machine != SchedulingInstance::kNone)
      sequences_[chosen_[operation].machine].push_back(operation);
  }
  for (std::uint32_t machine = 0; machine < sequences_.size(); ++machine)
    update_neighbours(machine, 0, sequences_[machine].size());
  update_times(0, sentinel_ - 1);
}

void DisjunctiveGraph::update_neighbours(std::uint32_t machine, std::size_t first, std::size_t last) {
  const std::vector<std::uint32_t>& sequence = sequences_[machine];
  const SchedulingInstance::Machine& own = shop_.instance.machines[machine];
  for (std::size_t slot = first > 0 ? first - 1 : 0; slot <= last + 1 && slot < sequence.size(); ++slot) {
    const std::uint32_t operation = sequence[slot];
    slot_[operation] = static_cast<std::uint32_t>(slot);
    previous_[operation] = slot > 0 ? sequence[slot - 1] : sentinel_;
    next_[operation] = slot + 1 < sequence.size() ? sequence[slot + 1] : sentinel_;
    setup_[operation] =
        slot > 0 ? own.setup(chosen_[sequence[slot - 1]].member, chosen_[operation].member) : 0;
  }
}

// Repairs the topological order: moves `moved` past `passed`, dragging along each operation that depends on
// it. Returns false if that includes `passed`, which means a cycle.
bool DisjunctiveGraph::reorder(std::uint32_t moved, std::uint32_t passed, bool forward) {
  const Graph<Shop::TimeLag>& min_lags = forward ? shop_.before : shop_.after;
  const std::vector<std::uint32_t>& neighbour = forward ? previous_ : next_;
  const int step = forward ? 1 : -1;
  const std::uint32_t begin = place_[moved];
  const std::uint32_t end = place_[passed] + step;

  dragged_[moved] = 1;
  for (std::uint32_t place = begin + step; place != end; place += step) {
    const std::uint32_t operation = order_[place];
    std::uint8_t dragged = neighbour[operation] == moved ? 0 : dragged_[neighbour[operation]];
    for (const Shop::TimeLag& arc : min_lags.out(operation)) dragged |= dragged_[arc.operation];
    dragged_[operation] = dragged;
  }
  const bool acyclic = dragged_[passed] == 0;
  window_.clear();
  std::uint32_t free = begin;
  const auto put = [&](std::uint32_t operation) {
    order_[free] = operation;
    place_[operation] = free;
    free += step;
  };
  for (std::uint32_t place = begin; place != end; place += step) {
    const std::uint32_t operation = order_[place];
    const bool is_dragged = std::exchange(dragged_[operation], 0) != 0;
    if (is_dragged && acyclic)
      window_.push_back(operation);
    else
      put(operation);
  }
  for (const std::uint32_t operation : window_) put(operation);
  return acyclic;
}

bool DisjunctiveGraph::move(std::uint32_t machine, std::uint32_t from, std::uint32_t to) {
  std::vector<std::uint32_t>& sequence = sequences_[machine];
  const auto [first, last] = std::minmax(from, to);
  const std::uint32_t first_place = place_[sequence[first]];
  const std::uint32_t last_place = place_[sequence[last]];
  if (!reorder(sequence[from], sequence[to], from < to)) return false;
  std::rotate(sequence.begin() + first, sequence.begin() + (from < to ? first + 1 : last),
              sequence.begin() + last + 1);
  update_neighbours(machine, first, last);
  update_times(first_place, last_place);
  return true;
}

void DisjunctiveGraph::relocate(std::uint32_t operation, std::uint32_t mode, std::uint32_t slot) {
  const std::uint32_t left = chosen_[operation].machine;
  sequences_[left].erase(sequences_[left].begin() + slot_[operation]);
  update_neighbours(left, slot_[operation], sequences_[left].size());
  modes_[operation] = mode;
  chosen_[operation] = shop_.alternatives[operation][mode];
  const std::uint32_t entered = chosen_[operation].machine;
  sequences_[entered].insert(sequences_[entered].begin() + slot, operation);
  update_neighbours(entered, slot, sequences_[entered].size());
}

bool DisjunctiveGraph::transfer(std::uint32_t operation, std::uint32_t mode, std::uint32_t slot) {
  const std::uint32_t old_mode = modes_[operation];
  const std::uint32_t old_slot = slot_[operation];
  std::uint32_t first_place = place_[operation];
  std::uint32_t last_place = first_place;
  relocate(operation, mode, slot);
  bool acyclic = true;
  if (const std::uint32_t earlier = previous_[operation];
      earlier != sentinel_ && place_[earlier] > first_place) {
    last_place = place_[earlier];
    acyclic = reorder(operation, earlier, true);
  } else if (const std::uint32_t later = next_[operation];
             later != sentinel_ && place_[later] < first_place) {
    first_place = place_[later];
    acyclic = reorder(operation, later, false);
  }
  if (acyclic) update_times(first_place, last_place);
  if (!acyclic) relocate(operation, old_mode, old_slot);
  return acyclic;
}

void DisjunctiveGraph::update_times(std::uint32_t first_place, std::uint32_t last_place) {
  if (shop_.has_calendars) last_place = sentinel_ - 1;
  work += (shop_.has_calendars ? 3 : 2) * (std::int64_t{sentinel_} - first_place + last_place);
  for (std::uint32_t place = first_place; place < sentinel_; ++place) {
    const std::uint32_t operation = order_[place];
    Weight head = chosen_[operation].release;
    for (const auto [lag, earlier] : shop_.before.out(operation)) head = std::max(head, end_[earlier] + lag);
    job_head_[operation] = head;
    head_[operation] = std::max(head, end_[previous_[operation]] + setup_[operation]);
    end_[operation] = chosen_[operation].end_from(head_[operation]);
  }
  for (std::uint32_t place = last_place + 1; place-- > 0;) {
    const std::uint32_t operation = order_[place];
    Weight tail = operation == shop_.instance.goal ? -chosen_[operation].duration : kNoPath;
    for (const auto [lag, later] : shop_.after.out(operation)) tail = std::max(tail, tail_[later] + lag);
    job_tail_[operation] = tail;
    tail_[operation] = std::max(tail, tail_[next_[operation]] + setup_[next_[operation]]) + end_[operation] -
                       head_[operation];
  }
}

}  // namespace utvpi::detail::solver
