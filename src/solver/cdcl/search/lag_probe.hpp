// Searches the problem with a shared lag confined to a range, so that its precedences are plain edges.
// Presolve then runs anew, and finds the order literals and machines that the variable lag hid.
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

  /// Probes get as much work as the tree search, and so many first turns in advance.
  LagProbe(Worker& worker, std::int64_t advance);

  /// With `ceiling`, it minimises the worker's objective from there.
  Finding search(Node lag, Interval range, std::optional<Weight> ceiling = std::nullopt);
  /// Makes a solution of the worker's problem out of one that was found, if it can. Returns false as
  /// `add_fact` does.
  bool complete(const Literals& solution);
  void allow_more() { allowance_ += allowance_ / 2 + 1; }
  [[nodiscard]] bool is_due() const;

 private:
  [[nodiscard]] Literals as_literals(const Problem& problem, const Assignment& values) const;

  Worker& worker_;
  const Problem& with_variable_lag_;
  unsigned reporter_;
  std::int64_t allowance_;  // the work of one probe
  Budget& budget_;
  Statistics statistics_;
};

}  // namespace utvpi::detail::solver
