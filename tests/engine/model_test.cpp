#include <gtest/gtest.h>

#include <cstdlib>

#include "closure.hpp"
#include "model_tester.hpp"

namespace utvpi::testing {
namespace {

class ModelBased : public ::testing::TestWithParam<Algorithm> {};

TEST_P(ModelBased, FollowsTheModel) {
  const char* wanted = std::getenv("UTVPI_TEST_SEEDS");
  const unsigned seeds = wanted == nullptr ? 1000 : std::stoul(wanted);
  Coverage coverage;
  const auto fails = [&](const Script& script) { return replay(script, GetParam(), coverage).has_value(); };
  for (unsigned seed = 0; seed < seeds; ++seed) {
    if (!fails(random_script(seed))) continue;
    const Script shortest = shrink(random_script(seed), fails);
    FAIL() << "seed " << seed << ": " << replay(shortest, GetParam(), coverage).value_or("") << '\n'
           << text_of(shortest);
  }
  EXPECT_GT(coverage.rational_conflicts, 100);
  EXPECT_GT(coverage.integer_conflicts, 100);
  EXPECT_GT(coverage.reduced_explanations, 20);
  EXPECT_GT(coverage.watches_implied, 100);
  EXPECT_GT(coverage.misuses, 100);
}

INSTANTIATE_TEST_SUITE_P(Algorithms, ModelBased, ::testing::ValuesIn(kAlgorithms));

TEST(Shrink, LeavesAShortReplay) {
  const auto meets_parity = [](const Script& script) {
    Coverage coverage;
    replay(script, Algorithm::ScSt, coverage);
    return coverage.integer_conflicts > 0;
  };
  unsigned seed = 0;
  while (!meets_parity(random_script(seed))) ++seed;
  const Script shortest = shrink(random_script(seed), meets_parity);
  EXPECT_TRUE(meets_parity(shortest));
  EXPECT_LT(shortest.size(), 16U) << text_of(shortest);
}

/// Every point of a box that holds all solutions.
std::vector<std::vector<std::int64_t>> box_points() {
  std::vector<std::vector<std::int64_t>> points;
  points.reserve(343);
  for (int code = 0; code < 343; ++code) points.push_back({code % 7 - 3, code / 7 % 7 - 3, code / 49 - 3});
  return points;
}

TEST_P(ModelBased, AgreesWithBruteForce) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    std::mt19937 random(seed);
    Engine engine(GetParam());
    std::vector<Constraint> box;
    for (int count = 0; count < 3; ++count) {
      const Variable x = engine.add_variable();
      box.insert(box.end(), {x <= 3, x >= -3});
    }
    ASSERT_EQ(engine.add_all(box), Status::Feasible);
    auto points = box_points();
    for (int count = 0; count < 10; ++count) {
      const Sum sum = random_sum(random, 3);
      const Constraint next = sum <= static_cast<int>(random() % 5) - 2;
      auto left = points;
      std::erase_if(left, [&](const auto& point) { return !satisfies(point, {&next, 1}); });
      ASSERT_EQ(engine.add(next) == Status::Feasible, !left.empty()) << "seed " << seed;
      if (!left.empty()) points = left;
      const Sum asked = random_sum(random, 3);
      std::int64_t greatest = -100;
      for (const auto& point : points) greatest = std::max(greatest, value_of(asked, point));
      ASSERT_EQ(engine.upper_bound(asked), greatest) << "seed " << seed;
    }
  }
}

/// Too large for the closure, so the algorithms check each other: HaSt shares no search with ScSt.
TEST(Algorithms, AgreeOnLargerSystems) {
  constexpr std::size_t kVariables = 60;
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::vector<std::vector<std::int64_t>> logs;
    for (const Algorithm algorithm : {Algorithm::HaSt, Algorithm::ScSt, Algorithm::IncLaMu}) {
      std::mt19937 random(seed);
      Engine engine(algorithm);
      engine.add_variables(kVariables);
      const auto draw = [&] {
        Sum sum = random_sum(random, kVariables);
        if (seed % 3 == 0 && sum.first.coefficient() == sum.second.coefficient()) sum.second = -sum.second;
        return sum <= static_cast<int>(random() % 116) - 15;
      };
      for (ConstraintId id = 0; id < 20 * (seed % 2); ++id) engine.watch(draw(), id);
      std::vector<std::int64_t>& log = logs.emplace_back();
      for (int step = 0; step < 600; ++step) {
        if (random() % 20 == 0) engine.push();
        if (random() % 25 == 0 && engine.depth() > 0) engine.pop();
        log.push_back(static_cast<int>(engine.add(draw())));
        log.push_back(engine.upper_bound(draw().sum).value_or(-1'000'000));
        std::vector<ConstraintId> implied = engine.take_implied();
        std::sort(implied.begin(), implied.end());
        log.insert(log.end(), implied.begin(), implied.end());
      }
      ASSERT_EQ(log, logs.front()) << "seed " << seed;
    }
  }
}

}  // namespace
}  // namespace utvpi::testing
