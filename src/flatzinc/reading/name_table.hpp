// A map from names in the text to small values.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

namespace utvpi::detail::flatzinc {

/// Open addressing, because look-ups are most of the work of reading. The names must outlive the table.
template <typename Mapped>
class NameTable {
 public:
  /// Null for an unknown name. An insertion invalidates the result.
  [[nodiscard]] const Mapped* find(std::string_view name) const {
    const Slot slot = slots_[locate(name, hash(name))];
    return slot.entry == kNone ? nullptr : &entries_[slot.entry].mapped;
  }

  /// False, with no change, if the name is there already.
  bool insert(std::string_view name, Mapped mapped) {
    if (2 * entries_.size() >= slots_.size()) grow();
    const std::uint32_t code = hash(name);
    Slot& slot = slots_[locate(name, code)];
    if (slot.entry != kNone) return false;
    slot = {code, static_cast<std::uint32_t>(entries_.size())};
    entries_.push_back({name, mapped});
    return true;
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Slot {
    std::uint32_t code = 0;
    std::uint32_t entry = kNone;
  };
  struct Entry {
    std::string_view name;
    Mapped mapped;
  };

  static std::uint32_t hash(std::string_view name) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
  }

  [[nodiscard]] std::size_t locate(std::string_view name, std::uint32_t code) const {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t i = code & mask;; i = (i + 1) & mask) {
      const Slot slot = slots_[i];
      if (slot.entry == kNone || (slot.code == code && entries_[slot.entry].name == name)) return i;
    }
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot slot : old) {
      if (slot.entry != kNone) slots_[locate(entries_[slot.entry].name, slot.code)] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::vector<Entry> entries_;
};

}  // namespace utvpi::detail::flatzinc
