// Until there is a schedule, tasks are placed earliest first, each on the machine where it ends first.
#include <algorithm>
#include <map>

#include "solver/cdcl/search/worker.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/disjunctive.hpp"

namespace utvpi::detail::solver {
namespace {

class EarliestStartFirst final : public Technique {
 public:
  explicit EarliestStartFirst(Worker& worker) : worker_(worker), state_(worker.state) {
    for (const Disjunctive* machine : worker.problem.all<Disjunctive>()) {
      for (const Operation& operation : machine->operations) {
        if (!state_.holds(operation.present)) options_.emplace(operation.start, Option{machine, &operation});
      }
    }
  }

  bool adopt(const Assignment& /*best*/) override {
    active_ = false;
    return true;
  }

  void learned(const Nogood& /*nogood*/) override {
    if (!active_ || worker_.statistics.conflicts < worker_.options.parameters.dispatch_conflicts) return;
    active_ = false;
    ++worker_.statistics.abandoned_first_schedules;
  }

  std::optional<Literal> decide() override {
    const std::optional<Node> start =
        active_ && !worker_.uses_fixed_search ? worker_.brancher.next_integer() : std::nullopt;
    if (!start) return std::nullopt;
    return earliest_machine(*start).value_or(at_most(*start, state_.lower(*start)));
  }

 private:
  struct Option {
    const Disjunctive* machine;
    const Operation* operation;
  };

  [[nodiscard]] std::optional<Literal> earliest_machine(Node start) const {
    std::optional<Literal> best;
    Weight best_end = std::numeric_limits<Weight>::max();
    const auto [first, last] = options_.equal_range(start);
    for (auto each = first; each != last; ++each) {
      const auto [machine, operation] = each->second;
      if (!state_.open(operation->present)) continue;
      interruption_point(machine->operations.size());
      Weight begin = state_.lower(start);
      for (const Operation& other : machine->operations) {
        if (state_.holds(other.present) && state_.fixed(other.start))
          begin = std::max(begin, state_.lower(other.start) + other.duration);
      }
      if (begin + operation->duration >= best_end) continue;
      best_end = begin + operation->duration;
      best = operation->present;
    }
    return best;
  }

  Worker& worker_;
  const State& state_;
  std::multimap<Node, Option> options_;  // the optional operations, by start
  bool active_ = true;
};

}  // namespace

std::unique_ptr<Technique> make_earliest_start_first(Worker& worker) {
  const bool has_tasks =
      !worker.problem.all<Disjunctive>().empty() || !worker.problem.all<Cumulative>().empty();
  return worker.number == 0 && has_tasks ? std::make_unique<EarliestStartFirst>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
