// Writes random FlatZinc, and keeps beside each constraint a plain test of it.
#pragma once

#include <cstdint>
#include <functional>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace utvpi::testing {

using Values = std::vector<std::int64_t>;
using Exact = __int128_t;

class ModelMaker {
 public:
  /// A variable's number, or a constant.
  struct Operand {
    bool variable;
    std::int64_t number;
    std::string text;

    Exact operator()(const Values& values) const { return variable ? values[number] : number; }
  };
  using Operands = std::vector<Operand>;

  /// Each integer ranges over about `width` values. If it is `wide`, some of those are moved towards ±2^62.
  ModelMaker(unsigned seed, int integers, int booleans, int width, bool wide = false);

  void add_any_constraint();
  void add_either_or();
  /// Many clauses over differences, with constants that the domains can meet however large those are.
  void add_dense_clauses();
  void add_resource();
  /// Several tasks that all want one resource.
  void add_busy_resource();
  /// These three make v0 the objective. The job shop takes one more integer for each operation.
  void add_weighted_objective();
  void add_job_shop(int jobs, int machines);
  void add_colouring();
  /// Each job has a start, a term of the objective v0, and a machine where there is a choice.
  void add_due_dates(int jobs);
  void add_parallel_machines(int jobs, int machines);
  void add_project(int tasks);
  /// Each task has six integers: a start, a mode, a duration, two demands and a cost.
  void add_modes(int tasks);
  void add_wording();
  /// Successors with costs, and perhaps times, for as many nodes as there is room for.
  void add_tour();
  /// A global constraint or a function that is not linear.
  void add_global();
  /// A search annotation on the first few variables, perhaps with restarts, hints and neighbourhoods.
  std::string annotation();
  /// Calls `add` until it gives a constraint that one fixed assignment satisfies, so that the model has a
  /// solution.
  void add_satisfiable(void (ModelMaker::*add)());

  /// As c0, c1 and so on.
  void name_constraints();

  /// `goal` is the solve item without its keyword.
  [[nodiscard]] std::string text(const std::string& goal) const;
  /// Of the output variables, which come first in the model.
  [[nodiscard]] bool holds(const Values& values) const;
  [[nodiscard]] bool holds(std::size_t constraint, const Values& values) const {
    return constraints_[constraint].test(values);
  }
  [[nodiscard]] std::set<Values> brute_force() const;
  [[nodiscard]] std::size_t output_count() const { return domains_.size(); }
  [[nodiscard]] std::size_t constraint_count() const { return constraints_.size(); }
  void remove_constraint(std::size_t index) {
    constraints_.erase(constraints_.begin() + static_cast<std::ptrdiff_t>(index));
  }
  int between(int low, int high) {
    return low + static_cast<int>(random_() % static_cast<unsigned>(high - low + 1));
  }

 private:
  using Test = std::function<bool(const Values&)>;

  struct Item {
    std::string declarations;  // of the Booleans that it introduces
    std::string text;
    Test test;
  };

  static Operand constant(std::int64_t value) { return {false, value, std::to_string(value)}; }
  static Operand variable(int number) { return {true, number, "v" + std::to_string(number)}; }
  /// In a wide model, perhaps a large number to add to a small one.
  std::int64_t shift(bool natural = false);
  void set_range(int number, int low, int high);
  Operand integer();
  Operand boolean();
  Operands several(int count, const std::function<Operand()>& make);
  static std::string list(const Operands& operands);
  template <class Items>
  auto pick(const Items& items) {
    return *std::next(std::begin(items), between(0, static_cast<int>(std::size(items)) - 1));
  }

  void post(const std::string& name, const std::string& arguments, const Test& test);
  /// In plain, _reif or _imp form. With `function`, the reified form has no suffix and there is no plain one.
  void post_controlled(const std::string& name, const std::string& arguments, const Test& test,
                       bool function = false);
  void add_comparison();
  void add_boolean_constraint();
  void add_function();
  void add_arithmetic();
  void add_lookup();
  void add_counting();
  void add_arrangement();
  void add_switched_precedence();
  void add_compared_tasks();
  void add_rectangles_in_rows();
  static Values evaluate(const Operands& operands, const Values& values);
  Operands integers(int least, int most);
  void post_at_most(const Operands& weights, const Operands& terms, std::int64_t most);
  void post_rectangles(const Operands& x, const Operands& width, const Operands& y, const Operands& height);
  void post_disjunctive(const Operands& start, const Operands& duration, const Operands& present,
                        bool strict);
  void post_cumulative(const Operands& start, const Operands& duration, const Operands& demand,
                       const Operands& present, const Operand& capacity);

  std::mt19937 random_;
  int integers_;
  bool wide_;
  int first_free_ = 0;  // the first integer that constraints may use
  int introduced_ = 0;
  std::vector<Values> domains_;
  Values witness_;
  std::vector<Item> constraints_;
};

}  // namespace utvpi::testing
