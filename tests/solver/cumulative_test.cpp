#include "solver/constraints/cumulative.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {
namespace {

// So many changes at once make it rebuild its profile, and single ones must then go on from there.
TEST(Cumulative, TakesAWholeScheduleAtOneLevelAndUndoesIt) {
  constexpr Weight kTasks = 50'000;
  Problem problem;
  const Node one = problem.constant(1);
  const Node two = problem.constant(2);
  std::vector<Task> tasks(kTasks);
  for (Task& task : tasks) task = {problem.add_variable(0, 2 * kTasks), two, one, kTrue};
  problem.add(Cumulative(tasks, two));
  std::vector<Weight> starts(kTasks);
  std::iota(starts.begin(), starts.end(), 0);
  std::shuffle(starts.begin(), starts.end(), std::mt19937(1));

  Inference inference(problem, {});
  ASSERT_TRUE(inference.load());
  const auto place = [&](std::size_t first, std::size_t last) {
    inference.open_level();
    for (std::size_t task = first; task < last; ++task) {
      if (!inference.state.assume(at_least(tasks[task].start, starts[task])) ||
          !inference.state.assume(at_most(tasks[task].start, starts[task])))
        return false;
    }
    return inference.propagate();
  };
  const auto undo = [&] { inference.backtrack(0, [](const State::Event& /*event*/) {}); };
  const auto first = std::find(starts.begin(), starts.end(), 7);
  std::iter_swap(first, starts.begin());

  ASSERT_TRUE(place(1, kTasks));
  EXPECT_EQ(inference.state.lower(tasks[0].start), 7);
  EXPECT_TRUE(place(0, 1));
  undo();
  EXPECT_TRUE(place(1, 2));
  EXPECT_EQ(inference.state.lower(tasks[0].start), 0);
  undo();
  starts[0] = kTasks / 2;
  EXPECT_FALSE(place(0, kTasks));
}

}  // namespace
}  // namespace utvpi::detail::solver
