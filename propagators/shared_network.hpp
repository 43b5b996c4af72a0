// A network and the graphs that threads run on it. Clones of a space share one.
#pragma once

#include <atomic>
#include <cstdint>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

#include "propagators/address_table.hpp"
#include "propagators/space_graph.hpp"

namespace utvpi::detail {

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
