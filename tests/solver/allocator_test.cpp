// The rule that shares work, on searches whose gains are scripted.
#include "solver/support/allocator.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <vector>

namespace utvpi::testing {
namespace {

using detail::solver::Allocator;
using detail::solver::Gain;
using detail::solver::Priority;

constexpr std::int64_t kTurn = 100;
constexpr int kTurns = 5000;

/// The share of the work that each has had.
std::vector<double> shares(const std::vector<Priority>& priorities, double hardness,
                           const std::function<Gain(std::size_t)>& gain_of) {
  Allocator allocator(10 * kTurn);
  allocator.hardness = hardness;
  for (const Priority& priority : priorities) allocator.open(priority);
  std::vector<double> had(priorities.size());
  for (int turn = 0; turn < kTurns; ++turn) {
    const std::size_t chosen = allocator.choose();
    allocator.record_chosen(kTurn, gain_of(chosen));
    had[chosen] += 1.0 / kTurns;
  }
  return had;
}

Gain nothing(std::size_t /*search*/) { return {}; }
Gain progress(std::size_t /*search*/) { return {.progress = true}; }

TEST(Allocator, SharesByWeightWhereNobodyGains) {
  const std::vector<double> had = shares({{.fixed = 1}, {.fixed = 3}, {}}, 0, nothing);
  EXPECT_NEAR(had[0], 0.25, 0.001);
  EXPECT_NEAR(had[1], 0.75, 0.001);
  EXPECT_NEAR(had[2], 0, 0.001);
}

TEST(Allocator, WeighsByHowFarOffAProofIs) {
  const std::vector<Priority> priorities{{.fixed = 1}, {.when_easy = 1, .when_hard = 9}};
  EXPECT_NEAR(shares(priorities, 0, progress)[1], 1.0 / 2, 0.001);
  EXPECT_NEAR(shares(priorities, 0.5, progress)[1], 5.0 / 6, 0.001);
  EXPECT_NEAR(shares(priorities, 1, progress)[1], 9.0 / 10, 0.001);
}

TEST(Allocator, TakesWorkFromAStagnantSearchButNeverAll) {
  const double had = shares({{.fixed = 1}, {.when_easy = 1}}, 0, nothing)[1];
  EXPECT_LT(had, 0.05);
  EXPECT_GT(had, 0.02);
}

TEST(Allocator, SharesThePrimalBonusByTheRateOfGains) {
  const std::vector<double> had =
      shares({{.fixed = 1}, {.fixed = 1}, {.fixed = 1}}, 0,
             [](std::size_t search) { return Gain{.primal = static_cast<double>(search)}; });
  EXPECT_NEAR(had[0], 1.0 / 6, 0.01);
  EXPECT_NEAR(had[1], 2.0 / 6, 0.01);
  EXPECT_NEAR(had[2], 3.0 / 6, 0.01);
}

TEST(Allocator, RewardsABoundByHowSoonItWouldCloseTheGap) {
  const auto with_rise = [](double rise) {
    return shares({{.fixed = 1}, {.fixed = 1}}, 0,
                  [=](std::size_t search) { return Gain{.dual = search == 1 ? rise : 0}; })[1];
  };
  EXPECT_NEAR(with_rise(kTurn), 2.0 / 3, 0.01);
  EXPECT_NEAR(with_rise(1000 * kTurn), 2.5 / 3.5, 0.01);
}

TEST(Allocator, KeepsAReservedShareFromThoseThatGainFaster) {
  const auto gain_of = [](std::size_t search) { return Gain{.primal = search == 0 ? 1e6 : 1}; };
  EXPECT_GT(shares({{.fixed = 1}, {.when_hard = 1, .reserved = 0.9}}, 1, gain_of)[1], 0.9);
}

}  // namespace
}  // namespace utvpi::testing
