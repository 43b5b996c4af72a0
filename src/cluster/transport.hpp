// How packets get from one process to another.
#pragma once

#include <optional>
#include <string>

namespace utvpi::detail::cluster {

inline constexpr std::size_t kPacketBytes = std::size_t{1} << 16U;  // at most

/// For one thread. No call waits, and the packets from one peer arrive in order. A fault throws.
class Transport {
 public:
  /// Whether the peer has taken the last packet.
  virtual bool is_free(unsigned peer) = 0;
  /// Only when it is free.
  virtual void send(unsigned peer, std::string packet) = 0;
  virtual std::optional<std::string> receive(unsigned peer) = 0;

 protected:
  ~Transport() = default;
};

}  // namespace utvpi::detail::cluster
