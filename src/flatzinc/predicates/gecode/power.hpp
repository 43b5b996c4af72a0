// Integer powers with any exponent. Gecode has only constant exponents that are not negative.
#pragma once

#include <algorithm>
#include <cstdint>
#include <gecode/int.hh>

#include "flatzinc/predicates/gecode/guards.hpp"

namespace utvpi::detail::flatzinc {

/// Beyond this exponent only -1, 0 and 1 have a power that is an integer.
inline constexpr int kLargestExponent = 30;

/// `result = base ^ exponent`. As in MiniZinc, a negative exponent gives `1 div base ^ -exponent`.
inline void post_fixed_power(Gecode::Space& home, const Gecode::IntVar& base, int exponent,
                             const Gecode::IntVar& result, Gecode::IntPropLevel level = Gecode::IPL_DEF) {
  const bool odd = exponent % 2 != 0;
  if (exponent < 0) {
    const Gecode::IntVar one(home, 1, 1);
    const Gecode::IntVar inverse(home, -1, 1);
    Gecode::div(home, one, base, inverse);
    return post_fixed_power(home, inverse, odd ? 1 : 2, result);
  }
  if (exponent > kLargestExponent) {
    Gecode::dom(home, base, -1, 1);
    exponent = odd ? 1 : 2;
  }
  const Gecode::IntVarArgs x = unshared(home, Gecode::IntVarArgs({base, result}));
  Gecode::pow(home, x[0], exponent, x[1], level);
}

/// x2 = x0 ^ x1. It bounds the result and removes exponents, and becomes `post_fixed_power` when one is left.
class VariablePower : public Gecode::TernaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_BND> {
 public:
  static void post(Gecode::Space& home, const Gecode::IntVar& base, const Gecode::IntVar& exponent,
                   const Gecode::IntVar& result) {
    if (!home.failed()) (void)new (home) VariablePower(home, base, exponent, result);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) VariablePower(home, *this); }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    if (x1.assigned()) {
      post_fixed_power(home, x0, x1.val(), x2);
      return home.failed() ? Gecode::ES_FAILED : home.ES_SUBSUMED(*this);
    }
    std::int64_t least = kGecodeLimit;
    std::int64_t greatest = -kGecodeLimit;
    const auto reaches = [&](std::int64_t low, std::int64_t high) {
      if (high < x2.min() || low > x2.max()) return false;
      least = std::min(least, low);
      greatest = std::max(greatest, high);
      return true;
    };
    const int nearest_zero = std::clamp(0, x0.min(), x0.max());
    if (x1.min() < 0 && !reaches(-1, 1)) GECODE_ME_CHECK(x1.gq(home, 0));
    if (x1.max() > kLargestExponent && (std::abs(nearest_zero) > 1 || !reaches(-1, 1))) {
      GECODE_ME_CHECK(x1.lq(home, kLargestExponent));
    }
    for (int k = std::max(0, x1.min()); k <= std::min(kLargestExponent, x1.max()); ++k) {
      const auto ends = {capped_power(x0.min(), k), capped_power(nearest_zero, k), capped_power(x0.max(), k)};
      if (x1.in(k) && !reaches(std::min(ends), std::max(ends))) GECODE_ME_CHECK(x1.nq(home, k));
    }
    GECODE_ME_CHECK(x2.gq(home, static_cast<long long>(least)));
    GECODE_ME_CHECK(x2.lq(home, static_cast<long long>(greatest)));
    return Gecode::ES_NOFIX;
  }

 private:
  VariablePower(Gecode::Space& home, const Gecode::IntVar& base, const Gecode::IntVar& exponent,
                const Gecode::IntVar& result)
      : TernaryPropagator(home, base, exponent, result) {}
  VariablePower(Gecode::Space& home, VariablePower& other) : TernaryPropagator(home, other) {}

  // Saturates just beyond Gecode's limit.
  static std::int64_t capped_power(int base, int exponent) {
    std::int64_t power = 1;
    for (int i = 0; i < exponent; ++i) {
      power = std::clamp<std::int64_t>(power * base, -kGecodeLimit - 1, kGecodeLimit + 1);
    }
    return power;
  }
};

}  // namespace utvpi::detail::flatzinc
