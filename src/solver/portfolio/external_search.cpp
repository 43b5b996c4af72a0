// A guest's turns. It gets most of the work where learning does little more than backtracking would.
#include "solver/cdcl/search/worker.hpp"
#include "solver/portfolio/subsolver.hpp"

namespace utvpi::detail::solver {
namespace {

class Host {
 public:
  Host(ExternalSearch& guest, Exchange& exchange)
      : guest_(guest), exchange_(exchange), reporter_(exchange.enrol()) {}

  Subsolver::Turn give_turn(std::int64_t work) {
    const InterruptionScope shield;
    ExternalSearch::Turn turn = guest_.run(work);
    const double gain = turn.solution ? exchange_.suggest(std::move(*turn.solution)) : 0;
    gone = turn.outcome.has_value();
    if (gone && turn.outcome != Outcome::GaveUp) exchange_.finish(*turn.outcome);
    exchange_.report_guest(turn.nodes, turn.failures);
    exchange_.report(reporter_, {}, turn.bound);
    return {turn.work, gain};
  }

  bool gone = false;

 private:
  ExternalSearch& guest_;
  Exchange& exchange_;
  unsigned reporter_;
};

class GuestTurns final : public Subsolver {
 public:
  explicit GuestTurns(Worker& worker) : worker_(worker), host_(*worker.options.guest, worker.exchange) {
    // It may have had a turn already.
    if (worker.options.guest->setup_work() == 0) host_.give_turn(0);
  }

  [[nodiscard]] double promise() const override {
    if (host_.gone) return 0;
    constexpr double kFutile = 0.9;
    const double share = !worker_.on_graph && worker_.futility() > kFutile ? kWhereLearningIsFutile
                                                                           : kOtherwise * worker_.doubt();
    return worker_.if_affordable(share, worker_.options.guest->setup_work());
  }
  [[nodiscard]] double reserved() const override {
    return !host_.gone && worker_.options.guest->favoured ? kWhereFavoured : 0;
  }
  Turn run(std::int64_t work) override { return host_.give_turn(work); }

 private:
  static constexpr double kWhereLearningIsFutile = 1.5;
  static constexpr double kOtherwise = 0.08;
  static constexpr double kWhereFavoured = 0.76;

  Worker& worker_;
  Host host_;
};

}  // namespace

std::unique_ptr<Subsolver> make_guest_turns(Worker& worker) {
  const ExternalSearch* guest = worker.options.guest;
  return guest != nullptr && !guest->has_own_threads && worker.number == 0
             ? std::make_unique<GuestTurns>(worker)
             : nullptr;
}

void run_guest_alone(const SearchOptions& options, Exchange& exchange) {
  for (Host host(*options.guest, exchange); !host.gone && !exchange.finished();)
    host.give_turn(options.parameters.first_turn);
}

}  // namespace utvpi::detail::solver
