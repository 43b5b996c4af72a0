// Proofs about tasks that may lie anywhere in a long horizon, against those of the same tasks tied to time 0.
#include <gtest/gtest.h>

#include "tests/solver/random/trial.hpp"
#include "tests/solver/schedule_text.hpp"

namespace utvpi::testing {
namespace {

constexpr int kTasks = 5;
constexpr int kLongHorizon = 1'000'000'000;

enum class Durations : std::uint8_t { Fixed, Elastic };

/// The tasks of one cumulative lie between a first time and a last one, whose distance is the objective.
/// Elastic ones may save two units of time between them.
std::string project(unsigned seed, int horizon, bool floating, Durations durations = Durations::Fixed) {
  ScheduleText model(seed);
  const std::string first = model.integer(0, floating ? horizon : 0);
  const std::string last = model.integer(0, horizon);
  std::array<std::string, 3> columns;
  int total = 0;
  for (int task = 0; task < kTasks; ++task) {
    const int duration = model.between(3, 7);
    total += duration;
    const std::array<std::string, 3> row{
        model.integer(0, horizon),
        durations == Durations::Fixed ? std::to_string(duration) : model.integer(0, duration),
        std::to_string(model.between(2, 3))};
    model.post("int_le(", first, ",", row[0], ")");
    model.post("int_lin_le([1,1,-1],[", row[0], ",", row[1], ",", last, "],0)");
    for (std::size_t column = 0; column < row.size(); ++column)
      columns[column] += (task > 0 ? "," : "") + row[column];
  }
  model.post("int_lin_le([-1,-1,-1,-1,-1],[", columns[1], "],", 2 - total, ")");
  model.post("cumulatives([", columns[0], "],[", columns[1], "],[", columns[2], "],6)");
  model.post("int_lin_eq([1,-1,-1],[", last, ",", first, ",objective],0)");
  return model.text();
}

std::int64_t least_span(unsigned seed, Durations durations = Durations::Fixed) {
  return run_learning(project(seed, 100, false, durations), {}).solutions.back().front();
}

std::string ending_with(std::string text, const std::string& ending) {
  return text.replace(text.find("solve "), std::string::npos, ending);
}

std::string with_span(const std::string& text, std::int64_t span) {
  return ending_with(text, "constraint int_eq(objective," + std::to_string(span) + ");\nsolve satisfy;\n");
}

TEST(FloatingTasks, AreRefutedOnceAndNotAtEachTime) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    for (const std::int64_t room : {0, 1}) {
      const LearningRun run =
          run_learning(with_span(project(seed, kLongHorizon, true), least_span(seed) - 1 + room), audited());
      EXPECT_EQ(std::ssize(run.solutions), room) << seed;
      EXPECT_LT(run.statistics.conflicts, 3000) << seed;
    }
  }
}

/// So that a search which steps through the horizon fails the test soon.
solver::SearchOptions limited() {
  solver::SearchOptions options = audited();
  options.failure_limit = 20'000;
  return options;
}

TEST(FloatingTasks, AreRefutedOnceInAnEnumeration) {
  solver::SearchOptions options = limited();
  options.enumerate = true;
  for (unsigned seed = 0; seed < 6; ++seed) {
    const LearningRun run =
        run_learning(with_span(project(seed, kLongHorizon, true), least_span(seed) - 1), options);
    EXPECT_EQ(run.outcome, solver::Outcome::Exhausted) << seed;
    EXPECT_TRUE(run.solutions.empty()) << seed;
  }
}

TEST(FloatingTasks, AreRefutedOnceWhereTheirDurationsVary) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    for (const std::int64_t room : {0, 1}) {
      const std::int64_t span = least_span(seed, Durations::Elastic) - 1 + room;
      const LearningRun run =
          run_learning(with_span(project(seed, kLongHorizon, true, Durations::Elastic), span), limited());
      EXPECT_EQ(std::ssize(run.solutions), room) << seed;
      EXPECT_TRUE(room == 1 || run.outcome == solver::Outcome::Exhausted) << seed;
    }
  }
}

// The annotation tries each span from the least, and places the tasks under it.
TEST(FloatingTasks, KeepTheFirstSolutionOfAnAnnotationThatPlacesThem) {
  const std::string goal =
      "solve :: int_search([objective,x2,x3,x4,x5,x6],input_order,indomain_min,complete) satisfy;\n";
  for (unsigned seed = 0; seed < 6; ++seed) {
    const LearningRun run = run_learning(ending_with(project(seed, kLongHorizon, true), goal), limited());
    EXPECT_TRUE(run.problem.follows_annotations);
    EXPECT_EQ(run.solutions, run_learning(ending_with(project(seed, 100, false), goal), {}).solutions)
        << seed;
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
