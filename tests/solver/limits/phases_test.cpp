// Stops in every phase of a solve. A stop is injected at a given check of the limits, so a test repeats
// exactly.
#include <gtest/gtest.h>

#include "bench/limits/models.hpp"
#include "solver/api/solver_state.hpp"
#include "tests/solver/limits/heap_calls.hpp"

namespace utvpi::testing {
namespace {

using bench::LargeSchedule;
using bench::Shape;
using detail::library::Handles;
using solver::Status;

class Phases : public ::testing::TestWithParam<Shape> {};

struct StoppedSolve {
  solver::Result result;
  std::optional<std::int64_t> last_reported = {};

  std::int64_t most_allocations_between_checks = 0;  // on one thread
};

StoppedSolve solve_until(solver::Solver& solver, std::int64_t last_check, unsigned threads = 1) {
  detail::library::SolverState& state = Handles::state(solver);
  StoppedSolve run;
  std::atomic<std::int64_t> checks = 0;
  HeapCalls at_last_check = heap_calls();
  state.injected_stop = [&] {
    const std::int64_t check = ++checks;
    if (threads == 1 && check <= last_check) {
      const std::int64_t allocations = heap_calls().allocations - at_last_check.allocations;
      run.most_allocations_between_checks = std::max(run.most_allocations_between_checks, allocations);
      at_last_check = heap_calls();
    }
    return check >= last_check;
  };
  const auto note = [&](const solver::Solution& solution) { run.last_reported = solution.objective(); };
  run.result = solver.solve({.limits = {.threads = threads}, .on_solution = note});

  state.injected_stop = {};
  return run;
}

/// All searches take short turns from the start, and the limits are checked often.
void hurry(solver::Solver& solver, std::int64_t steps_per_check) {
  detail::solver::Parameters& parameters = Handles::state(solver).parameters;
  parameters.steps_per_check = steps_per_check;
  parameters.warm_up = 0;
  parameters.first_turn = 5000;
  parameters.subproblem_tasks = 5;
}

std::optional<std::int64_t> objective_of(const solver::Result& result) {
  return result.solution ? std::optional(result.solution->objective()) : std::nullopt;
}

TEST_P(Phases, AStopLosesNothingAndProvesNothingAndTheNextSolveIsRight) {
  constexpr int kTasks = 14;
  const solver::Result whole = LargeSchedule(GetParam(), kTasks).solver.solve();
  ASSERT_EQ(whole.status, Status::Optimal);
  int unknown = 0;
  bool has_ended = false;
  for (std::int64_t check = 1; !has_ended; check += 1 + check / 8) {
    SCOPED_TRACE(check);
    for (const unsigned threads : {1U, 2U}) {
      LargeSchedule schedule(GetParam(), kTasks);
      hurry(schedule.solver, 0);
      const StoppedSolve run = solve_until(schedule.solver, check, threads);
      EXPECT_EQ(objective_of(run.result), run.last_reported);
      EXPECT_NE(run.result.status, Status::Infeasible);
      EXPECT_LE(run.result.bound, objective_of(whole));
      EXPECT_TRUE(run.result.status != Status::Optimal || run.last_reported == objective_of(whole));
      unknown += run.result.status == Status::Unknown ? 1 : 0;
      has_ended = has_ended || (threads == 1 && run.result.status == Status::Optimal);

      const solver::Result again = schedule.solver.solve();
      EXPECT_EQ(again.status, Status::Optimal);
      EXPECT_EQ(objective_of(again), objective_of(whole));
    }
  }
  EXPECT_GT(unknown, 40);
}

// A loop over the tasks that had no interruption point would allocate far more.
TEST_P(Phases, AllOfThemCheckTheLimits) {
  constexpr int kTasks = 1500;
  LargeSchedule schedule(GetParam(), kTasks);
  hurry(schedule.solver, 64);
  const StoppedSolve run = solve_until(schedule.solver, GetParam() == Shape::Calendars ? 1'500'000 : 400'000);
  EXPECT_TRUE(run.result.solution.has_value());
  EXPECT_LT(run.most_allocations_between_checks, kTasks / 2);
}

// Saving what has been learned takes memory and gives it back, so only the net frees count.
TEST_P(Phases, AStoppedSearchIsFreedByAnotherThread) {
  constexpr int kTasks = 1000;
  LargeSchedule schedule(GetParam(), kTasks);
  std::atomic<bool> stop = false;
  HeapCalls at_stop{};
  const auto stop_now = [&](const solver::Solution& /*solution*/) {
    stop = true;
    at_stop = heap_calls();
  };
  schedule.solver.solve({.limits = {.stop = &stop}, .on_solution = stop_now});
  const HeapCalls at_end = heap_calls();
  ASSERT_TRUE(stop);
  EXPECT_LT((at_end.frees - at_stop.frees) - (at_end.allocations - at_stop.allocations), 100);
  EXPECT_TRUE(Handles::state(schedule.solver).freeing.valid());
}

TEST_P(Phases, ChecksDoNotChangeTheSearch) {
  std::vector<std::vector<std::int64_t>> runs;
  for (const std::int64_t steps_per_check : {0, 4096}) {
    LargeSchedule schedule(GetParam(), 60);
    hurry(schedule.solver, steps_per_check);
    std::atomic<bool> stop = false;
    std::vector<std::int64_t>& objectives = runs.emplace_back();
    const auto note = [&](const solver::Solution& solution) {
      objectives.push_back(solution.objective());
      stop = objectives.size() == 2;
    };
    schedule.solver.solve({.limits = {.stop = &stop}, .on_solution = note});
  }
  EXPECT_EQ(runs[0], runs[1]);
}

INSTANTIATE_TEST_SUITE_P(Shapes, Phases,
                         ::testing::Values(Shape::Cumulative, Shape::JobShop, Shape::Flexible, Shape::Setups,
                                           Shape::Calendars));

TEST(Callbacks, MayUseAnotherSolverAfterTheStop) {
  LargeSchedule outer(Shape::Cumulative, 30);
  hurry(outer.solver, 0);
  std::atomic<bool> stop = false;
  const auto solve_another = [&](const solver::Solution& /*solution*/) {
    stop = true;
    EXPECT_EQ(LargeSchedule(Shape::JobShop, 12).solver.solve().status, Status::Optimal);
    EXPECT_NO_THROW(detail::interruption_point(1'000'000));
  };
  EXPECT_TRUE(
      outer.solver.solve({.limits = {.stop = &stop}, .on_solution = solve_another}).solution.has_value());
}

}  // namespace
}  // namespace utvpi::testing
