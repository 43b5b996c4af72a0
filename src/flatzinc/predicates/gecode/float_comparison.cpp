#include "flatzinc/predicates/gecode/float_comparison.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_map>

#include "flatzinc/predicates/gecode/rounding.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Gecode::Float::FloatView;

/// MiniZinc writes `x / 7` as `0.1428571428571428 * x`. A comparison with a number of so many digits counts a
/// difference of this share as a tie.
double blur_of(const FloatComparison& comparison) {
  const auto is_rounded = [](double number) {
    std::array<char, 32> text{};
    std::to_chars(text.begin(), text.end(), std::abs(number), std::chars_format::scientific);
    return std::ranges::find(text, 'e') - text.begin() > std::numeric_limits<double>::digits10;
  };
  const bool has_rounded =
      std::ranges::any_of(comparison.terms, is_rounded, &FloatComparison::Term::coefficient);
  return has_rounded ? 1e-15 : 0;
}

class ComparisonPropagator final : public Gecode::Propagator {
 public:
  ComparisonPropagator(Gecode::Space& home, const FloatComparison& comparison, const Gecode::Reify& control)
      : Propagator(home),
        x_(home, static_cast<int>(comparison.terms.size())),
        a_(home.alloc<double>(x_.size() + 1)),
        constant_(comparison.constant),
        blur_(blur_of(comparison)),
        control_(control.var()),
        relation_(comparison.relation),
        equivalent_(control.mode() == Gecode::RM_EQV) {
    for (int i = 0; i < x_.size(); ++i) {
      x_[i] = comparison.terms[i].variable;
      a_[i] = comparison.terms[i].coefficient;
    }
    x_.subscribe(home, *this, Gecode::Float::PC_FLOAT_BND);
    control_.subscribe(home, *this, Gecode::Int::PC_BOOL_VAL);
    reschedule(home);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) ComparisonPropagator(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::linear(Gecode::PropCost::LO, x_.size());
  }
  void reschedule(Gecode::Space& home) override {
    FloatView::schedule(home, *this, Gecode::Float::ME_FLOAT_BND);
  }
  std::size_t dispose(Gecode::Space& home) override {
    x_.cancel(home, *this, Gecode::Float::PC_FLOAT_BND);
    control_.cancel(home, *this, Gecode::Int::PC_BOOL_VAL);
    Propagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    choose_scale();
    if (control_.none()) {
      const bool may_hold = possible(relation_);
      if (may_hold && possible(negation(relation_))) return Gecode::ES_FIX;
      if (!may_hold || equivalent_) GECODE_ME_CHECK(control_.eq(home, may_hold ? 1 : 0));
      return home.ES_SUBSUMED(*this);
    }
    if (control_.zero() && !equivalent_) return home.ES_SUBSUMED(*this);
    const FloatRelation relation = control_.one() ? relation_ : negation(relation_);
    if (!possible(relation)) return Gecode::ES_FAILED;
    if (!possible(negation(relation))) return home.ES_SUBSUMED(*this);
    return enforce(home, relation) ? Gecode::ES_NOFIX : Gecode::ES_FAILED;
  }

 private:
  /// sign * sum <= sign * constant, or <.
  struct Side {
    double sign;
    bool strict;
  };

  ComparisonPropagator(Gecode::Space& home, ComparisonPropagator& other)
      : Propagator(home, other),
        a_(home.alloc<double>(other.x_.size() + 1)),
        constant_(other.constant_),
        blur_(other.blur_),
        relation_(other.relation_),
        equivalent_(other.equivalent_) {
    x_.update(home, other.x_);
    control_.update(home, other.control_);
    std::copy_n(other.a_, x_.size(), a_);
  }

  static Side side_of(FloatRelation relation) {
    return {relation == FloatRelation::AtMost || relation == FloatRelation::Below ? 1.0 : -1.0,
            relation == FloatRelation::Below || relation == FloatRelation::Above};
  }

  // While a sum could overflow, all is divided by a power of two.
  void choose_scale() {
    constexpr int kSafeExponent = 990;
    constexpr int kLeastExponent = -1060;
    const auto exponent = [](double value) { return value == 0 ? 0 : std::ilogb(value); };
    int largest = exponent(constant_);
    for (int i = 0; i < x_.size(); ++i) {
      largest = std::max(largest, exponent(a_[i]) + exponent(std::max(-x_[i].min(), x_[i].max())));
    }
    scale_ = std::ldexp(1.0, std::clamp(kSafeExponent - largest, kLeastExponent, 0));
  }

  /// The least that a term can count for. In a strict comparison, an assigned one counts for its most.
  [[nodiscard]] double least(int i, Side side) const {
    const double a = side.sign * a_[i];
    const double low = a > 0 ? x_[i].min() : -x_[i].max();
    const double high = a > 0 ? x_[i].max() : -x_[i].min();
    const double term = side.strict && x_[i].assigned()
                            ? product_up(std::abs(a), product_up(high, scale_))
                            : product_down(std::abs(a), product_down(low, scale_));
    return blurred(term, side.strict);
  }

  [[nodiscard]] double blurred(double number, bool upwards) const {
    if (blur_ == 0) return number;
    const double margin = product_up(blur_, std::abs(number));
    return upwards ? sum_up(number, margin) : sum_down(number, -margin);
  }

  [[nodiscard]] double limit(Side side) const {
    const double constant = side.sign * constant_;
    return blurred(side.strict ? product_down(constant, scale_) : product_up(constant, scale_), !side.strict);
  }

  /// Rounds against a strict side, so that it is the exact negation of the other side once all is assigned.
  [[nodiscard]] bool possible(Side side) const {
    double sum = 0;
    for (int i = 0; i < x_.size(); ++i)
      sum = side.strict ? sum_up(sum, least(i, side)) : sum_down(sum, least(i, side));
    return side.strict ? sum < limit(side) : sum <= limit(side);
  }

  [[nodiscard]] bool possible(FloatRelation relation) const {
    if (relation == FloatRelation::Equal) return possible({1, false}) && possible({-1, false});
    if (relation == FloatRelation::Unequal) return possible({1, true}) || possible({-1, true});
    return possible(side_of(relation));
  }

  bool enforce(Gecode::Space& home, FloatRelation relation) {
    if (relation == FloatRelation::Equal) return enforce(home, {1, false}) && enforce(home, {-1, false});
    if (relation != FloatRelation::Unequal) return enforce(home, side_of(relation));
    if (!possible({1, true})) return enforce(home, {-1, true});
    return possible({-1, true}) || enforce(home, {1, true});
  }

  bool enforce(Gecode::Space& home, Side side) {
    Gecode::Region region;
    double* const after = region.alloc<double>(x_.size() + 1);
    after[x_.size()] = 0;
    for (int i = x_.size(); i-- > 0;) after[i] = sum_down(after[i + 1], least(i, side));
    double before = 0;
    for (int i = 0; i < x_.size(); ++i) {
      const double rest = sum_down(before, after[i + 1]);
      before = sum_down(before, least(i, side));
      if (x_[i].assigned()) continue;
      const double a = side.sign * a_[i];
      double bound = quotient_up(quotient_up(sum_up(limit(side), -rest), std::abs(a)), scale_);
      if (side.strict && std::isfinite(bound)) bound = next_down(bound);
      if (!side.strict && std::isfinite(bound)) bound = blurred(blurred(bound, true), true);
      if (Gecode::me_failed(a > 0 ? x_[i].lq(home, bound) : x_[i].gq(home, -bound))) return false;
    }
    return true;
  }

  Gecode::ViewArray<FloatView> x_;
  double* a_;
  double constant_;
  double blur_;
  double scale_ = 1;
  Gecode::Int::BoolView control_;
  FloatRelation relation_;
  bool equivalent_;
};

void merge_repeated_terms(std::vector<FloatComparison::Term>& terms) {
  std::unordered_map<const void*, double*> first;
  for (FloatComparison::Term& term : terms) {
    const auto [known, is_new] = first.try_emplace(term.variable.varimp(), &term.coefficient);
    if (!is_new && std::isfinite(*known->second + term.coefficient))
      *known->second += std::exchange(term.coefficient, 0);
  }
  std::erase_if(terms, [](const FloatComparison::Term& term) { return term.coefficient == 0; });
}

}  // namespace

void post_comparison(Gecode::Space& home, FloatComparison comparison, const Control& control) {
  if (home.failed()) return;
  merge_repeated_terms(comparison.terms);
  new (home) ComparisonPropagator(home, comparison, control_or_true(home, control));
}

}  // namespace utvpi::detail::flatzinc
