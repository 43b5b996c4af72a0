// A function of two integers that never falls as either grows: a product or a power.
#pragma once

#include <array>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

/// z = f(x, y). The bounds at the root must keep x and y where f is monotone.
class Monotone final : public Copyable<Monotone> {
 public:
  /// It may saturate: any value above kValueLimit can stand for a greater one.
  using Rule = Wide (*)(Weight, Weight);

  /// `rows` are linear inequalities that it implies.
  Monotone(Rule f, View x, View y, View z, std::vector<LinearRow> rows = {})
      : f_(f), operands_{x, y}, z_(z), rows_(std::move(rows)) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    return {{operands_[0].node, Role::Weighed}, {operands_[1].node, Role::Weighed}, {z_.node, Role::Weighed}};
  }

  void linearise(std::vector<LinearRow>& rows) const override {
    rows.insert(rows.end(), rows_.begin(), rows_.end());
  }

  [[nodiscard]] std::optional<Function> function() const override { return Function{z_, operands_, f_}; }

  bool propagate(State& state, const News& /*news*/) override {
    state.charge(30);
    return narrow<1>(state) && narrow<-1>(state);
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    const auto [x, y] = operands_;
    return f_(as_bound(box.least(x)), as_bound(box.least(y))) > box.most(z_) ||
           f_(as_bound(box.most(x)), as_bound(box.most(y))) < box.least(z_);
  }

 private:
  // Propagates z >= f(x, y) or, if kSign is -1, z <= f(x, y).
  template <int kSign>
  bool narrow(State& state) {
    const auto with_sign = [](View view) { return kSign > 0 ? view : -view; };
    const View z = with_sign(z_);
    for (const int side : {0, 1}) {
      const View own = with_sign(operands_[side]);
      const View other = with_sign(operands_[1 - side]);
      const auto given = static_cast<Weight>(state.least(other));
      const auto f = [&](Weight value) {
        return kSign * (side == 0 ? f_(kSign * value, kSign * given) : f_(kSign * given, kSign * value));
      };
      auto fits = static_cast<Weight>(state.least(own));
      auto excessive = static_cast<Weight>(state.most(own));
      const Wide ceiling = state.most(z);
      if (f(fits) > state.least(z) &&
          !state.set(z.at_least(f(fits)), {own.at_least(fits), other.at_least(given)}))
        return false;
      if (f(excessive) <= ceiling) continue;
      while (excessive - fits > 1) {
        const Weight middle = fits + (excessive - fits) / 2;
        if (f(middle) <= ceiling)
          fits = middle;
        else
          excessive = middle;
      }
      if (!state.set(own.at_most(fits), {other.at_least(given), z.at_most(f(excessive) - 1)})) return false;
    }
    return true;
  }

  Rule f_;
  std::array<View, 2> operands_;
  View z_;
  std::vector<LinearRow> rows_;
};

}  // namespace utvpi::detail::solver
