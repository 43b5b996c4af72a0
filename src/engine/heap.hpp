// A min-heap over small integers whose keys can change.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace utvpi::detail {

template <class Key>
class Heap {
 public:
  struct Entry {
    Key key;
    std::uint32_t item;
  };

  void grow_to(std::size_t items) { place_.resize(items, kAbsent); }

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] bool contains(std::uint32_t item) const { return place_[item] != kAbsent; }
  [[nodiscard]] const Entry& top() const { return entries_.front(); }
  [[nodiscard]] Key key(std::uint32_t item) const { return entries_[place_[item]].key; }

  /// Inserts `item`, or gives it a key that is no larger than its present one.
  void lower_to(std::uint32_t item, Key key) {
    std::size_t place = place_[item];
    if (place == kAbsent) {
      place = entries_.size();
      entries_.emplace_back();
    }
    sift_up(place, {key, item});
  }

  /// Subtracts from the key of `item`. An absent item counts as having the key zero.
  void lower_by(std::uint32_t item, Key amount) { lower_to(item, (contains(item) ? key(item) : 0) - amount); }

  /// Gives a present item any key.
  void change(std::uint32_t item, Key key) {
    if (key < this->key(item)) {
      sift_up(place_[item], {key, item});
    } else {
      sift_down(place_[item], {key, item});
    }
  }

  Entry pop() {
    const Entry least = entries_.front();
    const Entry last = entries_.back();
    entries_.pop_back();
    place_[least.item] = kAbsent;
    if (!entries_.empty()) sift_down(0, last);
    return least;
  }

  void clear() {
    for (const Entry& entry : entries_) place_[entry.item] = kAbsent;
    entries_.clear();
  }

 private:
  static constexpr std::uint32_t kAbsent = std::numeric_limits<std::uint32_t>::max();

  void put(std::size_t place, const Entry& entry) {
    entries_[place] = entry;
    place_[entry.item] = static_cast<std::uint32_t>(place);
  }

  void sift_up(std::size_t place, Entry entry) {
    for (; place > 0 && entry.key < entries_[(place - 1) / 2].key; place = (place - 1) / 2) {
      put(place, entries_[(place - 1) / 2]);
    }
    put(place, entry);
  }

  void sift_down(std::size_t place, Entry entry) {
    const std::size_t size = entries_.size();
    for (std::size_t child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size) child += entries_[child + 1].key < entries_[child].key ? 1 : 0;
      if (!(entries_[child].key < entry.key)) break;
      put(place, entries_[child]);
      place = child;
    }
    put(place, entry);
  }

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> place_;
};

}  // namespace utvpi::detail
