#include "learning/inference.hpp"

#include <algorithm>

namespace utvpi::detail::learning {

Inference::Inference(const Problem& problem)
    : state(problem.uppers),
      clauses(problem.node_count()),
      edges(problem),
      problem_(problem),
      readers_(problem.node_count()) {
  const auto add = [&](const auto& constraints, std::size_t queue) {
    for (const auto& constraint : constraints) {
      const auto index = static_cast<std::uint32_t>(slots_.size());
      std::unique_ptr<Propagator> propagator = make_propagator(constraint);
      const std::vector<Node> inputs = propagator->inputs();
      for (const Node node : inputs) {
        if (!state.fixed(node)) readers_.add_permanent(node, index);
      }
      slots_.push_back({std::move(propagator), queue, 2 * static_cast<std::int64_t>(inputs.size())});
      wake(index);
    }
  };
  add(problem.sums, 0);
  add(problem.choices, 0);
  add(problem.cumulatives, 1);
  add(problem.machines, 2);
}

bool Inference::load() {
  const auto add = [&](const Literals& clause) {
    return clauses.add_at_root(state, clause, Clauses::kPermanent);
  };
  return !problem_.infeasible && edges.load(state) &&
         std::all_of(problem_.clauses.begin(), problem_.clauses.end(), add) && propagate() &&
         edges.refute_by_paths(state) && propagate();
}

void Inference::wake(std::uint32_t propagator) {
  Slot& slot = slots_[propagator];
  if (!std::exchange(slot.queued, true)) queues_[slot.queue].push_back(propagator);
}

void Inference::rewind() {
  const EventIndex size = state.trail().size();
  clauses.rewind(size);
  edges.rewind(size);
  head_ = std::min(head_, size);
}

bool Inference::propagate() {
  constexpr EventIndex kLongestTrail = 20'000'000;
  while (true) {
    do {
      if (!clauses.propagate(state) || !edges.propagate(state)) return false;
    } while (!edges.idle(state));

    for (; head_ < state.trail().size(); ++head_) {
      for (const std::uint32_t reader : readers_.out(state.trail().event(head_).node)) wake(reader);
    }
    if (state.level() == 0) {
      state.absorb_root();
      rewind();
    } else if (head_ > kLongestTrail + static_cast<EventIndex>(problem_.node_count())) {
      throw TrailOverflow();
    }

    while (head_ == state.trail().size()) {
      auto* const queue =
          std::find_if(queues_.begin(), queues_.end(), [](const auto& each) { return !each.empty(); });
      if (queue == queues_.end()) return true;
      const std::uint32_t index = queue->front();
      queue->pop_front();
      Slot& slot = slots_[index];
      slot.queued = false;
      work_ += slot.cost;
      if (!slot.propagator->propagate(state, index)) return false;
    }
  }
}

void Inference::explain(Literal literal, Reason reason, EventIndex moment, Literals& because) const {
  switch (reason.source) {
    case Source::Clause:
      return clauses.explain(reason.index, literal.node, because);
    case Source::Arc:
      because.push_back(edges.premise(reason.index, literal.value));
      return because.push_back(edges.guard(reason.index));
    case Source::Refuted:
      return edges.explain_refutation(state, reason.index, moment, because);
    case Source::Propagator:
      return slots_[reason.index].propagator->explain(state, literal, moment, because);
    case Source::Stored:
      because.insert(because.end(), state.stored(reason.index).begin(), state.stored(reason.index).end());
      return;
    case Source::Decision:
      return;
  }
}

}  // namespace utvpi::detail::learning
