#include "solver/constraints/circuit.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

Tour::Tour(std::vector<Values> successors) : next(std::move(successors)) {
  for (auto& lists : steps) lists.resize(size());
  for (std::uint32_t node = 0; node < size(); ++node) {
    visited.push_back(!next[node].is(node));
    for (std::size_t place = 0; place < next[node].size(); ++place) {
      const Wide value = next[node].value(place);
      if (value == node) continue;
      const auto other = static_cast<std::uint32_t>(value);
      steps[0][node].push_back({other, next[node].literal(place)});
      steps[1][other].push_back({node, next[node].literal(place)});
    }
  }
}

std::vector<Use> Tour::uses() const {
  std::vector<Use> all;
  for (const Values& each : next) all.push_back({each.view.node, Role::Implied});
  return all;
}

void NoSubtours::subscribe(const Box& /*root*/, Subscription& subscription) {
  for (std::uint32_t node = 0; node < tour_->size(); ++node) {
    subscription.await_value(tour_->next[node].view.node);
    subscription.read(tour_->visited[node].node);
  }
}

// `all_different` on the successors is cheaper, so it has already been propagated.
bool NoSubtours::propagate(State& state, const News& /*news*/) {
  const std::uint32_t size = tour_->size();
  successor_.assign(size, kNone);
  path_of_.assign(size, kNone);
  entered_.assign(size, false);
  required_.clear();
  for (std::uint32_t node = 0; node < size; ++node) {
    if (!state.holds(tour_->visited[node])) continue;
    required_.push_back(node);
    if (!state.fixed(tour_->next[node].view.node)) continue;
    successor_[node] = static_cast<std::uint32_t>(state.most(tour_->next[node].view));
    entered_[successor_[node]] = true;
  }
  // Paths first. Any fixed successors that are left lie on cycles.
  for (const bool cycles : {false, true}) {
    for (const std::uint32_t node : required_) {
      const bool starts = successor_[node] != kNone && path_of_[node] == kNone && (cycles || !entered_[node]);
      if (starts && !follow(state, node)) return false;
    }
  }
  return true;
}

bool NoSubtours::follow(State& state, std::uint32_t first) {
  std::uint32_t last = first;
  path_of_[first] = first;
  while (successor_[last] != kNone && path_of_[successor_[last]] == kNone) {
    last = successor_[last];
    path_of_[last] = first;
  }
  const Literal closed = tour_->next[last].is(first);
  const auto is_outside = [&](std::uint32_t node) { return path_of_[node] != first; };
  if (const auto outside = std::ranges::find_if(required_, is_outside); outside != required_.end())
    return state.set_lazily(!closed, {first, last, *outside});
  for (std::uint32_t node = 0; state.holds(closed) && node < tour_->size(); ++node) {
    if (is_outside(node) && !state.set_lazily(!tour_->visited[node], {first, last, -1})) return false;
  }
  return true;
}

void NoSubtours::explain(const State::Past& past, Literal /*literal*/, const Hint& hint, Literals& because) {
  for (std::uint32_t node = hint.item; node != hint.from;) {
    const Values& next = tour_->next[node];
    node = static_cast<std::uint32_t>(past.most(next.view));
    because.push_back(next.is(node));
  }
  because.push_back(hint.until >= 0 ? tour_->visited[hint.until] : tour_->next[hint.from].is(hint.item));
}

bool NoSubtours::rules_out(const Box& box) const {
  const std::uint32_t size = tour_->size();
  for (std::uint32_t first = 0; first < size; ++first) {
    std::vector<bool> inside(size);
    std::uint32_t node = first;
    while (node != kNone && !inside[node]) {
      inside[node] = true;
      const std::vector<Tour::Step>& steps = tour_->steps[0][node];
      const auto step = std::ranges::find_if(steps, [&](const auto& each) { return box.holds(each.taken); });
      node = step == steps.end() ? kNone : step->other;
    }
    for (std::uint32_t other = 0; node == first && other < size; ++other) {
      if (!inside[other] && box.holds(tour_->visited[other])) return true;
    }
  }
  return false;
}

void Reachability::subscribe(const Box& /*root*/, Subscription& subscription) {
  for (std::uint32_t node = 0; node < tour_->size(); ++node) {
    subscription.notify(tour_->visited[node].node, 0);
    for (const Tour::Step& step : tour_->steps[0][node]) subscription.notify((!step.taken).node, 0);
  }
}

template <class AnyBounds>
std::size_t Reachability::reach(const AnyBounds& bounds, std::uint32_t way, std::uint32_t root) {
  std::size_t looked_at = 0;
  reached_.assign(tour_->size(), false);
  reached_[root] = true;
  found_.assign(1, root);
  for (std::size_t next = 0; next < found_.size() && found_.size() < tour_->size(); ++next) {
    looked_at += tour_->steps[way][found_[next]].size();
    for (const auto& [other, taken] : tour_->steps[way][found_[next]]) {
      if (reached_[other] || bounds.holds(!taken)) continue;
      reached_[other] = true;
      found_.push_back(other);
    }
  }
  return looked_at;
}

bool Reachability::propagate(State& state, const News& /*news*/) {
  if (backoff_.skips()) return true;
  const Literals& visited = tour_->visited;
  const auto root = static_cast<std::uint32_t>(
      std::ranges::find_if(visited, [&](Literal each) { return state.holds(each); }) - visited.begin());
  if (root == tour_->size()) return true;
  return backoff_.record(state, [&] {
    bool consistent = true;
    for (std::uint32_t way = 0; consistent && way < 2; ++way) {
      state.charge(tour_->size() + reach(state, way, root));
      for (std::uint32_t node = 0; consistent && node < tour_->size(); ++node)
        consistent = reached_[node] || state.set_lazily(!visited[node], {root, way});
    }
    return consistent;
  });
}

void Reachability::explain(const State::Past& past, Literal /*literal*/, const Hint& hint,
                           Literals& because) {
  const auto way = static_cast<std::uint32_t>(hint.from);
  reach(past, way, hint.item);
  because.push_back(tour_->visited[hint.item]);
  for (const std::uint32_t node : found_) {
    for (const auto& [other, taken] : tour_->steps[way][node]) {
      if (!reached_[other]) because.push_back(!taken);
    }
  }
}

// Warshall's closure.
bool Reachability::rules_out(const Box& box) const {
  const std::uint32_t size = tour_->size();
  std::vector<std::vector<bool>> leads(size, std::vector<bool>(size));
  for (std::uint32_t from = 0; from < size; ++from) {
    for (std::uint32_t to = 0; to < size; ++to)
      leads[from][to] = from == to || !box.holds(!tour_->next[from].is(to));
  }
  for (std::uint32_t via = 0; via < size; ++via) {
    for (std::vector<bool>& row : leads) {
      for (std::uint32_t to = 0; row[via] && to < size; ++to) row[to] = row[to] || leads[via][to];
    }
  }
  for (std::uint32_t from = 0; from < size; ++from) {
    for (std::uint32_t to = 0; to < size; ++to) {
      if (!leads[from][to] && box.holds(tour_->visited[from]) && box.holds(tour_->visited[to])) return true;
    }
  }
  return false;
}

}  // namespace utvpi::detail::solver
