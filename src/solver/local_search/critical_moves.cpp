#include "solver/local_search/critical_moves.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

const std::vector<ShopMove>& CriticalMoves::list(RandomGenerator& random) {
  moves_.clear();
  path_length = 0;
  for (std::uint32_t operation = shop_.instance.goal; operation != SchedulingInstance::kNone;) {
    if (const std::uint32_t machine = now_.way(operation).machine; machine != SchedulingInstance::kNone) {
      const std::vector<std::uint32_t>& sequence = now_.sequence(machine);
      const std::uint32_t last = now_.slot(operation);
      std::uint32_t first = last;
      for (; first > 0; --first) {
        const Weight head = now_.head(sequence[first]);
        if (now_.end(sequence[first - 1]) + now_.setup(sequence[first]) < head) break;
        if (now_.job_head(sequence[first]) == head && random.below(2) == 0) break;
      }
      list_block(machine, first, last);
      operation = sequence[first];
    }
    std::uint32_t critical = SchedulingInstance::kNone;
    std::uint32_t ties = 0;
    for (const auto& [lag, earlier] : shop_.before.out(operation)) {
      if (now_.end(earlier) + lag == now_.head(operation) && (++ties == 1 || random.below(ties) == 0))
        critical = earlier;
    }
    operation = critical;
  }
  work += 12 * static_cast<std::int64_t>(path_length + moves_.size());
  return moves_;
}

// Without setups, only a change at an end of a block can shorten the path.
void CriticalMoves::list_block(std::uint32_t machine, std::uint32_t first, std::uint32_t last) {
  constexpr std::uint32_t kFarthest = 16;
  const std::vector<std::uint32_t>& sequence = now_.sequence(machine);
  const auto consider = [&](std::uint32_t from, std::uint32_t to) {
    if (std::max(from, to) - std::min(from, to) <= kFarthest && surely_acyclic(sequence[from], sequence[to]))
      moves_.push_back({sequence[from], now_.modes()[sequence[from]], to, estimate(machine, from, to)});
  };
  const bool has_setups = !shop_.instance.machines[machine].setups.empty();
  for (std::uint32_t slot = first; slot < last; ++slot) {
    consider(slot, last);
    if (slot + 1 < last) consider(last, slot);
    if (slot > first) consider(first, slot);
    if (slot > first + 1) consider(slot, first);
    if (has_setups && slot > first && slot + 1 < last) consider(slot, slot + 1);
  }
  path_length += last - first + 1;
  for (std::uint32_t slot = first; slot <= last; ++slot) {
    if (shop_.ways[sequence[slot]].size() > 1 && now_.way(sequence[slot]).possible)
      list_transfers(sequence[slot]);
  }
}

// The test of Balas and Vazacopoulos.
bool CriticalMoves::surely_acyclic(std::uint32_t moved, std::uint32_t passed) const {
  if (now_.slot(moved) < now_.slot(passed)) {
    const std::span<const Shop::TimeLag> later = shop_.after.out(moved);
    return now_.slot(moved) + 1 == now_.slot(passed) ||
           std::all_of(later.begin(), later.end(), [&](const Shop::TimeLag& link) {
             return now_.tail(link.operation) - now_.way(link.operation).duration < now_.tail(passed);
           });
  }
  const std::span<const Shop::TimeLag> earlier = shop_.before.out(moved);
  return std::all_of(earlier.begin(), earlier.end(),
                     [&](const Shop::TimeLag& link) { return now_.head(link.operation) < now_.end(passed); });
}

Weight CriticalMoves::estimate(std::uint32_t machine, std::uint32_t from, std::uint32_t to) {
  const std::vector<std::uint32_t>& sequence = now_.sequence(machine);
  const SchedulingInstance::Machine& own = shop_.instance.machines[machine];
  const auto [first, last] = std::minmax(from, to);
  Weight time = first > 0 ? now_.end(sequence[first - 1]) : DisjunctiveGraph::kNoPath;
  std::uint32_t member = first > 0 ? now_.way(sequence[first - 1]).member : 0;
  Weight longest = DisjunctiveGraph::kNoPath;
  const auto run = [&](std::uint32_t operation) {
    const Shop::Way& way = now_.way(operation);
    time = way.end_from(
        std::max(time + own.setup(std::exchange(member, way.member), way.member), now_.job_head(operation)));
    longest = std::max(longest, time + now_.job_tail(operation));
  };
  if (to < from) run(sequence[from]);
  for (std::uint32_t slot = first; slot <= last; ++slot) {
    if (slot != from) run(sequence[slot]);
  }
  if (from < to) run(sequence[from]);
  work += last - first;
  if (last + 1 == sequence.size()) return longest;
  return std::max(
      longest, time + own.setup(member, now_.way(sequence[last + 1]).member) + now_.tail(sequence[last + 1]));
}

// As Mastrolilli and Gambardella show, the best slot lies between the operations that end before it can start
// and those whose tails are shorter than its own, and none of these makes a cycle.
void CriticalMoves::list_transfers(std::uint32_t operation) {
  const Weight head = now_.job_head(operation);
  const Weight tail = now_.job_tail(operation);
  const std::vector<Shop::Way>& ways = shop_.ways[operation];
  for (std::uint32_t mode = 0; mode < ways.size(); ++mode) {
    const Shop::Way& way = ways[mode];
    if (!way.possible || way.machine == now_.way(operation).machine) continue;
    const std::vector<std::uint32_t>& sequence = now_.sequence(way.machine);
    const SchedulingInstance::Machine& machine = shop_.instance.machines[way.machine];
    ShopMove best{operation, mode, 0, kValueLimit};
    auto next = std::partition_point(sequence.begin(), sequence.end(),
                                     [&](std::uint32_t each) { return now_.end(each) <= head; });
    for (work += 8;; ++next, work += 2) {
      Weight begin = std::max(head, way.release);
      if (next != sequence.begin())
        begin = std::max(begin, now_.end(next[-1]) + machine.setup(now_.way(next[-1]).member, way.member));
      const Weight rest =
          next == sequence.end()
              ? tail
              : std::max(tail, machine.setup(way.member, now_.way(*next).member) + now_.tail(*next));
      if (const Weight estimate = way.end_from(begin) + rest; estimate < best.estimate)
        best = {operation, mode, static_cast<std::uint32_t>(next - sequence.begin()), estimate};
      if (next == sequence.end() || now_.tail(*next) <= tail) break;
    }
    moves_.push_back(best);
  }
}

}  // namespace utvpi::detail::solver
