// The local search for any model. It works in runs that grow longer, since annealing needs to know when it
// will end. A run either searches for an order in which to construct a plan, or anneals the best plan.
#pragma once

#include "solver/local_search/search/annealing.hpp"
#include "solver/local_search/search/construction.hpp"

namespace utvpi::detail::solver::local {

class Search {
 public:
  /// Its solutions have the assumed literals. It points into the model. Throws TooLarge.
  Search(const Model& model, const Literals& assumed, std::uint64_t seed);

  /// Goes on for about that much work, or until its first solution.
  void run(std::int64_t work);
  [[nodiscard]] std::int64_t work() const { return plan_.network.work; }
  [[nodiscard]] std::int64_t steps() const { return annealing_.steps; }

  /// The objective of its best solution.
  [[nodiscard]] std::optional<Weight> best_objective() const { return best_objective_; }
  /// That solution. If it fails the model's check it is forgotten, and from then on each one is checked.
  std::optional<Assignment> best_solution();
  /// The fewest missing items and broken constraints that it has seen.
  [[nodiscard]] std::int64_t least_faults() const { return least_faults_; }
  /// Its next run starts from this solution, unless it has a better one by then.
  void adopt(const Assignment& solution, Weight objective);

 private:
  enum class Method : std::uint8_t { Ordering, Annealing };

  void note();
  [[nodiscard]] double most_heat() const;
  void begin_run();
  void end_run();
  void begin_annealing();
  void order();
  void anneal();
  [[nodiscard]] double progress() const {
    return static_cast<double>(work() - run_began_) / static_cast<double>(run_length_);
  }

  Layout layout_;
  Plan plan_;
  const Plan::Snapshot empty_;
  Construction construction_;
  Annealing annealing_;

  std::optional<Weight> best_objective_;
  Plan::Snapshot best_;
  bool checks_each_ = false;
  std::int64_t least_faults_ = kLargest;
  std::int64_t annealings_ = 0;
  std::optional<std::pair<Weight, Plan::Snapshot>> adopted_;

  // The present run.
  Method method_ = Method::Ordering;
  std::int64_t run_began_ = 0;
  std::int64_t run_length_ = 0;
  std::optional<Weight> best_before_;
  Score first_score_;                   // of the plan or the order that it began with
  std::optional<Weight> least_in_run_;  // objective of a solution in its cooler half

  // The best plan that the ordering has built.
  Score ordered_score_{kLargest, kNoLimit};
  Plan::Snapshot ordered_;
  bool is_ordered_new_ = false;  // it has not been annealed
  double polish_ = 0;            // what annealing took off the last such plan
  bool anneals_ordered_ = false;
  double ordering_share_ = 1;  // of the length of the last annealing

  std::int64_t annealing_length_ = 0;
  double heat_ = 1;  // the temperature at which a run begins
  double first_heat_ = 1;
  bool is_heating_ = true;  // the direction in which that last changed
  double relaxing_chance_ = 0.5;
  bool relaxes_ = false;
  bool is_calibrating_ = true;
  double price_;               // of violations, while the ordering has its own
  double annealing_rate_ = 0;  // of gain, in its last run
};

}  // namespace utvpi::detail::solver::local
