#include "engine/interruption.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "solver/support/garbage.hpp"

namespace utvpi::testing {
namespace {

using detail::interruption_point;
using detail::InterruptionScope;
using detail::run_until_interrupted;

/// How many of so many steps it takes.
int steps_taken(int steps) {
  int taken = 0;
  run_until_interrupted([&] {
    for (; taken < steps; ++taken) interruption_point();
  });
  return taken;
}

TEST(Interruption, ComesAtTheNextCheckOfTheInnermostScope) {
  EXPECT_EQ(steps_taken(100'000), 100'000);
  const InterruptionScope scope([] { return true; }, 10);
  {
    const InterruptionScope shield;
    EXPECT_EQ(steps_taken(100'000), 100'000);
  }
  EXPECT_EQ(steps_taken(100), 10);
}

TEST(Interruption, ABudgetEndsAtTheSameStepHoweverOftenLimitsAreChecked) {
  for (const std::int64_t steps_per_check : {0, 7, 4096}) {
    const InterruptionScope scope([] { return false; }, steps_per_check);
    for (const int steps : {333, 334}) {
      const auto task = [&] {
        for (int step = 0; step < steps; ++step) interruption_point(3);
      };
      EXPECT_EQ(InterruptionScope::run_within(999, task), steps == 333) << steps_per_check;
    }
  }
}

TEST(Interruption, ALimitIsHeardWithinABudget) {
  const InterruptionScope scope([] { return true; }, 10);
  EXPECT_THROW(InterruptionScope::run_within(1000, [] { interruption_point(11); }), detail::Interrupted);
}

TEST(Interruption, AVectorKeepsItsItemsWhetherOrNotItGrows) {
  std::vector<int> expected(200'001);
  std::iota(expected.begin(), expected.end(), 0);
  for (const bool stops : {false, true}) {
    std::vector<int> items = expected;
    const InterruptionScope scope([&] { return stops; });
    EXPECT_NE(run_until_interrupted([&] { detail::reserve_interruptibly(items, 5); }), stops);
    EXPECT_NE(items.capacity() >= items.size() + 5, stops);
    EXPECT_EQ(items, expected);
  }
}

TEST(Garbage, IsSetAsideOnlyOnceTheLimitIsReached) {
  using detail::solver::Garbage;
  const auto witness = std::make_shared<int>();
  const auto drop_a_copy = [&] { detail::solver::make_disposable<std::shared_ptr<int>>(witness); };
  std::future<void> freeing;
  {
    bool is_late = false;
    Garbage garbage([&] { return is_late; }, freeing);
    const Garbage::Scope scope(&garbage);
    drop_a_copy();
    EXPECT_EQ(witness.use_count(), 1);
    is_late = true;
    drop_a_copy();
    EXPECT_EQ(witness.use_count(), 2);
  }
  freeing.get();
  EXPECT_EQ(witness.use_count(), 1);
}

}  // namespace
}  // namespace utvpi::testing
