#include "solver/cdcl/inference.hpp"

#include <algorithm>

#include "solver/cdcl/creep/row_combination.hpp"

namespace utvpi::detail::solver {

Inference::Inference(const Problem& problem, const Parameters& parameters)
    : state(problem.bounds),
      values(problem, state),
      clauses(state),
      edges(problem, state, {parameters.path_opening, parameters.path_root, parameters.path_reward}),
      propagators(problem, state, parameters),
      problem_(problem),
      longest_trail_(parameters.longest_trail *
                     (1 + static_cast<std::int64_t>(problem.node_count()) / 10'000'000)),
      first_look_(parameters.first_look) {}

bool Inference::load() {
  const auto add = [&](const Literals& clause) { return clauses.add_at_root(clause, Clauses::kPermanent); };
  const bool loaded =
      !problem_.infeasible && edges.load() && values.load() && std::ranges::all_of(problem_.clauses, add);
  clauses.end_loading();
  return loaded && propagate() && edges.close() && propagate();
}

Node Inference::add_variable(Weight low, Weight high) {
  const Node node = state.add_variable(low, high);
  // Each of these may have to move its arrays.
  interruption_point(node);
  clauses.grow();
  edges.grow();
  interruption_point(node);
  propagators.grow();
  interruption_point(node);
  return node;
}

void Inference::absorb_root() {
  state.absorb_root();
  rewind();
}

void Inference::rewind() {
  const EventIndex size = state.trail().size();
  values.rewind(size);
  clauses.rewind(size);
  edges.rewind(size);
  propagators.rewind(size);
}

// A conflict at the root is remembered, since it leaves the queues half done and another pass could miss it.
bool Inference::propagate() {
  constexpr std::size_t kStepsPerCall = 16;
  interruption_point(kStepsPerCall);
  const bool consistent = !refuted_ && reach_fixpoint();
  refuted_ = refuted_ || (!consistent && state.level() == 0);
  return consistent;
}

bool Inference::end_runaways(EventIndex first) {
  const auto combine = [&](const Runaway& each) { return combine_rows(state, each, audit); };
  return std::ranges::all_of(find_runaways(*this, first), combine);
}

bool Inference::reach_fixpoint() {
  constexpr std::int64_t kMostKept = 1'000'000;
  std::int64_t absorbed = 0;
  const std::int64_t before = state.trail().size();
  std::int64_t next_look = before + first_look_;
  EventIndex unseen = state.trail().size();  // the first event since the last look for runaways
  propagators.begin_round();
  do {
    for (EventIndex settled = kNoEvent; settled != state.trail().size();) {
      do {
        if (!values.propagate() || !clauses.propagate()) return false;
      } while (!values.idle());
      settled = state.trail().size();
      if (!edges.propagate()) return false;
    }
    propagators.dispatch();
    const std::int64_t events = absorbed + state.trail().size();
    if (events > longest_trail_ && (limits_root || state.level() > 0)) throw TrailOverflow();
    if (events >= next_look) {
      const EventIndex size = state.trail().size();
      if (!end_runaways(unseen)) return false;
      unseen = size;
      // The interval between looks grows, to catch longer cycles, but only slowly while they deduce bounds.
      const bool has_deduced = state.trail().size() > size;
      next_look = events + (events - before) / (has_deduced ? 4 : 1) + 1;
      if (has_deduced) continue;
    }
    // At the root the trail is dropped to save memory, except for the events shortly before the next look.
    if (state.level() == 0 && events < next_look - std::min((next_look - before) / 2, kMostKept)) {
      absorbed = events;
      unseen = 0;
      absorb_root();
    }
    if (!propagators.run()) return false;
  } while (!propagators.idle());
  if (state.level() == 0) absorb_root();
  return true;
}

void Inference::explain(Literal literal, Reason reason, EventIndex moment, Literals& because) const {
  switch (reason.source) {
    case Source::Clause:
    case Source::Binary:
      return clauses.explain(reason, literal.node, because);
    case Source::Arc:
      because.push_back(edges.premise(reason.index, literal.value));
      because.push_back(edges.guard(reason.index));
      return;
    case Source::Refuted:
      return edges.explain_refutation({state, moment}, opposite(literal.node), reason.index, because);
    case Source::Deferred:
      return propagators.explain({state, moment}, literal, reason.index, because);
    case Source::Value:
      return values.explain(literal, reason.index, because);
    case Source::Paths:
    case Source::Runaway:
    case Source::Stored:
      because.insert(because.end(), state.stored(reason.index).begin(), state.stored(reason.index).end());
      return;
    case Source::Decision:
    case Source::Lemma:
      return;
  }
}

}  // namespace utvpi::detail::solver
