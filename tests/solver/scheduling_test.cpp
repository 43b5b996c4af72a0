#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>
#include <sstream>

#include "solver/cdcl/audit.hpp"
#include "solver/cdcl/search/worker.hpp"
#include "solver/constraints/disjunctive.hpp"
#include "solver/structure/orderings.hpp"
#include "tests/solver/random/run.hpp"

namespace utvpi::testing {
namespace {

using ::testing::HasSubstr;

enum class Machines { Pairs, Global, Optional };

// The makespan is the first variable. With Optional, each machine has a slower twin.
std::string job_shop(unsigned seed, int jobs, int machines, Machines style, std::int64_t unit = 1) {
  std::mt19937 random(seed);
  std::ostringstream variables;
  std::ostringstream constraints;
  const std::int64_t horizon = 40 * jobs * machines * unit;
  variables << "var 0.." << horizon << ": makespan :: output_var;\n";
  std::vector<std::vector<std::pair<std::string, std::int64_t>>> on_machine(machines);
  for (int job = 0; job < jobs; ++job) {
    std::vector<int> route(machines);
    std::iota(route.begin(), route.end(), 0);
    std::shuffle(route.begin(), route.end(), random);
    const auto start = [&](int step) {
      return step == machines ? "makespan" : "s" + std::to_string(job * machines + step);
    };
    for (int step = 0; step < machines; ++step) {
      const std::int64_t duration = unit * static_cast<int>(1 + random() % 19);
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

std::int64_t optimum(const LearningRun& run) { return run.solutions.back().front(); }

solver::SearchOptions without_tabu(bool audit, unsigned threads = 1) {
  solver::SearchOptions options;
  options.audit = audit;
  disable_heuristics(options.parameters);
  options.threads = threads;
  return options;
}

TEST(LearningOnShops, FindsOneBooleanForEachPairAndTheMachinesBehindThem) {
  const LearningRun run = run_learning(job_shop(1, 6, 4, Machines::Pairs));
  EXPECT_EQ(find_orderings(run.problem).size(), 4U * 15);
  EXPECT_TRUE(run.problem.clauses.empty());
  ASSERT_EQ(run.problem.all<solver::Disjunctive>().size(), 4U);
  EXPECT_EQ(run.problem.all<solver::Disjunctive>().front()->operations.size(), 6U);
  EXPECT_GT(run.statistics.tabu_moves, 0);
}

TEST(LearningOnShops, ProvesTheOptimumOfGecodeUnderAudit) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const auto style = static_cast<Machines>(seed % 3);
    const std::string text = job_shop(seed, 5, style == Machines::Optional ? 2 : 3, style);
    const std::int64_t found = optimum(run_learning(text, without_tabu(true)));
    EXPECT_EQ(optimum(run_learning(text)), found) << "seed " << seed;
    EXPECT_THAT(run_solver(text, "--search gecode -f"),
                HasSubstr("makespan = " + std::to_string(found) + ";\n----------\n=========="));
  }
}

TEST(LearningOnShops, GivesOneOptimumWithThreadsTabuSearchAndAnyTimeUnit) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const std::int64_t found =
        optimum(run_learning(job_shop(seed, 8, 7, Machines::Pairs), without_tabu(seed == 0)));
    EXPECT_EQ(optimum(run_learning(job_shop(seed, 8, 7, Machines::Global), without_tabu(false, 3))), found);
    for (const std::int64_t unit : {100'000LL, 1'000'000'000'007LL, 2'000'000'000'000'003LL})
      EXPECT_EQ(optimum(run_learning(job_shop(seed, 8, 7, Machines::Global, unit), {})), unit * found);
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
    EXPECT_THAT(run_solver(text, "--search gecode"),
                HasSubstr(run.solutions.empty()
                              ? "UNSATISFIABLE"
                              : "makespan = " + std::to_string(optimum(run)) + ";\n----------\n====="));
  }
  EXPECT_GE(coarsened, 10);
}

TEST(LearningOnShops, SpendsNoTurnsOfTabuSearchOnNothingWhenTheDeadlineCannotBeMet) {
  std::string text = job_shop(3, 11, 11, Machines::Global);
  const std::int64_t best = optimum(run_learning(text, {}));
  text.insert(text.find("solve"), "constraint int_lt(makespan," + std::to_string(best) + ");\n");
  solver::SearchOptions options;
  options.parameters.first_turn = 1000;
  options.parameters.warm_up = 1000;
  options.parameters.dispatch_conflicts = 1;
  const LearningRun run = run_learning(text, options);
  EXPECT_TRUE(run.solutions.empty());
  EXPECT_GT(run.statistics.local_turns, 2);
  EXPECT_GE(run.statistics.tabu_moves + run.statistics.annealing_moves, run.statistics.local_turns - 1);
}

// The two workers take turns on one thread, so what each receives does not depend on the scheduler.
TEST(LearningOnShops, SharesClausesBetweenWorkers) {
  solver::SearchOptions options = without_tabu(false);
  options.parameters.first_restart = 2;
  const std::string text = job_shop(1, 7, 6, Machines::Global);
  const solver::Problem problem = presolved(text);
  const solver::Observer nobody;
  solver::Exchange exchange(problem, options, nobody, 2);
  solver::Worker first(problem, options, exchange, 0, solver::Audit(problem, {}));
  solver::Worker second(problem, options, exchange, 1, solver::Audit(problem, {}));
  while (!exchange.finished()) {
    for (solver::Worker* worker : {&first, &second}) worker->run(1000);
  }
  EXPECT_EQ(exchange.outcome(), solver::Outcome::Exhausted);
  EXPECT_EQ(solver::value_of(exchange.incumbent(), *problem.objective), optimum(run_learning(text, {})));
  EXPECT_GT(first.statistics.imported_clauses, 0);
  EXPECT_GT(second.statistics.imported_clauses, 0);
}

TEST(LearningOnShops, FindsTheSameOptimumOnTwoThreads) {
  solver::SearchOptions options = without_tabu(true, 2);
  options.parameters.first_restart = 2;
  for (unsigned seed = 0; seed < 3; ++seed) {
    const std::string text = job_shop(seed, 7, 6, Machines::Global);
    EXPECT_EQ(optimum(run_learning(text, options)), optimum(run_learning(text, {})));
  }
}

TEST(LearningWithSums, RefutesAnExtremumOrAnElementWithoutCreeping) {
  const std::string variables = R"(var 0..4000000000000: x; var 0..4000000000000: y; var 0..4000000000000: m;
    var 1..2: i; var bool: p; var bool: q; constraint bool_clause([p,q],[]);)";
  const std::string above =
      "constraint int_lt(x,m); constraint int_lt_imp(y,m,p); constraint int_lt_imp(y,m,q);";
  for (const std::string& constraints :
       {"constraint int_max(x,y,m);" + above, "constraint array_int_maximum(m,[x,y,x]);" + above,
        "constraint array_var_int_element(i,[x,y],m);" + above, "constraint int_abs(y,m);" + above,
        std::string("constraint int_min(x,y,m); constraint int_lt(m,x); constraint int_lt(m,y);")}) {
    const LearningRun run = run_learning(variables + constraints + "solve satisfy;");
    EXPECT_EQ(run.outcome, solver::Outcome::Exhausted) << constraints;
    EXPECT_TRUE(run.solutions.empty());
    EXPECT_LT(run.statistics.propagations, 10'000);
  }
}

TEST(LearningWithSums, WritesBoundsOnAnAbsoluteDifferenceAsEdges) {
  const auto edges_between_the_times = [](const std::string& domain) {
    const solver::Problem problem =
        presolved("var 0..9000: a; var 0..9000: b; var -9000..9000: d; var " + domain + ": size;" +
                  "constraint int_lin_eq([1,-1,-1],[a,b,d],0); constraint int_abs(d,size); solve satisfy;");
    std::multiset<std::int64_t> constants;
    for (const auto& [guard, edge] : problem.edges) {
      if (detail::variable_of(edge.p) + detail::variable_of(edge.q) == 3) constants.insert(edge.d);
    }
    return constants;
  };
  EXPECT_EQ(edges_between_the_times("0..50"), (std::multiset<std::int64_t>{50, 50}));
  EXPECT_EQ(edges_between_the_times("70..9000"), (std::multiset<std::int64_t>{-70, -70}));
}

TEST(LearningWithSums, TakesAnEdgeWhoseConstantPassesTheLimit) {
  const LearningRun run = run_learning(R"(
    var -4611686018427387903..4611686018427387903: x; var -4611686018427387903..4611686018427387903: y;
    constraint int_lin_le([1,-1,1],[y,x,4611686018427387903],-4611686018427387900); solve minimize x;)");
  EXPECT_EQ(optimum(run), 4611686018427387900);
}

TEST(LearningWithSums, RefutesAnEquationThatWouldPutATaskBeyondTheLimit) {
  const std::string model = R"(
    var -4611686018427387896..-4611686018427387892: x; var 1..4: s; var 1..3: t;
    constraint utvpi_disjunctive([s,t],[3,2],[true,true],true);
    constraint int_lin_eq([1,1],[s,x],2305843009213693952); solve satisfy;)";
  EXPECT_TRUE(run_learning(model).solutions.empty());
  EXPECT_EQ(run_solver(model, "", {}), "=====UNSATISFIABLE=====\n");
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
  solver::Problem problem;
  const detail::Node x = problem.add_variable(0, 9);
  const detail::Node y = problem.add_variable(0, 9);
  problem.add_edge(solver::kTrue, x, detail::opposite(y), -2);
  solver::State state(problem.bounds);
  state.open_level();
  state.set({y, 5}, solver::Source::Decision, 0);
  const solver::Reason arc{1, solver::Source::Arc, 0};
  const solver::Audit audit(problem, {solver::Assignment{0, 0, 2}});
  EXPECT_NO_THROW(audit.check_explanation(state, solver::Literals{{y, 5}}, {x, 3}, arc, 1));
  EXPECT_THROW(audit.check_explanation(state, solver::Literals{{y, 5}}, {x, 2}, arc, 1),
               solver::AuditFailure);
  EXPECT_THROW(audit.check_explanation(state, solver::Literals{{y, 4}}, {x, 3}, arc, 1),
               solver::AuditFailure);
  EXPECT_THROW(audit.check_clause(state, solver::Literals{{y, 1}}), solver::AuditFailure);
}

}  // namespace
}  // namespace utvpi::testing
