#include "flatzinc/backends/floats/integer_writer.hpp"

#include <cstdlib>

#include "flatzinc/backends/floats/ratio.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr Integer kLargestCount = Integer{1} << 61;
constexpr Value kOne{Value::Kind::Int, 1};

}  // namespace

Value IntegerWriter::constant(Wide number) {
  if (number < -kLargestCount || number > kLargestCount) throw Unscalable();
  return model_.add_integer(static_cast<Integer>(number));
}

Value IntegerWriter::open_variable() {
  const Value added = variable(Variable::Type::Int, {-kGecodeLimit, kGecodeLimit});
  model_.variables.back().unbounded = true;
  model_.variables.back().name = "a scaled float";
  bounds_.by_variable.push_back({-kEndless, kEndless});
  return added;
}

Value IntegerWriter::add_boolean() {
  bounds_.by_variable.push_back({0, 1});
  return boolean();
}

void IntegerWriter::restrict(Value value, Wide min, Wide max) {
  const Range before = bounds(value);
  if (min > before.max || max < before.min || min > max) {
    if (magnitude(before) == kEndless && min <= max) throw Unscalable();
    return require(false, kHolds);
  }
  if (!value.is_variable()) return;
  bounds_.restrict(value.number, min, max);
  const Range after = bounds(value);
  Variable& restricted = model_.variables[value.number];
  if (after == before) return;
  if (magnitude(after) == kEndless) {
    if (after.min != before.min) compare({{-1, value}}, Comparison::AtMost, -after.min, kHolds);
    if (after.max != before.max) compare({{1, value}}, Comparison::AtMost, after.max, kHolds);
    return;
  }
  Ranges domain = restricted.unbounded ? Ranges{after} : intersection(restricted.domain, {after});
  if (domain.empty()) return require(false, kHolds);
  restricted.domain = std::move(domain);
  restricted.unbounded = false;
  model_.has_wide_numbers = model_.has_wide_numbers || !fits_gecode(after);
}

Value IntegerWriter::define(const std::string& predicate, const ValueList& arguments, Value result) {
  post(predicate, arguments);
  model_.variables[result.number].defined = true;

  // Only the result is narrowed here. The search sees to the rest.
  const Narrowing narrowing(model_, model_.constraints.back(), bounds_);
  std::vector<std::pair<int, Range>> inputs;
  bool has_open_input = false;
  narrowing.for_each([&](Value value) {
    if (!value.is_variable() || value.number == result.number) return;
    inputs.emplace_back(value.number, bounds(value));
    has_open_input = has_open_input || magnitude(bounds(value)) == kEndless;
  });
  narrowing.run();
  const Range reach = std::exchange(bounds_.by_variable[result.number], {-kEndless, kEndless});
  for (const auto& [input, range] : inputs) bounds_.by_variable[input] = range;
  if (std::exchange(bounds_.crossed, false)) {
    require(false, kHolds);
    restrict(result, 0, 0);
    return result;
  }
  if (!has_open_input && magnitude(reach) > kLargestCount) throw Unscalable();
  if (magnitude(reach) != kEndless) restrict(result, reach.min, reach.max);
  return result;
}

Value IntegerWriter::sum(WrittenSum terms, Range wanted) {
  std::erase_if(terms, [](const auto& term) { return term.first == 0; });
  if (terms.size() == 1 && terms.front().first == 1) return terms.front().second;
  Wide least = 0;
  Wide most = 0;
  bool is_open = false;
  for (const auto& [coefficient, value] : terms) {
    const Range range = bounds(value);
    is_open = is_open || magnitude(range) == kEndless;
    if (is_open) break;
    least += Wide{coefficient} * (coefficient > 0 ? range.min : range.max);
    most += Wide{coefficient} * (coefficient > 0 ? range.max : range.min);
    if (std::max(-least, most) > Wide{kLargestCount} * kLargestCount) throw Unscalable();
  }
  if (!is_open && least == most) return constant(least);
  if (wanted.min <= wanted.max && wanted.min <= most && least <= wanted.max) {
    least = std::max<Wide>(least, wanted.min);
    most = std::min<Wide>(most, wanted.max);
  }
  if (!is_open && std::max(-least, most) > kLargestCount) throw Unscalable();
  const Value total = open_variable();
  if (!is_open) restrict(total, least, most);
  terms.emplace_back(-1, total);
  linear(terms, Comparison::Equal);
  model_.variables[total.number].defined = true;
  return total;
}

Value IntegerWriter::product(Value x, Value y) {
  if (!x.is_variable()) return sum({{model_.integer(x), y}});
  if (!y.is_variable()) return sum({{model_.integer(y), x}});
  const Value result = open_variable();
  return define("int_times", {x, y, result}, result);
}

Value IntegerWriter::extremum(const ValueList& operands, bool greatest) {
  const Value result = open_variable();
  return define(greatest ? "array_int_maximum" : "array_int_minimum", {result, array(operands)}, result);
}

Value IntegerWriter::absolute(Value x) {
  const Value result = open_variable();
  return define("int_abs", {x, result}, result);
}

Value IntegerWriter::element(Value index, Value array) {
  const Value result = open_variable();
  return define("array_var_int_element", {index, array, result}, result);
}

void IntegerWriter::require(bool truth, Value control) {
  post("bool_eq", {control, {Value::Kind::Bool, truth ? 1 : 0}});
}

void IntegerWriter::compare(WrittenSum sum, Comparison comparison, Wide limit, Value control) {
  // The constant goes in two parts, as it may be larger than an integer of the model.
  if (limit / kLargestCount != 0) sum.emplace_back(-kLargestCount, constant(limit / kLargestCount));
  sum.emplace_back(static_cast<Integer>(-(limit % kLargestCount)), kOne);
  linear(sum, comparison, control, Mode::Equivalent);
}

void IntegerWriter::bound_sum(const WrittenSum& sum, std::optional<Wide> min, std::optional<Wide> max,
                              Value control, bool truth) {
  using enum Comparison;
  if (min && max && *min > *max) return require(!truth, control);
  if (!control.is_variable() && truth && sum.size() == 1 && std::abs(sum.front().first) == 1) {
    const Wide low = min.value_or(-kEndless);
    const Wide high = max.value_or(kEndless);
    return sum.front().first > 0 ? restrict(sum.front().second, low, high)
                                 : restrict(sum.front().second, -high, -low);
  }
  if (!min) return compare(sum, truth ? AtMost : Above, max.value_or(0), control);
  if (!max) return compare(sum, truth ? AtLeast : Below, *min, control);
  if (*min == *max) return compare(sum, truth ? Equal : Unequal, *min, control);
  const ValueList sides{add_boolean(), add_boolean()};
  compare(sum, truth ? AtLeast : Below, *min, sides[0]);
  compare(sum, truth ? AtMost : Above, *max, sides[1]);
  post(truth ? "array_bool_and" : "array_bool_or", {array(sides), control});
}

}  // namespace utvpi::detail::flatzinc
