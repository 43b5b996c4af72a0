// A linear inequality that other constraints imply, so the brancher need not decide its variables.
#pragma once

#include "solver/constraints/sum.hpp"

namespace utvpi::detail::solver {

class ImpliedSum final : public Copyable<ImpliedSum> {
 public:
  /// The row must meet the conditions of `make_sum`.
  explicit ImpliedSum(LinearRow row) : sum_(make_sum(std::move(row))) {}
  ImpliedSum(const ImpliedSum& other) : sum_(other.sum_->copy()) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all = sum_->uses();
    for (Use& use : all) use.role = Role::Implied;
    return all;
  }
  [[nodiscard]] bool redundant() const override { return true; }
  void linearise(std::vector<LinearRow>& rows) const override { sum_->linearise(rows); }
  void subscribe(const Box& root, Subscription& subscription) override {
    sum_->subscribe(root, subscription);
  }
  bool propagate(State& state, const News& news) override { return sum_->propagate(state, news); }
  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override {
    sum_->explain(past, literal, hint, because);
  }
  [[nodiscard]] bool rules_out(const Box& box) const override { return sum_->rules_out(box); }

 private:
  std::unique_ptr<Constraint> sum_;
};

}  // namespace utvpi::detail::solver
