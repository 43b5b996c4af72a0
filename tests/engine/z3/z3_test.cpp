#include <gtest/gtest.h>
#include <z3++.h>

#include "tests/engine/closure.hpp"

namespace utvpi::testing {
namespace {

class Z3Oracle {
 public:
  void add(const Constraint& constraint) {
    solver_.add(term(constraint.sum.first) + term(constraint.sum.second) <=
                context_.int_val(constraint.bound));
  }

  bool allows(const Constraint& constraint) {
    solver_.push();
    add(constraint);
    const z3::check_result result = solver_.check();
    solver_.pop();
    EXPECT_NE(result, z3::unknown);
    return result == z3::sat;
  }

 private:
  z3::expr term(Term term) {
    if (term.coefficient() == 0) return context_.int_val(0);
    const z3::symbol name = context_.int_symbol(static_cast<int>(term.variable().index));
    return term.coefficient() * context_.constant(name, context_.int_sort());
  }

  z3::context context_;
  z3::solver solver_{context_, z3::solver::simple()};
};

TEST(Z3, AgreesOnSatisfiabilityAndBounds) {
  constexpr std::size_t kVariables = 12;
  for (unsigned seed = 0; seed < 24; ++seed) {
    std::mt19937 random(seed);
    Engine engine(kAlgorithms[seed % 4]);
    engine.add_variables(kVariables);
    Z3Oracle oracle;
    // A box keeps z3's branching finite.
    for (std::uint32_t index = 0; index < kVariables; ++index) {
      for (const Constraint& side : {Variable{index} <= 20, Variable{index} >= -20}) {
        ASSERT_EQ(engine.add(side), Status::Feasible);
        oracle.add(side);
      }
    }
    for (int step = 0; step < 50; ++step) {
      const Sum sum = random_sum(random, kVariables);
      const Constraint next = sum <= static_cast<int>(random() % 9) - 3;
      const bool accepted = engine.add(next) == Status::Feasible;
      ASSERT_EQ(accepted, oracle.allows(next)) << "seed " << seed << ": " << text_of(next);
      if (accepted) oracle.add(next);
      const Sum asked = random_sum(random, kVariables);
      const std::int64_t bound = engine.upper_bound(asked).value();
      ASSERT_TRUE(oracle.allows(asked >= bound)) << "seed " << seed;
      ASSERT_FALSE(oracle.allows(asked >= bound + 1)) << "seed " << seed;
    }
  }
}

}  // namespace
}  // namespace utvpi::testing
