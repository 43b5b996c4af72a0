// fzn-utvpi-mpi. The main thread alone calls MPI, relays, and ends the process.
#include <cstdlib>
#include <thread>

#include "cluster/mpi/mpi_transport.hpp"
#include "cluster/mpi/roles.hpp"
#include "flatzinc/program/launch.hpp"
#include "flatzinc/program/process.hpp"

namespace utvpi::detail::cluster {
namespace {

using flatzinc::Clock;

constexpr std::chrono::milliseconds kPollPeriod{2};
constexpr std::chrono::microseconds kBusyPollPeriod{50};
/// For the others to confirm the end, once the answer is printed.
constexpr std::chrono::seconds kLongestEnding{5};
/// For MPI_Finalize, which takes some seconds on a large cluster.
constexpr std::chrono::seconds kLongestClosing{30};

[[noreturn]] void give_up_on_the_others() {
  std::_Exit(flatzinc::refuse("another process does not answer", EXIT_FAILURE));
}

// Closing waits for every process, and one may die after its last message.
[[noreturn]] void close_and_exit(int status) {
  std::thread([] {
    std::this_thread::sleep_for(kLongestClosing);
    give_up_on_the_others();
  }).detach();
  MpiTransport::close();
  std::_Exit(status);
}

// A launcher from another MPI implementation starts each process in a world of size 1.
std::optional<std::string> check_world(const flatzinc::Options& options, unsigned size) {
  if (options.processes == 0 || static_cast<unsigned>(options.processes) == size) return std::nullopt;
  return "--processes asks for " + std::to_string(options.processes) + " processes, but MPI has joined " +
         std::to_string(size) +
         "; the launcher must belong to the MPI that utvpi was built with, and srun needs --mpi=pmix";
}

[[noreturn]] void relay_until_the_end(Relay& relay, Role& role) {
  const Clock::time_point began = Clock::now();
  for (Clock::time_point running_at = began;;) {
    const bool is_busy = relay.poll(Clock::now() - began);
    const Relay::State state = relay.state();
    const std::optional<int> status = role.step(state);
    if (!status) running_at = Clock::now();
    // Where a process is lost, closing would wait for ever. The launcher then ends those that are left.
    if (status && state.has_ended && !state.is_broken) close_and_exit(*status);
    if (status && (state.has_ended || relay.rank > 0)) std::_Exit(*status);
    if (Clock::now() > running_at + kLongestEnding) give_up_on_the_others();
    std::this_thread::sleep_for(is_busy ? kBusyPollPeriod : kPollPeriod);
  }
}

int run(std::span<const std::string_view> given) {
  const Clock::time_point start = Clock::now();
  const std::vector<std::string> unwrapped = flatzinc::unwrap_words(given);
  const std::vector<std::string_view> words(unwrapped.begin(), unwrapped.end());
  flatzinc::set_signal_handlers();
  flatzinc::block_signals({SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGUSR1});
  const std::variant<flatzinc::Options, int> preview = flatzinc::read_command(words, false);
  Keeper keeper(std::holds_alternative<int>(preview) ? "" : std::get<flatzinc::Options>(preview).output);
  MpiTransport transport;
  Relay relay(MpiTransport::rank(), MpiTransport::size(), transport);
  std::variant<flatzinc::Options, int> command = flatzinc::read_command(words, relay.rank == 0);
  if (const int* status = std::get_if<int>(&command)) close_and_exit(*status);
  auto& options = std::get<flatzinc::Options>(command);
  if (const std::optional<std::string> fault = check_world(options, relay.size))
    close_and_exit(relay.rank == 0 ? flatzinc::refuse(*fault, EXIT_FAILURE) : EXIT_SUCCESS);
  options.peers = &relay;
  options.catch_interrupt = true;
  relay_until_the_end(
      relay, *(relay.rank == 0 ? make_leader(options, start, relay, keeper) : make_helper(options, relay)));
}

}  // namespace
}  // namespace utvpi::detail::cluster

int main(int argc, char** argv) {
  try {
    return utvpi::detail::cluster::run(std::vector<std::string_view>(argv + 1, argv + argc));
  } catch (...) {
    namespace flatzinc = utvpi::detail::flatzinc;
    std::_Exit(flatzinc::refuse(flatzinc::describe_current_exception(), EXIT_FAILURE));
  }
}
