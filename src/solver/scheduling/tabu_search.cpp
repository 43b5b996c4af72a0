#include "solver/scheduling/tabu_search.hpp"

#include <algorithm>
#include <numeric>

#include "engine/heap.hpp"

namespace utvpi::detail::solver {
namespace {

// The operations in an order that the precedences allow, least `priority` first. Short if they have a cycle.
// `priority(operation, earliest)` may only grow, and `place(operation, earliest)` gives the start it gets.
template <class Priority, class Place>
std::vector<std::uint32_t> list_operations(const Shop& shop, Priority&& priority, Place&& place) {
  const auto count = static_cast<std::uint32_t>(shop.operations.size());
  std::vector<std::size_t> awaited(count);
  std::vector<Weight> earliest(count);
  Heap<std::pair<Weight, Weight>> ready;
  ready.grow_to(count);
  for (std::uint32_t operation = 0; operation < count; ++operation) {
    awaited[operation] = shop.before.out(operation).size();
    earliest[operation] = shop.operations[operation].release;
    if (awaited[operation] == 0) ready.lower_to(operation, priority(operation, earliest[operation]));
  }
  std::vector<std::uint32_t> order;
  while (!ready.empty()) {
    const std::uint32_t operation = ready.top().item;
    if (const auto now = priority(operation, earliest[operation]); ready.top().key < now) {
      ready.change(operation, now);
      continue;
    }
    order.push_back(ready.pop().item);
    const Weight start = place(operation, earliest[operation]);
    for (const auto& [lag, later] : shop.after.out(operation)) {
      earliest[later] = std::max(earliest[later], start + lag);
      if (--awaited[later] == 0) ready.lower_to(later, priority(later, earliest[later]));
    }
  }
  return order;
}

template <class Key>
std::vector<std::uint32_t> list_by(const Shop& shop, Key&& key) {
  return list_operations(
      shop,
      [&](std::uint32_t operation, Weight /*earliest*/) {
        return std::pair<Weight, Weight>(key(operation), 0);
      },
      [](std::uint32_t /*operation*/, Weight earliest) { return earliest; });
}

// No machine idles, and the job with the most work left goes first.
std::vector<std::uint32_t> dispatch(const Shop& shop, const std::vector<std::uint32_t>& topological) {
  std::vector<Weight> work_left(topological.size());
  for (auto each = topological.rbegin(); each != topological.rend(); ++each) {
    for (const auto& [lag, later] : shop.after.out(*each))
      work_left[*each] = std::max(work_left[*each], lag + work_left[later]);
  }
  std::vector<Weight> free_from(shop.machines, Schedule::kNoPath);
  const auto start = [&](std::uint32_t index, Weight earliest) {
    const Shop::Operation& operation = shop.operations[index];
    return operation.duration == 0 ? earliest : std::max(earliest, free_from[operation.machine]);
  };
  return list_operations(
      shop,
      [&](std::uint32_t index, Weight earliest) {
        return std::pair(start(index, earliest), -work_left[index]);
      },
      [&](std::uint32_t index, Weight earliest) {
        const Shop::Operation& operation = shop.operations[index];
        const Weight time = start(index, earliest);
        if (operation.duration > 0) free_from[operation.machine] = time + operation.duration;
        return time;
      });
}

}  // namespace

std::unique_ptr<TabuSearch> TabuSearch::make(const Problem& problem, std::uint64_t seed) {
  std::optional<Shop> shop = Shop::of(problem);
  if (!shop) return nullptr;
  const std::vector<std::uint32_t> topological =
      list_by(*shop, [](std::uint32_t operation) { return operation; });
  if (topological.size() < shop->operations.size()) return nullptr;
  const std::vector<std::uint32_t> order = dispatch(*shop, topological);
  return std::make_unique<TabuSearch>(std::move(*shop), order, seed);
}

TabuSearch::TabuSearch(Shop shop, const std::vector<std::uint32_t>& order, std::uint64_t seed)
    : shop_(std::move(shop)),
      schedule_(shop_),
      random_(seed),
      ban_row_(order.size()),
      ban_column_(order.size()) {
  schedule_.arrange(order);
  best_ = walk_best_ = {schedule_.cost(), order};
  for (std::uint32_t machine = 0; machine < shop_.machines; ++machine) {
    for (const std::uint32_t operation : schedule_.sequence(machine)) {
      ban_row_[operation] = bans_.size();
      ban_column_[operation] = schedule_.slot(operation);
      bans_.resize(bans_.size() + schedule_.sequence(machine).size());
    }
  }
}

std::int64_t TabuSearch::work_per_move() const {
  return 400 + 3 * static_cast<std::int64_t>(shop_.operations.size());
}

std::int64_t TabuSearch::opening_work() const {
  constexpr std::int64_t kMovesPerOperation = 4;
  return work_per_move() * kMovesPerOperation * std::ssize(shop_.operations);
}

std::optional<Literals> TabuSearch::improve(Weight floor, Weight ceiling, std::int64_t effort) {
  const std::int64_t until = work() + effort;
  while (work() < until && best_.cost > floor) step();
  if (best_.cost > ceiling) return std::nullopt;
  Schedule best(shop_);
  best.arrange(best_.order);
  Literals bounds;
  for (std::uint32_t index = 0; index < shop_.operations.size(); ++index) {
    const Shop::Operation& operation = shop_.operations[index];
    if (operation.duration == 0) continue;
    bounds.insert(bounds.end(),
                  {at_most(operation.start, best.head(index)), at_least(operation.start, best.head(index))});
  }
  return bounds;
}

void TabuSearch::adopt(const Assignment& values) {
  const auto start = [&](std::uint32_t operation) {
    return value_of(values, shop_.operations[operation].start);
  };
  if (start(shop_.goal) >= best_.cost) return;
  schedule_.arrange(list_by(shop_, start));
  note_schedule();
}

void TabuSearch::note_schedule() {
  if (schedule_.cost() >= walk_best_.cost) return;
  walk_best_.cost = schedule_.cost();
  walk_best_.order = schedule_.order();
  improved_at_ = moves_;
  if (walk_best_.cost < best_.cost) best_ = walk_best_;
}

// Good schedules lie near one another, so the next walk starts halfway between two of them.
void TabuSearch::start_next_walk() {
  constexpr std::size_t kElites = 8;
  const auto by_cost = [](const Elite& a, const Elite& b) { return a.cost < b.cost; };
  if (elites_.size() < kElites) {
    elites_.push_back(walk_best_);
  } else if (Elite& worst = *std::max_element(elites_.begin(), elites_.end(), by_cost);
             walk_best_.cost < worst.cost &&
             std::none_of(elites_.begin(), elites_.end(),
                          [&](const Elite& each) { return each.cost == walk_best_.cost; })) {
    worst = walk_best_;
  }

  std::vector<Weight> keys(shop_.operations.size());
  const std::size_t one = random_() % elites_.size();
  const std::size_t other =
      (one + 1 + random_() % std::max<std::size_t>(elites_.size() - 1, 1)) % elites_.size();
  for (const std::size_t parent : {one, other}) {
    schedule_.arrange(elites_[parent].order);
    for (std::uint32_t operation = 0; operation < keys.size(); ++operation)
      keys[operation] += schedule_.head(operation);
  }
  // Noise of a few durations, and more while the elites are still being gathered.
  constexpr Weight kNoise = 2;
  constexpr Weight kEarlyNoise = 20;
  const Weight noise = elites_.size() < kElites ? kEarlyNoise : kNoise;
  for (std::uint32_t operation = 0; operation < keys.size(); ++operation) {
    const Weight reach = noise * shop_.operations[operation].duration;
    keys[operation] += static_cast<Weight>(random_() % (2 * reach + 1)) - reach;
  }
  schedule_.arrange(list_by(shop_, [&](std::uint32_t operation) { return keys[operation]; }));
  std::fill(bans_.begin(), bans_.end(), 0);
  walk_best_.cost = std::numeric_limits<Weight>::max();
  note_schedule();
}

// Follows one critical path back from the goal.
void TabuSearch::list_moves() {
  candidates_.clear();
  constexpr std::uint32_t kNone = UINT32_MAX;
  for (std::uint32_t operation = shop_.goal; operation != kNone;) {
    if (shop_.operations[operation].duration > 0) {
      const std::uint32_t machine = shop_.operations[operation].machine;
      const std::vector<std::uint32_t>& sequence = schedule_.sequence(machine);
      const std::uint32_t last = schedule_.slot(operation);
      std::uint32_t first = last;
      while (first > 0) {
        const std::uint32_t previous = sequence[first - 1];
        const Weight head = schedule_.head(sequence[first]);
        if (schedule_.head(previous) + shop_.operations[previous].duration < head) break;
        if (schedule_.job_head(sequence[first]) == head && random_() % 2 == 0) break;
        --first;
      }
      list_block_moves(machine, first, last);
      operation = sequence[first];
    }
    std::uint32_t critical = kNone;
    std::uint32_t ties = 0;
    for (const auto& [lag, earlier] : shop_.before.out(operation)) {
      if (schedule_.head(earlier) + lag == schedule_.head(operation) &&
          (++ties == 1 || random_() % ties == 0))
        critical = earlier;
    }
    operation = critical;
  }
}

// Only a change at an end of a block can shorten the path.
void TabuSearch::list_block_moves(std::uint32_t machine, std::uint32_t first, std::uint32_t last) {
  const auto consider = [&](std::uint32_t from, std::uint32_t to) {
    if (surely_acyclic({machine, from, to})) candidates_.push_back({machine, from, to});
  };
  for (std::uint32_t slot = first; slot < last; ++slot) {
    consider(slot, last);
    if (slot + 1 < last) consider(last, slot);
    if (slot > first) consider(first, slot);
    if (slot > first + 1) consider(slot, first);
  }
}

// The test of Balas and Vazacopoulos.
bool TabuSearch::surely_acyclic(const Move& move) const {
  const std::uint32_t moved = schedule_.sequence(move.machine)[move.from];
  const std::uint32_t passed = schedule_.sequence(move.machine)[move.to];
  if (move.from < move.to) {
    const std::span<const Shop::Link> later = shop_.after.out(moved);
    return move.from + 1 == move.to || std::all_of(later.begin(), later.end(), [&](const Shop::Link& link) {
             return schedule_.tail(link.operation) - shop_.operations[link.operation].duration <
                    schedule_.tail(passed);
           });
  }
  const std::span<const Shop::Link> earlier = shop_.before.out(moved);
  return std::all_of(earlier.begin(), earlier.end(), [&](const Shop::Link& link) {
    return schedule_.head(link.operation) < schedule_.head(passed) + shop_.operations[passed].duration;
  });
}

// The longest path through the operations that change place.
Weight TabuSearch::estimate(const Move& move) {
  const std::vector<std::uint32_t>& sequence = schedule_.sequence(move.machine);
  const auto duration = [&](std::uint32_t operation) { return shop_.operations[operation].duration; };
  const auto [first, last] = std::minmax(move.from, move.to);
  Weight time =
      first > 0 ? schedule_.head(sequence[first - 1]) + duration(sequence[first - 1]) : Schedule::kNoPath;
  Weight longest = Schedule::kNoPath;
  const auto run = [&](std::uint32_t operation) {
    time = std::max(time, schedule_.job_head(operation));
    longest = std::max(longest, time + schedule_.job_tail(operation));
    time += duration(operation);
  };
  if (move.to < move.from) run(sequence[move.from]);
  for (std::uint32_t slot = first; slot <= last; ++slot) {
    if (slot != move.from) run(sequence[slot]);
  }
  if (move.from < move.to) run(sequence[move.from]);
  return last + 1 < sequence.size() ? std::max(longest, time + schedule_.tail(sequence[last + 1])) : longest;
}

// Calls visit(a, b) for each pair that the move puts in the order a, b.
template <class Visit>
void TabuSearch::each_new_pair(const Move& move, Visit&& visit) const {
  const std::vector<std::uint32_t>& sequence = schedule_.sequence(move.machine);
  for (std::uint32_t slot = move.from + 1; slot <= move.to; ++slot)
    visit(sequence[slot], sequence[move.from]);
  for (std::uint32_t slot = move.to; slot < move.from; ++slot) visit(sequence[move.from], sequence[slot]);
}

void TabuSearch::step() {
  constexpr std::int64_t kPatience = 40;
  constexpr std::int64_t kTenure = 7;
  constexpr std::int64_t kSpread = 6;
  ++moves_;
  list_moves();
  if (candidates_.empty() ||
      moves_ - improved_at_ > kPatience * static_cast<std::int64_t>(shop_.operations.size())) {
    start_next_walk();
    return;
  }
  Move chosen = candidates_[random_() % candidates_.size()];
  Weight least = std::numeric_limits<Weight>::max();
  std::uint32_t ties = 0;
  for (const Move& move : candidates_) {
    const Weight cost = estimate(move);
    if (cost > least) continue;
    bool banned = false;
    each_new_pair(move,
                  [&](std::uint32_t a, std::uint32_t b) { banned = banned || banned_until(a, b) > moves_; });
    if (banned && cost >= walk_best_.cost) continue;
    ties = cost < least ? 1 : ties + 1;
    least = cost;
    if (ties == 1 || random_() % ties == 0) chosen = move;
  }
  const std::int64_t until = moves_ + kTenure + static_cast<std::int64_t>(random_() % kSpread);
  each_new_pair(chosen, [&](std::uint32_t a, std::uint32_t b) { banned_until(b, a) = until; });
  if (schedule_.move(chosen.machine, chosen.from, chosen.to)) note_schedule();
}

}  // namespace utvpi::detail::solver
