// Writes random FlatZinc, and keeps beside each constraint a plain test of it.
#pragma once

#include <functional>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace utvpi::testing {

using Values = std::vector<int>;

class ModelMaker {
 public:
  /// A variable's number, or a constant.
  struct Operand {
    bool variable;
    int number;
    std::string text;

    int operator()(const Values& values) const { return variable ? values[number] : number; }
  };
  using Operands = std::vector<Operand>;

  /// Each integer ranges over about `width` values.
  ModelMaker(unsigned seed, int integers, int booleans, int width);

  void add_any_constraint();
  void add_either_or();
  void add_resource();
  /// Calls `add` until it gives a constraint that one fixed assignment satisfies, so that the model has a
  /// solution.
  void add_satisfiable(void (ModelMaker::*add)());

  /// `goal` is the solve item without its keyword.
  [[nodiscard]] std::string text(const std::string& goal) const {
    return declarations_ + constraints_ + "solve " + goal + ";\n";
  }
  /// Of the output variables, which come first in the model.
  [[nodiscard]] bool holds(const Values& values) const;
  [[nodiscard]] std::set<Values> brute_force() const;
  [[nodiscard]] std::size_t output_count() const { return domains_.size(); }
  int between(int low, int high) {
    return low + static_cast<int>(random_() % static_cast<unsigned>(high - low + 1));
  }

 private:
  using Test = std::function<bool(const Values&)>;

  static Operand constant(int value) { return {false, value, std::to_string(value)}; }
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

  std::mt19937 random_;
  int integers_;
  int introduced_ = 0;
  std::vector<Values> domains_;
  Values witness_;
  std::vector<Test> tests_;
  std::string declarations_;
  std::string constraints_;
};

}  // namespace utvpi::testing
