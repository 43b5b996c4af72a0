#include "flatzinc/backends/gecode/search/brancher.hpp"

#include <cmath>
#include <gecode/int/branch.hh>
#include <stdexcept>

namespace utvpi::detail::flatzinc {
namespace {

/// A choice point. Its alternatives are a decision and its negation; or one decision that the graph implies;
/// or `x = v` for each value v.
class BranchChoice final : public Gecode::Choice {
 public:
  BranchChoice(const Gecode::Brancher& brancher, Decision first, unsigned alternatives)
      : Choice(brancher, alternatives), first_(first) {}
  BranchChoice(const Gecode::Brancher& brancher, int position, Gecode::Int::IntView x)
      : Choice(brancher, x.size()), first_{position, Decision::Relation::Equal, 0} {
    for (Gecode::Int::ViewValues<Gecode::Int::IntView> value(x); value(); ++value)
      values_.push_back(value.val());
  }

  [[nodiscard]] Decision alternative(unsigned which) const {
    if (!values_.empty()) return {first_.position, first_.relation, 1.0 * values_[which]};
    return which == 0 ? first_ : first_.opposite();
  }

  std::size_t slot = 0;  // the variable's index in `slots()`, unless a clone has moved it since
  std::shared_ptr<std::atomic<bool>> printed;  // for SearchSpace::printed

 private:
  Decision first_;
  std::vector<int> values_;
};

/// A bound that the graph implies but has not propagated, as can happen on a large model with sums. Imposing
/// it first saves a failure for each value that it removes.
std::optional<Decision> missing_bound(const SearchSpace& space, const Slot& slot, ValueChoice choice) {
  if (slot.type != Variable::Type::Int || !space.graph || space.graph.exact()) return std::nullopt;
  const Gecode::Int::IntView x = slot.integer();
  if (choice != ValueChoice::Max) {
    const auto least = static_cast<double>(space.graph.tight_min(x));
    if (least > x.min()) return Decision{slot.position, Decision::Relation::Greater, least - 1};
  }
  if (choice != ValueChoice::Min) {
    const auto greatest = static_cast<double>(space.graph.tight_max(x));
    if (greatest < x.max()) return Decision{slot.position, Decision::Relation::AtMost, greatest};
  }
  return std::nullopt;
}

/// A nogood literal on a variable that is already assigned.
class DecidedLiteral final : public Gecode::NGL {
 public:
  DecidedLiteral(Gecode::Space& home, bool holds) : NGL(home), holds_(holds) {}

  void subscribe(Gecode::Space& home, Gecode::Propagator& propagator) override {
    reschedule(home, propagator);
  }
  void cancel(Gecode::Space& /*home*/, Gecode::Propagator& /*propagator*/) override {}
  void reschedule(Gecode::Space& home, Gecode::Propagator& propagator) override {
    Gecode::Int::IntView::schedule(home, propagator, Gecode::Int::ME_INT_VAL);
  }
  [[nodiscard]] Status status(const Gecode::Space& /*home*/) const override {
    return holds_ ? SUBSUMED : FAILED;
  }
  Gecode::ExecStatus prune(Gecode::Space& /*home*/) override {
    return holds_ ? Gecode::ES_FAILED : Gecode::ES_OK;
  }
  NGL* copy(Gecode::Space& home) override { return new (home) DecidedLiteral(home, holds_); }
  std::size_t dispose(Gecode::Space& /*home*/) override { return sizeof(*this); }

 private:
  bool holds_;
};

template <class View>
Gecode::NGL* make_literal(Gecode::Space& home, View x, Decision decision) {
  namespace Branch = Gecode::Int::Branch;
  const int value = static_cast<int>(decision.value);
  switch (decision.relation) {
    case Decision::Relation::Equal:
      return new (home) Branch::EqNGL<View>(home, x, value);
    case Decision::Relation::Unequal:
      return new (home) Branch::NqNGL<View>(home, x, value);
    case Decision::Relation::AtMost:
      return new (home) Branch::LqNGL<View>(home, x, value);
    default:
      return new (home) Branch::GqNGL<View>(home, x, value + 1);
  }
}

class OrderBrancher final : public Gecode::Brancher {
 public:
  OrderBrancher(SearchSpace& home, Heuristics& heuristics)
      : Brancher(Gecode::Home(home)), heuristics_(heuristics) {}

  [[nodiscard]] bool status(const Gecode::Space& home) const override {
    const auto& space = static_cast<const SearchSpace&>(home);
    const std::span<const Slot> open = space.open_slots();
    if (open.empty()) return false;
    return open.front().position < heuristics_.order().defined_begin || next_defined(space) != nullptr;
  }

  const Gecode::Choice* choice(Gecode::Space& home) override {
    auto& space = static_cast<SearchSpace&>(home);
    const BranchingOrder& order = heuristics_.order();
    const std::span<const Slot> open = space.open_slots();
    Strategy strategy;
    const Slot* slot = space.free ? heuristics_.choose_freely(space, open) : nullptr;
    if (slot == nullptr) {
      const bool defined = open.front().position >= order.defined_begin;
      slot = defined ? next_defined(space) : &heuristics_.choose_in_stage(space, open);
      strategy = order.stages[order.entries[slot->position].stage].strategy;
      if (strategy.merit == Merit::Impact) measure_impact(open, slot->position);
    }

    BranchChoice* choice = choose_value(space, *slot, strategy);
    choice->slot = slot - space.slots().data();
    if (open.front().position >= order.unprinted_begin) {
      choice->printed = space.printed ? space.printed : std::make_shared<std::atomic<bool>>(false);
    }
    return choice;
  }

  const Gecode::Choice* choice(const Gecode::Space& /*home*/, Gecode::Archive& /*archive*/) override {
    throw std::logic_error("choices are not archived");
  }

  Gecode::ExecStatus commit(Gecode::Space& home, const Gecode::Choice& given, unsigned alternative) override {
    auto& space = static_cast<SearchSpace&>(home);
    const auto& choice = static_cast<const BranchChoice&>(given);
    if (choice.printed) {
      if (*choice.printed) return Gecode::ES_FAILED;
      space.printed = choice.printed;
    }
    if (const double max_cost = heuristics_.max_cost.load(std::memory_order_relaxed); max_cost < HUGE_VAL)
      space.require_cost_at_most(max_cost);
    const Decision decision = choice.alternative(alternative);
    refuted_ = alternative == 0 ? -1 : decision.position;
    const std::span<const Slot> slots = space.slots();
    const bool unmoved = choice.slot < slots.size() && slots[choice.slot].position == decision.position;
    const bool consistent = unmoved ? space.impose(slots[choice.slot], decision) : space.impose(decision);
    return consistent ? Gecode::ES_OK : Gecode::ES_FAILED;
  }

  Gecode::NGL* ngl(Gecode::Space& home, const Gecode::Choice& given, unsigned alternative) const override {
    // The last alternative follows from the failure of the others.
    if (alternative + 1 == given.alternatives()) return nullptr;
    const auto& space = static_cast<const SearchSpace&>(home);
    const Decision decision = static_cast<const BranchChoice&>(given).alternative(alternative);
    const Slot* slot = space.find(decision.position);
    if (slot == nullptr)
      return new (home) DecidedLiteral(home, decision.allows(space.fixed_value(decision.position)));
    if (slot->type == Variable::Type::Int) return make_literal(home, slot->integer(), decision);
    if (slot->type != Variable::Type::Bool) return nullptr;
    const bool value = decision.allows(1);
    return new (home) Gecode::Int::Branch::EqNGL<Gecode::Int::BoolView>(home, slot->boolean(), value ? 1 : 0);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) OrderBrancher(home, *this); }
  std::size_t dispose(Gecode::Space& home) override {
    Brancher::dispose(home);
    return sizeof(*this);
  }

 private:
  OrderBrancher(Gecode::Space& home, OrderBrancher& original)
      : Brancher(home, original),
        heuristics_(original.heuristics_),
        refuted_(original.refuted_),
        last_defined_(original.last_defined_) {}

  BranchChoice* choose_value(const SearchSpace& space, const Slot& slot, Strategy strategy) {
    if (const auto bound = missing_bound(space, slot, strategy.value))
      return new BranchChoice(*this, *bound, 1);
    if (strategy.value == ValueChoice::Each && slot.type == Variable::Type::Int &&
        slot.integer().size() <= heuristics_.order().thresholds.most_alternatives) {
      return new BranchChoice(*this, slot.position, slot.integer());
    }
    return new BranchChoice(*this, heuristics_.decide(slot, strategy, refuted_ == slot.position), 2);
  }

  /// The next unassigned defined variable that is printed or that a propagator still watches. The scan wraps
  /// round, since a propagator may move its watch to a variable that was passed over.
  const Slot* next_defined(const SearchSpace& space) const {
    const auto matters = [this](const Slot& slot) {
      return !slot.assigned() && (heuristics_.order().entries[slot.position].needs_value ||
                                  slot.visit([](auto view) { return view.degree(); }) > 0);
    };
    const std::span<const Slot> open = space.open_slots();
    const Slot* const end = open.data() + open.size();
    const Slot* const resume = std::max(open.data(), space.lower_bound(last_defined_));
    const Slot* found = std::find_if(resume, end, matters);
    if (found == end) {
      found = std::find_if(open.data(), resume, matters);
      if (found == resume) return nullptr;
    }
    last_defined_ = found->position;
    return found;
  }

  /// The search space is measured as the product of the domain sizes. Comparing it with that at the last
  /// choice gives that choice's impact.
  void measure_impact(std::span<const Slot> open, int position) {
    double log_size = 0;
    for (const Slot& slot : open) log_size += std::log(std::max(1.0, domain_size(slot)));
    if (measured_ >= 0) heuristics_.record_survival(measured_, std::exp(log_size - log_size_));
    heuristics_.record_decision(position);
    measured_ = position;
    log_size_ = log_size;
  }

  Heuristics& heuristics_;
  int refuted_ = -1;  // the position of the last decision, if it was made on backtracking
  mutable int last_defined_ = 0;
  int measured_ = -1;    // the position of the decision whose impact is to be measured next
  double log_size_ = 0;  // of the search space before that decision
};

}  // namespace

void post_brancher(SearchSpace& space, Heuristics& heuristics) {
  if (!space.failed()) new (space) OrderBrancher(space, heuristics);
}

}  // namespace utvpi::detail::flatzinc
