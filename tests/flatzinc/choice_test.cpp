// Which back end runs, through the whole solve in this process.
#include <gmock/gmock.h>

#include <set>
#include <sstream>
#include <string>

#include "flatzinc/solve.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using testing::HasSubstr;

constexpr std::string_view kApart = R"(
var 0..6: x; var 0..6: y; var 0..3: unprinted;
array [1..2] of var int: s :: output_array([1..2]) = [x, y];
constraint utvpi_disjunctive(s, [2, 3], [true, true], true);
constraint int_le(unprinted, y);
solve satisfy;)";

TEST(Choice, GecodeTakesOverALongEnumerationAndRepeatsNothing) {
  std::multiset<std::string> expected;
  for (int x = 0; x <= 6; ++x) {
    for (int y = 0; y <= 6; ++y) {
      if (x + 2 > y && y + 3 > x) continue;
      expected.insert("s = array1d(1..2, [" + std::to_string(x) + ", " + std::to_string(y) + "]);");
    }
  }
  Options options;
  options.all_solutions = options.verbose = true;
  for (int most = 1; most <= std::ssize(expected) + 1; ++most) {
    options.most_blocked_solutions = most;
    options.threads = 1 + most % 2;
    const Transcript run = solve_text(kApart, options);
    EXPECT_THAT(run.diagnostics, HasSubstr("search: learning"));
    EXPECT_EQ(run.diagnostics.find("search: gecode") != std::string::npos, most <= std::ssize(expected));
    EXPECT_THAT(run.output, testing::EndsWith("==========\n"));
    std::multiset<std::string> printed;
    std::istringstream lines(run.output);
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with('s')) printed.insert(line);
    }
    EXPECT_EQ(printed, expected) << most;
  }
}

TEST(Choice, AnErrorIsAStatusAndAMessageInTheUsersWords) {
  Options options;
  options.search = SearchKind::Learning;
  const Transcript run = solve_text("var set of 1..2: s; solve satisfy;", options);
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.diagnostics, HasSubstr("Error: the learning search cannot explain"));
  EXPECT_THAT(
      solve_text("var 0..5: x;\nconstraint utvpi_all_different_except([x], 0); solve satisfy;", options)
          .diagnostics,
      HasSubstr("explain all_different_except on line 2"));
  EXPECT_THAT(solve_text("var").diagnostics, HasSubstr("line 1: syntax error"));
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
