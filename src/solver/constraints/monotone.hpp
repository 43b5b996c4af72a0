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

  static Wide product(Weight x, Weight y) { return Wide{x} * y; }

  /// `rows` are linear inequalities that it implies.
  Monotone(Rule f, View x, View y, View z, std::vector<LinearRow> rows = {})
      : f_(f), operands_{x, y}, z_(z), rows_(std::move(rows)) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    return {{operands_[0].node, Role::Weighed}, {operands_[1].node, Role::Weighed}, {z_.node, Role::Weighed}};
  }

  void linearise(std::vector<LinearRow>& rows) const override {
    rows.insert(rows.end(), rows_.begin(), rows_.end());
  }

  // For a product: x >= a gives a * y <= z, and x <= a gives z <= a * y. Those with the narrower factor as x
  // come first.
  [[nodiscard]] std::vector<LinearRow> rows_within(const std::function<Weight(Node)>& upper) const override {
    if (f_ != product) return {};
    const auto width = [&](View view) { return upper(view.node) + upper(opposite(view.node)); };
    const std::uint32_t wider = width(operands_[0]) > width(operands_[1]) ? 0 : 1;
    std::vector<LinearRow> rows;
    for (const auto& [sign, side] : {std::pair(1, 1 - wider), {-1, 1 - wider}, {1, wider}, {-1, wider}}) {
      const auto [x, y, z] = signed_views(sign, side);
      const Wide least = x.offset - upper(opposite(x.node));
      const auto a = static_cast<Weight>(sign * least);
      if (a > 0)
        rows.push_back({{{a, y.node}, {1, opposite(z.node)}}, z.offset - a * y.offset, x.at_least(least)});
    }
    return rows;
  }

  [[nodiscard]] std::optional<Function> function() const override { return Function{z_, operands_, f_}; }

  bool propagate(State& state, const News& /*news*/) override {
    state.charge(30);
    return narrow<1>(state) && narrow<-1>(state);
  }

  // The hint holds the two bounds. Its item is the side, plus 2 if an operand was capped, plus 4 if kSign was
  // -1.
  void explain(const State::Past& /*past*/, Literal /*literal*/, const Hint& hint,
               Literals& because) override {
    const auto [own, other, z] = signed_views(hint.item / 4 == 0 ? 1 : -1, hint.item % 2);
    because.push_back({opposite(other.node), hint.from});
    because.push_back({hint.item % 4 < 2 ? opposite(own.node) : z.node, hint.until});
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    const auto [x, y] = operands_;
    return f_(as_bound(box.least(x)), as_bound(box.least(y))) > box.most(z_) ||
           f_(as_bound(box.most(x)), as_bound(box.most(y))) < box.least(z_);
  }

 private:
  /// One operand, the other, and the result.
  [[nodiscard]] std::array<View, 3> signed_views(int sign, std::uint32_t side) const {
    if (sign > 0) return {operands_[side], operands_[1 - side], z_};
    return {-operands_[side], -operands_[1 - side], -z_};
  }

  // Propagates z >= f(x, y) or, if kSign is -1, z <= f(x, y).
  template <int kSign>
  bool narrow(State& state) {
    for (const std::uint32_t side : {0, 1}) {
      const auto [own, other, z] = signed_views(kSign, side);
      const std::uint32_t item = (kSign > 0 ? 0 : 4) + side;
      const Weight other_bound = state.upper(opposite(other.node));
      const auto given = static_cast<Weight>(state.least(other));
      const auto f = [&](Weight value) {
        return kSign * (side == 0 ? f_(kSign * value, kSign * given) : f_(kSign * given, kSign * value));
      };
      auto fits = static_cast<Weight>(state.least(own));
      auto excessive = static_cast<Weight>(state.most(own));
      const Wide ceiling = state.most(z);
      if (f(fits) > state.least(z) &&
          !state.set_lazily(z.at_least(f(fits)), {item, other_bound, own.at_least(fits).value}))
        return false;
      if (f(excessive) <= ceiling) continue;
      while (excessive - fits > 1) {
        const Weight middle = fits + (excessive - fits) / 2;
        if (f(middle) <= ceiling)
          fits = middle;
        else
          excessive = middle;
      }
      if (!state.set_lazily(own.at_most(fits), {item + 2, other_bound, z.at_most(f(excessive) - 1).value}))
        return false;
    }
    return true;
  }

  Rule f_;
  std::array<View, 2> operands_;
  View z_;
  std::vector<LinearRow> rows_;
};

}  // namespace utvpi::detail::solver
