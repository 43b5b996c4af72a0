// Requires each solution to beat the incumbent. While solutions come easily, it aims for twice the last gain.
#include <algorithm>

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class ObjectiveDescent final : public Technique {
 public:
  explicit ObjectiveDescent(Worker& worker)
      : worker_(worker), state_(worker.state), objective_(*worker.problem.objective) {}

  bool adopt(const Assignment& best) override {
    constexpr std::int64_t kEasyConflicts = 20;
    const Statistics& statistics = worker_.statistics;
    const Weight value = value_of(best, objective_);
    const bool first = !has_solution_;
    const bool easy = !first && branched_ && statistics.conflicts - conflicts_ < kEasyConflicts;
    if (!first) branched_ = false;
    has_solution_ = true;
    stride_ = easy ? 2 * std::clamp<Weight>(state_.upper(objective_) + 1 - value, 0, kValueLimit) : 0;
    if (!first && creeps()) stride_ = std::max(stride_, (value - state_.lower(objective_)) / kPartsOfGap);
    conflicts_ = statistics.conflicts;
    restarts_ = statistics.restarts;
    return worker_.add_fact(at_most(objective_, value - 1)) && (!first || raise_bound());
  }

  // Another worker's bound may depend on an incumbent that this one has not seen, so adopt that first.
  bool take_turn() override {
    const Weight bound = worker_.exchange.gap().min;
    return worker_.adopt_incumbent() && worker_.add_fact(at_least(objective_, bound));
  }

  std::optional<Literal> decide() override {
    branched_ = true;
    if (worker_.fixed_search_only || state_.level() > 0 || worker_.statistics.restarts != restarts_)
      return std::nullopt;
    stride_ = std::min(stride_, state_.width(objective_) / 2);
    if (stride_ == 0) return std::nullopt;
    ++worker_.statistics.strides;
    return at_most(objective_, state_.upper(objective_) - stride_);
  }

 private:
  static constexpr Weight kPartsOfGap = 3;

  // With a fine unit of time, small gains can follow one another, each costing too many conflicts to be easy.
  bool creeps() {
    constexpr std::int64_t kQuickConflicts = 200;
    constexpr int kInARow = 3;
    quick_gains_ = worker_.statistics.conflicts - conflicts_ < kQuickConflicts ? quick_gains_ + 1 : 0;
    return quick_gains_ >= kInARow;
  }

  // Bisects for the least objective that propagation alone does not refute.
  bool raise_bound() {
    for (Weight possible = state_.upper(objective_); state_.lower(objective_) < possible;) {
      const Weight middle = floor_half(state_.lower(objective_) + possible);
      const bool refuted = !worker_.assume(at_most(objective_, middle));
      worker_.backtrack(0);
      if (!refuted) {
        possible = middle;
      } else if (!worker_.add_fact(at_least(objective_, middle + 1))) {
        return false;
      }
    }
    return true;
  }

  Worker& worker_;
  State& state_;
  Node objective_;
  bool has_solution_ = false;
  bool branched_ = false;       // this search has made a decision since the last solution
  std::int64_t conflicts_ = 0;  // at the last solution
  std::int64_t restarts_ = 0;
  std::int64_t quick_gains_ = 0;
  Weight stride_ = 0;  // how far below the bound the first decision aims, until the next restart
};

}  // namespace

std::unique_ptr<Technique> make_objective_descent(Worker& worker) {
  return worker.problem.objective ? std::make_unique<ObjectiveDescent>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
