#include "flatzinc/backends/gecode/search/work_counter.hpp"

#include <algorithm>
#include <cmath>

namespace utvpi::detail::flatzinc {
namespace {

/// Prunes nothing. It charges work each time that it is woken.
class WakeCounter : public Gecode::NaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_BND> {
 public:
  WakeCounter(Gecode::Space& home, Gecode::ViewArray<Gecode::Int::IntView>& views, SearchCoroutine& coroutine)
      : NaryPropagator(home, views), coroutine_(coroutine) {}

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) WakeCounter(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::unary(Gecode::PropCost::LO);
  }
  Gecode::ExecStatus propagate(Gecode::Space& /*home*/, const Gecode::ModEventDelta& /*delta*/) override {
    constexpr std::int64_t kWork = 20;
    return coroutine_.spend(kWork) ? Gecode::ES_FIX : Gecode::ES_FAILED;
  }

 private:
  WakeCounter(Gecode::Space& home, WakeCounter& other)
      : NaryPropagator(home, other), coroutine_(other.coroutine_) {}

  SearchCoroutine& coroutine_;
};

/// Charges work for each domain change, through advisors. The propagator itself is never scheduled.
class ChangeCounter : public Gecode::Propagator {
 public:
  ChangeCounter(Gecode::Space& home, const Gecode::IntVarArgs& variables, SearchCoroutine& coroutine)
      : Propagator(Gecode::Home(home)), council_(home), coroutine_(coroutine) {
    for (const Gecode::IntVar& variable : variables)
      (void)new (home) ChangeAdvisor(home, *this, council_, variable);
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
    if (!coroutine_.spend(kWork)) return Gecode::ES_FAILED;
    auto& watch = static_cast<ChangeAdvisor&>(advisor);
    return watch.view().assigned() ? home.ES_FIX_DISPOSE(council_, watch) : Gecode::ES_FIX;
  }
  std::size_t dispose(Gecode::Space& home) override {
    council_.dispose(home);
    Propagator::dispose(home);
    return sizeof(*this);
  }

 private:
  using ChangeAdvisor = Gecode::ViewAdvisor<Gecode::Int::IntView>;

  ChangeCounter(Gecode::Space& home, ChangeCounter& other)
      : Propagator(home, other), coroutine_(other.coroutine_) {
    council_.update(home, other.council_);
  }

  Gecode::Council<ChangeAdvisor> council_;
  SearchCoroutine& coroutine_;
};

/// Does nothing. Its id separates those of the propagators posted before it from those posted after it.
class IdMarker : public Gecode::Propagator {
 public:
  explicit IdMarker(Gecode::Space& home) : Propagator(Gecode::Home(home)) { IdMarker::reschedule(home); }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) IdMarker(home); }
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

/// Tells a global's own propagator from the small ones that its poster adds. Gecode's `ac` falls as the cost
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

std::int64_t WorkCounter::setup_work(const Model& model) {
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
    // The first schedule takes a decision for each task, and each decision propagates over all tasks.
    const Predicate& predicate = model.predicate(constraint);
    if (predicate.resource != nullptr || predicate.compares_all_pairs)
      work += kPerPairOfTasks * longest * longest;
  }
  return work;
}

void WorkCounter::note_posting(Gecode::Space& home, const Arguments& constraint) {
  double variables = 0;
  double constants = 0;
  constraint.for_each([&](Value value) {
    double& count = value.is_variable() ? variables : constants;
    ++count;
  });
  const Predicate& predicate = constraint.predicate();
  const bool simple = predicate.linear.append_sum != nullptr || predicate.clause != nullptr;
  const double work = simple ? variables : work_of_global(predicate, variables) + constants / 4;
  // Tracing slows every propagation by a tenth, which is worth it only beside runs of some microseconds.
  constexpr double kHeavyWork = 1000;
  const bool is_heavy = work >= kHeavyWork;
  const bool follows_heavy = work_from_number_.rbegin()->second != 0;
  if (is_heavy || follows_heavy) {
    const auto* marker = new (home) IdMarker(home);
    work_from_number_[marker->id()] = is_heavy ? static_cast<std::int64_t>(work) : 0;
  }
  if (is_heavy) return;
  // A longer sum or clause is woken more often. Other propagators have a lower priority, and run once those
  // are at their fixpoint.
  const double runs = simple ? std::sqrt(variables) : 1;
  light_runs_ += runs;
  light_work_ += runs * work;
}

// A propagator hands its group on to its copies, and to any that replaces it.
void WorkCounter::trace_heavy_propagators(Gecode::Space& home) {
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

// The turn may end here, inside a fixpoint. If the search is cancelled meanwhile, it stops at the next node.
void WorkCounter::propagate(const Gecode::Space& /*home*/, const Gecode::PropagateTraceInfo& run) {
  if (const auto group = work_of_group_.find(run.group().id()); group != work_of_group_.end())
    coroutine.spend(group->second);
}

void WorkCounter::watch_wide_variables(Gecode::Space& home, const Gecode::IntVarArgs& variables) {
  Gecode::ViewArray<Gecode::Int::IntView> views(home, variables);
  if (views.size() > 0 && !home.failed()) (void)new (home) WakeCounter(home, views, coroutine);
}

void WorkCounter::watch_each_change(Gecode::Space& home, const Gecode::IntVarArgs& variables) {
  if (variables.size() > 0 && !home.failed()) (void)new (home) ChangeCounter(home, variables, coroutine);
}

void WorkCounter::calibrate(std::int64_t propagators, std::int64_t open_variables, std::int64_t routed) {
  per_propagation_ = 12 + static_cast<std::int64_t>(light_work_ / light_runs_);
  per_node_ = 100 + 2 * (propagators + open_variables) + 3 * routed;
}

}  // namespace utvpi::detail::flatzinc
