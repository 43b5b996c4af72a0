// Rectangles that do not overlap, where there are too many to give each pair its Booleans.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

/// Each array has one view for each axis.
struct Rectangle {
  std::array<View, 2> begin;
  std::array<View, 2> end;
};

class Rectangles final : public Copyable<Rectangles> {
 public:
  explicit Rectangles(std::vector<Rectangle> all) : all_(std::move(all)) {}

  [[nodiscard]] const std::vector<Rectangle>& all() const { return all_; }

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> found;
    for (const auto& [begin, end] : all_) {
      for (const View side : {begin[0], begin[1], end[0], end[1]})
        found.push_back({side.node, Role::Bounded});
    }
    return found;
  }
  [[nodiscard]] Cost cost() const override { return Cost::Sweep; }

  void subscribe(const Box& /*root*/, Subscription& subscription) override {
    for (std::uint32_t i = 0; i < all_.size(); ++i) {
      for (const int axis : {0, 1}) {
        subscription.notify(all_[i].begin[axis].node, i);
        subscription.notify(opposite(all_[i].end[axis].node), i);
      }
    }
  }

  bool propagate(State& state, const News& news) override {
    state.charge(4 * news.changes.size() * all_.size());
    for (const std::uint32_t i : news.changes) {
      for (std::uint32_t j = 0; j < all_.size(); ++j) {
        if (i != j && !separate(state, all_[i], all_[j])) return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    const auto passes = [&](const Rectangle& a, const Rectangle& b) {
      return box.least(a.end[0]) > box.most(b.begin[0]) && box.least(a.end[1]) > box.most(b.begin[1]);
    };
    for (std::size_t i = 0; i < all_.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (passes(all_[i], all_[j]) && passes(all_[j], all_[i])) return true;
      }
    }
    return false;
  }

 private:
  // Of the four ways to lie apart, the last one left must hold.
  bool separate(State& state, const Rectangle& a, const Rectangle& b) {
    const std::array<std::pair<const View*, const View*>, 4> ways{{{a.end.data(), b.begin.data()},
                                                                   {b.end.data(), a.begin.data()},
                                                                   {&a.end[1], &b.begin[1]},
                                                                   {&b.end[1], &a.begin[1]}}};
    const auto is_open = [&](const auto& way) { return state.least(*way.first) <= state.most(*way.second); };
    const auto* left = std::ranges::find_if(ways, is_open);
    if (left != ways.end() && std::any_of(left + 1, ways.end(), is_open)) return true;
    because_.clear();
    for (const auto& way : ways) {
      const Wide latest = state.most(*way.second);
      if (&way != left)
        because_.insert(because_.end(), {way.first->at_least(latest + 1), way.second->at_most(latest)});
    }
    if (left == ways.end()) return state.fail(because_);
    const auto push = [&](View earlier, View later) {
      because_.push_back(earlier.at_least(state.least(earlier)));
      const bool consistent = state.set(later.at_least(state.least(earlier)), because_);
      because_.pop_back();
      return consistent;
    };
    return push(*left->first, *left->second) && push(-*left->second, -*left->first);
  }

  std::vector<Rectangle> all_;
  Literals because_;
};

}  // namespace utvpi::detail::solver
