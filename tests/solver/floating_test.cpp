// Proofs about tasks that may lie anywhere in a long horizon, against those of the same tasks tied to time 0.
#include <gtest/gtest.h>

#include "tests/solver/random/trial.hpp"
#include "tests/solver/schedule_text.hpp"

namespace utvpi::testing {
namespace {

constexpr int kTasks = 5;

/// The tasks of one cumulative lie between a first time and a last one, whose distance is the objective.
std::string project(unsigned seed, int horizon, bool floating) {
  ScheduleText model(seed);
  const std::string first = model.integer(0, floating ? horizon : 0);
  const std::string last = model.integer(0, horizon);
  std::array<std::string, 3> columns;
  for (int task = 0; task < kTasks; ++task) {
    const std::array<std::string, 3> row{model.integer(0, horizon), std::to_string(model.between(3, 7)),
                                         std::to_string(model.between(2, 3))};
    model.post("int_le(", first, ",", row[0], ")");
    model.post("int_lin_le([1,-1],[", row[0], ",", last, "],-", row[1], ")");
    for (std::size_t column = 0; column < row.size(); ++column)
      columns[column] += (task > 0 ? "," : "") + row[column];
  }
  model.post("cumulatives([", columns[0], "],[", columns[1], "],[", columns[2], "],6)");
  model.post("int_lin_eq([1,-1,-1],[", last, ",", first, ",objective],0)");
  return model.text();
}

std::int64_t least_span(unsigned seed) {
  return run_learning(project(seed, 100, false), {}).solutions.back().front();
}

TEST(FloatingTasks, AreRefutedOnceAndNotAtEachTime) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    for (const std::int64_t room : {0, 1}) {
      std::string text = project(seed, 1'000'000'000, true);
      text.replace(text.find("solve "), std::string::npos,
                   "constraint int_eq(objective," + std::to_string(least_span(seed) - 1 + room) +
                       ");\nsolve satisfy;\n");
      const LearningRun run = run_learning(text, audited());
      EXPECT_EQ(std::ssize(run.solutions), room) << seed;
      EXPECT_LT(run.statistics.conflicts, 3000) << seed;
    }
  }
}

TEST(FloatingTasks, HaveTheirLeastSpanProvedInFewerConflictsThanThereAreTimes) {
  constexpr int kHorizon = 5000;
  for (unsigned seed = 0; seed < 6; ++seed) {
    const LearningRun run = run_learning(project(seed, kHorizon, true), audited());
    EXPECT_EQ(run.solutions.back().front(), least_span(seed)) << seed;
    EXPECT_LT(run.statistics.conflicts, kHorizon / 2) << seed;
  }
}

}  // namespace
}  // namespace utvpi::testing
