// A schedule that no longer holds is placed again in its old order.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>

#include "solver/structure/scheduling_instance.hpp"
#include "tests/solver/random/run.hpp"

namespace utvpi::testing {
namespace {

TEST(WarmStart, KeepsTheOrderOfTasksThatHaveGrown) {
  // The 8 keeps presolve from counting time in sevens.
  const std::string text =
      "var 0..99: a; var 0..99: b; var 0..99: c; var 0..99: end;"
      "constraint gecode_schedule_unary([a,b,c],[7,7,7]);"
      "constraint int_lin_le([1,-1],[a,end],-7); constraint int_lin_le([1,-1],[b,end],-7);"
      "constraint int_lin_le([1,-1],[c,end],-8); solve minimize end;";
  const solver::Problem problem = presolved(text);
  ASSERT_TRUE(problem.instance);
  ASSERT_GE(problem.instance->activities.size(), 3);
  std::array<std::size_t, 3> order{0, 1, 2};
  do {
    solver::SearchOptions options;
    for (std::int64_t place = 0; place < 3; ++place) {
      const auto start = problem.instance->activities[order.at(place)].start;
      const solver::Literal floor = solver::at_least(start, 5 * place);
      options.warm_start.insert(options.warm_start.end(), {solver::at_most(start, 5 * place), floor});
      options.warm_start_order.push_back(floor);
    }
    const LearningRun run = run_learning(text, options);
    const Values& first = run.solutions.at(0);
    EXPECT_THAT((Values{first[order[0]], first[order[1]], first[order[2]]}),
                ::testing::ElementsAre(0, 7, 14));
    EXPECT_GT(run.statistics.reordered_starts, 0);
  } while (std::next_permutation(order.begin(), order.end()));
}

}  // namespace
}  // namespace utvpi::testing
