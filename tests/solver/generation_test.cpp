// The incremental parts of the local search, against slow and obvious ones.
#include <gtest/gtest.h>

#include "solver/scheduling/local/arrangement.hpp"
#include "solver/scheduling/local/list_moves.hpp"
#include "solver/scheduling/local/lists.hpp"
#include "tests/solver/random/run.hpp"
#include "tests/solver/shop_text.hpp"

namespace utvpi::testing {
namespace {

using detail::Weight;

TEST(Timeline, FindsTheFirstFitOfATableByTheUnit) {
  solver::Dice dice(1);
  for (int round = 0; round < 200; ++round) {
    solver::Timeline timeline(7 | 3U << 4U, 8 | 4U << 4U);
    std::vector<std::array<unsigned, 2>> left(400, {7, 3});
    for (int task = 0; task < 40; ++task) {
      const std::array demand{dice.below(8), dice.below(4)};
      const Weight release = dice.below(30);
      const Weight duration = 1 + dice.below(6);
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
  solver::Dice dice(2);
  for (unsigned round = 0; round < 200; ++round) {
    solver::Plan::Machine machine{kMembers};
    for (std::uint32_t cell = 0; round % 2 == 0 && cell < kMembers * kMembers; ++cell)
      machine.setups.push_back(dice.below(3));
    solver::Sequence sequence;
    std::vector<solver::Sequence::Stay> stays;
    for (std::uint32_t member = 0; member < kMembers; ++member) {
      const Weight release = Weight{dice.below(2)} * dice.below(60);
      const Weight duration = 2 + dice.below(5);
      Weight start = release;
      const auto is_apart = [&](const solver::Sequence::Stay& other) {
        return other.end + machine.setup(other.member, member) <= start ||
               start + duration + machine.setup(member, other.member) <= other.begin;
      };
      while (!std::all_of(stays.begin(), stays.end(), is_apart)) ++start;
      std::int64_t work = 0;
      ASSERT_EQ(sequence.first_fit(machine, release, duration, member, work), start);
      sequence.add(stays.emplace_back(solver::Sequence::Stay{start, start + duration, member}), 0);
    }
  }
}

TEST(Builder, GivesFromASavedPrefixWhatItGivesFromScratch) {
  for (const Extra extra : {Extra::kSetups, Extra::kOperators, Extra::kShifts}) {
    const solver::Problem problem = presolved(ShopText(3, 12, Wording::kPairs, extra).text());
    ASSERT_TRUE(problem.plan);
    const solver::Plan& plan = *problem.plan;
    const solver::Blocks blocks = single_blocks(plan);
    solver::Builder builder(plan, blocks);
    solver::ListMoves moves(plan, blocks);
    solver::Dice dice(3);
    solver::Recipe kept{plan.order, std::vector<std::uint8_t>(blocks.size(), 1)};
    solver::Schedule schedule(plan);
    builder.build(kept, schedule);
    for (int step = 0; step < 300; ++step) {
      solver::Recipe recipe = kept;
      const std::size_t place = dice.below(blocks.size() - 3);
      const std::size_t unchanged = step % 2 == 0 ? moves.swap(recipe.list, place, 20, dice)
                                                  : moves.shift(recipe.list, place, 1 + step % 3, 20, dice);
      solver::Schedule trial = schedule;
      solver::Schedule fresh(plan);
      builder.build(recipe, trial, unchanged);
      solver::Builder(plan, blocks).build(recipe, fresh);
      ASSERT_EQ(trial.starts, fresh.starts);
      ASSERT_EQ(trial.picks, fresh.picks);
      for (const solver::Plan::Link& link : plan.links)
        ASSERT_LE(trial.starts[link.earlier] + link.lags[trial.modes[link.owner]], trial.starts[link.later]);
      if (dice.below(3) != 0) continue;
      builder.keep();
      kept = recipe;
      schedule = trial;
    }
  }
}

void expect_fresh_times(Extra extra) {
  const solver::Problem problem = presolved(ShopText(4, 8, Wording::kPairs, extra).text());
  ASSERT_TRUE(problem.plan);
  const solver::Plan& plan = *problem.plan;
  const solver::Shop shop = solver::Shop::of(plan).value_or(solver::Shop{plan});
  ASSERT_EQ(shop.ways.size(), plan.activities.size());
  solver::Arrangement now(shop);
  solver::Arrangement fresh(shop);
  now.arrange(plan.order, std::vector<std::uint32_t>(plan.order.size()));
  solver::Dice dice(4);
  int done = 0;
  for (int step = 0; step < 3000; ++step) {
    const std::uint32_t operation = dice.below(plan.order.size());
    const std::uint32_t mode = dice.below(shop.ways[operation].size());
    const std::uint32_t machine = shop.ways[operation][mode].machine;
    if (machine == solver::Plan::kNone) continue;
    const std::vector<std::uint32_t>& sequence = now.sequence(machine);
    const bool stays = mode == now.modes()[operation];
    const std::uint32_t slot = dice.below(sequence.size() + (stays ? 0 : 1));
    if (stays && sequence[slot] == operation) continue;
    done +=
        (stays ? now.move(machine, now.slot(operation), slot) : now.transfer(operation, mode, slot)) ? 1 : 0;
    fresh.arrange(now.order(), now.modes());
    for (std::uint32_t each = 0; each < plan.order.size(); ++each) {
      ASSERT_EQ(now.head(each), fresh.head(each));
      ASSERT_EQ(now.tail(each), fresh.tail(each));
    }
  }
  EXPECT_GT(done, 300);
}

TEST(Arrangement, KeepsTheTimesOfAFreshOneThroughMovesAndTransfers) {
  expect_fresh_times(Extra::kSetups);
  expect_fresh_times(Extra::kShifts);
}

}  // namespace
}  // namespace utvpi::testing
