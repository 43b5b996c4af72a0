// The caller's warm start is tried before any search, and each of a guest's solutions is completed.

#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Hints final : public Technique {
 public:
  explicit Hints(Worker& worker) : worker_(worker) {}

  bool take_turn() override {
    const Literals& warm_start = worker_.options.first_try;
    if (!std::exchange(begun_, true) && !warm_start.empty()) {
      worker_.brancher.prefer(warm_start);
      if (!follow(warm_start, worker_.options.thresholds.first_hints)) return false;
    }
    const std::optional<Suggestion> suggestion = worker_.exchange.take_suggestion();
    if (!suggestion) return true;
    return follow(suggestion->values, worker_.options.thresholds.neighbourhood) &&
           worker_.add_fact(at_most(*worker_.problem.objective, suggestion->ceiling));
  }

 private:
  bool follow(const Literals& hints, std::int64_t conflicts) {
    if (worker_.assume_where_possible(hints) && worker_.descend(conflicts) == Verdict::Solved)
      worker_.offer(worker_.solution());
    return worker_.return_to_root() && worker_.adopt_best();
  }

  Worker& worker_;
  bool begun_ = false;
};

}  // namespace

std::unique_ptr<Technique> make_hints(Worker& worker) {
  return worker.number == 0 ? std::make_unique<Hints>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
