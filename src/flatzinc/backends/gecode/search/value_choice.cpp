#include <algorithm>
#include <array>
#include <cfenv>
#include <charconv>
#include <cmath>
#include <optional>

#include "flatzinc/backends/gecode/search/heuristics.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Relation = Decision::Relation;
using IntRanges = Gecode::Int::ViewRanges<Gecode::Int::IntView>;
using UndecidedRanges = Gecode::Set::UnknownRanges<Gecode::Set::SetView>;

template <class RangeIterator>
int value_at(RangeIterator range, unsigned rank) {
  for (; rank >= range.width(); ++range) rank -= range.width();
  return static_cast<int>(std::int64_t{range.min()} + rank);
}

/// The value nearest to `target`; the smaller on a tie.
template <class RangeIterator>
int value_nearest(RangeIterator range, double target) {
  double nearest = range.min();
  for (; range(); ++range) {
    const double value = std::clamp<double>(std::ceil(target - 0.5), range.min(), range.max());
    if (std::abs(value - target) < std::abs(nearest - target)) nearest = value;
  }
  return static_cast<int>(nearest);
}

/// The last value of the lower half, rounded as Gecode does.
double split_point(Gecode::Int::IntView x) {
  const std::int64_t middle = (std::int64_t{x.min()} + x.max()) / 2;
  return x.width() == 2 ? x.min() : static_cast<double>(middle);
}

double rounded(double value, std::chars_format format, int decimals) {
  std::array<char, 32> text{};
  const int mode = std::fegetround();  // Gecode leaves it upward
  std::fesetround(FE_TONEAREST);
  std::from_chars(text.data(),
                  std::to_chars(text.data(), text.data() + text.size(), value, format, decimals).ptr, value);
  std::fesetround(mode);
  return value;
}

/// The least number in [min, max) that has at most 15 digits, if the interval holds only a few of them.
/// MiniZinc prints fewer digits than a double has, so the double just above a strict bound would print as the
/// bound itself.
std::optional<double> first_printable(double min, double max) {
  constexpr int kDigits = 15;
  constexpr double kStepsInNarrow = 4;
  const auto on_grid = [&](double step, std::chars_format format, int decimals) -> std::optional<double> {
    if (max - min > kStepsInNarrow * step) return std::nullopt;
    double value = rounded(min, format, decimals);
    if (value < min) value = rounded(min + step, format, decimals);
    return min <= value && value < max ? std::optional(value) : std::nullopt;
  };
  if (std::abs(min) < 1) {
    if (const auto value = on_grid(std::pow(10.0, -kDigits), std::chars_format::fixed, kDigits)) return value;
  }
  if (min == 0) return std::nullopt;
  return on_grid(std::pow(10.0, std::floor(std::log10(std::abs(min))) + 1 - kDigits),
                 std::chars_format::scientific, kDigits - 1);
}

/// Splits at the geometric mean, since halving would take a thousand steps to bring a `var float` down to 1.
double middle_of_unbounded(Gecode::Float::FloatView x) {
  if (x.min() < -1 && x.max() > 1) return 0;
  const double near = std::max({1.0, x.min(), -x.max()});
  const double far = x.max() > -x.min() ? x.max() : x.min();
  return std::abs(far) / 4 > near ? std::copysign(std::sqrt(near) * std::sqrt(std::abs(far)), far) : x.med();
}

}  // namespace

Decision Heuristics::decide(const Slot& slot, Strategy strategy, bool refuted) {
  Decision decision{};
  if (slot.type == Variable::Type::Bool) {
    decision = decide_boolean(slot, strategy.value);
  } else if (slot.type == Variable::Type::Int) {
    decision = strategy.value == ValueChoice::Automatic ? decide_automatically(slot, refuted)
                                                        : decide_integer(slot, strategy.value);
  } else {
    decision = slot.type == Variable::Type::Set ? decide_set(slot, strategy.value)
                                                : decide_float(slot, strategy.value);
  }
  return strategy.exclude ? decision.opposite() : decision;
}

Decision Heuristics::decide_integer(const Slot& slot, ValueChoice choice) {
  const Gecode::Int::IntView x = slot.integer();
  const auto equal = [&slot](double value) { return Decision{slot.position, Relation::Equal, value}; };
  const auto at_most = [&slot](double value) { return Decision{slot.position, Relation::AtMost, value}; };
  switch (choice) {
    case ValueChoice::Max:
      return equal(x.max());
    case ValueChoice::Median:
      return equal(value_at(IntRanges(x), (x.size() - 1) / 2));
    case ValueChoice::Middle:
      return equal(value_nearest(IntRanges(x), x.min() / 2.0 + x.max() / 2.0));
    case ValueChoice::Random:
      return equal(value_at(IntRanges(x), random_(x.size())));
    case ValueChoice::Split:
      return at_most(split_point(x));
    case ValueChoice::ReverseSplit:
      return at_most(split_point(x)).opposite();
    case ValueChoice::RandomSplit:
      return random_(2U) == 0 ? at_most(split_point(x)) : at_most(split_point(x)).opposite();
    case ValueChoice::Interval:
      return at_most(x.range() ? split_point(x) : IntRanges(x).max());
    default:
      return equal(x.min());
  }
}

Decision Heuristics::decide_automatically(const Slot& slot, bool refuted) {
  const Gecode::Int::IntView x = slot.integer();
  // The minimum of a `var int` is only the solver's limit, and makes sums overflow. So it starts near 0.
  const bool open_below = order_.entries[slot.position].unbounded && x.min() < -kGecodeLimit / 2;
  const bool wide =
      x.size() > order_.thresholds.narrow_domain && (order_.free || order_.entries[slot.position].unbounded);
  int value = preferred_[slot.position].load(std::memory_order_relaxed);
  if (!x.in(value)) value = open_below ? value_nearest(IntRanges(x), 0) : x.min();
  if (!wide) return {slot.position, Relation::Equal, 1.0 * value};

  if (refuted) {
    const Decision lower_half{slot.position, Relation::AtMost, split_point(x)};
    return lower_half.allows(value) ? lower_half : lower_half.opposite();
  }
  // Branch on `x >= value` and then `x <= value`. The right branch of `x = value` would be a hole, which
  // bounds propagation ignores.
  if (value > x.min()) return {slot.position, Relation::Greater, value - 1.0};
  return {slot.position, Relation::AtMost, 1.0 * value};
}

Decision Heuristics::decide_boolean(const Slot& slot, ValueChoice choice) {
  bool value = choice == ValueChoice::Max || choice == ValueChoice::ReverseSplit;
  if (choice == ValueChoice::Random || choice == ValueChoice::RandomSplit) value = random_(2U) == 1;
  if (choice == ValueChoice::Automatic)
    value = preferred_[slot.position].load(std::memory_order_relaxed) == 1;
  return {slot.position, Relation::Equal, value ? 1.0 : 0.0};
}

Decision Heuristics::decide_set(const Slot& slot, ValueChoice choice) {
  const unsigned undecided = slot.set().unknownSize();
  unsigned rank = 0;
  if (choice == ValueChoice::Max || choice == ValueChoice::ReverseSplit) rank = undecided - 1;
  if (choice == ValueChoice::Median || choice == ValueChoice::Middle) rank = (undecided - 1) / 2;
  if (choice == ValueChoice::Random || choice == ValueChoice::RandomSplit) rank = random_(undecided);
  // The iterator points into itself, so it is walked where it is made.
  UndecidedRanges range(slot.set());
  return {slot.position, Relation::Equal, 1.0 * value_at<UndecidedRanges&>(range, rank)};
}

Decision Heuristics::decide_float(const Slot& slot, ValueChoice choice) {
  const Gecode::Float::FloatView x = slot.real();
  double middle = choice == ValueChoice::Automatic && order_.entries[slot.position].unbounded
                      ? middle_of_unbounded(x)
                      : x.med();
  if (!(middle > x.min() && middle < x.max())) middle = x.min() / 2 + x.max() / 2;
  if (!(middle > x.min() && middle < x.max())) middle = std::nextafter(x.min(), x.max());
  bool upper_first = choice == ValueChoice::Max || choice == ValueChoice::ReverseSplit;
  if (choice == ValueChoice::Random || choice == ValueChoice::RandomSplit) upper_first = random_(2U) == 1;
  if (choice == ValueChoice::Automatic) upper_first = order_.entries[slot.position].unbounded && middle <= 0;
  if (const auto value =
          upper_first ? first_printable(-x.max(), -x.min()) : first_printable(x.min(), x.max())) {
    // If the interval starts at the printable number, the left branch is that number alone. Otherwise it cuts
    // off the part before it.
    const double start = upper_first ? -x.max() : x.min();
    const bool there = *value == start;
    const double cut = there ? std::nextafter(start, HUGE_VAL) : *value;
    return {slot.position, there == upper_first ? Relation::Greater : Relation::AtMost,
            upper_first ? -cut : cut};
  }
  return {slot.position, upper_first ? Relation::Greater : Relation::AtMost, middle};
}

}  // namespace utvpi::detail::flatzinc
