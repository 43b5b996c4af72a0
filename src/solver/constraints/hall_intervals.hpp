// Bounds consistency for `all_different` (López-Ortiz, Quimper, Tromp and van Beek, 2003): if k integers lie
// within k values, a Hall interval, the others lie outside it.
#pragma once

#include <algorithm>
#include <numeric>

#include "solver/cdcl/constraint.hpp"
#include "solver/constraints/backoff.hpp"
#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

/// Raises lower bounds only; post another on the negated views. A run is linear in the range of values.
class HallIntervals final : public Copyable<HallIntervals> {
 public:
  explicit HallIntervals(Views items) : items_(std::move(items)) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all;
    for (const View item : items_) all.push_back({item.node, Role::Implied});
    return all;
  }
  [[nodiscard]] bool redundant() const override { return true; }
  [[nodiscard]] Cost cost() const override { return Cost::Sweep; }

  void subscribe(const Box& root, Subscription& subscription) override {
    Wide origin = root.least(items_.front());
    for (const View item : items_) origin = std::min(origin, root.least(item));
    for (View& item : items_) {
      item = item + -origin;
      range_ = std::max(range_, static_cast<std::size_t>(root.most(item)) + 1);
      subscription.notify(item.node, 0);
      subscription.notify(opposite(item.node), 0);
    }
    next_free_.resize(range_ + 1);
    block_begin_.resize(range_ + 1);
    order_.resize(items_.size());
    for (std::uint32_t i = 0; i < order_.size(); ++i) order_[i].second = i;
  }

  bool propagate(State& state, const News& /*news*/) override {
    if (backoff_.skips()) return true;
    state.charge(range_ + 16 * items_.size());
    return backoff_.record(state, [&] { return sweep(state); });
  }

  void explain(const State::Past& past, Literal /*literal*/, const Hint& hint, Literals& because) override {
    because.push_back(items_[hint.item].at_least(hint.from));
    Weight wanted = hint.until - hint.from + 1;
    for (std::uint32_t i = 0; wanted > 0; ++i) {
      if (i == hint.item || past.least(items_[i]) < hint.from || past.most(items_[i]) > hint.until) continue;
      because.insert(because.end(), {items_[i].at_least(hint.from), items_[i].at_most(hint.until)});
      --wanted;
    }
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    for (const View first : items_) {
      for (const View last : items_) {
        const auto inside = std::ranges::count_if(items_, [&](View each) {
          return box.least(each) >= box.least(first) && box.most(each) <= box.most(last);
        });
        if (inside > 0 && inside > box.most(last) - box.least(first) + 1) return true;
      }
    }
    return false;
  }

 private:
  int free_from(int value) {
    for (; next_free_[value] != value; value = next_free_[value])
      next_free_[value] = next_free_[next_free_[value]];
    return value;
  }

  // In order of upper bound, each item takes the least free value. A block of taken values that reaches the
  // item's upper bound is a Hall interval.
  bool sweep(State& state) {
    for (auto& [most, item] : order_) most = static_cast<int>(state.most(items_[item]));
    std::sort(order_.begin(), order_.end());
    std::iota(next_free_.begin(), next_free_.end(), 0);
    std::iota(block_begin_.begin(), block_begin_.end(), 0);
    full_.clear();
    for (const auto& [most, item] : order_) {
      const auto least = static_cast<int>(state.least(items_[item]));
      const auto full = std::ranges::partition_point(full_, [&](Interval each) { return each.max < least; });
      if (full != full_.end() && full->min <= least &&
          !state.set_lazily(items_[item].at_least(full->max + 1), {item, full->min, full->max}))
        return false;
      const int taken = free_from(least);
      next_free_[taken] = taken + 1;
      const int beyond = free_from(taken);
      const int begin = block_begin_[taken];
      block_begin_[beyond] = begin;
      if (beyond <= most) continue;
      while (!full_.empty() && full_.back().min >= begin) full_.pop_back();
      full_.push_back({begin, most});
    }
    return true;
  }

  Views items_;  // in a running copy, shifted to start at 0
  std::size_t range_ = 0;
  std::vector<std::pair<int, std::uint32_t>> order_;
  std::vector<int> next_free_;
  std::vector<int> block_begin_;  // for a free value, the first of the taken ones just before it
  std::vector<Interval> full_;
  Backoff backoff_;
};

}  // namespace utvpi::detail::solver
