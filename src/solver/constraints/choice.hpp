// A bound on a result that is one of several values, as in a maximum or an element.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

/// For some option, its guard holds and result <= node + offset. Redundant: clauses and edges must imply it.
class Choice final : public Copyable<Choice> {
 public:
  struct Option {
    Literal guard;
    Node node;
    Wide offset;
  };

  Choice(Node result, std::vector<Option> options) : result_(result), options_(std::move(options)) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all{{result_, Role::Implied}};
    for (const Option& option : options_)
      all.insert(all.end(), {{option.node, Role::Implied}, {option.guard.node, Role::Implied}});
    return all;
  }
  [[nodiscard]] bool redundant() const override { return true; }

  void subscribe(const Box& /*root*/, Subscription& subscription) override {
    for (const Option& option : options_) {
      subscription.read(option.node);
      subscription.read(opposite(option.guard.node));
    }
  }

  bool propagate(State& state, const News& /*news*/) override {
    Wide greatest = state.lower(result_) - 1;
    for (const auto& [guard, node, offset] : options_) {
      if (state.holds(!guard)) continue;
      greatest = std::max(greatest, state.upper(node) + offset);
      if (greatest >= state.upper(result_)) return true;
    }
    return state.set_lazily(at_most(result_, static_cast<Weight>(greatest)), {});
  }

  void explain(const State::Past& past, Literal literal, const Hint& /*hint*/, Literals& because) override {
    for (const auto& [guard, node, offset] : options_) {
      const Literal small = at_most(node, as_bound(literal.value - offset));
      because.push_back(past.holds(small) ? small : !guard);
    }
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    return std::ranges::all_of(options_, [&](const Option& option) {
      return box.holds(!option.guard) || box.upper(option.node) + option.offset < box.lower(result_);
    });
  }

 private:
  Node result_;
  std::vector<Option> options_;
};

}  // namespace utvpi::detail::solver
