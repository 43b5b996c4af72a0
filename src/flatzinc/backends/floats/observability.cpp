#include "flatzinc/backends/floats/observability.hpp"

namespace utvpi::detail::flatzinc {

Observability::Observability(const FloatUses& uses, Model& question, bool keeps_all)
    : uses_(uses),
      model_(uses.model),
      writer_(question),
      keeps_all_(keeps_all),
      readers_(model_.variables.size()) {
  for (const Constraint& constraint : model_.constraints) {
    Arguments(model_, constraint).for_each([&](Value value) {
      if (!value.is_variable() || model_.variables[value.number].type == Variable::Type::Int) return;
      std::vector<const Constraint*>& readers = readers_[value.number];
      if (readers.empty() || readers.back() != &constraint) readers.push_back(&constraint);
    });
  }
}

Value Observability::may_be_observed(int variable) {
  return find_fan_out(variable) ? observed(variable) : kHolds;
}

/// The variable that can make the constraint hold again, whatever its other floats and Booleans have become.
std::optional<int> Observability::output_of(const Constraint& constraint) const {
  const Arguments arguments(model_, constraint);
  if (const Value control = arguments.control_boolean(); control.is_variable()) {
    int occurrences = 0;
    arguments.for_each(
        [&](Value value) { occurrences += value.is_variable() && value.number == control.number ? 1 : 0; });
    const bool is_free = occurrences == 1 && model_.bounds(control) == Range{0, 1} &&
                         model_.variables[control.number].type == Variable::Type::Bool;
    return is_free ? std::optional(control.number) : std::nullopt;
  }
  const FloatOperation operation = arguments.predicate().float_operation;
  if (!takes_floats(arguments.predicate()) || operation == FloatOperation::Element ||
      operation == FloatOperation::FromInteger)
    return std::nullopt;
  const std::optional<FloatUse> use = read_float_use(arguments);
  if (!use || !use->claimed) return std::nullopt;
  const std::optional<FloatDefinition> definition = use->definition_of(*use->claimed);
  const bool fits = definition && uses_.always_fits(*definition, -1) && uses_.always_fits(*definition, 1);
  return fits ? use->claimed : std::nullopt;
}

/// Returns false if it is too large to be worth a question.
bool Observability::find_fan_out(int variable) {
  constexpr std::size_t kLargest = 5000;
  fan_out_ = {{variable, {}}};
  std::vector<int> open{variable};
  while (!open.empty() && fan_out_.size() <= kLargest) {
    const int changed = open.back();
    open.pop_back();
    for (const Constraint* reader : readers_[changed]) {
      const std::optional<int> output = output_of(*reader);
      if (output && fan_out_.try_emplace(*output, Dependant{reader}).second) open.push_back(*output);
    }
  }
  return open.empty();
}

Value Observability::observed(int variable) {
  Dependant& dependant = fan_out_.at(variable);
  if (dependant.observed) return *dependant.observed;
  dependant.observed = kHolds;  // this is also the answer on a cycle
  // An optional float is printed through a variable that MiniZinc introduces, and only if it is present.
  const Variable& declared = model_.variables[variable];
  const bool is_optional_value = declared.introduced && declared.type == Variable::Type::Float;
  if (uses_.is_objective(variable) || (keeps_all_ && declared.output && !is_optional_value)) return kHolds;
  ValueList paths;
  for (const Constraint* reader : readers_[variable]) {
    if (reader != dependant.definition) paths.push_back(observed_through(*reader, variable));
  }
  return dependant.observed.emplace(any_of(paths));
}

Value Observability::observed_through(const Constraint& reader, int variable) {
  const Arguments arguments(model_, reader);
  if (arguments.predicate().float_operation == FloatOperation::Element)
    return selected(read_float_function(arguments).value_or(FloatDefinition()), variable);
  const Value control = arguments.control_boolean();
  if (control.is_variable() && control.number == variable) return kHolds;

  const Value path = writer_.boolean();
  require_unmasked(arguments, path);
  const std::optional<int> output = output_of(reader);
  if (output && fan_out_.at(*output).definition == &reader)
    writer_.post("bool_le", {path, observed(*output)});
  return path;
}

Value Observability::selected(const FloatDefinition& lookup, int variable) {
  const auto changes = [&](Value value) { return value.is_variable() && fan_out_.contains(value.number); };
  if (changes(lookup.integer) || changes(lookup.result)) return kHolds;
  ValueList places;
  for (Integer place = 1; place <= std::ssize(lookup.operands); ++place) {
    const Value item = lookup.operands[place - 1];
    if (!item.is_variable() || item.number != variable) continue;
    places.push_back(writer_.boolean());
    writer_.linear({{1, lookup.integer}, {-place, Value{Value::Kind::Int, 1}}}, Comparison::Equal,
                   places.back());
  }
  return any_of(places);
}

// A true literal that does not change masks the rest of a clause, and a false one the rest of a conjunction.
void Observability::require_unmasked(const Arguments& gate, Value path) {
  const auto require = [&](std::span<const Value> inputs, bool truth) {
    for (const Value input : inputs) {
      if (input.is_variable() && fan_out_.contains(input.number)) continue;
      if (truth) writer_.post("bool_le", {path, input});
      if (!truth) writer_.post("bool_clause", {writer_.array({}), writer_.array({path, input})});
    }
  };
  if (gate.predicate().is_conjunction) require(gate.items(0), true);
  if (gate.predicate().clause == nullptr) return;
  const auto [positive, negative] = gate.predicate().clause(gate);
  require(positive, false);
  require(negative, true);
}

Value Observability::any_of(const ValueList& booleans) {
  const Value result = writer_.boolean();
  writer_.post("bool_clause", {writer_.array(booleans), writer_.array({result})});
  return result;
}

}  // namespace utvpi::detail::flatzinc
