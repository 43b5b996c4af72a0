#include "cluster/simulation/simulation.hpp"

#include <algorithm>
#include <deque>
#include <future>
#include <semaphore>

#include "cluster/simulation/memory_network.hpp"

namespace utvpi::detail::cluster {
namespace {

/// Its search runs on a thread of its own, but only between `resume` and its next trade.
class SimulatedProcess final : public solver::Peers {
 public:
  SimulatedProcess(unsigned rank, const Simulation& simulation, MemoryNetwork& network)
      : Peers(rank, simulation.processes),
        transport_(network, rank),
        relay(rank, size, transport_, simulation.pace) {}

  void summon() override {}
  void join(const solver::Problem& problem, Delivery deliver) override {
    relay.join(problem, std::move(deliver));
  }
  void gather() override {}
  solver::Findings trade(solver::Findings own, const solver::Effort& effort) override {
    clock = std::max(clock, Time(static_cast<double>(effort.work) / kWorkPerSecond));
    conflicts = effort.conflicts;
    paused_.release();
    resumed_.acquire();
    return relay.trade(std::move(own), effort);
  }

  void start(std::function<solver::Outcome()> search) {
    outcome = std::async(std::launch::async, [this, search = std::move(search)] {
      resumed_.acquire();
      const auto leave = [](SimulatedProcess* process) {
        process->has_ended = true;
        process->paused_.release();
      };
      const std::unique_ptr<SimulatedProcess, decltype(leave)> leaving(this, leave);
      return search();
    });
  }
  void resume() {
    resumed_.release();
    paused_.acquire();
  }

 private:
  MemoryTransport transport_;
  std::binary_semaphore resumed_{0};
  std::binary_semaphore paused_{0};

 public:
  Relay relay;
  Time clock{};
  std::int64_t conflicts = 0;
  bool has_ended = false;
  std::future<solver::Outcome> outcome;
};

}  // namespace

SimulatedRun simulate(const solver::Problem& problem, const solver::SearchOptions& options,
                      const solver::Observer& observer, const Simulation& simulation) {
  MemoryNetwork network;
  std::deque<SimulatedProcess> processes;
  bool is_over = false;
  solver::SearchOptions each_options = options;
  each_options.threads = 1;
  each_options.interrupted = [&is_over] { return is_over; };
  for (unsigned rank = 0; rank < simulation.processes; ++rank) {
    SimulatedProcess& process = processes.emplace_back(rank, simulation, network);
    process.join(problem, {});
    solver::Observer own = rank == 0 ? observer : solver::Observer{[](const auto&...) { return true; }, {}};
    own.peers = &process;
    process.start([&problem, &each_options, own] { return search(problem, each_options, own); });
  }
  SimulatedProcess& first = processes.front();
  const auto progress = [](const SimulatedProcess& each) { return std::pair(each.has_ended, each.clock); };
  for (Time polled{}; !first.has_ended;) {
    SimulatedProcess& next = *std::ranges::min_element(processes, {}, progress);
    if (next.clock >= simulation.limit) break;
    for (; polled < next.clock; polled += simulation.poll_period) {
      for (SimulatedProcess& each : processes) each.relay.poll(polled);
    }
    next.resume();
  }
  SimulatedRun run{.time = std::min(first.clock, simulation.limit)};
  is_over = true;
  for (SimulatedProcess& each : processes) {
    run.most_bytes = std::max(run.most_bytes, each.relay.state().bytes);
    run.conflicts += each.conflicts;
    while (!each.has_ended) each.resume();
  }
  run.outcome = first.outcome.get();
  for (SimulatedProcess& each : processes) {
    if (each.outcome.valid()) each.outcome.get();
  }
  return run;
}

}  // namespace utvpi::detail::cluster
