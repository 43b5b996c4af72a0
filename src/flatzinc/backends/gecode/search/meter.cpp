#include "flatzinc/backends/gecode/search/meter.hpp"

#include <algorithm>
#include <cmath>

#include "flatzinc/predicates/arguments.hpp"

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

void Meter::watch_wide_variables(Gecode::Space& home, const Gecode::IntVarArgs& variables, Turns& turns) {
  Gecode::ViewArray<Gecode::Int::IntView> views(home, variables);
  if (views.size() > 0 && !home.failed()) (void)new (home) Ticker(home, views, turns);
}

// A sum or a clause runs more often the longer it is. Any other propagator waits for those, and costs more.
void Meter::calibrate(const Model& model, const std::vector<bool>& routed, std::int64_t propagators,
                      std::int64_t open_variables) {
  double runs = 1;
  double work = 0;
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (!routed.empty() && routed[index]) continue;
    double variables = 0;
    double constants = 0;
    const Arguments arguments(model, model.constraints[index]);
    arguments.for_each([&](Value value) { ++(value.is_variable() ? variables : constants); });
    const Predicate& predicate = arguments.predicate();
    const bool simple = predicate.linear.append_sum != nullptr || predicate.clause != nullptr;
    const double weight = simple ? std::sqrt(variables) : 1;
    runs += weight;
    work += weight * (simple ? variables : work_of_global(predicate, variables) + constants / 4);
  }
  per_propagation_ = 12 + static_cast<std::int64_t>(work / runs);
  per_node_ = 100 + 2 * (propagators + open_variables) + 3 * std::count(routed.begin(), routed.end(), true);
}

}  // namespace utvpi::detail::flatzinc
