#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solver/bounds/simplex.hpp"
#include "tests/solver/random/explanations.hpp"
#include "tests/solver/random/trial.hpp"

namespace utvpi::testing {
namespace {

Coverage run_trials(Family family, unsigned rounds) {
  Coverage coverage;
  for (unsigned seed = 0; seed < rounds; ++seed) {
    const Trial trial = make_trial(family, seed);
    if (!find_fault(trial, coverage)) continue;
    ADD_FAILURE() << "seed " << seed << ": " << shrunk_report(trial);
    break;
  }
  EXPECT_GE(coverage.satisfiable, rounds / 10);
  return coverage;
}

TEST(RandomLearning, EnumeratesTheSolutionsOfBruteForce) {
  const Coverage coverage = run_trials(Family::Enumeration, 750);
  EXPECT_GT(coverage.unsatisfiable, 50);
  EXPECT_GT(coverage.statistics.decisions, 1000);
  EXPECT_GT(coverage.statistics.restarts, 100);
  EXPECT_GT(coverage.statistics.skipped_runs, 0);
}

TEST(RandomLearning, FindsTheOptimumOfBruteForce) {
  EXPECT_GT(run_trials(Family::Optimisation, 1050).unsatisfiable, 50);
}

TEST(RandomLearning, AgreesWithBruteForceOnNumbersUpToTheLimit) {
  const solver::Statistics seen = run_trials(Family::Wide, 1050).statistics;
  EXPECT_GT(seen.decisions, 1000);
  EXPECT_GT(seen.conflicts, 1000);
}

TEST(RandomExplanations, ConflictsAreMinimalAndRepairsAreSmallest) {
  ExplanationCoverage seen;
  for (unsigned seed = 0; seed < 1500; ++seed) {
    if (const auto fault = find_fault_in_explanation(seed, seen)) FAIL() << "seed " << seed << ": " << *fault;
  }
  EXPECT_GT(seen.conflicts, 100);
  EXPECT_GT(seen.optima, 100);
  EXPECT_GT(seen.long_conflicts, 30);
  EXPECT_GT(seen.long_repairs, 30);
}

TEST(RandomLearning, AgreesWithGecodeOnSchedulingModels) {
  const solver::Statistics seen = run_trials(Family::Scheduling, 100).statistics;
  EXPECT_GT(seen.conflicts, 1000);
  EXPECT_GT(seen.restarts, 100);
  EXPECT_GT(seen.deleted_clauses, 100);
  EXPECT_GT(seen.graph_rebuilds, 10);
  EXPECT_GT(seen.strides, 0);
}

TEST(RandomLearning, AgreesWithGecodeOnShops) {
  const Coverage coverage = run_trials(Family::Shop, 200);
  EXPECT_GT(coverage.unsatisfiable, 0);
  EXPECT_GT(coverage.statistics.tabu_moves, 0);
  EXPECT_GT(coverage.statistics.graph_rebuilds, 10);
}

TEST(RandomLearning, AgreesWithGecodeOnTemporalProblems) {
  const Coverage coverage = run_trials(Family::Temporal, 100);
  EXPECT_GT(coverage.unsatisfiable, 5);
  EXPECT_GT(coverage.statistics.followed_edges, 100);
  EXPECT_GT(coverage.statistics.unfollowed_edges, 100);
}

TEST(RandomLearning, AgreesWithGecodeOnColourings) {
  EXPECT_GT(run_trials(Family::Colouring, 500).statistics.conflicts, 1000);
}

TEST(RandomLearning, AgreesWithBruteForceOnGlobals) {
  EXPECT_GT(run_trials(Family::SmallGlobals, 600).unsatisfiable, 20);
}

TEST(RandomLearning, AgreesWithGecodeOnGlobals) {
  const solver::Statistics seen = run_trials(Family::Globals, 400).statistics;
  EXPECT_GT(seen.conflicts, 1000);
  EXPECT_GT(seen.neighbourhoods, 100);
  EXPECT_GT(seen.cores, 20);
}

// Their constraints read value literals, which a subproblem must not renumber.
TEST(RandomLearning, AgreesWithGecodeOnGlobalsInSubproblems) {
  Coverage coverage;
  for (unsigned seed = 2011262200; seed < 2011262260; ++seed) {
    Trial trial = make_trial(Family::Globals, seed);
    trial.options.parameters.subproblem_tasks = 2;
    ASSERT_EQ(find_fault(trial, coverage), std::nullopt) << "seed " << seed;
  }
  EXPECT_GT(coverage.statistics.subproblems, 0);
}

TEST(RandomLearning, AgreesWithGecodeOnTours) {
  const solver::Statistics seen = run_trials(Family::Tour, 40).statistics;
  EXPECT_GT(seen.conflicts, 1000);
  EXPECT_EQ(seen.relaxation_deductions > 0, solver::Simplex::make(0) != nullptr);
}

TEST(RandomLearning, AgreesWithGecodeOnDueDates) {
  const solver::Statistics seen = run_trials(Family::DueDates, 150).statistics;
  EXPECT_GT(seen.priced_resources, 20);
  EXPECT_GT(seen.destructive_steps, 20);
}

TEST(RandomLearning, AgreesWithGecodeOnParallelMachines) {
  const Coverage coverage = run_trials(Family::Parallel, 100);
  EXPECT_GT(coverage.symmetric, 10);
  EXPECT_LT(coverage.symmetric, 70);
}

TEST(RandomLearning, AgreesWithGecodeOnProjects) {
  const solver::Statistics seen = run_trials(Family::Project, 100).statistics;
  EXPECT_EQ(seen.inferred_resources > 10, solver::Simplex::make(0) != nullptr);
  EXPECT_GT(seen.floating_task_rounds, 10);
}

TEST(RandomLearning, AgreesWithGecodeOnProjectsWithModes) {
  EXPECT_GT(run_trials(Family::Modes, 60).statistics.conflicts, 100);
}

TEST(RandomLearning, AgreesWithBruteForceOnWordingsThatPresolveRewrites) {
  EXPECT_GT(run_trials(Family::Wordings, 600).unsatisfiable, 20);
}

TEST(RandomLearning, HandsOverToGecodeWhenTheTrailGrowsTooLong) {
  int handed_over = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    const Trial trial = make_trial(Family::Scheduling, seed);
    const LearningRun run = run_learning(trial.text(), {});
    solver::Parameters parameters;
    parameters.longest_trail = seed;
    const std::string output = run_solver(trial.text(), "-f -v", parameters);
    handed_over += output.find("Gecode takes over") == std::string::npos ? 0 : 1;
    EXPECT_THAT(output, ::testing::HasSubstr(run.solutions.empty()
                                                 ? "UNSATISFIABLE"
                                                 : "v0 = " + std::to_string(run.solutions.back()[0]) + ";"));
    EXPECT_THAT(output, ::testing::HasSubstr("====="));
  }
  EXPECT_GE(handed_over, 10);
}

TEST(Shrinking, LeavesOnlyTheConstraintsThatAFaultNeeds) {
  const auto has_no_solution = [](const Trial& trial) { return trial.model.brute_force().empty(); };
  int shrunk = 0;
  for (unsigned seed = 0; seed < 30; ++seed) {
    const Trial trial = make_trial(Family::Optimisation, seed);
    if (!has_no_solution(trial)) continue;
    const Trial least = shrink(trial, has_no_solution);
    shrunk += least.model.constraint_count() < trial.model.constraint_count() ? 1 : 0;
    EXPECT_TRUE(run_learning(least.text()).solutions.empty());
    for (std::size_t index = 0; index < least.model.constraint_count(); ++index) {
      Trial smaller = least;
      smaller.model.remove_constraint(index);
      EXPECT_FALSE(run_learning(smaller.text()).solutions.empty());
    }
  }
  EXPECT_GT(shrunk, 2);
}

}  // namespace
}  // namespace utvpi::testing
