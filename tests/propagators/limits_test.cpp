// With the budgets lowered, small random spaces pass through both sides of each.
#include <gtest/gtest.h>

#include <map>
#include <string>

#include "propagators/propagator.hpp"
#include "tests/propagators/random_space.hpp"

namespace utvpi::testing {
namespace {

using detail::GraphPropagator;

TEST(Limits, SpacesOnBothSidesOfEachHaveTheSolutionsOfBruteForce) {
  std::mt19937 random(7);
  std::map<std::string, int> seen;
  for (int round = 0; round < 2000; ++round) {
    const RandomModel whole(random, 4, 2);
    RandomModel first = whole;
    first.rows.resize(between(random, 1, static_cast<int>(whole.rows.size())));
    TestSpace root(first, Poster::Extension);
    detail::set_limits(root, {.paths = {.opening = between(random, 0, 1) * 40L,
                                        .root = between(random, 0, 2) * 60L,
                                        .reward = between(random, 0, 5)},
                              .failures_before_tightening = 1,
                              .most_steps = static_cast<std::size_t>(between(random, 0, 2))});
    if (root.status() == Gecode::SS_FAILED) {
      ASSERT_TRUE(whole.brute_force().empty()) << "round " << round;
      continue;
    }
    const auto first_network = GraphPropagator::find(root)->shared();
    const bool has_sums = first_network->network().any_mixed();
    if (has_sums) ++seen[GraphPropagator::find(root)->root_exact() ? "root closed" : "root left open"];

    const std::unique_ptr<TestSpace> space = root.twin();
    for (std::size_t i = first.rows.size(); i < whole.rows.size(); ++i)
      space->post(whole.rows[i], Poster::Extension);
    const std::size_t posted =
        space->failed() ? 0 : GraphPropagator::pending(*space).constraints.always.size();
    if (space->status() == Gecode::SS_FAILED) {
      ASSERT_TRUE(whole.brute_force().empty()) << "round " << round;
      continue;
    }
    const auto network = GraphPropagator::find(*space)->shared();
    if (posted > 0 && network == first_network) ++seen["taken as steps"];
    if (posted > first_network->network().limits().most_steps) {
      ASSERT_NE(network, first_network) << "round " << round;
      ++seen["too many for steps"];
    }

    // Integers first, so that wrong values fail.
    Gecode::branch(*space, space->x, Gecode::INT_VAR_NONE(), Gecode::INT_VAL_MIN());
    space->branch_in_order();
    ASSERT_EQ(all_solutions(*space), whole.brute_force()) << "round " << round;
    const detail::SpaceGraph& graph = network->this_threads_worker().graph;
    seen["paths followed"] += graph.engine().followed() > 0 ? 1 : 0;
    seen["paths skipped"] += graph.engine().unfollowed() > 0 ? 1 : 0;
    if (has_sums)
      ++seen[graph.counters().suspects.value() > 0 ? "tightened after failures" : "never a suspect"];
  }
  for (const char* side :
       {"root closed", "root left open", "taken as steps", "too many for steps", "paths followed",
        "paths skipped", "tightened after failures", "never a suspect"}) {
    EXPECT_GE(seen[side], 5) << side;
  }
}

// Each round has random differences and maxima of either sign, with Gecode's own propagators for the maxima.
TEST(Limits, JumpsEndAtTheFixpointThatGecodeCreepsTo) {
  constexpr int kVariables = 6;
  std::mt19937 random(8);
  std::array<int, 2> jumped{};  // by whether it failed
  for (int round = 0; round < 3000; ++round) {
    TestSpace ours(kVariables, -300, 300);
    TestSpace plain(kVariables, -300, 300);
    detail::set_limits(ours, {.runs_before_jump = between(random, 0, 4)});
    const GraphPropagator* propagator = GraphPropagator::find(ours);
    const auto any = [&] { return between(random, 0, kVariables - 1); };
    for (int count = between(random, 1, 3); count > 0; --count) {
      const int result = any();
      const int sign = between(random, 0, 1) * 2 - 1;
      const int floor = between(random, 0, 1) == 0 ? -300 : between(random, -300, 0);
      const std::array operands{(result + between(random, 1, 2)) % kVariables,
                                (result + between(random, 3, 5)) % kVariables};
      for (TestSpace* space : {&ours, &plain}) {
        const Gecode::IntVarArgs all{space->x[operands[0]], space->x[operands[1]],
                                     Gecode::IntVar(*space, sign * floor, sign * floor)};
        sign > 0 ? Gecode::max(*space, all, space->x[result]) : Gecode::min(*space, all, space->x[result]);
        for (const int operand : operands) {
          const Row row{sign,   operand,        -sign,
                        result, Gecode::IRT_LQ, (round + operand) % 5 == 0 ? 0 : -1 - operand % 2};
          space->post(row, space == &ours ? Poster::Extension : Poster::Gecode);
        }
      }
      const std::array views{detail::SignedView{sign, ours.x[operands[0]]},
                             detail::SignedView{sign, ours.x[operands[1]]}};
      detail::note_maximum(ours, {sign, ours.x[result]}, views, floor);
    }
    const Row row{1, any(), -1, any(), Gecode::IRT_LQ, between(random, -3, 20)};
    ours.post(row, Poster::Extension);
    plain.post(row, Poster::Gecode);
    ASSERT_EQ(ours.status(), plain.status()) << "round " << round;
    if (propagator->shared() &&
        propagator->shared()->this_threads_worker().graph.counters().jumps.value() > 0)
      ++jumped[ours.failed() ? 1 : 0];
    for (int i = 0; i < kVariables && !ours.failed(); ++i) {
      ASSERT_EQ(std::pair(ours.x[i].min(), ours.x[i].max()), std::pair(plain.x[i].min(), plain.x[i].max()))
          << "round " << round;
    }
  }
  EXPECT_GT(jumped[0], 100);
  EXPECT_GT(jumped[1], 100);
}

}  // namespace
}  // namespace utvpi::testing
