// The first process runs as fzn-utvpi does, and ends the others.
#include <unistd.h>

#include <thread>

#include "cluster/mpi/roles.hpp"
#include "flatzinc/cores.hpp"
#include "flatzinc/program/process.hpp"
#include "flatzinc/reading/input_file.hpp"

namespace utvpi::detail::cluster {
namespace {

bool is_bound_to_fewer_cores(int threads) {
  return flatzinc::bound_cores() < std::min<long>(threads, ::sysconf(_SC_NPROCESSORS_ONLN));
}

class Leader final : public Role {
 public:
  Leader(const flatzinc::Options& options, flatzinc::Clock::time_point start, Relay& relay, Keeper& keeper)
      : options_(options), relay_(relay), keeper_(keeper) {
    try {
      process_.emplace(options, start, [this](int status) { leave(status); });
    } catch (const std::runtime_error& error) {
      status_ = flatzinc::refuse(error.what(), EXIT_FAILURE);
      relay.end();
      return;
    }
    flatzinc::Reporter& reporter = process_->reporter();
    if (is_bound_to_fewer_cores(options.threads))
      reporter.warn(
          "the launcher has bound this process to fewer cores than it has threads; try --bind-to none");
    reporter.add_statistics([&relay](flatzinc::NamedCounts& counts) {
      const Relay::State state = relay.state();
      counts.insert(counts.end(), {{"processes", relay.size},
                                   {"nodes", state.others.decisions},
                                   {"failures", state.others.conflicts},
                                   {"bytesExchanged", state.bytes + state.others.bytes}});
    });
    std::thread([this, &process = *process_] { supply_keeper(process); }).detach();
    std::thread([this, &process = *process_] { process.run([this] { return read(); }); }).detach();
  }

  std::optional<int> step(const Relay::State& state) override {
    if (!state.trouble.empty() && status_ == kRunning && process_ && !is_abandoned_) {
      is_abandoned_ = true;
      std::thread([&process = *process_, error = state.trouble] { process.abandon(error); }).detach();
    }
    if (status_ == kRunning) return std::nullopt;
    if (state.is_broken && status_ == EXIT_SUCCESS) status_ = flatzinc::refuse(state.trouble, EXIT_FAILURE);
    return status_.load();
  }

 private:
  static constexpr int kRunning = -1;

  std::string read() {
    std::string text = flatzinc::read_file(options_.input);
    relay_.set_model(text);
    return text;
  }

  // Sends the keeper each new best solution. Checking and formatting get only a small share of the time.
  [[noreturn]] void supply_keeper(flatzinc::Process& process) {
    flatzinc::Reporter& reporter = process.reporter();
    constexpr std::chrono::milliseconds kPeriod{20};
    constexpr int kRestPerEffort = 30;
    for (std::optional<flatzinc::Number> held;;) {
      const flatzinc::Clock::time_point began = flatzinc::Clock::now();
      if (const auto cost = reporter.best_cost(); held != cost) {
        // The keeper appends to the output, so an earlier run's text has to go first.
        static_cast<void>(process.output().discard_old_text());
        keeper_.hold(reporter.unprinted_best());
        if (!held) reporter.progress("a solution now survives the loss of any process");
        held = cost;
      }
      std::this_thread::sleep_for(kPeriod + kRestPerEffort * (flatzinc::Clock::now() - began));
    }
  }

  [[noreturn]] void leave(int status) {
    keeper_.dismiss();
    int running = kRunning;
    status_.compare_exchange_strong(running, status);
    relay_.end();
    while (true) ::pause();
  }

  const flatzinc::Options& options_;
  Relay& relay_;
  Keeper& keeper_;
  std::optional<flatzinc::Process> process_;
  std::atomic<int> status_ = kRunning;
  bool is_abandoned_ = false;
};

}  // namespace

std::unique_ptr<Role> make_leader(const flatzinc::Options& options, flatzinc::Clock::time_point start,
                                  Relay& relay, Keeper& keeper) {
  return std::make_unique<Leader>(options, start, relay, keeper);
}

}  // namespace utvpi::detail::cluster
