// A long table as runs of entries with a constant step, and a segment tree of the runs' least and greatest.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

class Runs {
 public:
  struct Run {
    Weight first;  // position
    Weight last;
    Weight start;  // the entry at the first
    Weight step;

    [[nodiscard]] Weight at(Weight position) const { return start + step * (position - first); }
    [[nodiscard]] Interval hull(Weight from, Weight to) const {
      return {std::min(at(from), at(to)), std::max(at(from), at(to))};
    }
  };

  /// There is at least one entry, and the first is at position `first`.
  Runs(std::span<const Weight> entries, Weight first) {
    for (Weight begin = 0; begin < std::ssize(entries);) {
      const Weight step = begin + 1 < std::ssize(entries) ? entries[begin + 1] - entries[begin] : 0;
      Weight end = begin + 1;
      while (end < std::ssize(entries) && entries[end] - entries[end - 1] == step) ++end;
      runs_.push_back({first + begin, first + end - 1, entries[begin], step});
      begin = end;
    }
    leaves_ = std::bit_ceil(runs_.size());
    tree_.assign(2 * leaves_, kEmpty);
    for (std::size_t i = 0; i < runs_.size(); ++i)
      tree_[leaves_ + i] = runs_[i].hull(runs_[i].first, runs_[i].last);
    for (std::size_t i = leaves_; i-- > 1;) tree_[i] = joined(tree_[2 * i], tree_[2 * i + 1]);
  }

  [[nodiscard]] std::span<const Run> all() const { return runs_; }

  /// The least and greatest entry at positions from..to, where from <= to.
  [[nodiscard]] Interval hull(Weight from, Weight to) const {
    std::size_t low = run_at(from);
    std::size_t high = run_at(to);
    if (low == high) return runs_[low].hull(from, to);
    Interval all = joined(runs_[low].hull(from, runs_[low].last), runs_[high].hull(runs_[high].first, to));
    for (low += leaves_ + 1, high += leaves_; low < high; low /= 2, high /= 2) {
      if (low % 2 == 1) all = joined(all, tree_[low++]);
      if (high % 2 == 1) all = joined(all, tree_[--high]);
    }
    return all;
  }

  /// The first position >= from whose entry is in `wanted`, or else the one after the last.
  [[nodiscard]] Weight first_within(Weight from, Interval wanted) const {
    if (from > runs_.back().last) return from;
    for (std::size_t place = leaves_ + run_at(from);;) {
      if (tree_[place].min <= wanted.max && tree_[place].max >= wanted.min &&
          tree_[place].min <= tree_[place].max) {
        if (place < leaves_) {
          place *= 2;
          continue;
        }
        const Run& run = runs_[place - leaves_];
        if (const Wide found = first_in_run(run, std::max(from, run.first), wanted); found <= run.last)
          return static_cast<Weight>(found);
      }
      place >>= std::countr_one(place);  // climbs out of right children
      if (place == 0) return runs_.back().last + 1;
      ++place;
    }
  }

 private:
  static constexpr Interval kEmpty{kValueLimit + 1, -kValueLimit - 1};

  static Interval joined(Interval a, Interval b) { return {std::min(a.min, b.min), std::max(a.max, b.max)}; }

  [[nodiscard]] std::size_t run_at(Weight position) const {
    return std::ranges::lower_bound(runs_, position, {}, &Run::last) - runs_.begin();
  }

  /// Like `first_within`, in one run. Returns a position past the run if there is none.
  static Wide first_in_run(const Run& run, Weight from, Interval wanted) {
    const Wide entry = run.at(from);
    const Wide short_by = run.step >= 0 ? wanted.min - entry : entry - wanted.max;
    const Wide steps = short_by > 0 && run.step != 0 ? (short_by - 1) / std::abs(run.step) + 1 : 0;
    const Wide reached = entry + steps * run.step;
    return wanted.min <= reached && reached <= wanted.max ? from + steps : run.last + 1;
  }

  std::vector<Run> runs_;
  std::size_t leaves_ = 0;
  std::vector<Interval> tree_;
};

}  // namespace utvpi::detail::solver
