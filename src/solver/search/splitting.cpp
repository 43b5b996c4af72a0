// Workers split a proof without being told their parts. The first one names some forks, and each decides
// those that are still open by the bits of its number. A part that is refuted becomes a short clause, which
// closes a fork for all who hear of it. They then part ways at the next one, so nobody runs out of work.
#include <algorithm>

#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Splitting final : public Technique {
 public:
  explicit Splitting(Worker& worker) : worker_(worker) {
    for (unsigned bit = 1; bit + worker.number % bit < worker.exchange.team_size(); bit *= 2) ++depth_;
  }

  bool take_turn() override {
    if (worker_.number == 0) name_forks();
    forks_ = worker_.exchange.forks();
    return true;
  }

  std::optional<Literal> decide() override {
    const State& state = worker_.state;
    while (!levels_.empty() && levels_.back() >= state.level()) levels_.pop_back();
    if (levels_.size() >= depth_ || worker_.obedient) return std::nullopt;
    const auto fork =
        std::find_if(forks_.begin(), forks_.end(), [&](Literal each) { return state.open(each); });
    if (fork == forks_.end()) return std::nullopt;
    const bool turns = (worker_.number >> levels_.size() & 1U) != 0;
    levels_.push_back(state.level());
    ++worker_.statistics.forks;
    return turns ? !*fork : *fork;
  }

 private:
  void name_forks() {
    constexpr std::int64_t kGrowth = 2;  // of its work, until the next naming
    constexpr std::size_t kForks = 64;
    if (!worker_.stalled() || worker_.work() < kGrowth * named_at_) return;
    named_at_ = worker_.work();
    worker_.exchange.name_forks(worker_.brancher.forks(kForks));
  }

  Worker& worker_;
  std::size_t depth_ = 0;
  Literals forks_;
  std::vector<std::uint32_t> levels_;  // from which it has taken those that it is under
  std::int64_t named_at_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_splitting(Worker& worker) {
  return worker.exchange.team_size() > 1 ? std::make_unique<Splitting>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
