// The local search for any model: its incremental state, what it recognises, and that it finds good plans
// alone.
#include <gtest/gtest.h>

#include <regex>

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/reading/reader.hpp"
#include "solver/local_search/search/search.hpp"
#include "tests/solver/random/moves.hpp"
#include "tests/solver/random/trial.hpp"

namespace utvpi::testing {
namespace {

namespace local = detail::solver::local;

TEST(GeneralSearch, KeepsEveryValueUpToDateThroughMovesAndUndos) {
  constexpr unsigned kSeeds = 25;
  MoveCoverage coverage;
  for (unsigned family = 0; family < kFamilies; ++family) {
    for (unsigned seed = 0; seed < kSeeds; ++seed) {
      const std::string text = make_trial(static_cast<Family>(family), seed).text();
      if (const auto fault = find_fault_in_moves(text, seed, coverage))
        FAIL() << *fault << ", with seed " << seed << " on\n" << text;
    }
  }
  EXPECT_GT(coverage.solved_models, 200);
  for (const auto& [move, settled] : coverage.settled) EXPECT_GT(settled, 0) << move;
  for (const local::Op op :
       {local::Op::Sum, local::Op::Total, local::Op::Is, local::Op::Any, local::Op::Max, local::Op::Lookup,
        local::Op::Element, local::Op::Tally, local::Op::Bin, local::Op::Check})
    EXPECT_GT(coverage.functions[static_cast<int>(op)], 0) << static_cast<int>(op);
}

/// A FlatZinc text, as the solver's model.
struct StatedModel {
  explicit StatedModel(const std::string& text)
      : flat(detail::flatzinc::read_model(text)),
        translation(translate(flat, read_annotations(flat), false, {})) {}

  /// The objective that the search reaches alone. Its solution has passed the model's check.
  [[nodiscard]] std::optional<std::int64_t> searched(std::int64_t work = 20'000'000) const {
    local::Search search(translation.stated, {}, 0);
    for (const std::int64_t last = search.work() + work; search.work() < last;)
      search.run(last - search.work());
    if (!search.best_objective() || !search.best_solution()) return std::nullopt;
    return *search.best_objective() + static_cast<std::int64_t>(translation.cost.offset);
  }

  detail::flatzinc::Model flat;
  detail::flatzinc::Translation translation;
};

std::int64_t proved_optimum(const std::string& text) {
  solver::SearchOptions options;
  disable_heuristics(options.parameters);
  const LearningRun run = run_learning(text, options);
  EXPECT_EQ(run.outcome, solver::Outcome::Exhausted);
  return run.solutions.back().front();
}

/// The pattern with the one number in place of each #, and the other in place of each @.
std::string filled(const std::string& pattern, int number, int other = 0) {
  return std::regex_replace(std::regex_replace(pattern, std::regex("#"), std::to_string(number)),
                            std::regex("@"), std::to_string(other));
}

/// The pattern once for each number from 1 to `count`.
std::string for_each(int count, const std::string& pattern, const std::string& separator = "") {
  std::string text;
  for (int number = 1; number <= count; ++number)
    text += (number > 1 ? separator : "") + filled(pattern, number);
  return text;
}

std::string numbers(int count, const std::function<int(int)>& number) {
  std::string text;
  for (int place = 1; place <= count; ++place) text += (place > 1 ? "," : "") + std::to_string(number(place));
  return "[" + text + "]";
}

// Six visits, and two vans of capacity 9 that leave from 7 and 8 and come back to 9 and 10.
std::string routing_text() {
  std::string text =
      "var 0..999: cost;\n" + for_each(8, "var 1..10: n#; var 0..99: leg#; var 0..9: next_load#;\n") +
      for_each(6, "var 0..9: load#;\n") + "var 0..9: load9; var 0..9: load10;\n" +
      "array [1..10] of var int: load = [" + for_each(6, "load#", ",") + ",0,0,load9,load10];\n" +
      "constraint gecode_circuit(1, [" + for_each(8, "n#", ",") + ",8,7]);\n";
  const auto place = [](int node) { return node > 6 ? 0 : node * node % 11 + 1; };
  for (int from = 1; from <= 8; ++from) {
    const std::string own = "constraint array_int_element(n#, " +
                            numbers(10, [&](int to) { return std::abs(place(from) - place(to)); }) +
                            ", leg#);\nconstraint array_var_int_element(n#, load, next_load#);\n" +
                            (from > 6 ? "constraint int_eq(next_load#, 0);\n"
                                      : "constraint int_lin_eq([1,-1], [next_load#, load#], " +
                                            std::to_string(from % 3 + 2) + ");\n");
    text += filled(own, from);
  }
  return text + "constraint int_lin_eq([1,1,1,1,1,1,1,1,-1], [" + for_each(8, "leg#", ",") +
         ",cost], 0) :: defines_var(cost);\nsolve minimize cost;";
}

TEST(GeneralSearch, PassesLoadsAlongACircuit) {
  const StatedModel model(routing_text());
  const local::Layout layout(model.translation.stated, {});
  ASSERT_EQ(layout.circuits.size(), 1);
  for (const auto& [cell, read] : layout.decisions) EXPECT_EQ(layout.roles[cell], local::kSuccessor);
  EXPECT_EQ(model.searched(), proved_optimum(routing_text()));
}

// Six tasks of length 2 on a machine, which each take 3 from a stock of 7. At time 10 it gets 11 more.
std::string stock_text() {
  std::string text = "var 0..999: cost;\n" + for_each(6, "var 0..40: s#; var bool: late#; var 0..1: got#;\n");
  std::string rows;
  for (int task = 1; task <= 6; ++task) {
    std::string sum = "constraint int_lin_le([3,3,3,3,3,-11], [";
    for (int other = 1; other <= 6; ++other) {
      if (other == task) continue;
      text += filled("var bool: b@_#; var 0..1: i@_#;\n", task, other);
      rows +=
          filled("constraint int_le_reif(s@, s#, b@_#);\nconstraint bool2int(b@_#, i@_#);\n", task, other);
      sum += filled("i@_#,", task, other);
    }
    rows += filled("constraint int_le_reif(10, s#, late#);\nconstraint bool2int(late#, got#);\n", task);
    rows += filled(sum + "got#], 4);\n", task);
  }
  return text + rows + "constraint schedule_unary([" + for_each(6, "s#", ",") + "], [2,2,2,2,2,2]);\n" +
         "constraint int_lin_eq([1,2,3,4,5,6,-1], [" + for_each(6, "s#", ",") +
         ",cost], 0) :: defines_var(cost);\nsolve minimize cost;";
}

TEST(GeneralSearch, ReadsSumsOverEarlierStartsAsAStock) {
  const StatedModel model(stock_text());
  const local::Layout layout(model.translation.stated, {});
  EXPECT_EQ(layout.timed_resources.size(), 2);
  EXPECT_TRUE(layout.soft_constraints.empty());
  EXPECT_EQ(model.searched(), proved_optimum(stock_text()));
}

// Five landings with targets 3 apart, which must be 5 apart in either order.
std::string landing_text() {
  std::string text =
      "var 0..999: cost;\n" + for_each(5, "var 0..60: t#; var -60..60: d#; var 0..60: off#;\n");
  std::string rows;
  for (int plane = 1; plane <= 5; ++plane) {
    rows += filled("constraint int_lin_eq([1,-1], [t#, d#], @);\nconstraint int_abs(d#, off#);\n", plane,
                   20 + 3 * plane);
    for (int other = 1; other < plane; ++other) {
      text += filled("var 0..1: o@_#;\n", plane, other);
      rows += filled("constraint int_lin_le([1,-1,100], [t#, t@, o@_#], 95);\n", plane, other);
      rows += filled("constraint int_lin_le([1,-1,-100], [t@, t#, o@_#], -5);\n", plane, other);
    }
  }
  return text + rows + "constraint int_lin_eq([3,1,4,1,5,-1], [" + for_each(5, "off#", ",") +
         ",cost], 0) :: defines_var(cost);\nsolve minimize cost;";
}

TEST(GeneralSearch, ReadsBigMAsEitherOrsAndMovesTimesBothWays) {
  const StatedModel model(landing_text());
  const local::Layout layout(model.translation.stated, {});
  EXPECT_EQ(layout.either_ors.either_ors.size(), 10);
  EXPECT_EQ(layout.decisions.size(), 5);
  EXPECT_EQ(model.searched(), proved_optimum(landing_text()));
}

// Five jobs in batches of size 2, which share their start and run one at a time.
std::string batch_text() {
  return "var 0..999: cost;\n" +
         for_each(5, "var 1..5: leader#; var #..40: s#; var 0..2: size#; var bool: leads#;\n") +
         "array [1..5] of var int: leader = [" + for_each(5, "leader#", ",") +
         "];\narray [1..5] of var int: s = [" + for_each(5, "s#", ",") + "];\n" +
         for_each(5,
                  "constraint array_var_int_element(leader#, leader, leader#);\nconstraint "
                  "array_var_int_element(leader#, s, s#);\n"
                  "constraint int_eq_reif(leader#, #, leads#);\n") +
         "constraint gecode_bin_packing_load([" + for_each(5, "size#", ",") +
         "], leader, [1,1,1,1,1], 1);\n" + "constraint schedule_unary_optional(s, [4,4,4,4,4], [" +
         for_each(5, "leads#", ",") + "]);\n" + "constraint int_lin_eq([1,1,1,1,1,-1], [" +
         for_each(5, "s#", ",") + ",cost], 0) :: defines_var(cost);\nsolve minimize cost;";
}

TEST(GeneralSearch, FormsBatches) {
  const StatedModel model(batch_text());
  const local::Layout layout(model.translation.stated, {});
  EXPECT_EQ(layout.companions.size(), 5);
  ASSERT_EQ(layout.timed_resources.size(), 1);
  for (const local::TimedTask& task : layout.timed_resources.front().tasks)
    EXPECT_NE(task.begin.time, local::kOrigin);
  EXPECT_EQ(model.searched(), proved_optimum(batch_text()));
}

TEST(GeneralSearch, KeepsARowThatItsBooleanDoesNotSwitchOff) {
  const std::string text =
      "var 1..9: cost; var 0..1: y; var 0..1: b;\n"
      "constraint int_lin_le([-1,1,3], [cost,y,b], -4);\nconstraint int_ne(cost, y);\nsolve minimize cost;";
  MoveCoverage coverage;
  EXPECT_EQ(find_fault_in_moves(text, 0, coverage), std::nullopt);
  EXPECT_EQ(StatedModel(text).searched(), 4);
}

TEST(GeneralSearch, RepeatsExactly) {
  const StatedModel model(make_trial(Family::Project, 3).text());
  local::Search first(model.translation.stated, {}, 7);
  local::Search second(model.translation.stated, {}, 7);
  for (int turn = 0; turn < 20; ++turn) {
    first.run(1'000'000);
    second.run(1'000'000);
    ASSERT_EQ(first.work(), second.work());
    ASSERT_EQ(first.best_objective(), second.best_objective());
  }
}

TEST(GeneralSearch, HandsItsSolutionsToTheLearningSearch) {
  for (const std::string& text : {routing_text(), stock_text(), landing_text(), batch_text()}) {
    solver::SearchOptions options = audited();
    options.parameters.local_search = false;
    options.parameters.warm_up = 0;
    const LearningRun run = run_learning(text, options);
    EXPECT_EQ(run.solutions.back().front(), proved_optimum(text));
    EXPECT_EQ(run.statistics.refused_local_solutions, 0);
    options.audit = false;
    EXPECT_GT(run_learning(text, options).statistics.local_solutions, 0);
  }
}

}  // namespace
}  // namespace utvpi::testing
