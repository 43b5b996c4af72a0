// A map from names in the text to small values.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace utvpi::detail::flatzinc {

/// A hash table with linear probing. Look-ups are most of the work of reading, so a short name is stored
/// inside its slot and costs one cache miss. Names are not empty, and must outlive the table.
template <typename Mapped>
class NameTable {
 public:
  /// Null for an unknown name. An insertion invalidates the result.
  [[nodiscard]] const Mapped* find(std::string_view name) const {
    if (name.size() > kLongestInSlot) {
      const auto found = long_names_.find(name);
      return found == long_names_.end() ? nullptr : &found->second;
    }
    const Slot& slot = slots_[locate(name)];
    return slot.length == 0 ? nullptr : &slot.mapped;
  }

  /// False, with no change, if the name is there already.
  bool insert(std::string_view name, Mapped mapped) {
    if (name.size() > kLongestInSlot) return long_names_.emplace(name, mapped).second;
    if (2 * used_ >= slots_.size()) grow();
    Slot& slot = slots_[locate(name)];
    if (slot.length != 0) return false;
    std::copy(name.begin(), name.end(), slot.letters.begin());
    slot.length = static_cast<std::uint8_t>(name.size());
    slot.mapped = mapped;
    ++used_;
    return true;
  }

 private:
  static constexpr std::size_t kLongestInSlot = 23;

  struct alignas(32) Slot {
    std::array<char, kLongestInSlot> letters;
    std::uint8_t length;  // 0 in a free slot
    Mapped mapped;

    [[nodiscard]] std::string_view name() const { return {letters.data(), length}; }
  };

  [[nodiscard]] std::size_t locate(std::string_view name) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t i = std::hash<std::string_view>()(name) & mask;
    while (slots_[i].length != 0 && slots_[i].name() != name) i = (i + 1) & mask;
    return i;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.length != 0) slots_[locate(slot.name())] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::size_t used_ = 0;
  std::unordered_map<std::string_view, Mapped> long_names_;
};

}  // namespace utvpi::detail::flatzinc
