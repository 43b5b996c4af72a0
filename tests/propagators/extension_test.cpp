#include <gtest/gtest.h>

#include "propagators/inspection.hpp"
#include "propagators/position.hpp"
#include "tests/propagators/random_space.hpp"

namespace utvpi::testing {
namespace {

using Gecode::IRT_EQ;
using Gecode::IRT_GQ;
using Gecode::IRT_LQ;
using Gecode::SS_FAILED;

constexpr int kMax = Gecode::Int::Limits::max;

TEST(Propagator, RefutesACycleOnTheWidestDomains) {
  TestSpace space(3, -kMax, kMax);
  utvpi::rel(space, space.x[1], IRT_LQ, space.x[2]);
  precedence(space, space.x[2], 1, space.x[0]);
  utvpi::rel(space, space.x[0], IRT_LQ, space.x[1]);
  EXPECT_EQ(space.status(), SS_FAILED);
}

TEST(Propagator, RefutesParityThatABooleanBringsIn) {
  TestSpace space(2, -kMax, kMax, 1);
  utvpi::rel(space, space.x[0], IRT_EQ, space.x[1]);
  utvpi::linear(space, {1, 1}, space.x, IRT_EQ, 1, Gecode::imp(space.b[0]));
  Gecode::rel(space, space.b[0], IRT_EQ, 1);
  EXPECT_EQ(space.status(), SS_FAILED);
}

TEST(Propagator, FixesABooleanThatOnlyAPathDecides) {
  TestSpace space(3, 0, 1000, 2);
  precedence(space, space.x[0], 5, space.x[1]);
  precedence(space, space.x[1], 5, space.x[2], Gecode::imp(space.b[0]));
  precedence(space, space.x[0], 10, space.x[2], Gecode::eqv(space.b[1]));
  ASSERT_NE(space.status(), SS_FAILED);
  EXPECT_FALSE(space.b[1].assigned());

  const auto later = space.twin();
  Gecode::rel(*later, later->b[0], IRT_EQ, 1);
  ASSERT_NE(later->status(), SS_FAILED);
  EXPECT_TRUE(later->b[1].one());

  precedence(space, space.x[0], 11, space.x[2]);
  ASSERT_NE(space.status(), SS_FAILED);
  EXPECT_TRUE(space.b[1].one());
}

TEST(Propagator, KeepsSumsBeyond32BitsExact) {
  TestSpace space(2, -kMax, kMax, 1);
  utvpi::linear(space, {1, -1}, space.x, IRT_LQ, kMax, Gecode::eqv(space.b[0]));
  EXPECT_EQ(tightest_bound(space, 1, space.x[0], -1, space.x[1]), 2LL * kMax);
  Gecode::rel(space, space.b[0], IRT_EQ, 0);
  EXPECT_EQ(tightest_bound(space, -1, space.x[0], 1, space.x[1]), -kMax - 1LL);
  EXPECT_EQ(space.x[0].min(), 1);
}

TEST(Propagator, IsOnePerSpaceWithTwoModelsPostedInTurn) {
  TestSpace rising(50, 0, 100);
  TestSpace falling(50, 0, 100);
  for (int i = 1; i < 50; ++i) {
    precedence(rising, rising.x[i - 1], 2, rising.x[i]);
    precedence(falling, falling.x[i], 1, falling.x[i - 1]);
  }
  ASSERT_NE(rising.status(), SS_FAILED);
  ASSERT_NE(falling.status(), SS_FAILED);
  EXPECT_EQ(Gecode::PropagatorGroup::all.size(rising), 1U);
  EXPECT_EQ(rising.x[49].min(), 98);
  EXPECT_EQ(falling.x[0].min(), 49);
}

TEST(Position, FreesALongChainWithoutRecursion) {
  detail::Position root;
  root.descend();
  {
    detail::Position chain = root;
    for (int i = 0; i < 500'000; ++i) chain.descend();
    EXPECT_EQ(root.record()->references, 2U);
  }
  EXPECT_EQ(root.record()->references, 1U);
}

// A long chain uses up the budget for tightening before it reaches the pair with x + y >= 1 and x >= y.
TEST(Propagator, DoesNotWalkTheHorizonWhenTighteningIsOverBudget) {
  constexpr int kChain = 4000;
  TestSpace space(kChain + 2, -1'000'000'000, 1'000'000'000);
  for (int i = 1; i < kChain; ++i) precedence(space, space.x[i - 1], 0, space.x[i]);
  utvpi::linear(space, {1, 1}, {space.x[0], space.x[1]}, IRT_LQ, 1'500'000'000);
  const Gecode::IntVarArgs pair{space.x[kChain], space.x[kChain + 1]};
  utvpi::linear(space, {1, 1}, pair, IRT_GQ, 1);
  utvpi::rel(space, pair[0], IRT_GQ, pair[1]);
  Gecode::branch(space, pair, Gecode::INT_VAR_NONE(), Gecode::INT_VAL_MIN());
  ASSERT_NE(space.status(), SS_FAILED);
  const detail::GraphHandle graph(space);
  EXPECT_FALSE(graph.exact());
  EXPECT_EQ(graph.tight_min(pair[0]), 1);

  Gecode::DFS<TestSpace> engine(&space);
  const std::unique_ptr<TestSpace> solution(engine.next());
  EXPECT_EQ(solution->x[kChain].val(), 1);
  EXPECT_LE(engine.statistics().fail, 8U);
}

TEST(Extension, PostsInBulk) {
  TestSpace space(3, 0, 10);
  utvpi::linear(space, {1, 3}, {space.x[0], space.x[1]}, {-1, -3}, {space.x[1], space.x[2]}, IRT_LQ,
                {-2, -4});
  ASSERT_NE(space.status(), SS_FAILED);
  EXPECT_EQ(space.x[2].min(), 4);
}

TEST(Extension, ThrowsAsGecodeDoes) {
  TestSpace space(2, 0, 10);
  EXPECT_THROW(utvpi::linear(space, {1}, space.x, IRT_LQ, 0), Gecode::Int::ArgumentSizeMismatch);
  EXPECT_THROW(utvpi::linear(space, {1, 1}, space.x, {1}, space.x, IRT_LQ, {0, 0}),
               Gecode::Int::ArgumentSizeMismatch);
  EXPECT_THROW(utvpi::linear(space, {1, 1}, space.x, IRT_LQ, INT_MAX), Gecode::Int::OutOfLimits);
  EXPECT_THROW(utvpi::rel(space, space.x[0], static_cast<Gecode::IntRelType>(7), space.x[1]),
               Gecode::Int::UnknownRelation);
  EXPECT_THROW(disjunctive(space, space.x, {1}), Gecode::Int::ArgumentSizeMismatch);
  EXPECT_THROW(disjunctive(space, space.x, {1, -1}), Gecode::Int::OutOfLimits);
  EXPECT_THROW(tightest_bound(space, 2, space.x[0], 1, space.x[1]), Gecode::Int::OutOfLimits);
  EXPECT_EQ(Gecode::PropagatorGroup::all.size(space), 0U);
}

TEST(Extension, DisjunctiveHasTheSchedulesOfGecodesUnary) {
  const Gecode::IntArgs durations{2, 1, 3, 1};
  TestSpace ours(4, 0, 6);
  branch_tightest(ours, disjunctive(ours, ours.x, durations));
  ours.branch_in_order();
  TestSpace plain(4, 0, 6);
  Gecode::unary(plain, plain.x, durations);
  plain.branch_in_order();
  const std::multiset<Assignment> expected = all_solutions(plain);
  EXPECT_FALSE(expected.empty());
  EXPECT_EQ(all_solutions(ours), expected);
}

TEST(Extension, OrdersTheTightestPairFirstAndItsRoomierWay) {
  TestSpace space(3, 0, 100);
  Gecode::dom(space, space.x[1], 2, 12);
  Gecode::dom(space, space.x[2], 0, 10);
  const Gecode::BoolVarArgs orders = disjunctive(space, space.x, {5, 5, 5});
  branch_tightest(space, orders);
  ASSERT_EQ(space.status(), Gecode::SS_BRANCH);
  const std::unique_ptr<const Gecode::Choice> choice(space.choice());
  space.commit(*choice, 0);
  EXPECT_TRUE(orders[2].zero());
  EXPECT_TRUE(orders[0].none() && orders[1].none());
}

TEST(Extension, CountsDegreesAndFailuresForEachVariable) {
  TestSpace space(4, 0, 100, 1);
  for (int i = 1; i < 4; ++i) precedence(space, space.x[0], 1, space.x[i]);
  precedence(space, space.x[1], 1, space.x[2], Gecode::eqv(space.b[0]));
  ASSERT_NE(space.status(), SS_FAILED);
  EXPECT_EQ(degree(space, space.x[0]), 3);
  EXPECT_EQ(degree(space, space.x[1]), 2);
  EXPECT_EQ(degree(space, space.b[0]), 1);
  EXPECT_EQ(afc(space, space.x[3]), 1);

  const auto doomed = space.twin();
  Gecode::rel(*doomed, doomed->x[0], IRT_GQ, 50);
  Gecode::rel(*doomed, doomed->x[3], IRT_LQ, 50);
  ASSERT_EQ(doomed->status(), SS_FAILED);
  EXPECT_EQ(afc(space, space.x[3]), 2);
  EXPECT_EQ(afc(space, space.x[1]), 2);
}

}  // namespace
}  // namespace utvpi::testing
