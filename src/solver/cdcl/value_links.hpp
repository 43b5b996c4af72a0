// Channels each value literal [x = v] with the bounds of x (Ohrimenko, Stuckey and Codish, 2009).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

class ValueLinks {
 public:
  struct Entry {
    Weight value;
    Literal literal;
    Node x;  // with the plus sign
  };

  ValueLinks(const Problem& problem, State& state);

  /// These return false on a conflict.
  bool load();
  bool propagate();
  /// Call it before the state goes back.
  void backtrack(std::uint32_t level);
  void rewind(EventIndex size) { head_ = std::min(head_, size); }
  [[nodiscard]] bool idle() const { return entries_.empty() || head_ == state_.trail().size(); }

  void explain(Literal literal, std::uint32_t index, Literals& because) const;

  /// The literals that an integer has, in rising order of value.
  [[nodiscard]] std::span<const Entry> of(std::uint32_t variable) const {
    const EntryRange range = range_of(variable);
    return range.size == 0 ? std::span<const Entry>() : std::span(entries_).subspan(range.begin, range.size);
  }
  /// The value that a Boolean stands for, or null.
  [[nodiscard]] const Entry* meaning_of(std::uint32_t variable) const {
    const EntryRange range = range_of(variable);
    return range.size == 0 && range.begin != kNone ? &entries_[range.begin] : nullptr;
  }
  /// Null if the value of +x has no literal.
  [[nodiscard]] const Entry* find(std::uint32_t variable, Weight value) const;
  /// How many values are left, if the integer is listed and the problem has search annotations. Otherwise 0.
  [[nodiscard]] std::uint32_t left(std::uint32_t variable) const {
    return variable < left_.size() ? left_[variable] : 0;
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  // kTaken: [x = v] fixes x. kPassedOver: not [x = v] moves a bound that is at v. kAboveBounds, kBelowBounds:
  // a bound rules out v. kOnlyOneLeft: both bounds are at v, so [x = v].
  enum Rule : std::uint8_t { kTaken, kPassedOver, kAboveBounds, kBelowBounds, kOnlyOneLeft, kRules };

  /// The entries of an integer or, with size 0, the one entry of a Boolean.
  struct EntryRange {
    std::uint32_t begin = kNone;
    std::uint32_t size = 0;
  };

  [[nodiscard]] EntryRange range_of(std::uint32_t variable) const {
    return variable < ranges_.size() ? ranges_[variable] : EntryRange();
  }
  bool set(Literal literal, const Entry& entry, Rule rule) {
    return state_.set(literal, Source::Value,
                      static_cast<std::uint32_t>(&entry - entries_.data()) * kRules + rule);
  }
  bool follow_literal(const Entry& entry);
  bool follow_bound(Node node, Weight before, Weight after);
  void count(Node decided, int change);

  State& state_;
  std::vector<Entry> entries_;
  std::vector<EntryRange> ranges_;   // by variable
  std::vector<std::uint32_t> left_;  // by variable
  std::vector<bool> counted_;        // by variable
  EventIndex head_ = 0;
};

}  // namespace utvpi::detail::solver
