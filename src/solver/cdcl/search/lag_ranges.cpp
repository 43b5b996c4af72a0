// Bisects on a shared lag that the objective trades against something else, or that makes some constraints
// easier and others harder. A range whose relaxation has no better solution is ruled out, and any other
// halved.
#include <algorithm>
#include <deque>

#include "solver/cdcl/search/lag_probe.hpp"

namespace utvpi::detail::solver {
namespace {

class LagRanges final : public Technique {
 public:
  explicit LagRanges(Worker& worker)
      : worker_(worker),
        state_(worker.state),
        lag_(*worker.problem.ranged_lag),
        objective_(worker.problem.objective),
        probe_(worker, 0),
        ranges_{{-kValueLimit, kValueLimit}} {}

  bool take_turn() override {
    while (!ranges_.empty() && worker_.is_warm() && probe_.is_due()) {
      const Interval range{std::max(ranges_.front().min, state_.lower(lag_)),
                           std::min(ranges_.front().max, state_.upper(lag_))};
      ranges_.pop_front();
      if (range.min <= range.max && !search(range)) return false;
    }
    return true;
  }

 private:
  bool search(Interval range) {
    ++worker_.statistics.lag_ranges;
    const LagProbe::Finding finding =
        probe_.search(lag_, range, objective_ ? std::optional(state_.upper(*objective_)) : std::nullopt);
    if (finding.is_refuted()) return rule_out(range, kFalse);
    if (!finding.solution.empty() && !probe_.complete(finding.solution)) return false;
    const Literal bound = finding.optimum ? at_least(*objective_, *finding.optimum) : kTrue;
    if (!state_.holds(!bound)) requeue(range, finding.finished);
    return rule_out(range, bound);
  }

  // The halves of an easy range go first, since they lead to a solution.
  void requeue(Interval range, bool was_easy) {
    const Weight middle = floor_half(range.min + range.max);
    if (!was_easy) probe_.allow_more();
    if (range.min < range.max) {
      ranges_.insert(was_easy ? ranges_.begin() : ranges_.end(),
                     {{range.min, middle}, {middle + 1, range.max}});
    } else if (!was_easy) {
      ranges_.push_back(range);
    }
  }

  bool rule_out(Interval range, Literal unless) {
    Literals clause{at_most(lag_, range.min - 1), at_least(lag_, range.max + 1)};
    // The lag may be the objective, and a clause has each node once.
    const auto same =
        std::find_if(clause.begin(), clause.end(), [&](Literal each) { return each.node == unless.node; });
    if (same == clause.end()) {
      clause.push_back(unless);
    } else {
      same->value = std::max(same->value, unless.value);
    }
    if (worker_.audit) worker_.audit->check_clause(state_, clause);
    return worker_.inference.clauses.add_at_root(clause, Clauses::kPermanent) &&
           worker_.inference.propagate();
  }

  Worker& worker_;
  const State& state_;
  Node lag_;
  std::optional<Node> objective_;
  LagProbe probe_;
  std::deque<Interval> ranges_;  // not yet ruled out
};

}  // namespace

std::unique_ptr<Technique> make_lag_ranges(Worker& worker) {
  return worker.number == 0 && worker.problem.ranged_lag ? std::make_unique<LagRanges>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
