// Searches a problem in which the parameter is confined, so that its precedences are edges. Presolved anew,
// that has the graph's cycles, orderings and machines.
#pragma once

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {

class LagProbe {
 public:
  struct Finding {
    [[nodiscard]] bool is_refuted() const { return finished && solution.empty(); }

    bool finished = false;
    Literals solution;  // the best, if it found any
    std::optional<Weight> optimum;
  };

  explicit LagProbe(Worker& worker);

  /// With `ceiling`, it minimises the worker's objective from there.
  Finding search(Node lag, Interval range, std::optional<Weight> ceiling = std::nullopt);
  /// Makes a solution of the worker's problem out of one that was found, if it can. Returns false as
  /// `add_fact` does.
  bool complete(const Literals& solution);
  void allow_more() { allowance_ += allowance_ / 2 + 1; }
  /// Probes get as much work as the worker's own search, after a credit of so many first turns.
  [[nodiscard]] bool is_due(std::int64_t credit) const;

 private:
  [[nodiscard]] Literals as_literals(const Problem& problem, const Assignment& values) const;

  Worker& worker_;
  const Problem& with_variable_lag_;
  unsigned reporter_;
  std::int64_t allowance_;  // the work of one probe
  std::int64_t spent_ = 0;
  Statistics statistics_;
};

}  // namespace utvpi::detail::solver
