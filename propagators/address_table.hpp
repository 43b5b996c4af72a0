// Finds the index of a Gecode variable by its address, which holds for one space only.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace utvpi::detail {

class AddressTable {
 public:
  static constexpr std::uint32_t kMissing = UINT32_MAX;

  void clear() {
    std::fill(slots_.begin(), slots_.end(), Slot{});
    used_ = 0;
  }

  void insert(const void* address, std::uint32_t index) {
    if (2 * ++used_ > slots_.size()) {
      std::vector<Slot> old(2 * slots_.size());
      old.swap(slots_);
      for (const Slot& slot : old) {
        if (slot.address != nullptr) slots_[place_of(slot.address)] = slot;
      }
    }
    slots_[place_of(address)] = {address, index};
  }

  [[nodiscard]] std::uint32_t find(const void* address) const { return slots_[place_of(address)].index; }

 private:
  struct Slot {
    const void* address = nullptr;
    std::uint32_t index = kMissing;
  };

  [[nodiscard]] std::size_t place_of(const void* address) const {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    const std::size_t mask = slots_.size() - 1;
    std::size_t place = (reinterpret_cast<std::uintptr_t>(address) * kGoldenRatio >> 32U) & mask;
    while (slots_[place].address != nullptr && slots_[place].address != address) place = (place + 1) & mask;
    return place;
  }

  std::vector<Slot> slots_{16};
  std::size_t used_ = 0;
};

}  // namespace utvpi::detail
