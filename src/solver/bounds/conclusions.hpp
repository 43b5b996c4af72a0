// Exact inequalities that the linear relaxation has derived, each propagated once where it was found.
#pragma once

#include <algorithm>

#include "solver/constraints/sum.hpp"

namespace utvpi::detail::solver {

class Conclusions final : public Copyable<Conclusions> {
 public:
  [[nodiscard]] std::vector<Use> uses() const override { return {}; }

  static Wide slack(const State& state, const LinearRow& row) {
    Wide left = row.d;
    for (const auto [coefficient, node] : row.sum) left -= Wide{coefficient} * state.lower(node);
    return left;
  }

  /// Returns whether the row deduces anything now. If so it is kept, and the caller must wake this.
  bool offer(const State& state, LinearRow row) {
    const Wide left = slack(state, row);
    const auto is_cut = [&](const Summand& each) {
      return Wide{each.coefficient} * state.width(each.node) > left;
    };
    if (left >= 0 && std::ranges::none_of(row.sum, is_cut)) return false;
    while (!rows_.empty() && rows_.back().moment >= state.trail().size()) rows_.pop_back();
    rows_.push_back({std::move(row), state.trail().size()});
    return true;
  }

  bool propagate(State& state, const News& /*news*/) override {
    if (rows_.empty()) return true;
    const LinearRow& row = rows_.back().row;
    const Wide left = slack(state, row);
    const Weight place = std::ssize(rows_) - 1;
    if (left < 0) return state.set_lazily(kFalse, {static_cast<std::uint32_t>(row.sum.size()), place});
    for (std::uint32_t term = 0; term < row.sum.size(); ++term) {
      const auto [coefficient, node] = row.sum[term];
      state.set_lazily(at_most(node, as_bound(state.lower(node) + left / coefficient)), {term, place});
    }
    return true;
  }

  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override {
    const LinearRow& row = rows_[hint.from].row;
    explain_sum(past, row.sum, row.d, hint.item, literal, because);
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    return std::ranges::any_of(rows_, [&](const Kept& kept) {
      Wide least = 0;
      for (const auto [coefficient, node] : kept.row.sum) least += Wide{coefficient} * box.lower(node);
      return least > kept.row.d;
    });
  }

 private:
  struct Kept {
    LinearRow row;
    EventIndex moment;  // of its first deduction
  };

  std::vector<Kept> rows_;
};

}  // namespace utvpi::detail::solver
