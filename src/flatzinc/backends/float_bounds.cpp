#include "flatzinc/backends/float_bounds.hpp"

#include <cmath>
#include <limits>

namespace utvpi::detail::flatzinc {
namespace {

double endless_beyond(double value, double limit) {
  return std::abs(value) >= limit ? std::copysign(HUGE_VAL, value) : value;
}

}  // namespace

FloatBounds::FloatBounds(const Model& model, std::optional<Number> cost) {
  const auto converts = [](const Predicate* row) {
    return row->float_operation == FloatOperation::FromInteger;
  };
  if (std::ranges::none_of(model.predicates, converts)) return;
  constexpr double kLargest = std::numeric_limits<double>::max();
  for (const Variable& variable : model.variables)
    intervals_.push_back(
        {endless_beyond(variable.float_min, kLargest), endless_beyond(variable.float_max, kLargest)});
  if (cost && model.objective.is_variable() && is_float(model, model.objective)) {
    const double sign = model.goal == Goal::Minimize ? 1 : -1;
    rows_.push_back({{{sign, model.objective.number}}, Comparison::AtMost, as_double(*cost)});
  }
  for (const Constraint& constraint : model.constraints) {
    const Arguments a(model, constraint);
    if (converts(&a.predicate()) && a[0].is_variable() && a[1].is_variable())
      conversions_.emplace_back(a[0].number, a[1].number);
    if (std::optional<FloatRow> row = read_float_row(a);
        row && !row->control && row->comparison != Comparison::Unequal)
      rows_.push_back(std::move(*row));
  }
}

void FloatBounds::narrow(Bounds& integers) {
  for (int sweep = 0; sweep < 2; ++sweep) {
    exchange(integers);
    for (const FloatRow& row : rows_) narrow_by_row(row, intervals_);
    std::ranges::reverse(rows_);
  }
  exchange(integers);
}

void FloatBounds::exchange(Bounds& integers) {
  constexpr auto kLimit = static_cast<double>(kEndless);
  for (const auto& [integer, real] : conversions_) {
    const Range range = integers.by_variable[integer];
    const double min = endless_beyond(static_cast<double>(range.min), kLimit);
    const double max = endless_beyond(static_cast<double>(range.max), kLimit);
    FloatInterval& interval = intervals_[real];
    if (min > interval.max || max < interval.min) continue;
    interval = {std::max(interval.min, min), std::min(interval.max, max)};
    const auto outwards = [&](double end, double sign) {
      return static_cast<Wide>(std::clamp(end + sign * (1 + kOutwards * std::abs(end)), -kLimit, kLimit));
    };
    if (interval.min < kLimit && interval.max > -kLimit)
      integers.restrict(integer, outwards(interval.min, -1), outwards(interval.max, 1));
  }
}

}  // namespace utvpi::detail::flatzinc
