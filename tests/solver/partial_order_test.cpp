// Ends as edges, bisection and neighbourhoods over the partial order, against Gecode and under audit.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>
#include <sstream>

#include "solver/constraints/sum.hpp"
#include "solver/lns/lns.hpp"
#include "solver/lns/order_literals.hpp"
#include "solver/structure/schedule_view.hpp"
#include "tests/solver/random/trial.hpp"
#include "tests/solver/schedule_text.hpp"

namespace utvpi::testing {
namespace {

enum class Holding : std::uint8_t { Blocking, BlockingWithWaits, Pairs, Shared, Optional };
constexpr unsigned kHoldings = 5;

// Jobs that visit each machine once, and hold it for a time that varies.
std::string varying_shop(unsigned seed, Holding holding, int jobs, int machines) {
  ScheduleText model(seed);
  std::vector<std::vector<std::pair<std::string, std::string>>> held(machines);
  std::string ends;
  std::string ones;
  for (int job = 0; job < jobs; ++job) {
    std::string start = model.integer();
    const int first = model.between(0, machines - 1);
    for (int step = 0; step < machines; ++step) {
      const bool blocks = holding <= Holding::BlockingWithWaits;
      const int length = model.between(seed % 5 == 0 ? 0 : 1, 9);
      const std::string duration = model.integer(length, blocks ? model.between(length + 2, 99) : length + 2);
      const std::string next = model.integer();
      if (holding == Holding::BlockingWithWaits) {
        const std::string wait = model.integer(0, 50);
        model.post("int_lin_eq([1,-1],[", duration, ",", wait, "],", length, ")");
        model.post("int_lin_eq([1,1,-1],[", start, ",", wait, ",", next, "],", -length, ")");
      } else {
        model.post(blocks ? "int_lin_eq" : "int_lin_le", "([1,1,-1],[", start, ",", duration, ",", next,
                   "],0)");
      }
      held[(first + step) % machines].emplace_back(start, duration);
      start = next;
    }
    ends += "," + start;
    ones += ",1";
  }
  for (const auto& tasks : held) {
    std::string starts, durations, demands, present, absent;
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const std::string comma = i == 0 ? "" : ",";
      starts += comma + tasks[i].first;
      durations += comma + tasks[i].second;
      demands += comma + std::to_string(model.between(1, 2));
      const std::string here = holding == Holding::Optional ? model.boolean() : "true";
      const std::string there = holding == Holding::Optional ? model.boolean() : "false";
      model.post("bool_not(", here, ",", there, ")");
      present += comma + here;
      absent += comma + there;
      for (std::size_t j = 0; j < i && holding == Holding::Pairs; ++j) {
        const auto before = [&](std::size_t a, std::size_t b) {
          return model.guard_for(tasks[a].first, tasks[a].second, model.between(0, 3), tasks[b].first,
                                 seed % 2 == 0);
        };
        const std::array guards{before(i, j), before(j, i)};
        model.post("bool_clause([", guards[0], ",", guards[1], "],[])");
      }
    }
    if (holding == Holding::Shared)
      model.post("cumulatives([", starts, "],[", durations, "],[", demands, "],3)");
    if (holding == Holding::Shared || holding == Holding::Pairs) continue;
    for (const std::string& on : {present, absent})
      model.post("utvpi_disjunctive([", starts, "],[", durations, "],[", on, "],",
                 seed % 2 == 0 ? "true" : "false", ")");
  }
  if (seed % 3 == 0) {
    model.post("int_lin_eq([-1", ones, "],[objective", ends, "],0)");
  } else {
    model.post("array_int_maximum(objective,[", ends.substr(1), "])");
  }
  return model.text();
}

// Each job has a route of its own, and may wait on a machine for as long as it likes.
std::string blocking_shop(int jobs, int machines) {
  constexpr int kHorizon = 100'000;
  std::mt19937 random(1);
  std::ostringstream variables, constraints;
  std::vector<std::array<std::string, 3>> tasks(machines);
  std::vector<int> route(machines);
  std::iota(route.begin(), route.end(), 0);
  const auto time = [&](int job, int step) { return "t" + std::to_string(job * (machines + 1) + step); };
  variables << "var 0.." << kHorizon << ": objective;\n";
  for (int job = 0; job < jobs; ++job) {
    std::shuffle(route.begin(), route.end(), random);
    for (int step = 0; step <= machines; ++step)
      variables << "var 0.." << kHorizon << ": " << time(job, step) << ";\n";
    for (int step = 0; step < machines; ++step) {
      const std::string start = time(job, step);
      variables << "var " << 1 + random() % 99 << ".." << kHorizon << ": held_" << start << ";\n";
      constraints << "constraint int_lin_eq([1,1,-1],[" << start << ",held_" << start << ","
                  << time(job, step + 1) << "],0);\n";
      auto& [starts, durations, present] = tasks[route[step]];
      starts += "," + start;
      durations += ",held_" + start;
      present += ",true";
    }
    constraints << "constraint int_le(" << time(job, machines) << ",objective);\n";
  }
  for (const auto& [starts, durations, present] : tasks)
    constraints << "constraint utvpi_disjunctive([" << starts.substr(1) << "],[" << durations.substr(1)
                << "],[" << present.substr(1) << "],false);\n";
  return variables.str() + constraints.str() + "solve minimize objective;\n";
}

enum class Parameter : std::uint8_t { Gap, GapInDurations, Span, GapThatAlsoHelps };

// Tasks in windows on one machine, with the objective in many precedences.
std::string spread_tasks(unsigned seed, Parameter parameter, int count, bool one_window = false) {
  ScheduleText model(seed);
  std::vector<std::pair<std::string, int>> tasks;
  std::string starts, durations, present;
  for (int task = 0; task < count; ++task) {
    const int release = model.between(0, 4 * count);
    const std::string start =
        one_window ? model.integer() : model.integer(release, release + model.between(5 * count, 12 * count));
    const int length = model.between(1, 6);
    for (const auto& [other, other_length] : tasks) {
      if (parameter == Parameter::Span) {
        model.post("int_lin_le([1,-1,-1],[", start, ",", other, ",objective],", -length, ")");
        model.post("int_lin_le([1,-1,-2],[", other, ",", start, ",objective],", -other_length, ")");
      } else if (parameter != Parameter::GapInDurations) {
        const std::array guards{model.guard_for(start, "objective", length, other, false),
                                model.guard_for(other, "objective", other_length, start, false)};
        model.post("bool_clause([", guards[0], ",", guards[1], "],[])");
      }
    }
    std::string duration = std::to_string(length);
    if (parameter == Parameter::GapInDurations) {
      duration = model.integer();
      model.post("int_lin_eq([1,-1],[", duration, ",objective],", length, ")");
    }
    const std::string comma = tasks.empty() ? "" : ",";
    starts += comma + start;
    durations += comma + duration;
    present += comma + "true";
    tasks.emplace_back(start, length);
  }
  if (parameter == Parameter::GapThatAlsoHelps)
    model.post("int_lin_le([1,-1,-3],[", tasks[0].first, ",", tasks[1].first, ",objective],-20)");
  if (parameter != Parameter::Gap)
    model.post("utvpi_disjunctive([", starts, "],[", durations, "],[", present, "],false)");
  return model.text(parameter == Parameter::Span ? "minimize" : "maximize");
}

// The same tasks with a common gap that is not the objective, which is the last start less `reward` gaps.
// With `cycle`, that many gaps must also hold all the starts.
std::string traded_gap(unsigned seed, int count, int reward, int cycle) {
  ScheduleText model(seed);
  const std::string gap = model.integer(model.between(0, 3), 20);
  std::vector<std::pair<std::string, int>> tasks;
  for (int task = 0; task < count; ++task) {
    const int release = model.between(0, 4 * count);
    const std::string start = model.integer(release, release + model.between(5 * count, 12 * count));
    const int length = model.between(1, 6);
    for (const auto& [other, other_length] : tasks) {
      const std::array guards{model.guard_for(start, gap, length, other, false),
                              model.guard_for(other, gap, other_length, start, false)};
      model.post("bool_clause([", guards[0], ",", guards[1], "],[])");
    }
    if (cycle > 0 && task > 0)
      model.post("int_lin_le([1,-1,", -cycle, "],[", start, ",", tasks[0].first, ",", gap, "],0)");
    model.post("int_lin_le([1,", -reward, ",-1],[", start, ",", gap, ",objective],", -20 * reward, ")");
    tasks.emplace_back(start, length);
  }
  return model.text();
}

// The whole solver checks each solution, with the durations that left the search.
void expect_optimum_of_gecode(const std::string& text, const LearningRun& run,
                              const solver::Parameters& parameters) {
  const std::string ending =
      run.solutions.empty()
          ? "UNSATISFIABLE"
          : "objective = " + std::to_string(run.solutions.back().front()) + ";\n----------\n=====";
  EXPECT_THAT(run_solver(text, "--search gecode -f"), ::testing::HasSubstr(ending)) << text;
  EXPECT_THAT(run_solver(text, "--search learning", parameters), ::testing::HasSubstr(ending)) << text;
}

solver::SearchOptions hurried(unsigned seed) {
  solver::SearchOptions options = audited();
  options.seed = seed;
  options.parameters = low_parameters(seed);
  options.parameters.warm_up = 0;
  options.parameters.local_search = false;
  options.parameters.general_search = false;
  return options;
}

TEST(VaryingDurations, KeepTheOptimumOfGecodeUnderAudit) {
  std::array<std::int64_t, kHoldings> rounds{};
  for (unsigned seed = 0; seed < 12 * kHoldings; ++seed) {
    const unsigned holding = seed / 12;
    const std::string text = varying_shop(seed, static_cast<Holding>(holding), 4, 2);
    const LearningRun run = run_learning(text, hurried(seed));
    expect_optimum_of_gecode(text, run, hurried(seed).parameters);
    rounds.at(holding) += run.statistics.order_rounds;
  }
  EXPECT_THAT(rounds, ::testing::Each(::testing::Gt(10)));
}

TEST(VaryingDurations, LeaveNoSumInABlockingShop) {
  for (const Holding holding : {Holding::Blocking, Holding::BlockingWithWaits}) {
    const LearningRun run = run_learning(varying_shop(1, holding, 4, 3));
    for (const auto& constraint : run.problem.constraints) EXPECT_TRUE(constraint->redundant());
    const solver::Inference inference(run.problem, {});
    EXPECT_EQ(run.problem.schedule->job_count, 4U);
    EXPECT_EQ(solver::OrderLiterals(run.problem, inference.values).orders.size(), 3U * 6);
  }
}

/// The costs after each round, from a schedule that is at least twice as long as it need be.
std::vector<detail::Weight> run_rounds(const std::string& text, solver::FixingMaker* make_fixing,
                                       int rounds) {
  const solver::Problem problem = presolved(text);
  const solver::SearchOptions options;
  const solver::Observer nobody;
  solver::Exchange exchange(problem, options, nobody, 1);
  solver::Lns lns(problem, options, exchange, 0, solver::Audit(problem, {}));
  EXPECT_TRUE(lns.load());
  // Each job begins after the one before it has ended, with room to spare.
  solver::Literals one_by_one;
  for (const solver::ScheduleView::Task& task : problem.schedule->tasks)
    one_by_one.push_back(solver::at_least(detail::plus(task.times.front()), 1000 * task.job));
  EXPECT_EQ(lns.search(1000, one_by_one), solver::Verdict::Solved);
  lns.start_from(lns.solution());
  EXPECT_TRUE(lns.return_to_root());
  lns.fixing = make_fixing(lns);
  std::vector<detail::Weight> costs{lns.best_cost()};
  for (bool open = lns.return_to_root(); open && std::ssize(costs) <= rounds;) {
    open = lns.round();
    costs.push_back(lns.best_cost());
  }
  return costs;
}

// Any round that frees some tasks closes the gaps between the jobs, whichever tasks those are.
TEST(Lns, OnThePartialOrderShiftsTheTasksThatItKeeps) {
  constexpr int kJobs = 8;
  constexpr int kMachines = 4;
  constexpr int kLongestTask = 99;
  const std::vector<detail::Weight> costs =
      run_rounds(blocking_shop(kJobs, kMachines), solver::make_order_fixing, 1);
  EXPECT_GT(costs.front(), 1000 * (kJobs - 1));
  EXPECT_LE(costs.back(), kJobs * kMachines * kLongestTask);
}

TEST(Lns, RepeatsExactlyAndNeverLosesItsBestSolution) {
  for (solver::FixingMaker* make_fixing : {solver::make_value_fixing, solver::make_order_fixing}) {
    const std::vector<detail::Weight> costs = run_rounds(blocking_shop(8, 4), make_fixing, 100);
    EXPECT_EQ(costs, run_rounds(blocking_shop(8, 4), make_fixing, 100));
    EXPECT_TRUE(std::is_sorted(costs.rbegin(), costs.rend()));
    EXPECT_LT(costs.back(), costs.front());
  }
}

// A subproblem leaves nothing out that could refuse its solution.
TEST(Subproblems, GiveSolutionsThatTheWholeAcceptsUnderAudit) {
  for (unsigned holding = 0; holding < kHoldings; ++holding) {
    solver::Statistics total;
    for (unsigned seed = 0; seed < 10; ++seed) {
      solver::SearchOptions options = hurried(seed);
      options.failure_limit = 400;
      options.parameters.subproblem_tasks = 6;
      options.parameters.value_lns = false;
      total += run_learning(varying_shop(seed, static_cast<Holding>(holding), 8, 3), options).statistics;
    }
    EXPECT_GT(total.subproblems, 5) << holding;
    EXPECT_EQ(total.refused_subproblems, 0) << holding;
  }
}

TEST(JobByJob, FindsAScheduleWhereEarliestFirstDeadlocks) {
  solver::SearchOptions options;
  options.failure_limit = 1500;
  const LearningRun run = run_learning(blocking_shop(40, 8), options);
  EXPECT_EQ(run.statistics.schedules_by_jobs, 1);
  EXPECT_FALSE(run.solutions.empty());
}

TEST(ObjectiveBisection, KeepsTheOptimumOfGecodeUnderAudit) {
  for (unsigned seed = 0; seed < 48; ++seed) {
    const auto parameter = static_cast<Parameter>(seed / 12);
    const std::string text = spread_tasks(seed, parameter, 5);
    const solver::SearchOptions options = seed % 2 == 0 ? audited() : hurried(seed);
    const LearningRun run = run_learning(text, options);
    expect_optimum_of_gecode(text, run, options.parameters);
    EXPECT_EQ(run.problem.shared_lag, run.problem.objective) << "seed " << seed;
    EXPECT_GT(run.statistics.bisections, 0) << "seed " << seed;
  }
}

TEST(ObjectiveBisection, RulesOutRangesOfAGapThatIsNotTheObjectiveUnderAudit) {
  std::int64_t ranges = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    const int reward = static_cast<int>(seed % 4) * 2;
    const int cycle = seed % 5 == 0 ? 3 : 0;
    const std::string text = traded_gap(seed, 5, reward, cycle);
    solver::SearchOptions options = hurried(seed);
    options.parameters.shared_lag_uses = 5;
    const LearningRun run = run_learning(text, options);
    expect_optimum_of_gecode(text, run, options.parameters);
    EXPECT_TRUE(run.problem.shared_lag) << "seed " << seed;
    ranges += run.statistics.bisections;
  }
  EXPECT_GT(ranges, 60);
}

TEST(ObjectiveBisection, SpreadsTasksWithFewFailures) {
  const std::string text = spread_tasks(1, Parameter::Gap, 8, true);
  solver::SearchOptions options;
  const LearningRun run = run_learning(text, options);
  options.parameters.shared_lag_uses = 1000;
  const LearningRun plain = run_learning(text, options);
  EXPECT_EQ(run.solutions.back().front(), plain.solutions.back().front());
  EXPECT_LT(run.statistics.conflicts, 50);
  EXPECT_GT(plain.statistics.conflicts, 500);
  EXPECT_THAT(run_solver(text, "-s"), ::testing::ContainsRegex("failures=[0-9][0-9]?\n"));
}

}  // namespace
}  // namespace utvpi::testing
