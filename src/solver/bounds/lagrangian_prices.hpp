// A Lagrangian relaxation of one resource (Fisher, 1973). Each point in time has a price. For any prices >=
// 0, objective >= the sum over tasks of min over starts (cost + price of its demand) - price of the capacity.
#pragma once

#include <memory>
#include <vector>

#include "solver/constraints/start_costs.hpp"
#include "solver/constraints/timetable_edge_finding.hpp"

namespace utvpi::detail::solver {

class Prices {
 public:
  struct CostedTask {
    MandatoryTask task;
    std::vector<Weight> costs;  // by cell, the least that it adds to the objective there; never negative
  };

  /// objective >= base + the tasks' costs.
  Prices(TimeGrid grid, std::vector<CostedTask> tasks, Weight capacity, Wide base);

  /// A step of the volume algorithm (Barahona and Anbil, 2000) towards the bound `target`. Returns its work.
  std::int64_t improve(const Box& root, Weight target);
  [[nodiscard]] bool settled() const;
  /// In floating point, so only a guide.
  [[nodiscard]] double bound() const { return static_cast<double>(base_) + best_value_; }

  /// The exact inequality for the best prices, rounded to integers. Null if the numbers are too large.
  [[nodiscard]] std::unique_ptr<Constraint> conclusion(Node objective) const;

 private:
  /// One past the last point that a start in the cell is sure to cover. The first is the cell's own.
  [[nodiscard]] std::size_t covered_until(const MandatoryTask& task, std::size_t cell) const;
  double evaluate(const Box& root);

  TimeGrid grid_;
  std::vector<CostedTask> tasks_;
  Weight capacity_;
  Wide base_;
  // By point.
  std::vector<double> best_;
  std::vector<double> trial_;
  std::vector<double> paid_before_;
  std::vector<double> excess_;     // of demand over capacity, at the trial prices
  std::vector<double> direction_;  // a moving average of that
  double best_value_ = 0;
  double step_factor_ = 0.1;
  int steps_ = 0;
  int failures_ = 0;  // in a row
};

}  // namespace utvpi::detail::solver
