#include "solver/scheduling/shop.hpp"

#include <algorithm>

#include "solver/constraints/machine.hpp"

namespace utvpi::detail::solver {

namespace {

// It leaves room for the sums and the noise of the search, and stays clear of Schedule::kNoPath.
constexpr Weight kLongestPath = Weight{1} << 54;

// Under any order of the machines.
Wide longest_path(const Shop& shop) {
  Weight release = 0;
  Wide length = 0;
  for (std::uint32_t index = 0; index < shop.operations.size(); ++index) {
    Weight step = shop.operations[index].duration;
    for (const Shop::Link& link : shop.after.out(index)) step = std::max(step, link.lag);
    length += step;
    release = std::max(release, std::abs(shop.operations[index].release));
  }
  return length + release;
}

}  // namespace

std::optional<Shop> Shop::of(const Problem& problem) {
  const std::vector<Machine*> machines = problem.all<Machine>();
  if (!problem.objective || is_minus(*problem.objective) || machines.empty()) return std::nullopt;
  Shop shop;
  constexpr std::uint32_t kUnknown = UINT32_MAX;
  std::vector<std::uint32_t> numbers(problem.node_count(), kUnknown);
  const auto number = [&](Node start) {
    if (numbers[start] == kUnknown) {
      numbers[start] = static_cast<std::uint32_t>(shop.operations.size());
      shop.operations.push_back({start, problem.lower(start)});
      shop.before.grow_to(shop.operations.size());
      shop.after.grow_to(shop.operations.size());
    }
    return numbers[start];
  };

  for (const Machine* machine : machines) {
    for (const auto& [start, duration, present] : machine->operations) {
      if (is_minus(start) || !problem.holds(present) || numbers[start] != kUnknown) return std::nullopt;
      const std::uint32_t index = number(start);
      shop.operations[index].duration = duration;
      shop.operations[index].machine = static_cast<std::uint32_t>(shop.machines);
    }
    ++shop.machines;
  }
  shop.goal = number(*problem.objective);
  for (const auto& [guard, inequality] : problem.edges) {
    if (!problem.holds(guard)) continue;
    const auto [p, q, d] = inequality;
    if (is_minus(p) == is_minus(q) || d > 0) return std::nullopt;
    const std::uint32_t earlier = number(is_minus(p) ? q : p);
    const std::uint32_t later = number(opposite(is_minus(p) ? p : q));
    shop.after.add_permanent(earlier, {-d, later});
    shop.before.add_permanent(later, {-d, earlier});
  }
  if (shop.before.out(shop.goal).empty() || longest_path(shop) > kLongestPath) return std::nullopt;
  return shop;
}

Schedule::Schedule(const Shop& shop)
    : shop_(shop),
      nobody_(static_cast<std::uint32_t>(shop.operations.size())),
      sequences_(shop.machines),
      slot_(nobody_),
      previous_(nobody_, nobody_),
      next_(nobody_, nobody_),
      place_(nobody_),
      duration_(nobody_ + 1),
      head_(nobody_ + 1, kNoPath),
      tail_(nobody_ + 1, kNoPath),
      job_head_(nobody_),
      job_tail_(nobody_),
      dragged_(nobody_ + 1) {
  for (std::uint32_t operation = 0; operation < nobody_; ++operation)
    duration_[operation] = shop.operations[operation].duration;
}

void Schedule::arrange(const std::vector<std::uint32_t>& order) {
  order_ = order;
  for (std::vector<std::uint32_t>& sequence : sequences_) sequence.clear();
  for (std::uint32_t place = 0; place < nobody_; ++place) {
    const std::uint32_t operation = order_[place];
    place_[operation] = place;
    if (duration_[operation] > 0) sequences_[shop_.operations[operation].machine].push_back(operation);
  }
  for (std::uint32_t machine = 0; machine < sequences_.size(); ++machine) {
    link(machine, 0, static_cast<std::uint32_t>(sequences_[machine].size() - 1));
  }
  update_times(0, nobody_ - 1);
}

void Schedule::link(std::uint32_t machine, std::uint32_t first, std::uint32_t last) {
  const std::vector<std::uint32_t>& sequence = sequences_[machine];
  for (std::uint32_t slot = first > 0 ? first - 1 : 0; slot <= last + 1 && slot < sequence.size(); ++slot) {
    const std::uint32_t operation = sequence[slot];
    slot_[operation] = slot;
    previous_[operation] = slot > 0 ? sequence[slot - 1] : nobody_;
    next_[operation] = slot + 1 < sequence.size() ? sequence[slot + 1] : nobody_;
  }
}

// Takes `moved` past `passed` in the topological order, with all that must stay on its far side.
bool Schedule::reorder(std::uint32_t moved, std::uint32_t passed, bool forward) {
  const Graph<Shop::Link>& links = forward ? shop_.before : shop_.after;
  const std::vector<std::uint32_t>& neighbour = forward ? previous_ : next_;
  const int step = forward ? 1 : -1;
  const std::uint32_t begin = place_[moved];
  const std::uint32_t end = place_[passed] + step;

  dragged_[moved] = 1;
  for (std::uint32_t place = begin + step; place != end; place += step) {
    const std::uint32_t operation = order_[place];
    std::uint8_t dragged = neighbour[operation] == moved ? 0 : dragged_[neighbour[operation]];
    for (const Shop::Link& link : links.out(operation)) dragged |= dragged_[link.operation];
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
    if (std::exchange(dragged_[operation], 0) != 0 && acyclic) {
      window_.push_back(operation);
    } else {
      put(operation);
    }
  }
  for (const std::uint32_t operation : window_) put(operation);
  return acyclic;
}

bool Schedule::move(std::uint32_t machine, std::uint32_t from, std::uint32_t to) {
  std::vector<std::uint32_t>& sequence = sequences_[machine];
  const auto [first, last] = std::minmax(from, to);
  const std::uint32_t first_place = place_[sequence[first]];
  const std::uint32_t last_place = place_[sequence[last]];
  if (!reorder(sequence[from], sequence[to], from < to)) return false;
  std::rotate(sequence.begin() + first, sequence.begin() + (from < to ? first + 1 : last),
              sequence.begin() + last + 1);
  link(machine, first, last);
  update_times(first_place, last_place);
  return true;
}

void Schedule::update_times(std::uint32_t first_place, std::uint32_t last_place) {
  for (std::uint32_t place = first_place; place < nobody_; ++place) {
    const std::uint32_t operation = order_[place];
    Weight head = shop_.operations[operation].release;
    for (const Shop::Link& link : shop_.before.out(operation))
      head = std::max(head, head_[link.operation] + link.lag);
    job_head_[operation] = head;
    head_[operation] = std::max(head, head_[previous_[operation]] + duration_[previous_[operation]]);
  }
  for (std::uint32_t place = last_place + 1; place-- > 0;) {
    const std::uint32_t operation = order_[place];
    Weight tail = operation == shop_.goal ? 0 : kNoPath;
    for (const Shop::Link& link : shop_.after.out(operation))
      tail = std::max(tail, tail_[link.operation] + link.lag);
    job_tail_[operation] = tail;
    tail_[operation] = std::max(tail, tail_[next_[operation]] + duration_[operation]);
  }
}

}  // namespace utvpi::detail::solver
