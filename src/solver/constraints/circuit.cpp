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

std::vector<Use> NoSubtours::uses() const {
  std::vector<Use> all;
  for (const Values& each : tour_->next) all.push_back({each.view.node, Role::Implied});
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

}  // namespace utvpi::detail::solver
