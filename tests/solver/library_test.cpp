#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <latch>
#include <thread>
#include <utvpi/solver.hpp>

#include "tests/solver/random/library_calls.hpp"

namespace utvpi::solver::library_test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using namespace std::chrono_literals;

testing::CallCoverage run_calls(bool small, unsigned rounds) {
  testing::CallCoverage coverage;
  for (unsigned seed = 0; seed < rounds; ++seed)
    EXPECT_EQ(testing::find_fault_in_calls(seed, small, coverage), std::nullopt) << "seed " << seed;
  return coverage;
}

TEST(Library, RandomCallsAgreeWithBruteForce) {
  const testing::CallCoverage seen = run_calls(true, 300);
  EXPECT_GT(seen.optimal, 300);
  EXPECT_GT(seen.conflicts, 300);
  EXPECT_GT(seen.interrupted, 100);
  EXPECT_GT(seen.long_conflicts, 10);
}

TEST(Library, RandomCallsAgreeWithSolvingFromScratch) {
  const testing::CallCoverage seen = run_calls(false, 150);
  EXPECT_GT(seen.optimal, 150);
  EXPECT_GT(seen.stopped, 20);
  EXPECT_GT(seen.interrupted, 50);
  EXPECT_GT(seen.long_conflicts, 10);
  EXPECT_GT(seen.recalled, 20);
}

/// Far too hard to prove.
struct Shop {
  explicit Shop(int size) {
    std::vector<std::vector<Task>> machines(size);
    for (int job = 0; job < size; ++job) {
      Expression ready = 0;
      for (int step = 0; step < size; ++step) {
        const Task task =
            solver.add_task(1 + (job * 31 + step * step * 17 + job * job * step) % 97, {0, 100'000});
        solver.add(ready <= task.start);
        ready = task.end();
        machines[(step + job / 8) % size].push_back(task);
      }
      solver.add(ready <= finish);
    }
    for (const std::vector<Task>& tasks : machines) solver.add_machine(tasks);
    solver.minimize(finish);
  }

  Solver solver;
  Int finish = solver.add_int(0, 100'000);
};

TEST(Library, AnotherThreadStopsItAndTheSolutionIsKept) {
  Shop shop(24);
  std::atomic<bool> stop = false;
  std::latch found(1);
  const std::jthread stopper([&] {
    found.wait();
    stop = true;
  });
  std::optional<std::int64_t> last;
  const auto note = [&](const Solution& solution) {
    if (!std::exchange(last, solution.objective())) found.count_down();
  };
  const Result result = shop.solver.solve({.limits = {.threads = 2, .stop = &stop}, .on_solution = note});
  EXPECT_EQ(result.status, Status::Feasible);
  EXPECT_EQ(result.solution.value()[shop.finish], last);
}

TEST(Library, WithoutTimeItReturnsTheLastSolutionIfThatStillHolds) {
  Shop shop(24);
  EXPECT_EQ(shop.solver.solve({{.time = 0s}}).status, Status::Unknown);
  std::atomic<bool> stop = false;
  const auto end = [&](const Solution&) { stop = true; };
  const std::int64_t first =
      shop.solver.solve({.limits = {.stop = &stop}, .on_solution = end}).solution.value().objective();
  shop.solver.add(shop.finish <= first);
  EXPECT_EQ(shop.solver.solve({{.time = 0s}}).solution.value().objective(), first);
  shop.solver.add(shop.finish < first);
  EXPECT_EQ(shop.solver.solve({{.time = 0s}}).status, Status::Unknown);
}

TEST(Library, AnExceptionFromTheCallbackReachesTheCallerAndLosesNothing) {
  for (const unsigned threads : {1U, 2U}) {
    Shop shop(24);
    std::int64_t seen = 0;
    const auto fail = [&](const Solution& solution) {
      seen = solution.objective();
      throw std::domain_error("mine");
    };
    EXPECT_THROW(shop.solver.solve({.limits = {.threads = threads}, .on_solution = fail}), std::domain_error);
    EXPECT_EQ(shop.solver.solve({{.time = 0s}}).solution.value().objective(), seen);
  }
}

TEST(Library, HintsAreTriedFirst) {
  Solver solver;
  const Int x = solver.add_int(0, 100);
  const Int y = solver.add_int(0, 100);
  const Bool flag = solver.add_bool();
  solver.add(x + y == 70);
  const Solution solution = solver.solve({.hints = {{x, 33}, {flag, 1}}}).solution.value();
  EXPECT_EQ(solution[y], 37);
  EXPECT_TRUE(solution[flag]);
  EXPECT_EQ(solver.solve({.hints = {{y, 12}}}).solution.value()[x], 58);
}

TEST(Library, APartialHintIsTriedThoughTheLastSolutionHolds) {
  Solver solver;
  const Int x = solver.add_int(0, 100);
  const Int y = solver.add_int(0, 100);
  solver.add(x + y == 70);
  ASSERT_EQ(solver.solve({.hints = {{x, 60}}}).solution.value()[y], 10);
  solver.minimize(x);
  std::vector<std::int64_t> seen;
  solver.solve({.hints = {{y, 45}}, .on_solution = [&](const Solution& each) { seen.push_back(each[x]); }});
  ASSERT_GE(seen.size(), 3);
  EXPECT_THAT((std::array{seen[0], seen[1], seen.back()}), ElementsAre(60, 25, 0));
}

TEST(Library, WhatRefutedSomeAssumptionsServesOthersBesideAnObjective) {
  Solver solver;
  const Bool crowded = solver.add_bool();
  std::vector<Int> pigeons;
  for (int count = 0; count < 6; ++count) {
    const Int pigeon = solver.add_int(1, 9);
    solver.add(pigeon <= 5, {.when = crowded});
    for (const Int other : pigeons) solver.add(pigeon != other);
    pigeons.push_back(pigeon);
  }
  solver.minimize(pigeons[0] + pigeons[1]);
  const Bool first = solver.add_bool();
  const Bool second = solver.add_bool();
  EXPECT_GT(solver.solve({.assumptions = {{crowded, 1}, {first, 2}}}).failures, 10);
  const Result again = solver.solve({.assumptions = {{crowded, 1}, {second, 3}}});
  EXPECT_EQ(std::pair(again.status, again.failures), std::pair(Status::Infeasible, std::int64_t{0}));
}

TEST(Library, BoundsThatCreepBesideAnOptionalTaskDoNotHangIt) {
  Solver solver;
  const Int x = solver.add_int(0, kLargestValue);
  const Int y = solver.add_int(0, kLargestValue);
  solver.add(2 * x < 3 * y);
  solver.add(3 * y < 2 * x);
  const Int finish = solver.add_int(0, 99);
  std::vector<Demand> demands;
  for (int count = 0; count < 4; ++count) {
    demands.push_back({solver.add_task(5, {0, 99}, solver.add_bool()), 2});
    solver.add(demands.back().task.end() <= finish);
  }
  solver.add_cumulative(demands, 5);
  solver.minimize(finish);
  EXPECT_EQ(solver.solve().status, Status::Infeasible);
}

TEST(Library, AVariableOfASolverThatIsGoneIsRefused) {
  const Int stale = Solver().add_int(0, 1);
  Solver solver;
  solver.add_int(5, 9);
  EXPECT_THAT([&] { solver.add(stale <= 1); }, ThrowsMessage<UsageError>(HasSubstr("another solver")));
}

TEST(Library, AnAbsentTaskNeedsNoRoomInItsWindow) {
  Solver solver;
  const Task task = solver.add_task(9, {3, 8}, solver.add_bool());
  EXPECT_FALSE(solver.solve().solution.value()[task.present]);
  EXPECT_EQ(solver.solve({.assumptions = {{task.present, 4}}}).status, Status::Infeasible);
  EXPECT_THAT(solver.core().ids, ElementsAre(4));
}

TEST(Library, TheLargestValuesAreExact) {
  Solver solver;
  const Task first = solver.add_task(kLargestValue - 1, {-kLargestValue, kLargestValue});
  const Task second = solver.add_task(kLargestValue - 2, {-kLargestValue, kLargestValue});
  solver.add_machine({first, second});
  solver.maximize(first.start + second.start);
  const Result result = solver.solve();
  EXPECT_EQ(result.status, Status::Optimal);
  EXPECT_EQ(result.bound, 5 - kLargestValue);
}

TEST(Library, AConflictThatIsCutShortIsNotCalledMinimal) {
  Solver solver;
  const Int x = solver.add_int(0, 9);
  solver.add(x >= 5, {.id = 1});
  solver.add(x != 7, {.id = 2});
  solver.add(x <= 4, {.id = 3});
  ASSERT_EQ(solver.solve().status, Status::Infeasible);
  const Conflict hasty = solver.minimal_conflict({.time = 0s});
  EXPECT_FALSE(hasty.minimal);
  EXPECT_THAT(hasty.ids, ElementsAre(1, 2, 3));
  EXPECT_THAT(solver.minimal_conflict().ids, ElementsAre(1, 3));
}

TEST(Library, AssumptionsThatShareAnIdCountAsOne) {
  Solver solver;
  const Bool first = solver.add_bool();
  const Bool second = solver.add_bool();
  solver.add_clause({!first, !second});
  solver.add_clause({!first}, {.id = 6});
  ASSERT_EQ(solver.solve({.assumptions = {{first, 10}, {second, 10}}}).status, Status::Infeasible);
  const Conflict conflict = solver.minimal_conflict();
  EXPECT_THAT(conflict.ids, ElementsAre(10));
}

TEST(Library, MisuseIsNamedAndChangesNothing) {
  Solver solver;
  Solver other;
  const Int x = solver.add_int(-1, 5);
  const Int foreign = other.add_int(0, 1);
  const Task task = solver.add_task(2, {0, 2});
  const std::vector<std::pair<std::function<void()>, const char*>> misuses{
      {[&] { solver.add(x <= foreign); }, "belongs to another solver"},
      {[&] { solver.minimize(foreign); }, "belongs to another solver"},
      {[&] { solver.add_clause({other.add_bool()}); }, "belongs to another solver"},
      {[&] { solver.solve({.assumptions = {{other.add_bool()}}}); }, "belongs to another solver"},
      {[&] { static_cast<void>(other.solve().solution.value()[x]); }, "solver"},
      {[&] { solver.add_int(1, 0); }, "domain is empty"},
      {[&] { solver.add_int(0, kLargestValue + 1); }, "passes 2^52"},
      {[&] { solver.add(x * (std::int64_t{1} << 59U) <= 0); }, "a sum can pass 2^60"},
      {[&] { solver.add(x * INT64_MAX * 2 <= 0); }, "passes 64 bits"},
      {[&] { solver.add(x <= SIZE_MAX); }, "passes 64 bits"},
      {[&] { solver.add(x * SIZE_MAX <= 0); }, "passes 64 bits"},
      {[&] {
         solver.add_task(x, {0, 9});
       },
       "duration can be negative"},
      {[&] {
         solver.add_task(1, {9, 0});
       },
       "ends before it starts"},
      {[&] {
         solver.add_cumulative({{task, x}}, 0);
       },
       "demand can be negative"},
      {[&] {
         solver.add_cumulative({{task, 1}}, -1);
       },
       "capacity can be negative"},
      {[&] {
         solver.add_machine_with_setups({task, task}, {{0}, {{0}}});
       },
       "one kind for each task"},
      {[&] {
         solver.add_machine_with_setups({task, task}, {{0, 1}, {{0}}});
       },
       "no row"},
      {[&] {
         solver.add_machine_with_setups({task, task}, {{0, 0}, {{0, 1}}});
       },
       "square"},
      {[&] {
         solver.add_between_breaks(task, {{1, 4}, {3, 5}});
       },
       "before the one before it"},
      {[&] { solver.add_paused_by_breaks(task, -1, {}); }, "work can be negative"},
      {[&] { solver.remove(7); }, "no constraint has the id 7"},
      {[&] { solver.core(); }, "needs an infeasible solve"},
      {[&] {
         solver.solve({.hints = {{x + task.start, 1}}});
       },
       "on one variable"},
      {[&] { solver.solve({{.threads = 0}}); }, "threads must lie in 1..1024"},
      {[&] { solver.solve({{.time = -1s}}); }, "time limit"},
      {[&] { solver.solve({.on_solution = [&](const Solution&) { solver.add_bool(); }}); },
       "while it is searching"}};
  for (const auto& [misuse, message] : misuses) {
    EXPECT_THAT(misuse, ThrowsMessage<UsageError>(HasSubstr(message)));
    EXPECT_EQ(solver.solve().status, Status::Feasible) << message;
  }
}

TEST(Library, VariablesFollowASolverThatIsMoved) {
  auto first = std::make_unique<Solver>();
  const Int x = first->add_int(2, 5);
  Solver second = std::move(*first);
  second.maximize(x);
  EXPECT_EQ(second.solve().solution.value()[x], 5);
  EXPECT_THAT([&] { first->solve(); }, ThrowsMessage<UsageError>(HasSubstr("moved from")));
}

}  // namespace
}  // namespace utvpi::solver::library_test
