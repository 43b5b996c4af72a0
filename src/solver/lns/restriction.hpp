// What one LNS round keeps, as a constraint under a guard. So all of it fits on one decision level, and the
// nogoods that rest on it fall away when the guard becomes false.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

class Restriction final : public Copyable<Restriction> {
 public:
  /// earlier + length <= later.
  struct Precedence {
    Node earlier;
    Node later;
    Weight length;
  };

  /// Precedences may join only these nodes.
  explicit Restriction(std::vector<Node> starts) : starts_(std::move(starts)) {}

  /// The previous guard must be false at the root.
  void begin(Literal guard) {
    guard_ = guard;
    literals.clear();
    precedences.clear();
    imposed_ = 0;
  }

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all;
    for (const Node node : starts_) all.push_back({node, Role::Bounded});
    return all;
  }
  [[nodiscard]] bool explains_briefly() const override { return true; }

  bool propagate(State& state, const News& /*news*/) override {
    if (!state.holds(guard_)) return true;
    for (; imposed_ < literals.size(); ++imposed_) {
      if (!state.set_lazily(literals[imposed_], {kLiteral})) return false;
    }
    state.charge(2 * precedences.size());
    for (std::uint32_t index = 0; index < precedences.size(); ++index) {
      const auto& [earlier, later, length] = precedences[index];
      if (!state.set_lazily(at_least(later, state.lower(earlier) + length), {index})) return false;
    }
    for (auto index = static_cast<std::uint32_t>(precedences.size()); index-- > 0;) {
      const auto& [earlier, later, length] = precedences[index];
      if (!state.set_lazily(at_most(earlier, state.upper(later) - length), {index})) return false;
    }
    return true;
  }

  void explain(const State::Past& /*past*/, Literal literal, const Hint& hint, Literals& because) override {
    because.push_back(guard_);
    if (hint.item == kLiteral) return;
    const auto& [earlier, later, length] = precedences[hint.item];
    because.push_back(at_most(literal.node == earlier ? later : opposite(earlier), literal.value + length));
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    const auto is_false = [&](Literal literal) { return box.holds(!literal); };
    const auto is_broken = [&](const Precedence& precedence) {
      return box.lower(precedence.earlier) + precedence.length > box.upper(precedence.later);
    };
    return box.holds(guard_) && (std::any_of(literals.begin(), literals.end(), is_false) ||
                                 std::any_of(precedences.begin(), precedences.end(), is_broken));
  }

  // Add to these only on the guard's own level, and then wake the constraint.
  Literals literals;
  std::vector<Precedence> precedences;  // in the order of time, so that one pass each way settles them

 private:
  static constexpr std::uint32_t kLiteral = UINT32_MAX;

  std::vector<Node> starts_;
  Literal guard_ = kFalse;
  std::size_t imposed_ = 0;
};

}  // namespace utvpi::detail::solver
