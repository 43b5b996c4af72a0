// Whether a run follows the modeller's phases or activity.
#include <algorithm>
#include <array>

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class FixedSearchTurns final : public Technique {
 public:
  explicit FixedSearchTurns(Worker& worker) : worker_(worker) {
    worker.fixed_search_only = worker.problem.follows_annotations && worker.number == 0;
    for (const SearchAnnotation& phase : worker.problem.annotations)
      is_static_ = is_static_ && (phase.targets.size() < 2 || phase.strategy.merit == Merit::InputOrder);
  }

  bool adopt(const Assignment& /*best*/) override {
    if (solutions_++ == 0) first_solved_at_ = worker_.statistics.conflicts;
    if (worker_.gain > std::exchange(gain_, worker_.gain))
      modes_[worker_.uses_fixed_search ? 1 : 0].improved_at = worker_.work();
    return true;
  }

  void learned(const Nogood& nogood) override {
    Mode& mode = modes_[worker_.uses_fixed_search ? 1 : 0];
    mode.lbd += (nogood.lbd - mode.lbd) / std::min(++mode.conflicts, kMemory);
  }

  // A run may be long, and the local search need not wait for its end.
  std::optional<Literal> decide() override {
    if (worker_.fixed_search_only && keeps_schedule_waiting()) worker_.fixed_search_only = false;
    return std::nullopt;
  }

  bool take_turn() override {
    if (worker_.fixed_search_only && has_obeyed()) worker_.fixed_search_only = false;
    const auto spent = static_cast<double>(worker_.work() - std::exchange(turn_began_, worker_.work()));
    credit_ += spent * (share() - (worker_.uses_fixed_search ? 1 : 0));
    if (worker_.fixed_search_only) credit_ = 0;
    worker_.uses_fixed_search =
        worker_.fixed_search_only || (!worker_.options.enumerate && credit_ > (worker_.on_graph ? spent : 0));
    return true;
  }

 private:
  static constexpr double kMemory = 2000;

  struct Mode {
    double conflicts = 0;
    double lbd = 0;
    std::int64_t improved_at = 0;
  };

  // An order fixes the first solution and an enumeration. Of an optimisation, only the end matters.
  [[nodiscard]] bool has_obeyed() const {
    constexpr std::int64_t kMostSolutions = 128;
    return worker_.problem.objective && solutions_ > 0 &&
           (solutions_ > kMostSolutions || worker_.statistics.conflicts - first_solved_at_ >=
                                               worker_.options.parameters.fixed_search_conflicts);
  }

  // On a large schedule an order may never reach a solution. But a static one says which solution comes
  // first, and that holds wherever it can be seen.
  [[nodiscard]] bool keeps_schedule_waiting() const {
    constexpr std::int64_t kStalls = 4;
    if (is_static_ && solutions_ == 0 && worker_.options.shows_first) return false;
    return worker_.problem.objective && worker_.problem.instance && worker_.options.parameters.local_search &&
           worker_.work() > kStalls * Parameters().warm_up;
  }

  [[nodiscard]] double share() const {
    constexpr double kUntilSolved = 0.5;
    constexpr double kWhileUseful = 0.3;
    constexpr double kOtherwise = 0.04;
    constexpr double kMostOnGraph = 0.1;
    if (worker_.on_graph) return kMostOnGraph * worker_.doubt();
    if (2 * modes_[1].improved_at > worker_.work()) return kWhileUseful;
    if (solutions_ == 0) return kUntilSolved;
    return modes_[1].lbd < modes_[0].lbd ? kWhileUseful : kOtherwise;
  }

  Worker& worker_;
  bool is_static_ = true;
  std::array<Mode, 2> modes_;  // activity, and the phases
  std::int64_t solutions_ = 0;
  std::int64_t first_solved_at_ = 0;
  std::int64_t turn_began_ = 0;
  double gain_ = 0;
  double credit_ = 0;  // the work that the phases are owed
};

}  // namespace

std::unique_ptr<Technique> make_fixed_search_turns(Worker& worker) {
  return worker.problem.annotations.empty() ? nullptr : std::make_unique<FixedSearchTurns>(worker);
}

}  // namespace utvpi::detail::solver
