// Workers split a proof without being told their parts. The first one names some forks, and each decides those
// that are still open by the bits of its number. A part that is refuted becomes a short clause, which closes a
// fork for all who hear of it. They then part ways at the next one, so nobody runs out of work.
#include <algorithm>

#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

double knob(const char* name, double otherwise) { const char* v = getenv(name); return v ? atof(v) : otherwise; }

class Splitting final : public Technique {
 public:
  explicit Splitting(Worker& worker) : worker_(worker) {
    for (unsigned bit = 1; bit + worker.number % bit < worker.exchange.team_size(); bit *= 2) ++depth_;
    depth_ = std::min<unsigned>(depth_, knob("DEPTH", 99));
  }

  bool take_turn() override {
    if (worker_.number == 0 && worker_.stalled() && worker_.work() >= next_naming_) {
      static const double kGrowth = knob("GROW", 1.3);
      static const std::size_t kForks = knob("FORKS", 32);
      next_naming_ = static_cast<std::int64_t>(kGrowth * static_cast<double>(worker_.work()));
      worker_.exchange.name_forks(worker_.brancher.forks(kForks));
    }
    forks_ = worker_.exchange.forks();
    return true;
  }

  std::optional<Literal> decide() override {
    const std::uint32_t level = worker_.state.level();
    if (level >= depth_ || worker_.obedient) return std::nullopt;
    const auto fork =
        std::find_if(forks_.begin(), forks_.end(), [&](Literal each) { return worker_.state.open(each); });
    if (fork == forks_.end()) return std::nullopt;
    ++worker_.statistics.forks;
    return (worker_.number >> level & 1U) == 0 ? *fork : !*fork;
  }

 private:
  Worker& worker_;
  std::uint32_t depth_ = 0;
  Literals forks_;
  std::int64_t next_naming_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_splitting(Worker& worker) {
  return worker.exchange.team_size() > 1 ? std::make_unique<Splitting>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
