// At most one of some literals holds.
#pragma once

#include <algorithm>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

/// The literals are on Booleans, and may repeat.
class AtMostOne final : public Copyable<AtMostOne> {
 public:
  explicit AtMostOne(Literals literals) : literals_(std::move(literals)) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all;
    for (const Literal literal : literals_) all.push_back({literal.node, Role::Implied});
    return all;
  }
  [[nodiscard]] bool explains_briefly() const override { return true; }

  void linearise(std::vector<LinearRow>& rows) const override {
    LinearRow& row = rows.emplace_back();
    row.d = 1;
    for (const Literal literal : literals_) add_term(row, 1, literal);
  }

  void subscribe(const Box& /*root*/, Subscription& subscription) override {
    for (std::uint32_t i = 0; i < literals_.size(); ++i) subscription.notify(literals_[i].node, i);
  }

  bool propagate(State& state, const News& news) override {
    const auto chosen =
        std::ranges::find_if(news.changes, [&](std::uint32_t i) { return state.holds(literals_[i]); });
    if (chosen == news.changes.end()) return true;
    state.charge(literals_.size());
    for (std::uint32_t i = 0; i < literals_.size(); ++i) {
      if (i != *chosen && !state.set_lazily(!literals_[i], {*chosen})) return false;
    }
    return true;
  }

  void explain(const State::Past& /*past*/, Literal /*literal*/, const Hint& hint,
               Literals& because) override {
    because.push_back(literals_[hint.item]);
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    return std::ranges::count_if(literals_, [&](Literal each) { return box.holds(each); }) > 1;
  }

 private:
  Literals literals_;
};

}  // namespace utvpi::detail::solver
