// Shares a thread's work among its searches, and gives more to those that improve the objective.
#include <algorithm>
#include <cmath>

#include "solver/cdcl/search/worker.hpp"
#include "solver/portfolio/leaning.hpp"
#include "solver/portfolio/subsolver.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

class Proof final : public Subsolver {
 public:
  explicit Proof(Worker& worker) : worker_(worker) {}

  [[nodiscard]] double promise() const override { return 1; }
  Turn run(std::int64_t work) override {
    const Turn before{worker_.work(), worker_.gain};
    worker_.run(work);
    return {worker_.work() - before.work, worker_.gain - before.gain};
  }

 private:
  Worker& worker_;
};

struct Seat {
  Disposable<Subsolver> searcher;
  double share = 0;
  double credit = 0;
  // These fade as the run goes on.
  double work = 0;
  double gain = 0;
  double gainful_turns = 0;

  [[nodiscard]] double pace() const { return gain > 0 ? gain / work : 0; }
};

void set_shares(std::vector<Seat>& seats) {
  constexpr double kMostForGains = 3;
  constexpr double kMostReserved = 0.9;
  double all_paces = 0;
  for (const Seat& seat : seats) all_paces += seat.pace();
  double total = 0;
  for (Seat& seat : seats) {
    seat.share = seat.searcher->promise();
    if (seat.share > 0 && seat.pace() > 0)
      seat.share += kMostForGains * std::min(seat.gainful_turns, 1.0) * seat.pace() / all_paces;
    total += seat.share;
  }
  double reserved = 0;
  for (const Seat& seat : seats) reserved += seat.searcher->reserved();
  const double granted = reserved > kMostReserved ? kMostReserved / reserved : 1;
  for (Seat& seat : seats)
    seat.share = granted * seat.searcher->reserved() + (1 - granted * reserved) * seat.share / total;
}

void lean(std::vector<Seat>& seats, double factor) {
  const double total = 1 + (factor - 1) * seats.front().share;
  seats.front().share *= factor;
  for (Seat& seat : seats) seat.share /= total;
}

}  // namespace

void take_turns(Worker& worker) {
  constexpr double kTurnsSoFar = 32;
  constexpr double kLongestTurn = 20;  // in first turns
  constexpr double kFading = 6;
  std::vector<Seat> seats;
  seats.push_back({make_disposable<Proof>(worker)});
  for (SubsolverMaker* make : kSubsolvers) {
    if (std::unique_ptr<Subsolver> searcher = make(worker))
      seats.push_back({Disposable<Subsolver>(searcher.release())});
  }
  const auto first_turn = static_cast<double>(worker.options.parameters.first_turn);
  for (Seat& seat : seats) seat.credit = seat.searcher->goes_first() ? first_turn : 0;
  worker.run(0);
  worker.exchange.spend(worker.work());
  Leaning leaning(worker);
  for (double total = 0; !worker.exchange.finished();) {
    set_shares(seats);
    lean(seats, leaning.factor(total));
    Seat& next = *std::max_element(seats.begin(), seats.end(), [](const Seat& a, const Seat& b) {
      return std::pair(a.share > 0, a.credit) < std::pair(b.share > 0, b.credit);
    });
    const Subsolver::Turn turn = next.searcher->run(
        static_cast<std::int64_t>(std::clamp(total / kTurnsSoFar, first_turn, kLongestTurn * first_turn)));
    const auto work = static_cast<double>(turn.work + 1);
    total += work;
    worker.exchange.spend(turn.work);
    const double kept = std::exp(-kFading * work / total);
    for (Seat& seat : seats) {
      seat.credit += seat.share * work;
      for (double* fading : {&seat.work, &seat.gain, &seat.gainful_turns}) *fading *= kept;
    }
    next.credit -= work;
    next.work += work;
    next.gain += turn.gain;
    next.gainful_turns += turn.gain > 0 ? 1 : 0;
  }
  worker.report();
}

}  // namespace utvpi::detail::solver
