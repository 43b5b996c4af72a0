// Letters to and from one neighbour, cut into packets.
#pragma once

#include <chrono>

#include "cluster/letter.hpp"
#include "cluster/transport.hpp"

namespace utvpi::detail::cluster {

/// Since some fixed moment.
using Time = std::chrono::duration<double>;

class Link {
 public:
  Link(Transport& transport, unsigned peer) : peer(peer), transport_(transport) {}

  /// Whether all that was posted has been taken.
  [[nodiscard]] bool is_idle() const { return unsent_.empty() && transport_.is_free(peer); }
  /// Whether a letter is partly sent or received.
  [[nodiscard]] bool is_busy() const { return !unsent_.empty() || !received_.empty(); }

  /// Only when it is idle.
  void post(const Letter& letter, Time now) {
    posted_ = encode(letter);
    unsent_ = posted_;
    posted_at = now;
  }

  /// Returns how many bytes it has sent.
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

  std::optional<Letter> pull(Time now) {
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
