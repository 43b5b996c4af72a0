// Long tables, against a plain scan.
#include <gtest/gtest.h>

#include <random>

#include "solver/constraints/runs.hpp"
#include "tests/solver/random/run.hpp"

namespace utvpi::testing {
namespace {

TEST(Runs, AgreeWithAScanOfTheEntries) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    const auto between = [&](std::int64_t low, std::int64_t high) {
      return low + static_cast<std::int64_t>(random() % (high - low + 1));
    };
    Values entries{0};
    for (std::int64_t step = 0, size = between(1, 200); std::ssize(entries) < size;) {
      if (between(0, seed % 9) == 0) step = between(-3, 3);
      entries.push_back(entries.back() + step);
    }
    const solver::Runs runs(entries, 0);
    for (int query = 0; query < 50; ++query) {
      const std::int64_t from = between(0, std::ssize(entries) - 1);
      const std::int64_t to = between(from, std::ssize(entries) - 1);
      const auto [least, greatest] = std::minmax_element(entries.begin() + from, entries.begin() + to + 1);
      ASSERT_EQ(runs.hull(from, to).min, *least) << seed;
      ASSERT_EQ(runs.hull(from, to).max, *greatest) << seed;
      const std::int64_t low = between(-20, 20);
      const std::int64_t high = low + between(0, 3);
      const auto found = std::find_if(entries.begin() + from, entries.end(),
                                      [&](auto each) { return low <= each && each <= high; });
      ASSERT_EQ(runs.first_within(from, {low, high}), found - entries.begin()) << seed;
    }
  }
}

TEST(Lookup, ACalendarCostsItsRunsAndNotItsMinutes) {
  constexpr int kDay = 1440;
  constexpr int kMinutes = 100 * kDay;
  std::string text = "array [1.." + std::to_string(kMinutes) + "] of int: worked = [";
  for (int minute = 0; minute < kMinutes; ++minute)
    text += std::to_string(480 * (minute / kDay) + std::clamp(minute % kDay - 480, 0, 480)) + ",";
  text += R"(]; var 1..144000: end; var 70000..144000: start; var 0..99999: before; var 0..99999: after;
      constraint array_int_element(start, worked, before); constraint array_int_element(end, worked, after);
      constraint int_lin_eq([1,-1], [after,before], 1000); solve minimize end;)";
  const LearningRun run = run_learning(text, {});
  // Day 48 has 81 working minutes left, day 49 gives 480, and day 50 the other 439.
  EXPECT_EQ(run.solutions.back()[0], 50 * kDay + 480 + 439 + 1);
  EXPECT_LT(run.problem.variable_count(), 10);
  EXPECT_LT(run.statistics.conflicts, 100);
}

}  // namespace
}  // namespace utvpi::testing
