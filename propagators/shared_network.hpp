// A network and the graphs that threads run on it. Clones of a space share one.
#pragma once

#include <atomic>
#include <cstdint>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

#include "propagators/space_graph.hpp"

namespace utvpi::detail {

/// Finds the index of a Gecode variable by its address, which holds for one space only.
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

struct alignas(64) Worker {
  explicit Worker(const PostedNetwork& network) : graph(network) {}

  const std::thread::id thread = std::this_thread::get_id();
  SpaceGraph graph;
  AddressTable addresses;
  std::uint64_t addresses_stamp = 0;  // counts the fillings of `addresses`, so a space can tell its own
};

class SharedNetwork {
 public:
  explicit SharedNetwork(Constraints constraints) : network_(std::move(constraints)) {}

  [[nodiscard]] const PostedNetwork& network() const { return network_; }

  Worker& this_threads_worker() {
    const std::lock_guard lock(mutex_);
    for (Worker& worker : workers_) {
      if (worker.thread == std::this_thread::get_id()) return worker;
    }
    return workers_.emplace_back(network_);
  }

  template <class Visit>
  void each_worker(Visit&& visit) const {
    const std::lock_guard lock(mutex_);
    for (const Worker& worker : workers_) visit(worker);
  }

 private:
  PostedNetwork network_;
  mutable std::mutex mutex_;
  std::list<Worker> workers_;
};

}  // namespace utvpi::detail
