// What presolve sees of a schedule, and the local search on it, against the complete search.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "solver/local_search/schedules/disjunctive_graph.hpp"
#include "solver/local_search/schedules/local_search.hpp"
#include "solver/local_search/schedules/sweeps.hpp"
#include "tests/solver/random/trial.hpp"
#include "tests/solver/shop_text.hpp"

namespace utvpi::testing {
namespace {

using ::testing::HasSubstr;

template <class Visit>
void each_kind_of_shop(Visit visit) {
  for (unsigned kind = 0; kind < kWordings * kExtras; ++kind) {
    const auto wording = static_cast<Wording>(kind % kWordings);
    const auto extra = static_cast<Extra>(kind / kWordings);
    SCOPED_TRACE("wording " + std::to_string(kind % kWordings) + ", extra " +
                 std::to_string(kind / kWordings));
    if (ShopText::can_have(wording, extra)) visit(wording, extra, kind);
  }
}

int jobs_for(Wording wording) { return wording <= Wording::kDiffn ? 3 : 5; }

LearningRun run_without_local_search(const std::string& text) {
  solver::SearchOptions options;
  disable_heuristics(options.parameters);
  return run_learning(text, options);
}

TEST(SchedulingInstances, AreTheSameHoweverTheShopIsWritten) {
  const std::map<Extra, std::string> signs{
      {Extra::kSetups, "with setups 3"},       {Extra::kOperators, "cumulative resources 1"},
      {Extra::kShifts, "on a calendar 15"},    {Extra::kBreak, "on a calendar 15"},
      {Extra::kPauses, "on a calendar 15"},    {Extra::kBudget, "side constraints"},
      {Extra::kMaximumLag, "side constraints"}};
  each_kind_of_shop([&](Wording wording, Extra extra, unsigned seed) {
    const solver::Problem problem = presolved(ShopText(seed, 5, wording, extra).text());
    ASSERT_TRUE(problem.instance);
    const std::string found = problem.instance->describe();
    if (wording == Wording::kPositions) {
      EXPECT_EQ(found, "permutations 1");
      return;
    }
    EXPECT_THAT(found, HasSubstr(wording <= Wording::kDiffn ? "tasks 15, with a choice of machine or mode 15"
                                                            : "jobs in one order 5"));
    EXPECT_THAT(found, HasSubstr("machines 3"));
    EXPECT_EQ(problem.instance->goal != solver::SchedulingInstance::kNone, extra < Extra::kTardiness);
    for (const auto& [other, sign] : signs) {
      const bool expected = signs.contains(extra) && signs.at(extra) == sign;
      EXPECT_EQ(found.find(sign) != std::string::npos, expected) << found;
    }
  });
}

TEST(SchedulingInstances, EndAModeWithItsLastWindowWhereItsOwnDeadlineComesFirst) {
  int calendars = 0;
  for (int deadline = 30; deadline < 60; ++deadline) {
    std::string text = ShopText(2, 3, Wording::kPairs, Extra::kShifts).text();
    text.insert(text.find("solve "),
                "constraint int_lin_le([1,3],[x0,x2]," + std::to_string(deadline) + ");\n");
    const solver::Problem problem = presolved(text);
    if (!problem.instance) continue;
    for (const solver::SchedulingInstance::Activity& activity : problem.instance->activities) {
      for (const solver::SchedulingInstance::Mode& mode : activity.modes) {
        calendars += mode.windows.empty() ? 0 : 1;
        ASSERT_TRUE(mode.windows.empty() || mode.deadline <= mode.windows.back().last) << deadline;
      }
    }
  }
  EXPECT_GT(calendars, 100);
}

TEST(LocalSearch, ComesCloseToTheOptimumAndNeverPassesIt) {
  int optimal = 0;
  int all = 0;
  each_kind_of_shop([&](Wording wording, Extra extra, unsigned seed) {
    const LearningRun proof =
        run_without_local_search(ShopText(seed, jobs_for(wording), wording, extra).text());
    ASSERT_TRUE(proof.problem.instance);
    const auto least = static_cast<double>(proof.solutions.back().front());
    solver::LocalSearch search(*proof.problem.instance, seed, solver::Parameters().patience);
    search.run(3'000'000, least);
    EXPECT_EQ(search.best().cost.violation, 0);
    EXPECT_GE(search.best().cost.objective, least);
    EXPECT_LE(search.best().cost.objective, 1.1 * least + 2);
    optimal += search.best().cost.objective == least ? 1 : 0;
    ++all;
  });
  EXPECT_GE(10 * optimal, 9 * all);
}

// The sum of the last stage's ends, by position. Each end is either bounded by those before it, or defined as
// the later of them (or 0) plus a duration.
std::string flow_shop_by_positions(unsigned seed, bool defined) {
  constexpr int kJobs = 5;
  ScheduleText model(seed);
  std::vector<std::string> ends(2 + seed % 3, "0");  // by stage, so far
  std::vector<std::string> lengths(ends.size());
  for (std::size_t cell = 0; cell < kJobs * ends.size(); ++cell)
    lengths[cell / kJobs] += (cell % kJobs == 0 ? "" : ",") + std::to_string(model.between(1, 9));
  std::string jobs;
  std::string last_ends;
  for (int position = 0; position < kJobs; ++position) {
    const std::string job = model.integer(1, kJobs);
    std::string before = "0";
    for (std::size_t stage = 0; stage < ends.size(); ++stage) {
      const std::string length = model.defined(1, 9);
      const std::string end = model.integer();
      model.post("array_int_element(", job, ",[", lengths[stage], "],", length, ")");
      if (defined) {
        const std::string start = model.defined(0, ScheduleText::kHorizon);
        model.post("int_max(", before, ",", ends[stage], ",", start, ")");
        model.post("int_plus(", start, ",", length, ",", end, ")");
      } else {
        for (const std::string& ready : {before, ends[stage]}) {
          if (ready != "0" || position + stage == 0)
            model.post("int_lin_le([1,1,-1],[", ready, ",", length, ",", end, "],0)");
        }
      }
      before = ends[stage] = end;
    }
    jobs += (position == 0 ? "" : ",") + job;
    last_ends += before + ",";
  }
  model.post("gecode_all_different_int([", jobs, "])");
  model.post("int_lin_eq([1,1,1,1,1,-1],[", last_ends, "objective],0)");
  return model.text();
}

TEST(LocalSearch, PricesAModelByPositionsExactlyHoweverItsFirstTasksAreBounded) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    const LearningRun proof = run_without_local_search(flow_shop_by_positions(seed, seed % 2 == 0));
    ASSERT_TRUE(proof.problem.instance) << seed;
    solver::LocalSearch search(*proof.problem.instance, seed, solver::Parameters().patience);
    search.run(300'000, 0);
    EXPECT_EQ(search.best().cost.objective, proof.solutions.back().front()) << seed;
  }
}

TEST(LocalSearch, HandsOverOnlySchedulesThatHoldAndLeavesTheOptimumAloneUnderAudit) {
  solver::Statistics seen;
  each_kind_of_shop([&](Wording wording, Extra extra, unsigned seed) {
    const std::string text = ShopText(seed + 100, jobs_for(wording), wording, extra).text();
    solver::SearchOptions options = audited();
    options.seed = seed;
    options.parameters.first_turn = 2000;
    const LearningRun run = run_learning(text, options);
    EXPECT_EQ(run.solutions.back().front(), run_without_local_search(text).solutions.back().front());
    EXPECT_EQ(run.statistics.refused_schedules, 0);
    seen += run.statistics;
  });
  EXPECT_GT(seen.completed_schedules, 60);
  EXPECT_GT(seen.tabu_moves, 100);
  EXPECT_GT(seen.annealing_moves, 100);
}

// Returns how often the machines or the cost changed.
int expect_sweeps_to_keep_true_times(const solver::Shop& shop, unsigned seed) {
  const auto permit = [](std::uint32_t operation, std::uint32_t /*mode*/) { return operation % 3 != 0; };
  const std::vector<std::uint32_t> modes =
      solver::LocalSearch(shop.instance, seed, solver::Parameters().patience).best().modes;
  solver::Sweeps sweeps(shop, seed, permit);
  sweeps.arrange(shop.instance.order, modes);
  solver::DisjunctiveGraph afresh(shop);
  int changes = 0;
  for (int round = 0; round < 60; ++round) {
    const auto before = std::pair(sweeps.cost(), sweeps.modes());
    sweeps.set_temperature(round % 20 < 10 ? 1 : 0.02);
    sweeps.sweep_both_ways();
    changes += before == std::pair(sweeps.cost(), sweeps.modes()) ? 0 : 1;
    EXPECT_THAT(sweeps.order(), ::testing::UnorderedElementsAreArray(shop.instance.order));
    const auto place = [&](std::uint32_t each) { return std::ranges::find(sweeps.order(), each); };
    for (const solver::SchedulingInstance::TimeLag& link : shop.instance.min_lags)
      EXPECT_LT(place(link.earlier), place(link.later));
    afresh.arrange(sweeps.order(), sweeps.modes());
    EXPECT_EQ(sweeps.cost(), afresh.cost());
    for (const std::uint32_t each : sweeps.order()) {
      EXPECT_EQ(sweeps.head(each), afresh.head(each));
      EXPECT_TRUE(sweeps.modes()[each] == modes[each] || (permit(each, 0) && afresh.chosen(each).possible));
    }
  }
  return changes;
}

TEST(Sweeps, KeepTheTimesThatAFreshPassFinds) {
  int shops = 0;
  each_kind_of_shop([&](Wording wording, Extra extra, unsigned seed) {
    const solver::Problem problem = presolved(ShopText(seed, 6, wording, extra).text());
    ASSERT_TRUE(problem.instance);
    if (const std::optional<solver::Shop> shop = solver::Shop::of(*problem.instance)) {
      EXPECT_GT(expect_sweeps_to_keep_true_times(*shop, seed), 20);
      ++shops;
    }
  });
  EXPECT_GE(shops, 20);
}

TEST(LocalSearch, ImprovesAShopThatIsTooLargeForTabuSearch) {
  constexpr int kSize = 56;
  ScheduleText model(5);
  std::vector<std::array<std::string, 2>> machines(kSize);  // their starts and durations
  std::ostringstream declarations;
  for (int job = 0; job < kSize; ++job) {
    for (int step = 0; step < kSize; ++step) {
      const std::string start = "s" + std::to_string(job * kSize + step);
      const int length = model.between(1, 4);
      declarations << "var 0..900: " << start << ";\n";
      model.post("int_lin_le([1,-1],[", start, ",",
                 step + 1 < kSize ? "s" + std::to_string(job * kSize + step + 1) : "objective", "],", -length,
                 ")");
      auto& [starts, durations] = machines[model.between(0, kSize - 1)];
      starts.append(starts.empty() ? "" : ",").append(start);
      durations.append(durations.empty() ? "" : ",").append(std::to_string(length));
    }
  }
  for (const auto& [starts, durations] : machines)
    model.post("gecode_schedule_unary([", starts, "],[", durations, "])");
  const solver::Problem problem = presolved(declarations.str() + model.text());
  ASSERT_TRUE(problem.instance);
  solver::LocalSearch search(*problem.instance, 1, solver::Parameters().patience);
  const double first = search.best().cost.objective;
  search.run(15'000'000, 0);
  EXPECT_EQ(search.finder(), "sweeps");
  EXPECT_LT(search.best().cost.objective, first);
}

TEST(LocalSearch, FallsBackOnSearchForWhatTheInstanceLeavesOut) {
  std::string text = ShopText(1, 4, Wording::kOptional, Extra::kNone).text();
  text.insert(text.find("solve "), "constraint gecode_table_int([x0,x4],[7,20,9,31,30,41,11,50]);\n");
  text.insert(text.find("solve "),
              "constraint gecode_nvalue(12,[x0,x4,x8,x12,x16,x20,x24,x28,x32,x36,x40,x44]);\n");
  const LearningRun run = run_learning(text, {});
  EXPECT_GT(run.statistics.refused_schedules, 0);
  EXPECT_EQ(run.solutions.back().front(), run_without_local_search(text).solutions.back().front());
}

TEST(LocalSearch, RepairsAScheduleThatBreaksWhatTheInstanceLeavesOut) {
  // The plan starts both machines at 0.
  const LearningRun run = run_learning(
      "var 0..99: end; var 0..99: a; var 0..99: b; var 0..99: c; var 0..99: d;"
      "constraint gecode_schedule_unary([a,b],[7,8]); constraint gecode_schedule_unary([c,d],[6,9]);"
      "constraint int_lin_le([1,-1],[a,end],-7); constraint int_lin_le([1,-1],[b,end],-8);"
      "constraint int_lin_le([1,-1],[c,end],-6); constraint int_lin_le([1,-1],[d,end],-9);"
      "constraint all_different_int([a,b,c,d]); solve minimize end;",
      {});
  EXPECT_GT(run.statistics.repaired_schedules, 0);
  EXPECT_EQ(run.solutions.back().front(), 16);
}

TEST(LocalSearch, SeesAnEitherOrOnDifferentTasks) {
  // Both machines run without a gap only if b and d go first.
  const LearningRun run = run_learning(
      "var 0..99: end; var 0..99: a; var 0..99: b; var 0..99: c; var 0..99: d; var bool: p; var bool: q;"
      "constraint gecode_schedule_unary([a,b],[7,8]); constraint gecode_schedule_unary([c,d],[6,9]);"
      "constraint int_lin_le([1,-1],[a,end],-7); constraint int_lin_le([1,-1],[b,end],-8);"
      "constraint int_lin_le([1,-1],[c,end],-6); constraint int_lin_le([1,-1],[d,end],-9);"
      "constraint int_lin_le_imp([1,-1],[d,a],-8,p); constraint int_lin_le_imp([1,-1],[b,c],-9,q);"
      "constraint bool_clause([p,q],[]); solve minimize end;",
      {});
  EXPECT_TRUE(run.problem.instance->formula.has_constraints());
  EXPECT_EQ(run.statistics.refused_schedules, 0);
  EXPECT_EQ(run.solutions.back().front(), 15);
}

TEST(LocalSearch, GivesTheFirstScheduleAndSaysSo) {
  const std::string text = ShopText(1, 5, Wording::kPairs, Extra::kShifts).text();
  const std::string output = run_solver(text, "-f -v -n 2");
  EXPECT_THAT(output, HasSubstr("found a schedule in the model: tasks 15"));
  EXPECT_THAT(output, ::testing::ContainsRegex(
                          "solution 1, objective [0-9]+, bound [0-9]+, gap [0-9.]+%, by [a-z]+ generation"));
}

TEST(LocalSearch, StepsInForAnAnnotationThatReachesNoSchedule) {
  std::string text = ShopText(1, 25, Wording::kPairs, Extra::kNone).text();
  text.insert(text.find("minimize"),
              ":: seq_search([int_search([objective],input_order,indomain_min),"
              "int_search([x0,x4],smallest,indomain_min)]) ");
  EXPECT_THAT(run_solver(text, "-v -n 1 -fail 1000000"),
              ::testing::ContainsRegex("solution 1, .* by [a-z]+ generation"));
}

TEST(LocalSearch, LeavesTheFirstScheduleToAStaticOrderWhereItIsShown) {
  std::string text = ShopText(1, 25, Wording::kPairs, Extra::kNone).text();
  text.insert(text.find("minimize"), ":: int_search([objective],input_order,indomain_min) ");
  EXPECT_THAT(run_solver(text, "-v -fail 20000"),
              ::testing::ContainsRegex("solution 1, .* by [a-z]+ generation"));
  for (const char* flags : {"-v -fail 20000 -i", "-v -fail 20000 -n 1"})
    EXPECT_THAT(run_solver(text, flags), ::testing::Not(HasSubstr(" generation"))) << flags;
}

TEST(Presolve, MakesAnOrderOfDistinctIntegersStrict) {
  const std::string text =
      "var 1..4: a :: output_var; var 0..3: b :: output_var; var 1..4: c :: output_var; var 1..4: d; var "
      "bool: g :: output_var;"
      "constraint int_plus(b,1,d); constraint gecode_all_different_int([a,d,c]); constraint "
      "int_lin_le([1,-1],[a,b],1);"
      "constraint int_le_reif(c,a,g); solve satisfy;";
  solver::SearchOptions options = audited();
  options.enumerate = true;
  const LearningRun run = run_learning(text, options);
  EXPECT_EQ(run.solutions.size(), 4U * 3 * 2 / 2);
  const auto is_strict = [](const solver::Edge& edge) {
    return edge.guard != solver::kTrue || edge.inequality.d == 0;
  };
  EXPECT_TRUE(std::all_of(run.problem.edges.begin(), run.problem.edges.end(), is_strict));
}

}  // namespace
}  // namespace utvpi::testing
