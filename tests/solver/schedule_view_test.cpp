// What the detector cannot read costs only that part.
#include "solver/structure/schedule_view.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solver/structure/detection/draft.hpp"
#include "tests/solver/random/run.hpp"

namespace utvpi::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Five tasks, whose total start is minimised.
std::string five_tasks(const std::vector<std::string>& domains, const std::string& variables,
                       const std::string& constraints) {
  std::string text = "var int: total :: output_var;\n";
  for (std::size_t task = 0; task < domains.size(); ++task)
    text += "var " + domains[task] + ": s" + std::to_string(task) + ";\n";
  return text + variables + constraints +
         "constraint int_lin_eq([1,1,1,1,1,-1],[s0,s1,s2,s3,s4,total],0); solve minimize total;";
}

const char* const kMachine =
    "constraint utvpi_disjunctive([s0,s1,s2,s3,s4],[3,4,5,6,7],[true,true,true,true,true],false);";

std::vector<std::string> wide() { return {5, "0..100"}; }

TEST(ScheduleView, HasEveryTaskHoweverNarrowSomeWindowsAre) {
  for (const std::string window : {"0..1", "5..6", "5..7"}) {
    for (const std::size_t narrow : {1, 3}) {
      std::vector<std::string> domains = wide();
      domains[0] = window;
      if (narrow == 3) domains = {window, "20..21", "40..41", "0..100", "0..100"};
      const solver::Problem problem = presolved(five_tasks(domains, "", kMachine));
      ASSERT_TRUE(problem.instance) << window;
      EXPECT_THAT(problem.instance->describe(), HasSubstr("tasks 5, machines 1"));
      EXPECT_EQ(problem.schedule->tasks.size(), 5U);
      EXPECT_THAT(problem.schedule->omissions, ElementsAre());
    }
  }
}

TEST(ScheduleView, LeavesOutOnlyTheChoicesThatGiveTooManyModes) {
  std::string variables;
  std::string constraints = kMachine;
  for (const std::string crew : {"a", "b", "c", "d"}) {
    variables += "var 1..8: " + crew + ";";
    constraints += "constraint cumulatives([s0,s1,s2],[9,9,9],[" + crew + ",4,4],9);";
  }
  const std::string text = five_tasks(wide(), variables, constraints);
  const solver::Problem problem = presolved(text);
  ASSERT_TRUE(problem.instance);
  EXPECT_THAT(problem.instance->describe(), HasSubstr("tasks 5, with a choice of machine or mode 1"));
  EXPECT_THAT(
      run_solver(text, "-v --search learning"),
      HasSubstr("left out of the schedule: some choices of 1 of the tasks, since they give over 1024 modes"));
}

TEST(ScheduleView, LeavesOutOnlyTheTaskThatCountsBackwards) {
  const std::string text =
      five_tasks(wide(), "var 0..100: mirror;",
                 "constraint int_lin_eq([1,1],[s4,mirror],100);"
                 "constraint cumulatives([s0,s1,s2,s3,s4,mirror],[3,4,5,6,7,8],[1,1,1,1,1,1],2);");
  const solver::Problem problem = presolved(text);
  ASSERT_TRUE(problem.instance);
  EXPECT_THAT(problem.instance->describe(), HasSubstr("cumulative resources 1"));
  EXPECT_GE(problem.schedule->tasks.size(), 5U);
}

TEST(ScheduleView, KeepsItsTasksForLnsWhereLocalSearchCannotCount) {
  const solver::Problem problem = presolved(five_tasks(
      {5, "0..10000000000000"}, "",
      "constraint "
      "utvpi_disjunctive([s0,s1,s2,s3,s4],[300000000001,4,5,6,7],[true,true,true,true,true],false);"));
  EXPECT_FALSE(problem.instance);
  EXPECT_EQ(problem.schedule->tasks.size(), 5U);
  EXPECT_THAT(problem.schedule->omissions, ElementsAre("resources, since a time or a duration is too large"));
}

TEST(ScheduleView, TakesBackOnlyWhatAFailedStageHasCovered) {
  solver::Problem problem;
  const std::array times{problem.add_variable(0, 9), problem.add_variable(0, 9), problem.add_variable(0, 9)};
  for (const int later : {1, 2}) {
    problem.add_edge(solver::kTrue, times[0], detail::opposite(times.at(later)), -1);
    problem.add_clause({solver::at_most(times[0], 3), solver::at_most(times.at(later), 3)});
  }
  const solver::Parameters parameters;
  solver::Draft draft(problem, parameters);
  const auto cover = [&](std::uint32_t number) {
    draft.row_index.cover(number);
    draft.row_index.covered_clauses[number] = true;
  };
  EXPECT_TRUE(draft.attempt("the first", [&] { cover(0); }));
  EXPECT_FALSE(draft.attempt("the second", [&] {
    cover(1);
    throw solver::Unreadable{"it fails"};
  }));
  EXPECT_THAT(draft.row_index.marks(), ElementsAre(true, false, true, false));
}

}  // namespace
}  // namespace utvpi::testing
