#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <sstream>

#include "tests/learning/run.hpp"

namespace utvpi::testing {
namespace {

using ::testing::HasSubstr;

enum class Machines { Pairs, Global, Optional };

// The makespan is the first variable. With Optional, each machine has a slower twin.
std::string job_shop(unsigned seed, int jobs, int machines, Machines style, int unit = 1) {
  std::mt19937 random(seed);
  std::ostringstream variables;
  std::ostringstream constraints;
  const int horizon = 40 * jobs * machines * unit;
  variables << "var 0.." << horizon << ": makespan :: output_var;\n";
  std::vector<std::vector<std::pair<std::string, int>>> on_machine(machines);
  for (int job = 0; job < jobs; ++job) {
    std::vector<int> route(machines);
    std::iota(route.begin(), route.end(), 0);
    std::shuffle(route.begin(), route.end(), random);
    const auto start = [&](int step) {
      return step == machines ? "makespan" : "s" + std::to_string(job * machines + step);
    };
    for (int step = 0; step < machines; ++step) {
      const int duration = unit * static_cast<int>(1 + random() % 19);
      variables << "var 0.." << horizon << ": " << start(step) << ";\n";
      constraints << "constraint utvpi_le(1," << start(step) << ",-1," << start(step + 1) << "," << -duration
                  << ");\n";
      on_machine[route[step]].emplace_back(start(step), duration);
    }
  }
  int booleans = 0;
  const auto boolean = [&] {
    variables << "var bool: b" << booleans << " :: var_is_introduced;\n";
    return "b" + std::to_string(booleans++);
  };
  for (const auto& tasks : on_machine) {
    std::string starts, durations, slower, present, absent;
    for (const auto& [start, duration] : tasks) {
      const std::string comma = starts.empty() ? "" : ",";
      starts += comma + start;
      durations += comma + std::to_string(duration);
      slower += comma + std::to_string(3 * duration);
      const std::string here = style == Machines::Optional ? boolean() : "true";
      const std::string there = style == Machines::Optional ? boolean() : "false";
      constraints << "constraint bool_not(" << here << "," << there << ");\n";
      present += comma + here;
      absent += comma + there;
    }
    if (style != Machines::Pairs) {
      constraints << "constraint utvpi_disjunctive([" << starts << "],[" << durations << "],[" << present
                  << "],true);\n"
                  << "constraint utvpi_disjunctive([" << starts << "],[" << slower << "],[" << absent
                  << "],true);\n";
      continue;
    }
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const std::array sides{boolean(), boolean()};
        for (const auto& [a, b, side] : {std::tuple(i, j, 0), std::tuple(j, i, 1)}) {
          constraints << "constraint utvpi_le_imp(1," << tasks[a].first << ",-1," << tasks[b].first << ","
                      << -tasks[a].second << "," << sides[side] << ");\n";
        }
        constraints << "constraint array_bool_or([" << sides[0] << "," << sides[1] << "],true);\n";
      }
    }
  }
  return variables.str() + constraints.str() + "solve minimize makespan;\n";
}

int optimum(const LearningRun& run) { return run.solutions.back().front(); }

learning::SearchOptions without_tabu(unsigned threads = 1) {
  learning::SearchOptions options;
  options.local_search = false;
  options.threads = threads;
  return options;
}

TEST(LearningOnShops, FindsOneBooleanForEachPairAndTheMachinesBehindThem) {
  const LearningRun run = run_learning(job_shop(1, 6, 4, Machines::Pairs));
  EXPECT_EQ(find_orderings(run.problem).size(), 4U * 15);
  EXPECT_TRUE(run.problem.clauses.empty());
  ASSERT_EQ(run.problem.machines.size(), 4U);
  EXPECT_EQ(run.problem.machines.front().operations.size(), 6U);
  EXPECT_GT(run.statistics.tabu_moves, 0);
}

TEST(LearningOnShops, ProvesTheOptimumOfGecodeUnderAudit) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const auto style = static_cast<Machines>(seed % 3);
    const std::string text = job_shop(seed, 5, style == Machines::Optional ? 2 : 3, style);
    const int found = optimum(run_learning(text, without_tabu()));
    EXPECT_EQ(optimum(run_learning(text)), found) << "seed " << seed;
    EXPECT_THAT(run_executable(text, "--search gecode -f"),
                HasSubstr("makespan = " + std::to_string(found) + ";\n----------\n=========="));
  }
}

TEST(LearningOnShops, GivesOneOptimumWithThreadsTabuSearchAndAnyTimeUnit) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const int found = optimum(run_learning(job_shop(seed, 8, 7, Machines::Pairs), without_tabu(), seed == 0));
    EXPECT_EQ(optimum(run_learning(job_shop(seed, 8, 7, Machines::Global), without_tabu(3), false)), found);
    EXPECT_EQ(optimum(run_learning(job_shop(seed, 8, 7, Machines::Global, 100'000), {}, false)),
              100'000 * found);
  }
}

// A project with one resource, with every time multiplied by `unit`. The last release is `offset` later.
std::string project(unsigned seed, int unit, int offset) {
  std::mt19937 random(seed);
  const auto draw = [&](unsigned count) { return static_cast<int>(random() % count); };
  std::ostringstream text;
  std::ostringstream constraints;
  std::string starts, durations, demands;
  constexpr int kTasks = 7;
  text << "var 0.." << 90 * unit + 1 << ": makespan :: output_var;\n";
  for (int task = 0; task < kTasks; ++task) {
    const int duration = unit * (1 + draw(6));
    text << "var " << unit * draw(4) + (task + 1 == kTasks ? offset : 0) << ".." << 90 * unit << ": s" << task
         << ";\n";
    constraints << "constraint utvpi_le(1,s" << task << ",-1,makespan," << -duration << ");\n"
                << "constraint utvpi_le(1,s" << task << ",-1,s" << draw(kTasks) << ","
                << unit * (draw(12) - 3) << ");\n";
    const std::string comma = task == 0 ? "" : ",";
    starts += comma + "s" + std::to_string(task);
    durations += comma + std::to_string(duration);
    demands += comma + std::to_string(1 + draw(3));
  }
  text << constraints.str() << "constraint cumulatives([" << starts << "],[" << durations << "],[" << demands
       << "],5);\nsolve minimize makespan;\n";
  return text.str();
}

TEST(LearningOnProjects, CountsInTheCommonUnitOfTimeOnlyWhenThereIsOne) {
  int coarsened = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    const int offset = static_cast<int>(seed % 2);
    const std::string text = project(seed, 3, offset);
    const LearningRun run = run_learning(text);
    EXPECT_TRUE(offset == 0 || run.problem.time_unit == 1);
    coarsened += run.problem.time_unit == 3 ? 1 : 0;
    EXPECT_THAT(run_executable(text, "--search gecode"),
                HasSubstr(run.solutions.empty()
                              ? "UNSATISFIABLE"
                              : "makespan = " + std::to_string(optimum(run)) + ";\n----------\n====="));
  }
  EXPECT_GE(coarsened, 10);
}

TEST(LearningOnShops, SeparatesEveryPairOfTasksThatShareAStart) {
  const LearningRun run = run_learning(R"(
    var 0..9: s; constraint utvpi_disjunctive([s,s,s],[0,1,2],[true,true,true],true); solve satisfy;)");
  EXPECT_TRUE(run.solutions.empty());
}

TEST(LearningWithSums, TakesAGuardThatIsAlsoInTheGraph) {
  const LearningRun run = run_learning(R"(
    var 0..2: i; var {-1,0,2,3}: j; var {-2,-1,1,3}: k; var -2..2: x; var bool: o; var bool: p; var bool: q;
    constraint array_var_int_element(i,[i,x],i); constraint int_lin_eq_reif([1,-1],[x,i],-2,p);
    constraint int_lin_lt_imp([1],[k],-2,q); solve minimize i;)");
  ASSERT_FALSE(run.solutions.empty());
  EXPECT_EQ(optimum(run), 1);
}

TEST(LearningWithSums, RefutesParityBehindBooleansWithoutWalkingTheHorizon) {
  const LearningRun run = run_learning(R"(
    var int: x; var int: y; var bool: p; var bool: q;
    constraint utvpi_le(1,x,-1,y,0); constraint utvpi_le(-1,x,1,y,0);
    constraint int_lin_eq_imp([1,1],[x,y],1,p); constraint int_lin_eq_imp([1,1],[x,y],77,q);
    constraint bool_clause([p,q],[]); solve satisfy;)");
  EXPECT_TRUE(run.solutions.empty());
  EXPECT_LE(run.statistics.conflicts, 8);
}

TEST(LearningWithSums, DoesNotImproveAWideObjectiveByUnits) {
  const LearningRun run = run_learning(R"(
    var 0..1000000000: z; var 0..600000000: x; var 0..600000000: y;
    constraint int_lin_eq([1,1,-1],[x,y,z],0); constraint int_ne(x,y); solve maximize z;)");
  EXPECT_EQ(optimum(run), 1'000'000'000);
  EXPECT_LT(run.solutions.size(), 100U);
}

TEST(Audit, RejectsAnInvalidExplanationAndAClauseThatLosesASolution) {
  learning::Problem problem;
  const detail::Node x = problem.add_variable(0, 9);
  const detail::Node y = problem.add_variable(0, 9);
  problem.add_edge(learning::kTrue, {x, detail::opposite(y), -2});
  learning::State state(problem.uppers);
  state.open_level();
  state.set({y, 5}, learning::Source::Decision, 0);
  const learning::Reason arc{1, learning::Source::Arc, 0};
  const learning::Audit audit(problem, learning::Assignment{0, 0, 2});
  EXPECT_NO_THROW(audit.check_explanation(state, learning::Literals{{y, 5}}, {x, 3}, arc, 1));
  EXPECT_THROW(audit.check_explanation(state, learning::Literals{{y, 5}}, {x, 2}, arc, 1),
               learning::AuditFailure);
  EXPECT_THROW(audit.check_explanation(state, learning::Literals{{y, 4}}, {x, 3}, arc, 1),
               learning::AuditFailure);
  EXPECT_THROW(audit.check_clause(state, learning::Literals{{y, 1}}), learning::AuditFailure);
}

TEST(SearchChoice, FollowsTheFlagsAndTheAnnotation) {
  const std::string choices = "var 0..9: x :: output_var; var 0..9: y; constraint int_ne(x,y);\n";
  const std::string annotated =
      choices + "solve :: int_search([x],input_order,indomain_max,complete) satisfy;";
  const std::string product = choices + "constraint int_times(x,y,x); solve satisfy;";
  EXPECT_THAT(run_executable(choices + "solve satisfy;", "-s"), HasSubstr("search=\"learning\""));
  EXPECT_THAT(run_executable(choices + "solve satisfy;", "-s --search gecode"),
              HasSubstr("search=\"gecode\""));
  EXPECT_THAT(run_executable(annotated, "-s"), HasSubstr("search=\"gecode\""));
  EXPECT_THAT(run_executable(annotated, "-s -f --audit"), HasSubstr("search=\"learning\""));
  EXPECT_THAT(run_executable(annotated, "-s --search learning"), HasSubstr("search=\"learning\""));
  EXPECT_THAT(run_executable(product, "-s -f -v"),
              ::testing::AllOf(HasSubstr("search=\"gecode\""), HasSubstr("a product on line 2")));
  EXPECT_THAT(run_executable(product, "--search learning"), HasSubstr("cannot explain a product"));
}

TEST(SearchChoice, HandsALongEnumerationToGecodeWithoutRepeats) {
  const std::string output = run_executable(
      "var 1..80: x :: output_var; var 1..80: y :: output_var; constraint int_ne(x,y); solve satisfy;",
      "-a -s");
  EXPECT_THAT(output, HasSubstr("solutions=6320\n"));
  EXPECT_THAT(output, HasSubstr("=========="));
}

}  // namespace
}  // namespace utvpi::testing
