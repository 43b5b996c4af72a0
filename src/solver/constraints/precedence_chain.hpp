// `seq_precede_chain` (Gange and Stuckey, 2018): each value v > 1 first occurs after v - 1 has.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/model/view.hpp"

namespace utvpi::detail::solver {

/// item[i] <= peak + 1, where the peak is the greatest of 0 and the items before i.
class PrecedenceChain final : public Copyable<PrecedenceChain> {
 public:
  explicit PrecedenceChain(std::vector<View> items)
      : items_(std::move(items)), peak_before_(items_.size()), need_after_(items_.size()) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all;
    all.reserve(items_.size());
    for (const View item : items_) all.push_back({item.node, Role::Bounded});
    return all;
  }

  void subscribe(const Box& /*root*/, Subscription& subscription) override {
    for (std::uint32_t i = 0; i < items_.size(); ++i) {
      subscription.track(items_[i].node, i);
      subscription.track(opposite(items_[i].node), i);
    }
  }

  bool propagate(State& state, const News& news) override {
    changes_.assign(news.changes.begin(), news.changes.end());
    std::sort(changes_.begin(), changes_.end());
    for (const std::uint32_t i : changes_) renew_peaks(state, i);
    for (auto i = changes_.rbegin(); i != changes_.rend(); ++i) renew_needs(state, *i);
    // An item stays due until a run finds its bounds holding, since a conflict may undo them with no notice.
    std::erase_if(due_, [&](std::uint32_t i) { return state.holds(cap(i)) && state.holds(lift(i)); });
    std::sort(due_.begin(), due_.end());
    due_.erase(std::unique(due_.begin(), due_.end()), due_.end());
    return std::ranges::all_of(due_, [&](std::uint32_t i) {
      return state.set_lazily(cap(i), {i, kNoWitness}) &&
             state.set_lazily(lift(i), {i, need_after_[i].witness, need_after_[i].least});
    });
  }

  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override {
    Weight peak = as_bound(literal.value + items_[hint.item].offset - 1);
    if (hint.from != kNoWitness) {
      because.push_back(items_[hint.from].at_least(hint.until));
      Weight needed = hint.until - 1;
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

  /// The peak that must be reached here, because the later item `witness` is at least `least`.
  struct Need {
    Weight peak = 0;
    Weight witness = kNoWitness;
    Weight least = 0;
    bool operator==(const Need&) const = default;
  };

  [[nodiscard]] Literal cap(std::uint32_t i) const { return items_[i].at_most(peak_before_[i] + 1); }
  /// An item must reach a needed peak that no earlier item can.
  [[nodiscard]] Literal lift(std::uint32_t i) const {
    return need_after_[i].peak > peak_before_[i] ? items_[i].at_least(need_after_[i].peak) : kTrue;
  }

  void renew_peaks(const State& state, std::uint32_t i) {
    due_.push_back(i);
    for (; i + 1 < items_.size(); ++i) {
      const Weight peak = peak_before_[i] + (state.holds(items_[i].at_most(peak_before_[i])) ? 0 : 1);
      if (peak_before_[i + 1] == peak) return;
      peak_before_[i + 1] = peak;
      due_.push_back(i + 1);
    }
  }

  void renew_needs(const State& state, std::uint32_t i) {
    for (; i > 0; --i) {
      const Weight least = as_bound(state.lower(items_[i].node) + items_[i].offset);
      Need need = least > need_after_[i].peak ? Need{least, i, least} : need_after_[i];
      if (!state.holds(items_[i].at_most(need.peak - 1))) --need.peak;
      if (need.peak <= 0) need = {};
      if (need_after_[i - 1] == need) return;
      need_after_[i - 1] = need;
      due_.push_back(i - 1);
    }
  }

  std::vector<View> items_;
  std::vector<Weight> peak_before_;  // the highest that is possible
  std::vector<Need> need_after_;
  std::vector<std::uint32_t> changes_;
  std::vector<std::uint32_t> due_;  // the items whose cap or lift may not hold
};

}  // namespace utvpi::detail::solver
