#include "solver/constraints/overlaps.hpp"

#include <algorithm>
#include <bit>
#include <functional>

namespace utvpi::detail::solver {
namespace {

// Item a * kRow + b is the pair (a, b). The pair (a, a) stands for a's demands and the capacities.
constexpr std::uint32_t kRow = Overlaps::kMostTasks;

constexpr std::uint64_t only(std::uint32_t task) { return std::uint64_t{1} << task; }
constexpr std::uint32_t first_of(std::uint64_t tasks) { return std::countr_zero(tasks); }
constexpr void put(std::uint64_t& tasks, std::uint32_t task, bool in) {
  tasks = in ? tasks | only(task) : tasks & ~only(task);
}

}  // namespace

std::vector<Use> Overlaps::uses() const {
  std::vector<Use> all;
  for (const Literals& row : before_) {
    for (const Literal literal : row) all.push_back({literal.node, Role::Implied});
  }
  for (const auto& [capacity, requirements] : resources_) {
    all.push_back({capacity, Role::Implied});
    for (const auto& [demand, present, lasts] : requirements) {
      for (const Node node : {demand, present.node, lasts.node}) all.push_back({node, Role::Implied});
    }
  }
  return all;
}

bool Overlaps::rules_out(const Box& box) const {
  std::vector<std::size_t> clique;
  const std::function<bool(const Resource&, Weight)> overloads = [&](const Resource& resource, Weight room) {
    for (std::size_t task = clique.empty() ? 0 : clique.back() + 1; room >= 0 && task < before_.size();
         ++task) {
      const auto [demand, present, lasts] = resource.requirements[task];
      const auto meets = [&](std::size_t other) {
        return box.holds(!before_[task][other]) && box.holds(!before_[other][task]);
      };
      if (!box.holds(present) || !box.holds(lasts) || box.lower(demand) == 0 ||
          !std::ranges::all_of(clique, meets))
        continue;
      clique.push_back(task);
      if (overloads(resource, room - box.lower(demand))) return true;
      clique.pop_back();
    }
    return room < 0;
  };
  return std::ranges::any_of(resources_,
                             [&](const Resource& each) { return overloads(each, box.upper(each.capacity)); });
}

void Overlaps::subscribe(const Box& root, Subscription& subscription) {
  const auto count = static_cast<std::uint32_t>(before_.size());
  neighbours_.resize(count);
  usages_.assign(resources_.size(), {0, std::vector<Weight>(count)});
  for (std::uint32_t a = 0; a < count; ++a) {
    for (std::uint32_t b = 0; b < count; ++b) {
      if (!root.holds(before_[a][b])) subscription.track(opposite(before_[a][b].node), a * kRow + b);
    }
    for (const auto& [capacity, requirements] : resources_) {
      for (const Node node : {capacity, opposite(requirements[a].demand), requirements[a].present.node,
                              requirements[a].lasts.node})
        subscription.track(node, a * kRow + a);
    }
  }
}

bool Overlaps::propagate(State& state, const News& news) {
  state.charge(8 * news.changes.size() + neighbours_.size());
  for (const std::uint32_t item : news.changes) read(state, item);
  for (const std::uint32_t item : news.changes) note_affected(item);
  for (std::uint32_t a = 0; a < neighbours_.size(); ++a) {
    for (Set& others = neighbours_[a].unchecked; others != 0; others &= others - 1) {
      const std::uint32_t b = first_of(others);
      put(neighbours_[b].unchecked, a, false);
      if (!check_pair(state, a, b)) return false;
    }
  }
  return true;
}

void Overlaps::read(const State& state, std::uint32_t item) {
  const std::uint32_t a = item / kRow;
  const std::uint32_t b = item % kRow;
  if (a != b) {
    const bool refuted = state.holds(!before_[a][b]);
    put(neighbours_[a].start_sooner, b, refuted);
    put(neighbours_[b].end_later, a, refuted);
    return;
  }
  for (std::size_t resource = 0; resource < resources_.size(); ++resource) {
    const auto [demand, present, lasts] = resources_[resource].requirements[a];
    Usage& usage = usages_[resource];
    usage.demands[a] = state.holds(present) && state.holds(lasts) ? state.lower(demand) : 0;
    put(usage.users, a, usage.demands[a] > 0);
  }
}

// Marks the pairs that could now complete a clique.
void Overlaps::note_affected(std::uint32_t item) {
  Neighbours& a = neighbours_[item / kRow];
  Neighbours& b = neighbours_[item % kRow];
  if (&a == &b) {
    a.unchecked |= a.start_sooner | a.end_later;
    note_pairs_within(a.overlapping());
    return;
  }
  const Set second = only(item % kRow);
  a.unchecked |= a.start_sooner & second;
  if ((a.overlapping() & second) == 0) return;
  a.unchecked |= a.half_overlapping() & b.overlapping();
  b.unchecked |= b.half_overlapping() & a.overlapping();
  note_pairs_within(a.overlapping() & b.overlapping());
}

void Overlaps::note_pairs_within(Set tasks) {
  for (Set rest = tasks; rest != 0; rest &= rest - 1) {
    Neighbours& each = neighbours_[first_of(rest)];
    each.unchecked |= each.half_overlapping() & rest;
  }
}

// If a cannot precede b, and the two do not fit beside a clique that overlaps both, then b precedes a.
bool Overlaps::check_pair(State& state, std::uint32_t a, std::uint32_t b) {
  constexpr std::int64_t kMostSteps = 500;
  if ((neighbours_[a].start_sooner & only(b)) == 0) std::swap(a, b);
  const Literal other_way = before_[b][a];
  if ((neighbours_[a].start_sooner & only(b)) == 0 || state.holds(other_way)) return true;
  const Set pair = only(a) | only(b);
  const Set beside = neighbours_[a].overlapping() & neighbours_[b].overlapping();
  for (std::size_t resource = 0; resource < resources_.size(); ++resource) {
    const Usage& usage = usages_[resource];
    if ((usage.users & pair) != pair) continue;
    const Weight room = state.upper(resources_[resource].capacity) - usage.demands[a] - usage.demands[b];
    steps_left_ = kMostSteps;
    const Set clique = room < 0 ? 0 : find_clique(usage, beside & usage.users, room);
    state.charge(2 * (2 + kMostSteps - steps_left_));
    if (room >= 0 && clique == 0) continue;
    explain_clique(state, resource, clique | pair, other_way);
    return state.set(other_way, because_);
  }
  return true;
}

// Seeks a clique of candidates that needs more than `room`, greatest demand first. Returns 0 if it fails.
Overlaps::Set Overlaps::find_clique(const Usage& usage, Set candidates, Weight room) {
  while (candidates != 0 && steps_left_ > 0) {
    Weight total = 0;
    std::uint32_t tallest = first_of(candidates);
    for (Set rest = candidates; rest != 0; rest &= rest - 1, --steps_left_) {
      total += usage.demands[first_of(rest)];
      if (usage.demands[first_of(rest)] > usage.demands[tallest]) tallest = first_of(rest);
    }
    if (total <= room) break;
    const Weight left = room - usage.demands[tallest];
    if (left < 0) return only(tallest);
    if (const Set others = find_clique(usage, candidates & neighbours_[tallest].overlapping(), left))
      return others | only(tallest);
    put(candidates, tallest, false);
  }
  return 0;
}

void Overlaps::explain_clique(const State& state, std::size_t resource, Set clique, Literal conclusion) {
  const auto need = [&](Literal literal) {
    if (!state.root().holds(literal)) because_.push_back(literal);
  };
  because_.clear();
  Weight height = 0;
  for (Set rest = clique; rest != 0; rest &= rest - 1) {
    const std::uint32_t task = first_of(rest);
    const auto [demand, present, lasts] = resources_[resource].requirements[task];
    height += usages_[resource].demands[task];
    need(present);
    need(lasts);
    need(at_least(demand, usages_[resource].demands[task]));
    for (Set others = clique & ~only(task); others != 0; others &= others - 1) {
      if (const Literal order = before_[task][first_of(others)]; order != conclusion) need(!order);
    }
  }
  need(at_most(resources_[resource].capacity, height - 1));
}

}  // namespace utvpi::detail::solver
