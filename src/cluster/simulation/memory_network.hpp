// Transports that hand packets over in memory.
#pragma once

#include <map>
#include <utility>

#include "cluster/transport.hpp"

namespace utvpi::detail::cluster {

/// By sender and receiver, the packet on its way.
using MemoryNetwork = std::map<std::pair<unsigned, unsigned>, std::optional<std::string>>;

class MemoryTransport final : public Transport {
 public:
  MemoryTransport(MemoryNetwork& network, unsigned rank) : network_(network), rank_(rank) {}

  bool is_free(unsigned peer) override { return !network_[{rank_, peer}]; }
  void send(unsigned peer, std::string packet) override { network_[{rank_, peer}] = std::move(packet); }
  std::optional<std::string> receive(unsigned peer) override {
    return std::exchange(network_[{peer, rank_}], std::nullopt);
  }

 private:
  MemoryNetwork& network_;
  unsigned rank_;
};

}  // namespace utvpi::detail::cluster
