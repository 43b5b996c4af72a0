#include "flatzinc/predicates/gecode/posting.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "flatzinc/predicates/gecode/guards.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr int kNoPosition = -1;

/// A range iterator, as Gecode's sets are built from.
class RangeCursor {
 public:
  explicit RangeCursor(const Ranges& ranges) : next_(ranges.begin()), end_(ranges.end()) {}

  bool operator()() const { return next_ != end_; }
  void operator++() { ++next_; }
  [[nodiscard]] int min() const { return static_cast<int>(next_->min); }
  [[nodiscard]] int max() const { return static_cast<int>(next_->max); }
  [[nodiscard]] unsigned width() const { return static_cast<unsigned>(std::int64_t{max()} - min() + 1); }

 private:
  Ranges::const_iterator next_;
  Ranges::const_iterator end_;
};

// For each variable, the lowest-numbered one of its type that equalities join it to.
std::vector<int> first_equal_variables(const Model& model, const std::vector<bool>& omitted) {
  solver::Partition equal(model.variables.size());
  const auto is_kept = [&](Value value) {
    return value.is_variable() && (omitted.empty() || !omitted[value.number]);
  };
  for (const Constraint& constraint : model.constraints) {
    const auto pair = model.items(constraint.arguments);
    if (model.predicate(constraint).tie != Tie::Same || !is_kept(pair[0]) || !is_kept(pair[1])) continue;
    if (model.variables[pair[0].number].type != model.variables[pair[1].number].type) continue;
    const std::uint32_t a = equal.root(pair[0].number);
    const std::uint32_t b = equal.root(pair[1].number);
    equal.join(std::max(a, b), std::min(a, b));
  }
  std::vector<int> first(model.variables.size());
  for (std::uint32_t variable = 0; variable < first.size(); ++variable)
    first[variable] = static_cast<int>(equal.root(variable));
  return first;
}

template <typename Array, typename Element>
int append_variable(Array& array, const Element& element) {
  array << element;
  return array.size() - 1;
}

}  // namespace

Gecode::IntSet to_int_set(const Ranges& ranges) {
  const Ranges reachable = intersection(ranges, {{-kGecodeLimit, kGecodeLimit}});
  RangeCursor cursor(reachable);
  return Gecode::IntSet(cursor);
}

Ranges as_members(Ranges set) {
  if (set.empty()) return set;
  if (set.front().min == -kEndless) set.front().min = std::min<Integer>(-kSetMemberLimit, set.front().max);
  if (set.back().max == kEndless) set.back().max = std::max<Integer>(kSetMemberLimit, set.back().min);
  return set;
}

GecodeVariables::GecodeVariables(Gecode::Space& space, const Model& model, const std::vector<bool>& omitted)
    : space_(space), model_(model), positions_(model.variables.size(), kNoPosition) {
  const std::vector<int> first_equal = first_equal_variables(model, omitted);
  for (std::size_t i = 0; i < positions_.size(); ++i) {
    if (!omitted.empty() && omitted[i]) continue;
    const Variable& variable = model.variables[i];
    const int shared = positions_[first_equal[i]];
    positions_[i] = shared == kNoPosition ? create(variable) : shared;
    if (shared == kNoPosition) continue;
    if (variable.type == Variable::Type::Int) {
      Gecode::dom(space, ints[shared], to_int_set(variable.domain));
    } else if (variable.domain[0].min == variable.domain[0].max) {
      Gecode::rel(space, bools[shared], Gecode::IRT_EQ, variable.domain[0].min);
    }
  }
  find_boolean_twins();
}

int GecodeVariables::create(const Variable& variable) {
  const Ranges& domain = variable.domain;
  switch (variable.type) {
    case Variable::Type::Bool:
      return append_variable(bools, Gecode::BoolVar(space_, domain.front().min, domain.back().max));
    case Variable::Type::Float:
      return append_variable(floats, Gecode::FloatVar(space_, variable.float_min, variable.float_max));
    case Variable::Type::Set:
      return append_variable(sets, Gecode::SetVar(space_, Gecode::IntSet::empty, to_int_set(domain)));
    default:
      return append_variable(ints, domain.size() == 1 ? Gecode::IntVar(space_, domain[0].min, domain[0].max)
                                                      : Gecode::IntVar(space_, to_int_set(domain)));
  }
}

void GecodeVariables::find_boolean_twins() {
  boolean_twins_.assign(ints.size(), kNoPosition);
  const auto has_type = [this](Value value, Variable::Type type) {
    return value.is_variable() && model_.variables[value.number].type == type;
  };
  for (const Constraint& constraint : model_.constraints) {
    if (model_.predicate(constraint).tie != Tie::Same) continue;
    const auto pair = model_.items(constraint.arguments);
    if (has_type(pair[0], Variable::Type::Bool) && has_type(pair[1], Variable::Type::Int) &&
        positions_[pair[1].number] != kNoPosition) {
      boolean_twins_[positions_[pair[1].number]] = positions_[pair[0].number];
    }
  }
}

int GecodeVariables::position(Value variable) const {
  if (positions_[variable.number] == kNoPosition) {
    throw std::logic_error("the omitted variable " + model_.variables[variable.number].name + " is in use");
  }
  return positions_[variable.number];
}

Gecode::BoolVar GecodeVariables::as_boolean(Value variable) const {
  const bool boolean = model_.variables[variable.number].type == Variable::Type::Bool;
  const int place = boolean ? position(variable) : boolean_twins_[position(variable)];
  return place == kNoPosition ? Gecode::BoolVar() : bools[place];
}

Gecode::IntVar GecodeVariables::int_var(Value value) {
  if (!value.is_variable()) return {space_, value.number, value.number};
  if (model_.variables[value.number].type == Variable::Type::Int) return ints[position(value)];
  Gecode::IntVar& twin = integer_twins_[position(value)];
  if (twin.varimp() == nullptr) {
    twin = Gecode::IntVar(space_, 0, 1);
    Gecode::channel(space_, bool_var(value), twin);
  }
  return twin;
}

Gecode::BoolVar GecodeVariables::bool_var(Value value) {
  return value.is_variable() ? bools[position(value)] : Gecode::BoolVar(space_, value.number, value.number);
}

Gecode::SetVar GecodeVariables::set_var(Value value) {
  if (value.is_variable()) return sets[position(value)];
  const Gecode::IntSet members = to_int_set(as_members(model_.sets[value.number]));
  return {space_, members, members};
}

Gecode::FloatVar GecodeVariables::float_var(Value value) {
  if (value.is_variable()) return floats[position(value)];
  return {space_, model_.floats[value.number], model_.floats[value.number]};
}

const Gecode::IntSet& GecodeVariables::int_set(Value set) {
  const auto [known, is_new] = int_sets_.try_emplace(set.number);
  if (is_new) known->second = to_int_set(model_.sets[set.number]);
  return known->second;
}

std::optional<Gecode::Reify> Posting::control() const {
  if (predicate().mode == Mode::Always) return std::nullopt;
  return Gecode::Reify(variables.bool_var(control_boolean()),
                       predicate().mode == Mode::Implied ? Gecode::RM_IMP : Gecode::RM_EQV);
}

Gecode::IntPropLevel Posting::level() const {
  for (const Value annotation : model.items(constraint.annotations)) {
    if (annotation.kind != Value::Kind::Call) continue;
    const std::string_view name = model.calls[annotation.number].name;
    if (name == "val" || name == "value_propagation") return Gecode::IPL_VAL;
    if (name == "domain" || name == "domain_propagation") return Gecode::IPL_DOM;
    if (name.starts_with("bounds")) return Gecode::IPL_BND;
  }
  return Gecode::IPL_DEF;
}

Gecode::IntPropLevel Posting::level(const Gecode::IntVarArgs& x) const {
  const auto too_wide = [](const Gecode::IntVar& variable) { return variable.size() > kListableValues; };
  const Gecode::IntPropLevel asked = level();
  return asked == Gecode::IPL_DOM && std::any_of(x.begin(), x.end(), too_wide) ? Gecode::IPL_BND : asked;
}

}  // namespace utvpi::detail::flatzinc
