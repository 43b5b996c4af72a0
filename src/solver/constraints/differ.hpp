// Two listed integers differ, perhaps under a guard.
#pragma once

#include <array>

#include "solver/cdcl/constraint.hpp"
#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

class Differ final : public Copyable<Differ> {
 public:
  Differ(Literal guard, Values x, Values y) : guard_(guard), sides_{std::move(x), std::move(y)} {}

  [[nodiscard]] Literal guard() const { return guard_; }
  [[nodiscard]] std::array<View, 2> sides() const { return {sides_[0].view, sides_[1].view}; }

  // The value literals are Booleans, so the search decides them.
  [[nodiscard]] std::vector<Use> uses() const override {
    return {{guard_.node, Role::Implied},
            {sides_[0].view.node, Role::Implied},
            {sides_[1].view.node, Role::Implied}};
  }

  void subscribe(const Box& /*root*/, Subscription& subscription) override {
    subscription.read(guard_.node);
    for (const Values& side : sides_) subscription.await_value(side.view.node);
  }

  bool propagate(State& state, const News& /*news*/) override {
    const int side = state.fixed(sides_[0].view.node) ? 0 : 1;
    if (!state.fixed(sides_[side].view.node)) return true;
    const Wide value = state.most(sides_[side].view);
    const Literal taken = sides_[side].is(value);
    const Literal twin = sides_[1 - side].is(value);
    if (state.holds(guard_)) return state.set(!twin, {guard_, taken});
    return !state.holds(twin) || state.set(!guard_, {taken, twin});
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    for (std::size_t i = 0; box.holds(guard_) && i < sides_[0].size(); ++i) {
      for (std::size_t j = 0; box.holds(sides_[0].literal(i)) && j < sides_[1].size(); ++j) {
        if (sides_[0].value(i) == sides_[1].value(j) && box.holds(sides_[1].literal(j))) return true;
      }
    }
    return false;
  }

 private:
  Literal guard_;
  std::array<Values, 2> sides_;
};

}  // namespace utvpi::detail::solver
