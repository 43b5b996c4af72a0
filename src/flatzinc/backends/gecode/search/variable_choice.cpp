#include <algorithm>
#include <limits>

#include "flatzinc/backends/gecode/search/heuristics.hpp"

namespace utvpi::detail::flatzinc {
namespace {

inline double least_value(const Slot& slot) {
  if (slot.type == Variable::Type::Int) return slot.integer().min();
  if (slot.type == Variable::Type::Bool) return 0;
  if (slot.type == Variable::Type::Float) return slot.real().min();
  return Gecode::Set::UnknownRanges<Gecode::Set::SetView>(slot.set()).min();
}

inline double greatest_value(const Slot& slot) {
  if (slot.type == Variable::Type::Int) return slot.integer().max();
  if (slot.type == Variable::Type::Bool) return 1;
  if (slot.type == Variable::Type::Float) return slot.real().max();
  int greatest = 0;
  for (Gecode::Set::UnknownRanges<Gecode::Set::SetView> range(slot.set()); range(); ++range)
    greatest = range.max();
  return greatest;
}

inline double failures(const SearchSpace& space, const Slot& slot) {
  if (space.graph && slot.type == Variable::Type::Int) return space.graph.afc(space, slot.integer());
  if (space.graph && slot.type == Variable::Type::Bool) return space.graph.afc(space, slot.boolean());
  return slot.visit([](auto view) { return view.afc(); });
}

inline double degree(const SearchSpace& space, const Slot& slot) {
  if (space.graph && slot.type == Variable::Type::Int) return space.graph.degree(slot.integer());
  if (space.graph && slot.type == Variable::Type::Bool) return space.graph.degree(slot.boolean());
  return slot.visit([](auto view) { return view.degree(); });
}

/// The unassigned slot with the best merit in the stage's window. The first wins a tie.
template <class MeritOf>
const Slot& best_in_stage(std::span<const Slot> open, const Stage& stage, MeritOf merit) {
  const double sign = stage.strategy.least ? -1 : 1;
  const Slot* best = open.data();
  double best_merit = sign * merit(*best);
  int left = stage.window;
  for (const Slot& slot : open.subspan(1)) {
    if (slot.position >= stage.end) break;
    if (slot.assigned()) continue;
    if (--left == 0) break;
    const double slot_merit = sign * merit(slot);
    if (slot_merit > best_merit) {
      best = &slot;
      best_merit = slot_merit;
    }
  }
  return *best;
}

}  // namespace

Heuristics::Heuristics(const BranchingOrder& order, const Options& options, SearchSpace& root)
    : order_(order),
      random_(static_cast<unsigned>(options.seed ^ (options.seed >> 32))),
      preferred_(order.entries.size()) {
  for (int position = 0; position < std::ssize(preferred_); ++position) prefer(position, kNoPreference);
  root.afc_decay(options.decay);
  record_actions(root, options.decay);
  const auto uses_impact = [](const Stage& stage) { return stage.strategy.merit == Merit::Impact; };
  if (std::any_of(order.stages.begin(), order.stages.end(), uses_impact)) {
    impacts_ = std::vector<Impact>(order.entries.size());
  }
}

void Heuristics::record_actions(SearchSpace& root, double decay) {
  Gecode::IntVarArgs integers;
  Gecode::BoolVarArgs booleans;
  Gecode::SetVarArgs sets;
  Gecode::FloatVarArgs floats;
  const auto add = [this](auto& variables, auto variable, int position) {
    actions_.index.resize(position + 1);
    actions_.index[position] = variables.size();
    variables << variable;
  };
  for (const Slot& slot : root.slots()) {
    const Merit merit = order_.stages[order_.entries[slot.position].stage].strategy.merit;
    if (merit != Merit::Action && merit != Merit::ActionPerSize) continue;
    if (slot.type == Variable::Type::Int) add(integers, Gecode::IntVar(slot.integer()), slot.position);
    if (slot.type == Variable::Type::Bool) add(booleans, Gecode::BoolVar(slot.boolean()), slot.position);
    if (slot.type == Variable::Type::Set) add(sets, Gecode::SetVar(slot.set()), slot.position);
    if (slot.type == Variable::Type::Float) add(floats, Gecode::FloatVar(slot.real()), slot.position);
  }
  if (root.failed()) return;
  if (integers.size() > 0) actions_.integers.init(root, integers, decay);
  if (booleans.size() > 0) actions_.booleans.init(root, booleans, decay);
  if (sets.size() > 0) actions_.sets.init(root, sets, decay);
  if (floats.size() > 0) actions_.floats.init(root, floats, decay);
}

double Heuristics::action(const Slot& slot) const {
  const int index = actions_.index[slot.position];
  if (slot.type == Variable::Type::Int) return actions_.integers[index];
  if (slot.type == Variable::Type::Bool) return actions_.booleans[index];
  return slot.type == Variable::Type::Set ? actions_.sets[index] : actions_.floats[index];
}

void Heuristics::record_decision(int position) {
  impacts_[position].total.fetch_add(1, std::memory_order_relaxed);
  impacts_[position].decisions.fetch_add(1, std::memory_order_relaxed);
}

void Heuristics::record_survival(int position, double share) {
  impacts_[position].total.fetch_sub(share, std::memory_order_relaxed);
}

const Slot& Heuristics::choose_in_stage(const SearchSpace& space, std::span<const Slot> open) {
  const Stage& stage = order_.stages[order_.entries[open.front().position].stage];
  const auto best = [&](auto merit) -> const Slot& { return best_in_stage(open, stage, merit); };
  switch (stage.strategy.merit) {
    case Merit::InputOrder:
      break;
    case Merit::Random: {
      // Reservoir sampling: the n-th variable replaces the choice with probability 1/n.
      unsigned seen = 0;
      return best([&](const Slot&) { return ++seen == 1 || random_(seen) == 0 ? seen : 0; });
    }
    case Merit::Size:
      return best([](const Slot& x) { return domain_size(x); });
    case Merit::Min:
      return best([](const Slot& x) { return least_value(x); });
    case Merit::Max:
      return best([](const Slot& x) { return greatest_value(x); });
    case Merit::Regret:
      return best([](const Slot& x) { return x.type == Variable::Type::Int ? x.integer().regret_min() : 1; });
    case Merit::Degree:
      return best([&](const Slot& x) { return degree(space, x); });
    case Merit::SmallThenDegree: {
      const double least_size = domain_size(best([](const Slot& x) { return -domain_size(x); }));
      return best([&](const Slot& x) { return domain_size(x) == least_size ? degree(space, x) : -1; });
    }
    case Merit::Failures:
      return best([&](const Slot& x) { return failures(space, x); });
    case Merit::FailuresPerSize:
      return best([&](const Slot& x) { return failures(space, x) / domain_size(x); });
    case Merit::Action:
      return best([this](const Slot& x) { return action(x); });
    case Merit::ActionPerSize:
      return best([this](const Slot& x) { return action(x) / domain_size(x); });
    case Merit::Impact:
      return best(
          [this](const Slot& x) { return impacts_[x.position].total / impacts_[x.position].decisions; });
  }
  return open.front();
}

const Slot* Heuristics::choose_freely(const SearchSpace& space, std::span<const Slot> open) {
  const Slot* best = nullptr;
  double best_merit = -1;
  int left = order_.free_window;
  for (const Slot& slot : open) {
    if (slot.assigned()) continue;
    if (left-- == 0) break;
    if (!order_.entries[slot.position].free_choice) continue;
    const double merit = failures(space, slot) / domain_size(slot);
    if (merit > best_merit) {
      best = &slot;
      best_merit = merit;
    }
  }
  return best;
}

}  // namespace utvpi::detail::flatzinc
