#include "flatzinc/backends/floats/rounded_function.hpp"

#include <cmath>
#include <numbers>

#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "solver/cdcl/inference.hpp"
#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr long double kPi = std::numbers::pi_v<long double>;
/// The library's functions are within a few units in the last place, and so monotone only up to that.
constexpr long double kLibraryError = 8 * std::numeric_limits<long double>::epsilon();

LongInterval values_of(const RoundedFunction::Operand& operand, Range counts) {
  const LongInterval exact{operand.unit.value(static_cast<long double>(counts.min)),
                           operand.unit.value(static_cast<long double>(counts.max))};
  return exact.widened(operand.error);
}

/// How near the operand can come to a pole at 0.
long double least_positive(const RoundedFunction::Operand& operand) {
  return operand.error == 0 ? operand.unit.value() : std::numeric_limits<double>::denorm_min();
}

LongInterval quotients(LongInterval x, LongInterval y, long double least_divisor) {
  LongInterval result;
  for (const LongInterval half : {LongInterval{-HUGE_VALL, -least_divisor}, {least_divisor, HUGE_VALL}}) {
    const auto [low, high] = y.within(half);
    if (low <= high)
      result = result.joined(LongInterval::around({x.min / low, x.min / high, x.max / low, x.max / high}));
  }
  return result;
}

/// Whether x may hold phase + k * period for a whole k.
bool may_hold_phase(LongInterval x, long double phase, long double period) {
  const LongInterval turns{(x.min - phase) / period, (x.max - phase) / period};
  const LongInterval safe = turns.widened(kLibraryError * (1 + turns.magnitude()));
  return std::ceil(safe.min) <= safe.max;
}

LongInterval image_of(const FloatMap& map, LongInterval x, long double least_positive) {
  const bool is_logarithm = map.has_pole && map.slope != 0;
  x = x.within({is_logarithm ? least_positive : map.min, map.max});
  if (x.empty()) return x;
  LongInterval image = LongInterval::around({map.precise(x.min), map.precise(x.max)});
  if (map.slope != 0) return image;
  const long double peak = map.quarters_to_peak * kPi / 2;
  if (map.has_pole) return may_hold_phase(x, peak, kPi) ? LongInterval::all() : image;
  if (may_hold_phase(x, peak, 2 * kPi)) image.max = 1;
  if (may_hold_phase(x, peak + kPi, 2 * kPi)) image.min = -1;
  return image;
}

/// The counts of x, y and z.
using CountBox = std::array<Range, 3>;
constexpr int kResult = 2;

bool has_no_solution(const RoundedFunction& function, const CountBox& box) {
  const Range image = function.counts(box[0], box[1]);
  return std::max(image.min, box[kResult].min) > std::min(image.max, box[kResult].max);
}

/// A slice of the box, at the lower or upper end of one variable, that holds no solution. Bisection makes it
/// as thick as it can, as in box consistency.
std::optional<CountBox> empty_slice(const RoundedFunction& function, CountBox box, int variable,
                                    bool is_lower) {
  const Range whole = box[variable];
  const auto slice = [&](Integer thickness) {
    box[variable] = is_lower ? Range{whole.min, whole.min + (thickness - 1)}
                             : Range{whole.max - (thickness - 1), whole.max};
    return box;
  };
  if (!has_no_solution(function, slice(1))) return std::nullopt;
  Integer empty = 1;
  Integer too_thick = whole.max - whole.min + 2;
  if (variable == kResult) {
    const Range image = function.counts(box[0], box[1]);
    const Integer outside = is_lower ? image.min - whole.min : whole.max - image.max;
    return slice(outside > 0 ? std::min(outside, too_thick - 1) : too_thick - 1);
  }
  while (too_thick - empty > 1) {
    const Integer middle = empty + (too_thick - empty) / 2;
    if (has_no_solution(function, slice(middle))) {
      empty = middle;
    } else {
      too_thick = middle;
    }
  }
  return slice(empty);
}

class RoundedPropagator final : public solver::Copyable<RoundedPropagator> {
 public:
  RoundedPropagator(const RoundedFunction& function, const std::array<View, 3>& views, WatchedSearch* search)
      : function_(function), views_(views), search_(search) {}

  [[nodiscard]] std::vector<solver::Use> uses() const override {
    std::vector<solver::Use> all;
    for (const View view : views_) all.push_back({view.node, solver::Role::Weighed});
    return all;
  }

  // The result comes last, so that it is checked against the operands as they are left.
  bool propagate(solver::State& state, const solver::News& /*news*/) override {
    constexpr std::size_t kWorkPerRun = 200;
    state.charge(kWorkPerRun);
    if (search_ != nullptr && watch_.creeps(box_in(state), state.level(), search_->solutions)) {
      search_->has_crept = true;
      throw solver::TrailOverflow();
    }
    for (int variable = 0; variable <= kResult; ++variable) {
      for (const bool is_lower : {true, false}) {
        const std::optional<CountBox> slice = empty_slice(function_, box_in(state), variable, is_lower);
        if (slice && !cut(state, *slice, variable, is_lower)) return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool rules_out(const solver::Box& box) const override {
    return has_no_solution(function_, box_in(box));
  }

 private:
  template <class AnyBounds>
  [[nodiscard]] CountBox box_in(const AnyBounds& bounds) const {
    CountBox box;
    for (int i = 0; i <= kResult; ++i)
      box[i] = {static_cast<Integer>(bounds.least(views_[i])), static_cast<Integer>(bounds.most(views_[i]))};
    return box;
  }

  /// Removes an empty slice. The explanation is its other faces, once it has been made as large as it can be.
  bool cut(solver::State& state, CountBox slice, int variable, bool is_lower) const {
    constexpr std::size_t kWorkPerCut = 1000;
    state.charge(kWorkPerCut);
    const CountBox root = box_in(state.root());
    Integer* const concluded = is_lower ? &slice[variable].max : &slice[variable].min;
    const auto try_moving = [&](Integer& face, Integer further) {
      if (&face == concluded) return;
      const Integer before = std::exchange(face, further);
      if (!has_no_solution(function_, slice)) face = before;
    };
    for (int i = 0; i <= kResult; ++i) {
      try_moving(slice[i].min, root[i].min);
      try_moving(slice[i].max, root[i].max);
    }
    const Range image = function_.counts(slice[0], slice[1]);
    try_moving(slice[kResult].min, std::min(slice[kResult].min, image.max + 1));
    try_moving(slice[kResult].max, std::max(slice[kResult].max, image.min - 1));

    solver::Literals because;
    for (int i = 0; i <= kResult; ++i) {
      if (&slice[i].min != concluded) because.push_back(views_[i].at_least(slice[i].min));
      if (&slice[i].max != concluded) because.push_back(views_[i].at_most(slice[i].max));
    }
    const View view = views_[variable];
    return state.set(is_lower ? view.at_least(*concluded + 1) : view.at_most(*concluded - 1), because);
  }

  RoundedFunction function_;
  std::array<View, 3> views_;
  WatchedSearch* search_;
  CreepWatch watch_;
};

const RoundedFunctionRow& row_of(const Arguments& arguments) {
  return static_cast<const RoundedFunctionRow&>(arguments.predicate());
}

const RoundedFunction& function_of(const Arguments& arguments) {
  return row_of(arguments).functions[arguments.constant(3)];
}

void narrow_rounded(const Narrowing& n) {
  for (int variable = 0; variable <= kResult; ++variable) {
    for (const bool is_lower : {true, false}) {
      const std::optional<CountBox> slice =
          empty_slice(function_of(n), {n.of(0), n.of(1), n.of(kResult)}, variable, is_lower);
      if (slice && is_lower) n.restrict(variable, (*slice)[variable].max + 1, kEndless);
      if (slice && !is_lower) n.restrict(variable, -kEndless, (*slice)[variable].min - 1);
    }
  }
}

/// The kind of the solver's model.
struct RoundedValue {
  RoundedFunction function;
  std::array<View, 3> views;
  WatchedSearch* search;

  [[nodiscard]] auto variables() const { return std::tie(views); }
  [[nodiscard]] bool holds(const solver::Assignment& values) const {
    const auto point = [&](int i) {
      const auto count = static_cast<Integer>(value_of(values, views[i]));
      return Range{count, count};
    };
    return !has_no_solution(function, {point(0), point(1), point(kResult)});
  }
  void encode(solver::Encoder& encoder) const {
    encoder.problem.add(RoundedPropagator(function, views, search));
  }
};

void state_rounded(const Modelling& m) {
  m.add(RoundedValue{function_of(m), {m.view(0), m.view(1), m.view(kResult)}, row_of(m).search});
}

}  // namespace

LongInterval RoundedFunction::values(Range x_counts, Range y_counts) const {
  const LongInterval x = values_of(operands[0], x_counts);
  const LongInterval y = values_of(operands[1], y_counts);
  LongInterval image;
  switch (kind) {
    case Kind::Product:
      image = LongInterval::around({x.min * y.min, x.min * y.max, x.max * y.min, x.max * y.max});
      break;
    case Kind::Square:
      image = {x.least_magnitude() * x.least_magnitude(), x.magnitude() * x.magnitude()};
      break;
    case Kind::Quotient:
      image = quotients(x, y, least_positive(operands[1]));
      break;
    case Kind::Map:
      image = image_of(map, x, least_positive(operands[0]));
  }
  if (image.empty()) return image;
  image = LongInterval::around({factor * image.min, factor * image.max});
  return {image.min * (1 - std::copysign(kLibraryError, image.min)),
          image.max * (1 + std::copysign(kLibraryError, image.max))};
}

Range RoundedFunction::counts(Range x, Range y) const {
  const LongInterval image = values(x, y);
  if (image.empty()) return {kValueLimit, -kValueLimit};
  const auto nearest = [this](long double value) {
    constexpr auto kLimit = static_cast<long double>(kValueLimit);
    return static_cast<Integer>(std::llrint(std::clamp(value / unit, -kLimit, kLimit)));
  };
  return {nearest(image.min), nearest(image.max)};
}

RoundedFunctionRow::RoundedFunctionRow()
    : Predicate{.called = "a function of floats",
                .signature = "I I I i",
                .meaning = Modelling::holds_on_values,
                .bounds = narrow_rounded,
                .solver = state_rounded,
                .name = "rounded_function"} {}

}  // namespace utvpi::detail::flatzinc
