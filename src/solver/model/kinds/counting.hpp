// Constraints that count values, or sum by value.
#pragma once

#include <optional>

#include "solver/model/kind.hpp"

namespace utvpi::detail::solver::kinds {

inline Wide count_distinct(std::vector<Wide> all) {
  std::sort(all.begin(), all.end());
  return std::unique(all.begin(), all.end()) - all.begin();
}

struct AllDifferent {
  Views items;
  std::optional<Weight> exempt = {};  // a value that may repeat

  [[nodiscard]] auto variables() const { return std::tie(items); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    std::vector<Wide> all = values_of(values, items);
    if (exempt) std::erase(all, *exempt);
    const Wide size = std::ssize(all);
    return count_distinct(std::move(all)) == size;
  }
  void encode(Encoder& encoder) const;
};

/// The items have `count` distinct values.
struct NValue {
  Views items;
  View count;

  [[nodiscard]] auto variables() const { return std::tie(items, count); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return count_distinct(values_of(values, items)) == value_of(values, count);
  }
  void encode(Encoder& encoder) const;
};

/// At most, exactly or at least `count` items have the value.
struct Count {
  enum class Sense : std::uint8_t { AtMost, Exactly, AtLeast };

  Views items;
  View value;
  Sense sense;
  View count;

  [[nodiscard]] auto variables() const { return std::tie(items, value, count); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    const auto has_it = [&](View item) { return value_of(values, item) == value_of(values, value); };
    const Wide excess = std::ranges::count_if(items, has_it) - value_of(values, count);
    return excess == 0 || sense == (excess < 0 ? Sense::AtMost : Sense::AtLeast);
  }
  void encode(Encoder& encoder, Control control) const;
};

/// From `least[i]` to `most[i]` items have the value `cover[i]`. The two are one view, or both constants.
struct GlobalCardinality {
  Views items;
  std::vector<Weight> cover;  // values may repeat
  Views least;
  Views most;

  [[nodiscard]] auto variables() const { return std::tie(items, least); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    std::vector<Wide> all = values_of(values, items);
    std::sort(all.begin(), all.end());
    for (std::size_t i = 0; i < cover.size(); ++i) {
      const auto [first, last] = std::equal_range(all.begin(), all.end(), cover[i]);
      if (last - first < value_of(values, least[i]) || last - first > value_of(values, most[i])) return false;
    }
    return true;
  }
  void encode(Encoder& encoder) const;
};

/// A bin's load is the weight of its items. Bins count from 0.
struct BinPacking {
  Views loads;
  Views bins;  // by item
  std::vector<Weight> weights;

  [[nodiscard]] auto variables() const { return std::tie(loads, bins); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    std::vector<Wide> packed(loads.size());
    for (std::size_t item = 0; item < bins.size(); ++item) {
      const Wide bin = value_of(values, bins[item]);
      if (bin < 0 || bin >= std::ssize(loads)) return false;
      packed[static_cast<std::size_t>(bin)] += weights[item];
    }
    return packed == values_of(values, loads);
  }
  void encode(Encoder& encoder) const;
};

}  // namespace utvpi::detail::solver::kinds
