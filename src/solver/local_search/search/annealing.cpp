#include "solver/local_search/search/annealing.hpp"

namespace utvpi::detail::solver::local {

namespace {

constexpr std::int64_t kBatch = 10'000;
constexpr std::int64_t kMovePatience = 100 * kBatch;
// The moves' weights before their gains count. Most gains only undo another move's loss, so they say little.
constexpr double kEvenShares = 8;

}  // namespace

Annealing::Annealing(Plan& plan, std::function<void()> note)
    : plan_(plan),
      note_(std::move(note)),
      shop_(plan),
      allocator_(kMovePatience),
      highest_price_(4 * plan.network.price) {
  for (MoveMaker* make : kMoveMakers) make(shop_, moves_);
  for (std::size_t move = 0; move < moves_.size(); ++move)
    allocator_.open({.when_easy = kEvenShares / static_cast<double>(moves_.size())});
}

double Annealing::step(const Move& move, double temperature) {
  const Score before = plan_.score();
  const Network::Mark mark = plan_.mark();
  // The threshold is drawn first, so that a move can give up early.
  const double limit = before.cost - temperature * std::log(plan_.random.fraction());
  ++steps;
  plan_.network.work += 25;
  const bool is_settled = move.attempt(limit);
  const Score after = plan_.score();
  if (!is_settled || after > Score{before.missing, limit}) {
    plan_.undo(mark);
    return 0;
  }
  rises_ += after.cost > before.cost && after.missing == before.missing &&
                    plan_.network.violations() <= mark.violations &&
                    plan_.network.objective() > mark.objective
                ? 1
                : 0;
  plan_.commit();
  if (plan_.network.violations() == 0) infeasible_batches_ = 0;
  note_();
  return after.missing < before.missing ? 10 * temperature : std::max(0.0, before.cost - after.cost);
}

double Annealing::run_batch(double temperature) {
  Network& network = plan_.network;
  const std::int64_t began = network.work;
  if (moves_.empty()) {
    network.work += kBatch;
    return 0;
  }
  const std::size_t chosen = allocator_.choose();
  double gain = 0;
  const std::int64_t steps_before = steps;
  rises_ = 0;
  while (network.work - began < kBatch) gain += step(moves_[chosen], temperature);
  allocator_.record_chosen(network.work - began, {gain});
  interruption_point(kBatch);
  plan_.weigh_missing();
  adapt_penalties(temperature);
  return static_cast<double>(rises_) / static_cast<double>(steps - steps_before);
}

// Weights that rise on what stays broken lead out of a local minimum (Morris, 1993).
void Annealing::adapt_penalties(double temperature) {
  constexpr double kRise = 0.2;      // of a weight, in a batch
  constexpr double kFading = 0.002;  // the same, back towards 1
  constexpr double kDrift = 0.002;   // of the price
  constexpr double kHurry = 5;
  constexpr double kRigid = 30;  // times the temperature, a price at which no violation is accepted
  Network& network = plan_.network;
  if (network.constraints().empty()) return;
  const bool is_feasible = network.violations() == 0;
  infeasible_batches_ += is_feasible ? 0 : 1;
  const double factor = !relaxes ? 1 + kHurry * kDrift : is_feasible ? 1 - kDrift : 1 + kDrift;
  network.price =
      std::clamp(network.price * factor, temperature, std::max(highest_price_, kRigid * temperature));
  if (infeasible_batches_ > patience) {
    for (const std::uint32_t each : network.broken())
      network.set_weight(each, network.constraints()[each].weight + kRise);
  }
  decay_ *= 1 - kFading;
  if (decay_ < 0.8) {
    network.work += std::ssize(network.constraints());
    for (std::uint32_t each = 0; each < network.constraints().size(); ++each)
      network.set_weight(each, std::lerp(1.0, network.constraints()[each].weight, decay_));
    decay_ = 1;
  }
  plan_.commit();
}

}  // namespace utvpi::detail::solver::local
