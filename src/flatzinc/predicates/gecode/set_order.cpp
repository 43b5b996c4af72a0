#include "flatzinc/predicates/gecode/set_order.hpp"

#include <algorithm>

#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Gecode::Set::SetView;

/// The members that a set must have, and those that it may have.
struct SetBounds {
  Ranges sure;
  Ranges possible;

  explicit SetBounds(SetView set) {
    for (Gecode::Set::GlbRanges<SetView> each(set); each(); ++each) sure.push_back({each.min(), each.max()});
    for (Gecode::Set::LubRanges<SetView> each(set); each(); ++each)
      possible.push_back({each.min(), each.max()});
  }

  /// The least set in the order: every possible member up to the last sure one. Sure {3} and possible 1..5
  /// give {1,2,3}.
  [[nodiscard]] Ranges least() const {
    return sure.empty() ? sure : intersection(possible, {{-kGecodeLimit, sure.back().max}});
  }

  /// The greatest set: the sure members and the last possible one. Sure {3} and possible 1..5 give {3,5}.
  [[nodiscard]] Ranges greatest() const {
    return possible.empty() ? sure : with_member(sure, possible.back().max);
  }

  [[nodiscard]] SetBounds deciding(int member, bool in) const {
    SetBounds decided = *this;
    if (in) decided.sure = with_member(sure, member);
    if (!in)
      decided.possible = intersection(possible, {{-kGecodeLimit, member - 1}, {member + 1, kGecodeLimit}});
    return decided;
  }

  static Ranges with_member(const Ranges& set, int member) {
    Ranges parts = set;
    parts.push_back({member, member});
    return union_of(std::move(parts));
  }
};

bool sorts_before(const Ranges& a, const Ranges& b, bool strict) {
  const auto [i, j] = std::mismatch(a.begin(), a.end(), b.begin(), b.end(),
                                    [](Range p, Range q) { return p.min == q.min && p.max == q.max; });
  if (j == b.end()) return i == a.end() && !strict;
  if (i == a.end()) return true;
  if (i->min != j->min) return i->min < j->min;
  // The list whose run stops first is the lesser only if it ends there.
  return i->max < j->max ? i + 1 == a.end() : j + 1 != b.end();
}

bool can_precede(const SetBounds& x, const SetBounds& y, bool strict) {
  return sorts_before(x.least(), y.greatest(), strict);
}

class SetOrder final : public Gecode::Propagator {
 public:
  SetOrder(Gecode::Space& home, SetView x, SetView y, bool strict, const Gecode::Reify& control)
      : Propagator(home),
        x_(x),
        y_(y),
        control_(control.var()),
        strict_(strict),
        equivalent_(control.mode() == Gecode::RM_EQV) {
    x_.subscribe(home, *this, Gecode::Set::PC_SET_ANY);
    y_.subscribe(home, *this, Gecode::Set::PC_SET_ANY);
    control_.subscribe(home, *this, Gecode::Int::PC_BOOL_VAL);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) SetOrder(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::ternary(Gecode::PropCost::HI);
  }
  void reschedule(Gecode::Space& home) override { x_.reschedule(home, *this, Gecode::Set::PC_SET_ANY); }
  std::size_t dispose(Gecode::Space& home) override {
    x_.cancel(home, *this, Gecode::Set::PC_SET_ANY);
    y_.cancel(home, *this, Gecode::Set::PC_SET_ANY);
    control_.cancel(home, *this, Gecode::Int::PC_BOOL_VAL);
    Propagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    const SetBounds x(x_);
    const SetBounds y(y_);
    const bool may_hold = can_precede(x, y, strict_);
    if (!may_hold || !can_precede(y, x, !strict_)) {
      if (!may_hold || equivalent_) GECODE_ME_CHECK(control_.eq(home, may_hold ? 1 : 0));
      return home.ES_SUBSUMED(*this);
    }
    if (control_.none()) return Gecode::ES_FIX;
    if (control_.zero() && !equivalent_) return home.ES_SUBSUMED(*this);
    const auto allowed = [this](const SetBounds& first, const SetBounds& second) {
      return control_.one() ? can_precede(first, second, strict_) : can_precede(second, first, !strict_);
    };
    const bool consistent =
        prune(home, x_, [&](int member, bool in) { return allowed(x.deciding(member, in), y); }) &&
        prune(home, y_, [&](int member, bool in) { return allowed(x, y.deciding(member, in)); });
    return consistent ? Gecode::ES_NOFIX : Gecode::ES_FAILED;
  }

 private:
  SetOrder(Gecode::Space& home, SetOrder& other)
      : Propagator(home, other), strict_(other.strict_), equivalent_(other.equivalent_) {
    x_.update(home, other.x_);
    y_.update(home, other.y_);
    control_.update(home, other.control_);
  }

  // Only the first undecided member is tried. A wrong choice of another fails at once.
  template <class Allowed>
  static bool prune(Gecode::Space& home, SetView set, Allowed allowed) {
    if (set.assigned()) return true;
    const int member = Gecode::Set::UnknownRanges<SetView>(set).min();
    if (!allowed(member, true)) return !Gecode::me_failed(set.exclude(home, member));
    return allowed(member, false) || !Gecode::me_failed(set.include(home, member));
  }

  SetView x_;
  SetView y_;
  Gecode::Int::BoolView control_;
  bool strict_;
  bool equivalent_;
};

}  // namespace

void post_set_order(Gecode::Space& home, const Gecode::SetVar& x, const Gecode::SetVar& y, bool strict,
                    const Control& control) {
  if (x.varimp() == y.varimp()) return post_truth(home, !strict, control);
  if (!home.failed()) new (home) SetOrder(home, x, y, strict, control_or_true(home, control));
}

}  // namespace utvpi::detail::flatzinc
