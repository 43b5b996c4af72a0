// Cycles through sums, on horizons that no bound could creep across.
#include <gtest/gtest.h>

#include "tests/solver/random/run.hpp"
#include "tests/solver/schedule_text.hpp"

namespace utvpi::testing {
namespace {

/// Lags between some times, each of which depends on a length. The objective is the sum of the lengths.
/// Nothing ties the times to 0, so a short horizon has the same optimum as a long one.
std::string lags(unsigned seed, int horizon) {
  constexpr int kTimes = 4;
  ScheduleText model(seed);
  std::array<std::string, 3> lengths;
  for (std::string& length : lengths) length = model.integer(0, 6);
  std::array<std::string, kTimes> times;
  for (std::string& time : times) time = model.integer(0, horizon);
  for (int lag = 0; lag < 6; ++lag) {
    const int from = model.between(0, kTimes - 1);
    const int to = (from + model.between(1, kTimes - 1)) % kTimes;
    const int scale = model.between(1, 2);
    const int weight = model.between(0, 1) == 0 ? model.between(1, 3) : -1;
    const std::string& length = lengths.at(model.between(0, 2));
    const std::string guard = model.between(0, 2) == 0 ? model.boolean() : "true";
    model.post("int_lin_le_imp([", scale, ",", -scale, ",", weight, "],[", times.at(from), ",", times.at(to),
               ",", length, "],", model.between(-4, 6), ",", guard, ")");
    if (guard != "true") {
      const std::string short_instead = model.boolean();
      model.post("int_le_imp(", length, ",1,", short_instead, ")");
      model.post("bool_clause([", guard, ",", short_instead, "],[])");
    }
  }
  model.post("int_lin_eq([1,1,1,-1],[", lengths[0], ",", lengths[1], ",", lengths[2], ",objective],0)");
  return model.text("maximize");
}

std::optional<std::int64_t> optimum_of(const LearningRun& run) {
  return run.solutions.empty() ? std::nullopt : std::optional(run.solutions.back().front());
}

TEST(CyclesThroughSums, HaveTheOptimumOfAShortHorizonOnALongOne) {
  int cut = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    solver::SearchOptions creeping;
    creeping.thresholds.first_look = 1'000'000'000;
    const std::optional<std::int64_t> expected = optimum_of(run_learning(lags(seed, 200), creeping));
    solver::SearchOptions watchful = audited();
    watchful.thresholds.first_look = 20 + seed % 20;
    const LearningRun run = run_learning(lags(seed, 2'000'000'000), watchful);
    EXPECT_EQ(run.outcome, solver::Outcome::Exhausted) << seed;
    EXPECT_EQ(optimum_of(run), expected) << seed;
    cut += expected == 18 ? 0 : 1;
  }
  EXPECT_GT(cut, 15);
}

TEST(CyclesThroughSums, AreRefutedAtTheRoot) {
  const LearningRun run = run_learning(R"(
    var 0..4000000000000: x; var 0..4000000000000: y; var 0..9: a; var 0..9: b; var 0..9: c;
    constraint int_lin_le([2,-2,1,1],[x,y,a,b],-1); constraint int_lin_le([3,-3,1,2],[y,x,b,c],2);
    solve satisfy;)");
  EXPECT_EQ(run.outcome, solver::Outcome::Exhausted);
  EXPECT_TRUE(run.solutions.empty());
}

}  // namespace
}  // namespace utvpi::testing
