#include "flatzinc/backends/gecode/search/meter.hpp"

#include <algorithm>
#include <cmath>

namespace utvpi::detail::flatzinc {
namespace {

class Ticker : public Gecode::NaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_BND> {
 public:
  Ticker(Gecode::Space& home, Gecode::ViewArray<Gecode::Int::IntView>& views, Turns& turns)
      : NaryPropagator(home, views), turns_(turns) {}

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) Ticker(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::unary(Gecode::PropCost::LO);
  }
  Gecode::ExecStatus propagate(Gecode::Space& /*home*/, const Gecode::ModEventDelta& /*delta*/) override {
    constexpr std::int64_t kWork = 20;
    return turns_.spend(kWork) ? Gecode::ES_FIX : Gecode::ES_FAILED;
  }

 private:
  Ticker(Gecode::Space& home, Ticker& other) : NaryPropagator(home, other), turns_(other.turns_) {}

  Turns& turns_;
};

/// Counts each change as it is made. It never runs: its advisor does the work.
class ChangeCounter : public Gecode::Propagator {
 public:
  ChangeCounter(Gecode::Space& home, const Gecode::IntVarArgs& variables, Turns& turns)
      : Propagator(Gecode::Home(home)), council_(home), turns_(turns) {
    for (const Gecode::IntVar& variable : variables) (void)new (home) Watch(home, *this, council_, variable);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) ChangeCounter(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::unary(Gecode::PropCost::LO);
  }
  void reschedule(Gecode::Space& /*home*/) override {}
  Gecode::ExecStatus propagate(Gecode::Space& /*home*/, const Gecode::ModEventDelta& /*delta*/) override {
    return Gecode::ES_FIX;
  }
  Gecode::ExecStatus advise(Gecode::Space& home, Gecode::Advisor& advisor,
                            const Gecode::Delta& /*delta*/) override {
    constexpr std::int64_t kWork = 5;
    if (!turns_.spend(kWork)) return Gecode::ES_FAILED;
    auto& watch = static_cast<Watch&>(advisor);
    return watch.view().assigned() ? home.ES_FIX_DISPOSE(council_, watch) : Gecode::ES_FIX;
  }
  std::size_t dispose(Gecode::Space& home) override {
    council_.dispose(home);
    Propagator::dispose(home);
    return sizeof(*this);
  }

 private:
  using Watch = Gecode::ViewAdvisor<Gecode::Int::IntView>;

  ChangeCounter(Gecode::Space& home, ChangeCounter& other) : Propagator(home, other), turns_(other.turns_) {
    council_.update(home, other.council_);
  }

  Gecode::Council<Watch> council_;
  Turns& turns_;
};

/// Does nothing. Its number lies between those of the propagators posted before and after it.
class Bookmark : public Gecode::Propagator {
 public:
  explicit Bookmark(Gecode::Space& home) : Propagator(Gecode::Home(home)) { Bookmark::reschedule(home); }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) Bookmark(home); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::unary(Gecode::PropCost::LO);
  }
  void reschedule(Gecode::Space& home) override {
    Gecode::Int::IntView::schedule(home, *this, Gecode::Int::ME_INT_VAL);
  }
  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    return home.ES_SUBSUMED(*this);
  }
};

/// A poster surrounds a global's propagator with small ones. Gecode's rank of a propagator falls as its cost
/// rises.
bool is_global(const Gecode::Space& home, const Gecode::Propagator& propagator) {
  const Gecode::ModEventDelta change = Gecode::Int::IntView::med(Gecode::Int::ME_INT_DOM);
  return propagator.cost(home, change).ac <= Gecode::PropCost::AC_LINEAR_LO;
}

double work_of_global(const Predicate& predicate, double variables) {
  if (predicate.compares_all_pairs) return variables * variables;
  return variables * std::log2(variables + 1) * (predicate.resource != nullptr ? 20 : 2);
}

}  // namespace

std::int64_t Meter::setup_work(const Model& model) {
  constexpr std::int64_t kPerItem = 300;
  constexpr std::int64_t kPerArgument = 10;
  constexpr std::int64_t kPerPairOfTasks = 100;
  std::int64_t work = kPerItem * (std::ssize(model.variables) + std::ssize(model.constraints));
  for (const Constraint& constraint : model.constraints) {
    std::int64_t longest = 0;
    for (const Value value : model.items(constraint.arguments)) {
      const std::int64_t items = value.kind == Value::Kind::Array ? std::ssize(model.items(value)) : 0;
      work += kPerArgument * items;
      longest = std::max(longest, items);
    }
    // No schedule comes before each task has been placed, and each placing goes through all the others.
    const Predicate& predicate = model.predicate(constraint);
    if (predicate.resource != nullptr || predicate.compares_all_pairs)
      work += kPerPairOfTasks * longest * longest;
  }
  return work;
}

void Meter::note_posting(Gecode::Space& home, const Arguments& constraint) {
  double variables = 0;
  double constants = 0;
  constraint.for_each([&](Value value) { ++(value.is_variable() ? variables : constants); });
  const Predicate& predicate = constraint.predicate();
  const bool simple = predicate.linear.append_sum != nullptr || predicate.clause != nullptr;
  const double work = simple ? variables : work_of_global(predicate, variables) + constants / 4;
  // Tracing slows every propagation by a tenth, which is worth it only beside runs of some microseconds.
  constexpr double kHeavyWork = 1000;
  const bool is_heavy = work >= kHeavyWork;
  if (is_heavy || work_from_number_.rbegin()->second != 0)
    work_from_number_[(new (home) Bookmark(home))->id()] = is_heavy ? static_cast<std::int64_t>(work) : 0;
  if (is_heavy) return;
  // A sum or a clause runs more often the longer it is. Any other propagator waits for those.
  const double runs = simple ? std::sqrt(variables) : 1;
  light_runs_ += runs;
  light_work_ += runs * work;
}

// A propagator hands its group on to its copies, and to any that replaces it.
void Meter::trace_heavy_propagators(Gecode::Space& home) {
  if (home.failed()) return;
  for (Gecode::Propagators each(home, Gecode::PropagatorGroup::all); each(); ++each) {
    const std::int64_t work = std::prev(work_from_number_.upper_bound(each.propagator().id()))->second;
    if (work == 0 || !is_global(home, each.propagator())) continue;
    Gecode::PropagatorGroup group;
    group.move(home, const_cast<Gecode::Propagator&>(each.propagator()));
    work_of_group_[group.id()] = work;
  }
  if (work_of_group_.empty()) return;
  const Gecode::TraceFilter heavy_only(Gecode::TFE(Gecode::PropagatorGroup::all) -
                                       Gecode::PropagatorGroup::def);
  Gecode::trace(home, heavy_only, Gecode::TE_PROPAGATE, *this);
}

// The turn may end here, in the middle of a fixpoint. If it was the last, the search stops at the next node.
void Meter::propagate(const Gecode::Space& /*home*/, const Gecode::PropagateTraceInfo& run) {
  if (const auto group = work_of_group_.find(run.group().id()); group != work_of_group_.end())
    turns.spend(group->second);
}

void Meter::watch_wide_variables(Gecode::Space& home, const Gecode::IntVarArgs& variables) {
  Gecode::ViewArray<Gecode::Int::IntView> views(home, variables);
  if (views.size() > 0 && !home.failed()) (void)new (home) Ticker(home, views, turns);
}

void Meter::watch_each_change(Gecode::Space& home, const Gecode::IntVarArgs& variables) {
  if (variables.size() > 0 && !home.failed()) (void)new (home) ChangeCounter(home, variables, turns);
}

void Meter::calibrate(std::int64_t propagators, std::int64_t open_variables, std::int64_t routed) {
  per_propagation_ = 12 + static_cast<std::int64_t>(light_work_ / light_runs_);
  per_node_ = 100 + 2 * (propagators + open_variables) + 3 * routed;
}

}  // namespace utvpi::detail::flatzinc
