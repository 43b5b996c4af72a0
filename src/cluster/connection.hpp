// The connection to one neighbour, which cuts messages into packets.
#pragma once

#include <chrono>

#include "cluster/message.hpp"
#include "cluster/transport.hpp"

namespace utvpi::detail::cluster {

/// Since some fixed moment.
using Time = std::chrono::duration<double>;

class Connection {
 public:
  Connection(Transport& transport, unsigned peer) : peer(peer), transport_(transport) {}

  /// Whether the peer has taken everything that was posted.
  [[nodiscard]] bool is_idle() const { return unsent_.empty() && transport_.is_free(peer); }
  /// Whether a message is partly sent or received.
  [[nodiscard]] bool is_busy() const { return !unsent_.empty() || !received_.empty(); }

  /// Only when it is idle.
  void post(const Message& message, Time now) {
    posted_ = encode(message);
    unsent_ = posted_;
    posted_at = now;
  }

  /// Sends the next packet if the peer is ready. Returns the bytes sent.
  std::size_t push() {
    if (unsent_.empty() || !transport_.is_free(peer)) return 0;
    std::string packet(unsent_.substr(0, kPacketBytes - 1));
    unsent_.remove_prefix(packet.size());
    if (unsent_.empty()) std::string().swap(posted_);
    packet += unsent_.empty() ? kComplete : kContinued;
    const std::size_t size = packet.size();
    transport_.send(peer, std::move(packet));
    return size;
  }

  std::optional<Message> pull(Time now) {
    while (const std::optional<std::string> packet = transport_.receive(peer)) {
      heard_at = now;
      received_.append(*packet, 0, packet->size() - 1);
      if (packet->ends_with(kComplete)) return decode(std::exchange(received_, {}));
    }
    return std::nullopt;
  }

  const unsigned peer;
  Time posted_at = -Time::max();
  Time heard_at{};

 private:
  static constexpr char kContinued = '+';
  static constexpr char kComplete = '.';

  Transport& transport_;
  std::string posted_;
  std::string_view unsent_;
  std::string received_;
};

}  // namespace utvpi::detail::cluster
