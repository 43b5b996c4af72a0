// The incremental parts of the local search, against slow and obvious ones.
#include <gtest/gtest.h>

#include "solver/local_search/schedules/disjunctive_graph.hpp"
#include "solver/local_search/schedules/list_moves.hpp"
#include "solver/local_search/schedules/lists.hpp"
#include "tests/solver/random/run.hpp"
#include "tests/solver/shop_text.hpp"

namespace utvpi::testing {
namespace {

using detail::Weight;

TEST(Timeline, FindsTheFirstFitOfATableByTheUnit) {
  solver::RandomGenerator random(1);
  for (int round = 0; round < 200; ++round) {
    solver::Timeline timeline(7 | 3U << 4U, 8 | 4U << 4U);
    std::vector<std::array<unsigned, 2>> left(400, {7, 3});
    for (int task = 0; task < 40; ++task) {
      const std::array demand{random.below(8), random.below(4)};
      const Weight release = random.below(30);
      const Weight duration = 1 + random.below(6);
      const auto has_room = [&](const auto& each) { return each[0] >= demand[0] && each[1] >= demand[1]; };
      Weight start = release;
      while (!std::all_of(left.begin() + start, left.begin() + start + duration, has_room)) ++start;
      std::int64_t work = 0;
      ASSERT_EQ(timeline.first_fit(release, duration, demand[0] | demand[1] << 4U, work), start);
      timeline.take(start, start + duration, demand[0] | demand[1] << 4U);
      for (Weight time = start; time < start + duration; ++time)
        left[time] = {left[time][0] - demand[0], left[time][1] - demand[1]};
    }
  }
}

TEST(Sequence, FindsTheFirstStartThatKeepsEverySetup) {
  constexpr std::uint32_t kMembers = 20;
  solver::RandomGenerator random(2);
  for (unsigned round = 0; round < 200; ++round) {
    solver::SchedulingInstance::Machine machine{kMembers};
    for (std::uint32_t cell = 0; round % 2 == 0 && cell < kMembers * kMembers; ++cell)
      machine.setups.push_back(random.below(3));
    solver::Sequence sequence;
    std::vector<solver::Sequence::Booking> bookings;
    for (std::uint32_t member = 0; member < kMembers; ++member) {
      const Weight release = Weight{random.below(2)} * random.below(60);
      const Weight duration = 2 + random.below(5);
      Weight start = release;
      const auto is_apart = [&](const solver::Sequence::Booking& other) {
        return other.end + machine.setup(other.member, member) <= start ||
               start + duration + machine.setup(member, other.member) <= other.begin;
      };
      while (!std::all_of(bookings.begin(), bookings.end(), is_apart)) ++start;
      std::int64_t work = 0;
      ASSERT_EQ(sequence.first_fit(machine, release, duration, member, work), start);
      sequence.add(bookings.emplace_back(solver::Sequence::Booking{start, start + duration, member}), 0);
    }
  }
}

TEST(SerialSgs, GivesFromASavedPrefixWhatItGivesFromScratch) {
  for (const Extra extra : {Extra::kSetups, Extra::kOperators, Extra::kShifts}) {
    const solver::Problem problem = presolved(ShopText(3, 12, Wording::kPairs, extra).text());
    ASSERT_TRUE(problem.instance);
    const solver::SchedulingInstance& instance = *problem.instance;
    const solver::ActivityGroups blocks = single_blocks(instance);
    solver::SerialSgs sgs(instance, blocks);
    solver::ListMoves moves(instance, blocks);
    solver::RandomGenerator random(3);
    solver::ActivityList kept{instance.order, std::vector<std::uint8_t>(blocks.size(), 1)};
    solver::Schedule schedule(instance);
    sgs.build(kept, schedule);
    for (int step = 0; step < 300; ++step) {
      solver::ActivityList list = kept;
      const std::size_t place = random.below(blocks.size() - 3);
      const std::size_t unchanged = step % 2 == 0 ? moves.swap(list.list, place, 20, random)
                                                  : moves.shift(list.list, place, 1 + step % 3, 20, random);
      solver::Schedule trial = schedule;
      solver::Schedule fresh(instance);
      sgs.build(list, trial, unchanged);
      solver::SerialSgs(instance, blocks).build(list, fresh);
      ASSERT_EQ(trial.starts, fresh.starts);
      ASSERT_EQ(trial.picks, fresh.picks);
      for (const solver::SchedulingInstance::TimeLag& link : instance.min_lags)
        ASSERT_LE(trial.starts[link.earlier] + link.lags[trial.modes[link.owner]], trial.starts[link.later]);
      if (random.below(3) != 0) continue;
      sgs.keep();
      kept = list;
      schedule = trial;
    }
  }
}

void expect_fresh_times(Extra extra) {
  const solver::Problem problem = presolved(ShopText(4, 8, Wording::kPairs, extra).text());
  ASSERT_TRUE(problem.instance);
  const solver::SchedulingInstance& instance = *problem.instance;
  const solver::Shop shop = solver::Shop::of(instance).value_or(solver::Shop{instance});
  ASSERT_EQ(shop.alternatives.size(), instance.activities.size());
  solver::DisjunctiveGraph now(shop);
  solver::DisjunctiveGraph fresh(shop);
  now.arrange(instance.order, std::vector<std::uint32_t>(instance.order.size()));
  solver::RandomGenerator random(4);
  int done = 0;
  for (int step = 0; step < 3000; ++step) {
    const std::uint32_t operation = random.below(instance.order.size());
    const std::uint32_t mode = random.below(shop.alternatives[operation].size());
    const std::uint32_t machine = shop.alternatives[operation][mode].machine;
    if (machine == solver::SchedulingInstance::kNone) continue;
    const std::vector<std::uint32_t>& sequence = now.sequence(machine);
    const bool bookings = mode == now.modes()[operation];
    const std::uint32_t slot = random.below(sequence.size() + (bookings ? 0 : 1));
    if (bookings && sequence[slot] == operation) continue;
    done += (bookings ? now.move(machine, now.slot(operation), slot) : now.transfer(operation, mode, slot))
                ? 1
                : 0;
    fresh.arrange(now.order(), now.modes());
    for (std::uint32_t each = 0; each < instance.order.size(); ++each) {
      ASSERT_EQ(now.head(each), fresh.head(each));
      ASSERT_EQ(now.tail(each), fresh.tail(each));
    }
  }
  EXPECT_GT(done, 300);
}

TEST(DisjunctiveGraph, KeepsTheTimesOfAFreshOneThroughMovesAndTransfers) {
  expect_fresh_times(Extra::kSetups);
  expect_fresh_times(Extra::kShifts);
}

}  // namespace
}  // namespace utvpi::testing
