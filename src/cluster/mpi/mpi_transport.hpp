// The one file that uses MPI.
#pragma once

#include <mpi.h>

#include <array>
#include <map>
#include <stdexcept>

#include "cluster/transport.hpp"

namespace utvpi::detail::cluster {

/// Only the thread that makes it may call it.
class MpiTransport final : public Transport {
 public:
  MpiTransport() {
    int level = 0;
    check(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level));
    if (level < MPI_THREAD_FUNNELED) throw std::runtime_error("this MPI does not allow threads");
    check(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
  }

  [[nodiscard]] static unsigned rank() { return ask(MPI_Comm_rank); }
  [[nodiscard]] static unsigned size() { return ask(MPI_Comm_size); }

  // NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): requests outlive the calls
  bool is_free(unsigned peer) override { return is_done(channels_[peer].sending, MPI_STATUS_IGNORE); }

  // A synchronous send, so that packets cannot pile up before a slow peer.
  void send(unsigned peer, std::string packet) override {
    Channel& channel = channels_[peer];
    channel.sent = std::move(packet);
    check(MPI_Issend(channel.sent.data(), static_cast<int>(channel.sent.size()), MPI_BYTE,
                     static_cast<int>(peer), 0, MPI_COMM_WORLD, &channel.sending));
  }

  std::optional<std::string> receive(unsigned peer) override {
    Channel& channel = channels_[peer];
    if (channel.receiving == MPI_REQUEST_NULL)
      check(MPI_Irecv(channel.buffer.data(), kPacketBytes, MPI_BYTE, static_cast<int>(peer), 0,
                      MPI_COMM_WORLD, &channel.receiving));
    MPI_Status status{};
    if (!is_done(channel.receiving, &status)) return std::nullopt;
    int count = 0;
    check(MPI_Get_count(&status, MPI_BYTE, &count));
    return std::string(channel.buffer.data(), count);
  }
  // NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

  /// When no packet is on its way. It waits for all processes.
  static void close() { MPI_Finalize(); }

 private:
  struct Channel {
    std::string sent;
    MPI_Request sending = MPI_REQUEST_NULL;
    std::array<char, kPacketBytes> buffer{};
    MPI_Request receiving = MPI_REQUEST_NULL;
  };

  static void check(int code) {
    if (code == MPI_SUCCESS) return;
    std::array<char, MPI_MAX_ERROR_STRING + 1> text{};
    int length = 0;
    MPI_Error_string(code, text.data(), &length);
    throw std::runtime_error(text.data());
  }

  static unsigned ask(int (*question)(MPI_Comm, int*)) {
    int answer = 0;
    check(question(MPI_COMM_WORLD, &answer));
    return answer;
  }

  static bool is_done(MPI_Request& request, MPI_Status* status) {
    int done = 0;
    check(MPI_Test(&request, &done, status));
    return done != 0;
  }

  std::map<unsigned, Channel> channels_;
};

}  // namespace utvpi::detail::cluster
