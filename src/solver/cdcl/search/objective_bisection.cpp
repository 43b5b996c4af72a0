// Bisects on an objective that sits in many precedences, and that makes none harder as it gets worse.
#include <algorithm>

#include "solver/cdcl/search/lag_probe.hpp"

namespace utvpi::detail::solver {
namespace {

class ObjectiveBisection final : public Technique {
 public:
  explicit ObjectiveBisection(Worker& worker)
      : worker_(worker), objective_(*worker.problem.objective), probe_(worker, kAdvance) {}

  bool take_turn() override {
    while (probe_.is_due()) {
      if (!step()) return false;
    }
    return true;
  }

 private:
  static constexpr std::int64_t kAdvance = 100;  // most such problems end within that

  bool step() {
    const Weight value = worker_.state.upper(objective_) - (worker_.state.width(objective_) >> halvings_);
    const LagProbe::Finding finding = probe_.search(objective_, {value, value});
    if (finding.is_refuted()) return worker_.add_fact(at_least(objective_, value + 1));
    if (finding.finished) return probe_.complete(finding.solution);
    // Undecided, so try nearer the worst value, which is easier.
    constexpr int kMostHalvings = 62;
    halvings_ = std::min(halvings_ + 1, kMostHalvings);
    probe_.allow_more();
    return true;
  }

  Worker& worker_;
  Node objective_;
  LagProbe probe_;
  int halvings_ = 1;  // of the range, to the distance of a probe from its worst value
};

}  // namespace

std::unique_ptr<Technique> make_objective_bisection(Worker& worker) {
  return worker.number == 0 && worker.problem.with_variable_lag && !worker.problem.ranged_lag
             ? std::make_unique<ObjectiveBisection>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
