#include "flatzinc/predicates/gecode/float_strictness.hpp"

#include <cfenv>
#include <gecode/float.hh>
#include <memory>
#include <unordered_set>

#include "flatzinc/defines_var.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// A row, with the definitions that lead to it from variables that the search sets.
struct Computation {
  const Model* model = nullptr;
  FloatRow row;
  std::vector<FloatDefinition> steps = {};  // each after those that it reads
  std::vector<int> float_inputs = {};
  std::vector<int> integer_inputs = {};
};

void add_steps(int variable, const FloatDefinitions& definitions, std::unordered_set<int>& seen,
               Computation& computation) {
  // Many rows may share a long chain of definitions, and each would compute all of it.
  constexpr std::size_t kMostVariables = 256;
  if (!seen.insert(variable).second) return;
  const auto definition = definitions.find(variable);
  if (definition == definitions.end() || seen.size() > kMostVariables) {
    const bool is_real = computation.model->variables[variable].type == Variable::Type::Float;
    return (is_real ? computation.float_inputs : computation.integer_inputs).push_back(variable);
  }
  definition->second.for_each_input([&](int input) { add_steps(input, definitions, seen, computation); });
  computation.steps.push_back(definition->second);
}

/// Fails where no values in the inputs' intervals meet the strict side. Once those are assigned, all must.
class StrictnessPropagator final : public Gecode::Propagator {
 public:
  StrictnessPropagator(const Posting& p, Computation computation)
      : Propagator(p.home),
        floats_(p.home, static_cast<int>(computation.float_inputs.size())),
        integers_(p.home, static_cast<int>(computation.integer_inputs.size())),
        control_(p.variables.bool_var(computation.row.control.value_or(Value{Value::Kind::Bool, 1}))),
        computation_(std::make_shared<const Computation>(std::move(computation))) {
    for (int i = 0; i < floats_.size(); ++i)
      floats_[i] = p.variables.float_var({Value::Kind::Variable, computation_->float_inputs[i]});
    for (int i = 0; i < integers_.size(); ++i)
      integers_[i] = p.variables.int_var({Value::Kind::Variable, computation_->integer_inputs[i]});
    floats_.subscribe(p.home, *this, Gecode::Float::PC_FLOAT_BND);
    integers_.subscribe(p.home, *this, Gecode::Int::PC_INT_BND);
    control_.subscribe(p.home, *this, Gecode::Int::PC_BOOL_VAL);
    p.home.notice(*this, Gecode::AP_DISPOSE);
    reschedule(p.home);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) StrictnessPropagator(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::quadratic(Gecode::PropCost::HI, floats_.size());
  }
  void reschedule(Gecode::Space& home) override {
    Gecode::Float::FloatView::schedule(home, *this, Gecode::Float::ME_FLOAT_BND);
  }
  std::size_t dispose(Gecode::Space& home) override {
    home.ignore(*this, Gecode::AP_DISPOSE);
    floats_.cancel(home, *this, Gecode::Float::PC_FLOAT_BND);
    integers_.cancel(home, *this, Gecode::Int::PC_INT_BND);
    control_.cancel(home, *this, Gecode::Int::PC_BOOL_VAL);
    computation_.reset();
    Propagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    if (control_.none()) return Gecode::ES_FIX;
    using enum Comparison;
    const Comparison comparison = computation_->row.comparison;
    const bool is_strict = (comparison == Below || comparison == Unequal) == control_.one();
    if (!is_strict) return home.ES_SUBSUMED(*this);
    const bool allows_below = comparison != AtMost;
    const bool allows_above = comparison != Below;
    const auto [least, most] = compute();
    if ((allows_below && most < 0) || (allows_above && least > 0)) return home.ES_SUBSUMED(*this);
    const bool may_hold = (allows_below && least < 0) || (allows_above && most > 0);
    // An overflow leaves the answer to the other propagators.
    const bool is_final = floats_.assigned() && integers_.assigned() && std::isfinite(most - least);
    return may_hold && !is_final ? Gecode::ES_FIX : Gecode::ES_FAILED;
  }

 private:
  StrictnessPropagator(Gecode::Space& home, StrictnessPropagator& other)
      : Propagator(home, other), computation_(other.computation_) {
    floats_.update(home, other.floats_);
    integers_.update(home, other.integers_);
    control_.update(home, other.control_);
  }

  [[nodiscard]] FloatInterval compute() const {
    const Computation& computation = *computation_;
    std::unordered_map<int, FloatInterval> intervals;
    for (int i = 0; i < floats_.size(); ++i)
      intervals[computation.float_inputs[i]] = {floats_[i].min(), floats_[i].max()};
    for (int i = 0; i < integers_.size(); ++i)
      intervals[computation.integer_inputs[i]] = {1.0 * integers_[i].min(), 1.0 * integers_[i].max()};
    // Definitions that form a cycle read a variable before it is computed.
    const IntervalOf interval_of = [&](int variable) {
      return intervals.try_emplace(variable, FloatInterval{-HUGE_VAL, HUGE_VAL}).first->second;
    };
    const int gecode_mode = std::fegetround();
    std::fesetround(FE_TONEAREST);
    for (const FloatDefinition& step : computation.steps) {
      const FloatInterval result = evaluate(*computation.model, step, interval_of);
      intervals[step.result.number] = result;
    }
    const FloatInterval excess = evaluate(computation.row, interval_of);
    std::fesetround(gecode_mode);
    return excess;
  }

  Gecode::ViewArray<Gecode::Float::FloatView> floats_;
  Gecode::ViewArray<Gecode::Int::IntView> integers_;
  Gecode::Int::BoolView control_;
  std::shared_ptr<const Computation> computation_;
};

}  // namespace

FloatDefinitions find_float_definitions(const Model& model) {
  FloatDefinitions definitions;
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    if (!takes_floats(arguments.predicate())) continue;
    std::optional<FloatDefinition> definition = read_float_function(arguments);
    const std::optional<int> claimed =
        definition ? std::nullopt : claimed_variable(arguments.model, arguments.constraint);
    if (std::optional<FloatRow> row = claimed ? read_float_row(arguments) : std::nullopt;
        row && row->is_equation() && row->coefficient_of(*claimed) != 0)
      definition = solve_for(*claimed, std::move(*row));
    if (definition && definition->result.is_variable())
      definitions.try_emplace(definition->result.number, *definition);
  }
  return definitions;
}

void post_strictness(const Posting& p, const FloatDefinitions& definitions) {
  std::optional<FloatRow> row = read_float_row(p);
  if (!row || p.home.failed()) return;
  if (!row->control && (row->comparison == Comparison::AtMost || row->comparison == Comparison::Equal))
    return;
  Computation computation{&p.model, std::move(*row)};
  std::unordered_set<int> seen;
  for (const FloatTerm& term : computation.row.terms)
    add_steps(term.variable, definitions, seen, computation);
  const auto rounds = [](const FloatDefinition& step) {
    return step.operation != FloatOperation::FromInteger;
  };
  if (std::ranges::any_of(computation.steps, rounds))
    new (p.home) StrictnessPropagator(p, std::move(computation));
}

}  // namespace utvpi::detail::flatzinc
