// Workers exchange their short nogoods of low LBD at each restart.
#include <algorithm>

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class ClauseSharing final : public Technique {
 public:
  explicit ClauseSharing(Worker& worker) : worker_(worker) {}

  void learned(const Nogood& nogood) override {
    constexpr int kSharedLbd = 10;
    constexpr std::size_t kSharedSize = 60;
    ++nogoods_;
    const auto is_common = [&](Literal each) { return worker_.is_common(each); };
    if (nogood.lbd <= kSharedLbd && nogood.clause.size() <= kSharedSize &&
        std::ranges::all_of(nogood.clause, is_common))
      batch_.push_back({nogood.clause, nogood.lbd});
  }

  // Imported clauses may depend on an incumbent that this worker has not seen, so it adopts that first.
  bool take_turn() override {
    worker_.exchange.trade(worker_.number, batch_);
    // However many workers there are, it imports only a few clauses for each that it has learned.
    constexpr std::size_t kForEachNogood = 4;
    constexpr std::size_t kAtLeast = 400;
    keep_best(batch_, kAtLeast + kForEachNogood * std::exchange(nogoods_, 0));
    return worker_.adopt_incumbent() && worker_.add_clauses(std::exchange(batch_, {}));
  }

 private:
  Worker& worker_;
  SharedClauses batch_;
  std::size_t nogoods_ = 0;  // since the last trade
};

}  // namespace

std::unique_ptr<Technique> make_clause_sharing(Worker& worker) {
  return worker.exchange.team_size() > 1 ? std::make_unique<ClauseSharing>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
