// Setups and calendars that were stated reach the scheduling instance as they are, with no probing.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/reading/reader.hpp"
#include "solver/api/solver_state.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::testing {
namespace {

namespace api = utvpi::solver;
using detail::Weight;
using detail::library::Handles;
using detail::solver::Problem;
using detail::solver::SchedulingInstance;

detail::solver::Parameters without_probing() {
  detail::solver::Parameters parameters;
  parameters.detection_work = 0;
  return parameters;
}

detail::solver::Disposable<Problem> presolved_without_probing(api::Solver& solver) {
  auto problem = encode(Handles::state(solver).model, {}, without_probing());
  presolve(*problem, without_probing());
  return problem;
}

const SchedulingInstance::Mode& mode_at(const SchedulingInstance& instance, detail::Node start) {
  const auto has_start = [&](const SchedulingInstance::Activity& each) { return each.start == start; };
  return instance.activities
      .at(std::ranges::find_if(instance.activities, has_start) - instance.activities.begin())
      .modes.at(0);
}

/// Nothing if the mode cannot start then.
std::optional<Weight> length_at(const SchedulingInstance::Mode& mode, Weight start) {
  if (start < mode.release || start > mode.deadline) return std::nullopt;
  const Weight length = mode.visits.at(0).end - mode.visits.at(0).begin;
  for (const auto [first, last, stretch] : mode.windows) {
    if (first <= start && start <= last) return length + stretch;
  }
  return mode.windows.empty() ? std::optional(length) : std::nullopt;
}

/// The same, one unit of time after another.
std::optional<Weight> simulated_length(const std::vector<api::Period>& breaks, Weight start, Weight work,
                                       bool pauses) {
  Weight time = start;
  for (; work > 0; ++time) {
    const bool is_closed =
        std::ranges::any_of(breaks, [&](api::Period each) { return each.start <= time && time < each.end; });
    if (is_closed && (!pauses || time == start)) return std::nullopt;
    work -= is_closed ? 0 : 1;
  }
  return time - start;
}

/// Five tasks on one machine with setups, each with a calendar. All times are multiples of `unit`.
struct Shop {
  static constexpr int kTasks = 5;
  static constexpr Weight kLongestPaused = 14;

  Shop(unsigned seed, Weight unit, bool pauses, Weight longest_setup) : random(seed), horizon(120 * unit) {
    for (Weight time = between(5, 9); time < 100; time += between(0, 2) == 0 ? 0 : between(8, 15)) {
      const Weight start = time;
      time += between(1, 5);
      breaks.push_back({start * unit, time * unit});
    }
    setups.times.assign(3, std::vector<Weight>(3));
    for (std::vector<Weight>& row : setups.times) {
      for (Weight& each : row) each = between(0, longest_setup) * unit;
    }
    setups.times[0][1] = longest_setup * unit;
    const api::Int finish = solver.add_int(0, 2 * horizon);
    for (int index = 0; index < kTasks; ++index) {
      work.push_back(between(2, 6) * unit);
      tasks.push_back(
          solver.add_task(pauses ? solver.add_int(1, kLongestPaused) : api::Int(work.back()), {0, horizon}));
      setups.kinds.push_back(index % 3);
      if (pauses) solver.add_paused_by_breaks(tasks.back(), work.back(), breaks);
      if (!pauses) solver.add_between_breaks(tasks.back(), breaks);
      solver.add(tasks.back().end() <= finish);
    }
    solver.add_machine_with_setups(tasks, setups);
    solver.minimize(finish);
  }

  Weight between(Weight low, Weight high) { return low + static_cast<Weight>(random() % (high - low + 1)); }

  std::mt19937 random;
  Weight horizon;
  api::Solver solver;
  std::vector<api::Period> breaks;
  api::Setups setups;
  std::vector<api::Task> tasks;
  std::vector<Weight> work;
};

void expect_as_stated(const Shop& shop, const Problem& problem, bool pauses) {
  ASSERT_TRUE(problem.instance);
  const SchedulingInstance& instance = *problem.instance;
  const Weight unit = problem.time_unit;
  ASSERT_EQ(instance.machines.size(), 1U);
  EXPECT_FALSE(instance.formula.has_constraints());
  const auto mode_of = [&](int task) -> const SchedulingInstance::Mode& {
    return mode_at(instance, Handles::view(shop.tasks[task].start).node);
  };
  for (int task = 0; task < Shop::kTasks; ++task) {
    for (Weight start = 0; start <= shop.horizon; start += unit) {
      std::optional<Weight> length = simulated_length(shop.breaks, start, shop.work[task], pauses);
      if (length && (start + *length > shop.horizon || (pauses && *length > Shop::kLongestPaused)))
        length.reset();
      if (length) *length /= unit;
      ASSERT_EQ(length_at(mode_of(task), start / unit), length) << "task " << task << " at " << start;
    }
    for (int next = 0; next < Shop::kTasks; ++next) {
      const Weight setup = next == task ? 0 : shop.setups.times[task % 3][next % 3];
      EXPECT_EQ(
          instance.machines[0].setup(mode_of(task).visits[0].member, mode_of(next).visits[0].member) * unit,
          setup);
    }
  }
}

TEST(StatedStructure, ReachesTheInstanceFromTheLibrary) {
  int tours = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const bool pauses = seed % 2 == 0;
    Shop shop(seed, 1, pauses, seed % 4 < 2 ? 1 : 12);
    const auto problem = presolved_without_probing(shop.solver);
    expect_as_stated(shop, *problem, pauses);
    // A tour gives each task a successor with listed values.
    tours +=
        std::ranges::any_of(problem->domains, [](const auto& each) { return each.second.listed; }) ? 1 : 0;
  }
  EXPECT_GT(tours, 5);
  EXPECT_LT(tours, 35);
}

TEST(StatedStructure, CountsInTheUnitOfCoarsenedTime) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    Shop shop(seed, 15, false, 1);
    const auto problem = presolved_without_probing(shop.solver);
    ASSERT_EQ(problem->time_unit, 15);
    expect_as_stated(shop, *problem, false);
    Problem copy = problem->part();
    EXPECT_EQ(copy.calendars.size(), Shop::kTasks);
    EXPECT_EQ(copy.setup_machines.size(), 1U);
  }
}

TEST(StatedStructure, ReachesTheInstanceFromFlatZinc) {
  namespace flatzinc = detail::flatzinc;
  const flatzinc::Model model = flatzinc::read_model(R"(
    array [1..2] of int: from = [10, 30];
    array [1..2] of int: to = [15, 40];
    var 0..10: hours :: is_defined_var; var 0..60: a; var 0..60: b; var {0,1,2,20,21,22,23,24,25,26,27,28,29,30,50}: c;
    var 0..60: done; var 0..70: finish;
    constraint utvpi_setups([a, b, c], [3, 4, hours], [true, true, true], [0, 1, 1], [0, 2, 1, 0]);
    constraint utvpi_calendar(from, to, true, a, 3);
    constraint utvpi_calendar(from, to, true, b, 4);
    constraint utvpi_calendar([50], [52], true, b, 4);
    constraint utvpi_pausing_calendar([1, 25], [2, 28], true, c, 5, done);
    constraint int_lin_eq([1, 1, -1], [c, hours, done], 0);
    constraint int_lin_le([1, -1], [a, finish], -3);
    constraint int_lin_le([1, -1], [b, finish], -4);
    constraint int_le(done, finish);
    solve minimize finish;)");
  flatzinc::Translation translation = flatzinc::translate(model, {}, false, without_probing());
  presolve(translation.problem, without_probing());
  ASSERT_TRUE(translation.problem.instance);
  const SchedulingInstance& instance = *translation.problem.instance;
  EXPECT_THAT(instance.describe(), ::testing::HasSubstr("machines 1, with setups 1"));
  using Windows = std::vector<std::array<Weight, 3>>;  // the first and last start, and the length
  const auto windows_of = [&](int variable) {
    const SchedulingInstance::Mode& mode = mode_at(instance, translation.variables.views[variable].node);
    Windows all;
    for (const auto [first, last, stretch] : mode.windows)
      all.push_back({first, last, mode.length + stretch});
    return all;
  };
  EXPECT_EQ(windows_of(1), (Windows{{0, 7, 3}, {15, 27, 3}, {40, 60, 3}}));
  EXPECT_EQ(windows_of(2), (Windows{{0, 6, 4}, {15, 26, 4}, {40, 46, 4}, {52, 60, 4}}));
  EXPECT_EQ(windows_of(3),
            (Windows{{0, 0, 6}, {2, 2, 5}, {20, 20, 5}, {21, 24, 8}, {28, 30, 5}, {50, 50, 5}}));
}

}  // namespace
}  // namespace utvpi::testing
