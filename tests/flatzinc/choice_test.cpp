// Which back end runs, and how two share the work, through the whole solve in this process.
#include <gmock/gmock.h>

#include <set>
#include <sstream>
#include <string>

#include "flatzinc/solve.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

std::string solved(const std::string& text, Options options = {}) {
  options.statistics = options.verbose = true;
  const Transcript run = solve_text(text, options);
  return run.diagnostics + run.output;
}

Options with(SearchKind search, bool free_search = false) {
  Options options;
  options.search = search;
  options.free_search = free_search;
  return options;
}

/// Each search gets a few nodes at a time.
Options short_turns() {
  Options options;
  options.gecode.first_turn = 12'000;
  options.learning.first_turn = 500;
  options.learning.warm_up = 0;
  return options;
}

std::vector<std::string> lines_of(const std::string& text, char first) {
  std::vector<std::string> found;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(first)) found.push_back(line);
  }
  return found;
}

std::string queens(int size) {
  std::string text;
  std::string names;
  std::string up;
  std::string down;
  for (int i = 0; i < size; ++i) {
    text += "var 1.." + std::to_string(size) + ": x" + std::to_string(i) + ";\n";
    names += "x" + std::to_string(i) + ",";
    up += std::to_string(i) + ",";
    down += std::to_string(-i) + ",";
  }
  const std::string indices = "[1.." + std::to_string(size) + "]";
  return text + "array " + indices + " of var int: q :: output_array(" + indices + ") = [" + names + "];\n" +
         "constraint all_different_int(q);\nconstraint all_different_offset([" + up + "], q);\n" +
         "constraint all_different_offset([" + down + "], q);\n";
}

TEST(Choice, AnEasyModelIsAnsweredAsGecodeWouldAnswerIt) {
  for (const std::string annotation : {"", ":: int_search(q, first_fail, indomain_max)"}) {
    const std::string text = queens(8) + "solve " + annotation + " satisfy;";
    EXPECT_THAT(solved(text), HasSubstr("search=\"gecode\""));
    EXPECT_THAT(solved(text), Not(HasSubstr("search: learning")));
    EXPECT_EQ(lines_of(solved(text), 'q'), lines_of(solved(text, with(SearchKind::Gecode)), 'q'));
    EXPECT_THAT(solved(text, with(SearchKind::Auto, true)), HasSubstr("search=\"learning\""));
    EXPECT_THAT(solved(text, with(SearchKind::Learning)), Not(HasSubstr("search: gecode")));
  }
}

TEST(Choice, GecodeDoesNotGoFirstWhereBuildingItsSpaceCostsMoreThanItsTurn) {
  Options options;
  options.gecode.first_turn = 100;
  EXPECT_THAT(solved("var 1..9: x; var 1..9: y; constraint int_ne(x, y); solve satisfy;", options),
              Not(HasSubstr("search: gecode")));
}

TEST(Choice, GecodeGoesFirstForAsLongAsListingTheValuesWouldTake) {
  const std::string text = queens(60) + "solve :: int_search(q, first_fail, indomain_median) satisfy;";
  Options options = with(SearchKind::Auto, true);
  options.gecode.first_turn = 100'000;
  EXPECT_THAT(solved(text, options), HasSubstr("search: gecode"));
  options.learning.most_literals = 100;
  EXPECT_THAT(solved(text, options),
              testing::AllOf(HasSubstr("too many values"), Not(HasSubstr("search: learning"))));
}

TEST(Choice, TwoSearchesEnumerateInTheAnnotationsOrderAndRepeatNothing) {
  const std::string text = queens(7) + "solve :: int_search(q, input_order, indomain_min) satisfy;";
  Options alone = with(SearchKind::Gecode);
  alone.all_solutions = true;
  const std::vector<std::string> expected = lines_of(solved(text, alone), 'q');
  ASSERT_EQ(expected.size(), 40);
  int shared = 0;
  for (int most = 1; most <= 41; ++most) {
    Options options = short_turns();
    options.all_solutions = true;
    options.most_shared_solutions = most;
    options.gecode.first_turn = most % 2 == 0 ? 4000 : 100;
    const std::string output = solved(text, options);
    EXPECT_EQ(lines_of(output, 'q'), expected) << most;
    EXPECT_THAT(output, HasSubstr("==========\n"));
    shared += output.find("search: learning") != std::string::npos ? 1 : 0;
    options.threads = 2;
    const std::vector<std::string> in_parallel = lines_of(solved(text, options), 'q');
    EXPECT_THAT(in_parallel, testing::UnorderedElementsAreArray(expected)) << most;
  }
  EXPECT_GT(shared, 30);
}

TEST(Choice, TwoSearchesOnOneThreadRepeatExactly) {
  const std::string text =
      queens(9) + "var 0..999: cost :: output_var;\n" +
      "constraint int_lin_eq([1,-2,3,5,7,-1], [x0,x2,x3,x5,x8,cost], 0);\nsolve minimize cost;";
  Options options = short_turns();
  options.intermediate = true;
  const std::string output = solve_text(text, options).output;
  EXPECT_THAT(output, EndsWith("==========\n"));
  EXPECT_EQ(lines_of(output, 'c').back(), lines_of(solved(text, with(SearchKind::Gecode)), 'c').back());
  for (int run = 0; run < 5; ++run) EXPECT_EQ(solve_text(text, options).output, output);
}

TEST(Choice, BoundsThatCreepInGecodeDoNotHoldUpTheLearningSearch) {
  const std::string text = R"(var 0..2000000000: x; var 0..2000000000: y; var 1..2: d;
      constraint int_lin_le([1,1,-1], [x,d,y], 0); constraint int_lin_le([1,1,-1], [y,d,x], 0); solve satisfy;)";
  EXPECT_THAT(solved(text, short_turns()),
              testing::AllOf(HasSubstr("UNSATISFIABLE"), HasSubstr("search=\"learning\"")));
}

TEST(Choice, EachSolutionComesWithItsObjectiveAndTheBound) {
  for (const SearchKind search : {SearchKind::Gecode, SearchKind::Learning}) {
    Options options = with(search);
    options.intermediate = true;
    const std::string output = solved(R"(var 3..5: x :: output_var; var 0..9: y; constraint int_ne(x, y);
        solve :: int_search([x], input_order, indomain_max) minimize x;)",
                                      options);
    for (const std::string value : {"5", "4", "3"}) {
      std::ostringstream expected;
      expected << "x = " << value << ";\n%%%mzn-stat: objective=" << value
               << "\n%%%mzn-stat: objectiveBound=3\n%%%mzn-stat-end\n----------\n";
      EXPECT_THAT(output, HasSubstr(expected.str()));
    }
  }
}

TEST(Choice, OnlyContinuousFloatsAndEnormousSetsRuleLearningOut) {
  const Options learning = with(SearchKind::Learning);
  EXPECT_THAT(solved("var set of 1..2: s; solve satisfy;", learning), HasSubstr("----------"));
  EXPECT_THAT(solved("var set of 1..100000000: s; solve satisfy;", learning),
              HasSubstr("cannot explain the set variable s"));
  const std::string continuous = "var 0.0..1.0: f; constraint float_times(f, f, 0.5); solve satisfy;";
  const Transcript run = solve_text(continuous, learning);
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.diagnostics, HasSubstr("Error: the learning search cannot explain the float variable f"));
  EXPECT_THAT(solved(continuous),
              testing::AllOf(HasSubstr("float variable f"), HasSubstr("search=\"gecode\"")));
}

TEST(Choice, AnErrorIsAStatusAndAMessage) {
  EXPECT_EQ(solve_text("var").status, 1);
  EXPECT_THAT(solve_text("var").diagnostics, HasSubstr("line 1: syntax error"));
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
