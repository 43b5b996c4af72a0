// Decides at each restart whether the next run follows the search annotations or VSIDS.
#include <algorithm>
#include <array>

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class FixedSearchTurns final : public Technique {
 public:
  explicit FixedSearchTurns(Worker& worker) : worker_(worker), budget_(worker.allocator.open()) {
    worker.fixed_search_budget = &budget_;
    worker.fixed_search_only = worker.problem.follows_annotations && worker.number == 0;
    for (const SearchAnnotation& each : worker.problem.annotations)
      is_static_ = is_static_ && (each.targets.size() < 2 || each.strategy.merit == Merit::InputOrder);
  }

  bool adopt(const Assignment& /*incumbent*/) override {
    if (solutions_++ == 0) first_solved_at_ = worker_.statistics.conflicts;
    return true;
  }

  void learned(const Nogood& nogood) override {
    constexpr double kMemory = 2000;  // conflicts
    MeanLbd& mean = worker_.uses_fixed_search ? fixed_search_lbd_ : vsids_lbd_;
    ++mean.conflicts;
    mean.value += (nogood.lbd - mean.value) / std::min(mean.conflicts, kMemory);
  }

  // A run may be long, and the local search need not wait for its end.
  std::optional<Literal> decide() override {
    if (worker_.fixed_search_only && delays_local_search()) worker_.fixed_search_only = false;
    return std::nullopt;
  }

  bool take_turn() override {
    if (has_served_its_purpose()) worker_.fixed_search_only = false;
    const bool may_choose = !worker_.fixed_search_only && !worker_.options.enumerate;
    budget_.priority = may_choose ? priority() : Priority();
    // On the graph VSIDS is mostly better, so a run must be paid for in advance.
    const std::int64_t last_run = worker_.work() - run_began_;
    run_began_ = worker_.work();
    worker_.uses_fixed_search =
        may_choose ? budget_.has_credit(worker_.on_graph ? last_run : 0) : worker_.fixed_search_only;
    return true;
  }

 private:
  struct MeanLbd {
    double conflicts = 0;
    double value = 0;
  };

  // Annotations determine the first solution and the order of an enumeration. After that, only the optimum
  // matters.
  [[nodiscard]] bool has_served_its_purpose() const {
    constexpr std::int64_t kMostSolutions = 128;
    if (!worker_.problem.objective || solutions_ == 0) return false;
    return solutions_ > kMostSolutions || worker_.statistics.conflicts - first_solved_at_ >=
                                              worker_.options.parameters.fixed_search_conflicts;
  }

  // On a large schedule, fixed search may never reach a solution. But a static order says which solution
  // comes first, and that must hold if the user sees it.
  [[nodiscard]] bool delays_local_search() const {
    constexpr std::int64_t kWarmUps = 4;
    if (is_static_ && solutions_ == 0 && worker_.options.shows_first) return false;
    return worker_.problem.objective && worker_.problem.instance && worker_.options.parameters.local_search &&
           worker_.work() > kWarmUps * Parameters().warm_up;
  }

  [[nodiscard]] Priority priority() const {
    if (worker_.on_graph) return {.when_hard = 0.1};
    if (solutions_ == 0) return {.fixed = 1};
    const bool learns_better = fixed_search_lbd_.value < vsids_lbd_.value;
    return {.fixed = learns_better ? 0.4 : 0.04};
  }

  Worker& worker_;
  Budget& budget_;
  bool is_static_ = true;  // each annotation takes its variables in input order
  MeanLbd fixed_search_lbd_;
  MeanLbd vsids_lbd_;
  std::int64_t solutions_ = 0;
  std::int64_t first_solved_at_ = 0;  // in conflicts
  std::int64_t run_began_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_fixed_search_turns(Worker& worker) {
  return worker.problem.annotations.empty() ? nullptr : std::make_unique<FixedSearchTurns>(worker);
}

}  // namespace utvpi::detail::solver
