// Each value above 1 comes after its predecessor: the usual way to break a symmetry of values.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/core/constraint.hpp"
#include "solver/core/view.hpp"

namespace utvpi::detail::solver {

/// No item passes the peak before it by more than 1. The peak is the greatest item so far, or 0.
class PrecedenceChain final : public Copyable<PrecedenceChain> {
 public:
  explicit PrecedenceChain(std::vector<View> items) : items_(std::move(items)), peak_before_(items_.size()) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all;
    all.reserve(items_.size());
    for (const View item : items_) all.push_back({item.node, Role::Bounded});
    return all;
  }

  void subscribe(const Box& root, Subscription& subscription) override {
    Constraint::subscribe(root, subscription);
    for (const View item : items_) top_ = std::max(top_, as_bound(root.upper(item.node) + item.offset));
  }

  bool propagate(State& state, const News& /*news*/) override {
    // After an item that is sure to come within 1 of the top, any value may follow.
    const auto frees = [&](View item) { return state.holds(item.at_least(top_ - 1)); };
    const auto last = std::find_if(items_.begin(), items_.end(), frees);
    const auto length = static_cast<std::uint32_t>(last - items_.begin() + (last == items_.end() ? 0 : 1));
    return cap(state, length) && lift(state, length);
  }

  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override {
    Weight peak = as_bound(literal.value + items_[hint.item].offset - 1);
    if (hint.from != kNoWitness) {
      Weight needed = hint.until;
      because.push_back(items_[hint.from].at_least(needed--));
      for (Weight i = hint.from - 1; i > hint.item; --i) {
        const Literal too_low = items_[i].at_most(needed - 1);
        if (past.holds(too_low)) {
          because.push_back(too_low);
        } else {
          --needed;
        }
      }
      peak = needed - 1;
    }
    for (std::uint32_t i = 0; i < hint.item; ++i) because.push_back(items_[i].at_most(peak));
  }

  // A higher peak never hurts, so it is enough to try the highest.
  [[nodiscard]] bool rules_out(const Box& box) const override {
    Weight peak = 0;
    for (const View item : items_) {
      if (box.holds(item.at_least(peak + 2))) return true;
      if (!box.holds(item.at_most(peak))) ++peak;
    }
    return false;
  }

 private:
  static constexpr Weight kNoWitness = -1;

  /// Forwards: an item is at most the highest possible peak plus 1.
  bool cap(State& state, std::uint32_t length) {
    Weight peak = 0;
    for (std::uint32_t i = 0; i < length; ++i) {
      peak_before_[i] = peak;
      if (!state.set_lazily(items_[i].at_most(peak + 1), {i, kNoWitness})) return false;
      if (!state.holds(items_[i].at_most(peak))) ++peak;
    }
    return true;
  }

  /// Backwards: a later item, the witness, needs a peak that no earlier item can reach, so this one must.
  bool lift(State& state, std::uint32_t length) const {
    Weight needed = 0;
    Hint witness;
    for (std::uint32_t i = length; i-- > 0;) {
      witness.item = i;
      if (needed > peak_before_[i] && !state.set_lazily(items_[i].at_least(needed), witness)) return false;
      if (const Weight least = as_bound(state.lower(items_[i].node) + items_[i].offset); least > needed) {
        needed = least;
        witness = {i, i, least};
      }
      if (!state.holds(items_[i].at_most(needed - 1))) --needed;
    }
    return true;
  }

  std::vector<View> items_;
  std::vector<Weight> peak_before_;
  Weight top_ = 0;  // no item is greater
};

}  // namespace utvpi::detail::solver
