// A linear inequality whose numbers are too large for Gecode's propagators.
#pragma once

#include <algorithm>
#include <cstdint>
#include <gecode/int.hh>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Bounds propagation of `holds <-> sum(a[i] * x[i]) <= limit`, in 128 bits. The `x` must differ.
class WideLinear : public Gecode::MixNaryOnePropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_BND,
                                                       Gecode::Int::BoolView, Gecode::Int::PC_BOOL_VAL> {
 public:
  /// Returns `holds`.
  static Gecode::BoolVar post(Gecode::Space& home, const std::vector<std::int64_t>& a,
                              const Gecode::IntVarArgs& x, Wide limit) {
    Gecode::BoolVar holds(home, 0, 1);
    Gecode::ViewArray<Gecode::Int::IntView> views(home, x);
    if (!home.failed()) (void)new (home) WideLinear(home, a, views, limit, holds);
    return holds;
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) WideLinear(home, *this); }

  std::size_t dispose(Gecode::Space& home) override {
    (void)MixNaryOnePropagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    const Wide limit = Wide{limit_high_} * kHalfWord + limit_low_;
    const Wide room_below = limit - least_sum(1);
    const Wide room_above = -(limit + 1) - least_sum(-1);
    if (room_below < 0 || room_above < 0) {
      GECODE_ME_CHECK(room_below < 0 ? y.zero(home) : y.one(home));
      return home.ES_SUBSUMED(*this);
    }
    if (y.none()) return Gecode::ES_FIX;
    for (int i = 0; i < x.size(); ++i) {
      const std::int64_t a = y.one() ? a_[i] : -a_[i];
      const Wide steps = (y.one() ? room_below : room_above) / std::abs(a);
      if (steps >= x[i].width()) continue;
      GECODE_ME_CHECK(a > 0 ? x[i].lq(home, static_cast<int>(x[i].min() + steps))
                            : x[i].gq(home, static_cast<int>(x[i].max() - steps)));
    }
    return Gecode::ES_NOFIX;
  }

 private:
  static constexpr std::int64_t kHalfWord = std::int64_t{1} << 62U;

  WideLinear(Gecode::Space& home, const std::vector<std::int64_t>& a,
             Gecode::ViewArray<Gecode::Int::IntView>& views, Wide limit, const Gecode::BoolVar& holds)
      : MixNaryOnePropagator(home, views, holds),
        a_(home.alloc<std::int64_t>(x.size())),
        limit_high_(static_cast<std::int64_t>(limit / kHalfWord)),
        limit_low_(static_cast<std::int64_t>(limit % kHalfWord)) {
    std::copy(a.begin(), a.end(), a_);
  }

  WideLinear(Gecode::Space& home, WideLinear& other)
      : MixNaryOnePropagator(home, other),
        a_(home.alloc<std::int64_t>(x.size())),
        limit_high_(other.limit_high_),
        limit_low_(other.limit_low_) {
    std::copy_n(other.a_, x.size(), a_);
  }

  [[nodiscard]] Wide least_sum(int sign) const {
    Wide sum = 0;
    for (int i = 0; i < x.size(); ++i) {
      const Wide a = Wide{sign} * a_[i];
      sum += a * (a > 0 ? x[i].min() : x[i].max());
    }
    return sum;
  }

  std::int64_t* a_;
  // The limit is stored in two halves, because a space's memory is not aligned for 128 bits.
  std::int64_t limit_high_;
  std::int64_t limit_low_;
};

}  // namespace utvpi::detail::flatzinc
