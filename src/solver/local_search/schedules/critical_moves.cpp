#include "solver/local_search/schedules/critical_moves.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

const std::vector<ShopMove>& CriticalMoves::list(RandomGenerator& random) {
  moves_.clear();
  path_length = 0;
  for (std::uint32_t operation = shop_.instance.goal; operation != SchedulingInstance::kNone;) {
    if (const std::uint32_t machine = graph_.chosen(operation).machine;
        machine != SchedulingInstance::kNone) {
      const std::vector<std::uint32_t>& sequence = graph_.sequence(machine);
      const std::uint32_t last = graph_.slot(operation);
      std::uint32_t first = last;
      for (; first > 0; --first) {
        const Weight head = graph_.head(sequence[first]);
        if (graph_.end(sequence[first - 1]) + graph_.setup(sequence[first]) < head) break;
        if (graph_.job_head(sequence[first]) == head && random.below(2) == 0) break;
      }
      list_block(machine, first, last);
      operation = sequence[first];
    }
    std::uint32_t critical = SchedulingInstance::kNone;
    std::uint32_t ties = 0;
    for (const auto& [lag, earlier] : shop_.before.out(operation)) {
      if (graph_.end(earlier) + lag != graph_.head(operation)) continue;
      ++ties;
      if (ties == 1 || random.below(ties) == 0) critical = earlier;
    }
    operation = critical;
  }
  work += 12 * static_cast<std::int64_t>(path_length + moves_.size());
  return moves_;
}

// A block is a run of the critical path on one machine. Without setups, only a change at one of its ends can
// shorten the path. These are the moves of the neighbourhood N7 (Zhang, Li, Guan and Rao, 2007).
void CriticalMoves::list_block(std::uint32_t machine, std::uint32_t first, std::uint32_t last) {
  constexpr std::uint32_t kFarthest = 16;
  const std::vector<std::uint32_t>& sequence = graph_.sequence(machine);
  const auto consider = [&](std::uint32_t from, std::uint32_t to) {
    if (std::max(from, to) - std::min(from, to) <= kFarthest && surely_acyclic(sequence[from], sequence[to]))
      moves_.push_back({sequence[from], graph_.modes()[sequence[from]], to, estimate(machine, from, to)});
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
    if (shop_.alternatives[sequence[slot]].size() > 1 && graph_.chosen(sequence[slot]).possible)
      list_transfers(sequence[slot]);
  }
}

// The sufficient condition of Balas and Vazacopoulos (1998).
bool CriticalMoves::surely_acyclic(std::uint32_t moved, std::uint32_t passed) const {
  if (graph_.slot(moved) < graph_.slot(passed)) {
    const auto is_safe = [&](const Shop::TimeLag& arc) {
      return graph_.tail(arc.operation) - graph_.chosen(arc.operation).duration < graph_.tail(passed);
    };
    return graph_.slot(moved) + 1 == graph_.slot(passed) ||
           std::ranges::all_of(shop_.after.out(moved), is_safe);
  }
  return std::ranges::all_of(shop_.before.out(moved), [&](const Shop::TimeLag& arc) {
    return graph_.head(arc.operation) < graph_.end(passed);
  });
}

Weight CriticalMoves::estimate(std::uint32_t machine, std::uint32_t from, std::uint32_t to) {
  const std::vector<std::uint32_t>& sequence = graph_.sequence(machine);
  const SchedulingInstance::Machine& own = shop_.instance.machines[machine];
  const auto [first, last] = std::minmax(from, to);
  Weight time = first > 0 ? graph_.end(sequence[first - 1]) : DisjunctiveGraph::kNoPath;
  std::uint32_t member = first > 0 ? graph_.chosen(sequence[first - 1]).member : 0;
  Weight longest = DisjunctiveGraph::kNoPath;
  const auto run = [&](std::uint32_t operation) {
    const Shop::Alternative& choice = graph_.chosen(operation);
    time = choice.end_from(std::max(time + own.setup(member, choice.member), graph_.job_head(operation)));
    member = choice.member;
    longest = std::max(longest, time + graph_.job_tail(operation));
  };
  if (to < from) run(sequence[from]);
  for (std::uint32_t slot = first; slot <= last; ++slot) {
    if (slot != from) run(sequence[slot]);
  }
  if (from < to) run(sequence[from]);
  work += last - first;
  if (last + 1 == sequence.size()) return longest;
  return std::max(longest, time + own.setup(member, graph_.chosen(sequence[last + 1]).member) +
                               graph_.tail(sequence[last + 1]));
}

// By Mastrolilli and Gambardella (2000), the best slot on another machine lies after the operations that end
// by this one's head, and before those whose tails are no longer than its own. No such slot makes a cycle.
void CriticalMoves::list_transfers(std::uint32_t operation) {
  const Weight head = graph_.job_head(operation);
  const Weight tail = graph_.job_tail(operation);
  const std::vector<Shop::Alternative>& alternatives = shop_.alternatives[operation];
  for (std::uint32_t mode = 0; mode < alternatives.size(); ++mode) {
    const Shop::Alternative& choice = alternatives[mode];
    if (!choice.possible || choice.machine == graph_.chosen(operation).machine) continue;
    const std::vector<std::uint32_t>& sequence = graph_.sequence(choice.machine);
    const SchedulingInstance::Machine& machine = shop_.instance.machines[choice.machine];
    ShopMove best{operation, mode, 0, kValueLimit};
    auto next =
        std::ranges::partition_point(sequence, [&](std::uint32_t each) { return graph_.end(each) <= head; });
    for (work += 8;; ++next, work += 2) {
      Weight begin = std::max(head, choice.release);
      if (next != sequence.begin())
        begin = std::max(begin,
                         graph_.end(next[-1]) + machine.setup(graph_.chosen(next[-1]).member, choice.member));
      Weight rest = tail;
      if (next != sequence.end())
        rest = std::max(tail, machine.setup(choice.member, graph_.chosen(*next).member) + graph_.tail(*next));
      if (const Weight estimate = choice.end_from(begin) + rest; estimate < best.estimate)
        best = {operation, mode, static_cast<std::uint32_t>(next - sequence.begin()), estimate};
      if (next == sequence.end() || graph_.tail(*next) <= tail) break;
    }
    moves_.push_back(best);
  }
}

}  // namespace utvpi::detail::solver
