#include "solver/core/runaway.hpp"

#include <algorithm>
#include <unordered_map>

#include "solver/core/inference.hpp"

namespace utvpi::detail::solver {
namespace {

/// Under the premises, the node of an event is at most `tail + length`.
struct Link {
  Node tail;
  Wide length;
  Literals premises;
};

EventIndex last_change(const State& state, Node node, EventIndex before) {
  return state.trail().cause(node, state.trail().upper_before(node, before));
}

// The tail is the term that moved last, of those with the node's coefficient.
std::optional<Link> link_through(const State& state, const LinearRow& row, EventIndex index) {
  const auto head = std::ranges::find(row.sum, state.trail().event(index).node, &Summand::node);
  if (head == row.sum.end() || !state.holds(row.guard)) return std::nullopt;
  const Summand* tail = nullptr;
  EventIndex latest = kNoEvent;
  for (const Summand& each : row.sum) {
    if (&each == &*head || each.coefficient != head->coefficient) continue;
    const EventIndex moved = last_change(state, opposite(each.node), index);
    if (moved > std::exchange(latest, std::max(latest, moved))) tail = &each;
  }
  if (tail == nullptr) return std::nullopt;
  Link link{opposite(tail->node), row.d, {row.guard}};
  for (const Summand& each : row.sum) {
    if (&each == &*head || &each == tail) continue;
    link.length -= Wide{each.coefficient} * state.lower(each.node);
    link.premises.push_back(at_least(each.node, state.lower(each.node)));
  }
  link.length = floor_div<Wide>(link.length, head->coefficient);
  return link;
}

std::optional<Link> link_behind(const Inference& inference, EventIndex index) {
  const Reason reason = inference.state.trail().event(index).reason;
  if (reason.source == Source::Arc) {
    const Literal tail = inference.edges.premise(reason.index, 0);
    return Link{tail.node, -Wide{tail.value}, {inference.edges.guard(reason.index)}};
  }
  if (reason.source != Source::Deferred) return std::nullopt;
  const std::optional<LinearRow> row = inference.propagators.behind(reason.index).as_row();
  return row ? link_through(inference.state, *row, index) : std::nullopt;
}

std::optional<Literals> trace(const Inference& inference, EventIndex index) {
  std::vector<Link> path;
  std::unordered_map<Node, std::size_t> place_of;
  for (Node node = inference.state.trail().event(index).node;; node = path.back().tail) {
    if (const auto [known, is_new] = place_of.emplace(node, path.size()); !is_new) {
      path.erase(path.begin(), path.begin() + static_cast<std::ptrdiff_t>(known->second));
      break;
    }
    std::optional<Link> link = index == kNoEvent ? std::nullopt : link_behind(inference, index);
    if (!link) return std::nullopt;
    index = last_change(inference.state, link->tail, index);
    path.push_back(std::move(*link));
  }
  Wide length = 0;
  Literals premises;
  for (const Link& link : path) {
    // No edge between values in range is longer, and the total cannot overflow.
    length += std::max(link.length, -4 * Wide{kValueLimit});
    if (link.length > 4 * Wide{kValueLimit}) return std::nullopt;
    premises.insert(premises.end(), link.premises.begin(), link.premises.end());
  }
  return length < 0 ? std::optional(std::move(premises)) : std::nullopt;
}

/// Whether a constraint gave the event, and its node has changed a few times on that level.
bool recurs(const State& state, EventIndex index) {
  constexpr int kLaps = 3;
  const Reason reason = state.trail().event(index).reason;
  if (reason.source != Source::Deferred) return false;
  for (int lap = 0; lap < kLaps && index != kNoEvent; ++lap) index = state.trail().event(index).previous;
  return index != kNoEvent && state.trail().event(index).reason.level == reason.level;
}

}  // namespace

std::optional<Literals> find_runaway(const Inference& inference) {
  constexpr int kMostTraces = 8;
  int traces = 0;
  for (EventIndex index = inference.state.trail().size(); traces < kMostTraces && index-- > 0;) {
    if (!recurs(inference.state, index)) continue;
    ++traces;
    if (std::optional<Literals> premises = trace(inference, index)) return premises;
  }
  return std::nullopt;
}

}  // namespace utvpi::detail::solver
