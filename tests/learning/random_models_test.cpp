#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>

#include "tests/learning/model_maker.hpp"
#include "tests/learning/run.hpp"

namespace utvpi::testing {
namespace {

// UTVPI_ROUNDS=20 makes these tests twenty times as long.
unsigned rounds(unsigned usual) {
  const char* factor = std::getenv("UTVPI_ROUNDS");
  return factor == nullptr ? usual : usual * static_cast<unsigned>(std::stoi(factor));
}

ModelMaker small_model(unsigned seed) {
  ModelMaker maker(seed, 4, 3, 5);
  for (int count = maker.between(1, 5); count > 0; --count) maker.add_any_constraint();
  return maker;
}

// Too large for brute force, and large enough to need learning.
ModelMaker scheduling_model(unsigned seed) {
  ModelMaker maker(seed, 8, 4, 16);
  for (int count = maker.between(2, 10); count > 0; --count) maker.add_satisfiable(&ModelMaker::add_resource);
  for (int count = maker.between(0, 12); count > 0; --count)
    maker.add_satisfiable(&ModelMaker::add_either_or);
  for (int count = maker.between(0, 3); count > 0; --count)
    maker.add_satisfiable(&ModelMaker::add_any_constraint);
  if (seed % 4 == 0) maker.add_any_constraint();
  return maker;
}

Values outputs(const ModelMaker& maker, Values values) {
  values.resize(maker.output_count());
  return values;
}

TEST(RandomLearning, EnumeratesTheSolutionsOfBruteForce) {
  for (unsigned seed = 0; seed < rounds(500); ++seed) {
    const ModelMaker maker = small_model(seed);
    const std::set<Values> expected = maker.brute_force();
    if (expected.size() > 600) continue;
    learning::SearchOptions options;
    options.enumerate = true;
    std::multiset<Values> found;
    for (const Values& values : run_learning(maker.text("satisfy"), options).solutions)
      found.insert(outputs(maker, values));
    ASSERT_EQ(found, std::multiset<Values>(expected.begin(), expected.end())) << maker.text("satisfy");
  }
}

TEST(RandomLearning, FindsTheOptimumOfBruteForce) {
  for (unsigned seed = 0; seed < rounds(700); ++seed) {
    const ModelMaker maker = small_model(1'000'000 + seed);
    const std::set<Values> expected = maker.brute_force();
    const std::string text = maker.text(seed % 2 == 0 ? "minimize v0" : "maximize v0");
    learning::SearchOptions options;
    options.threads = seed % 7 == 0 ? 2 : 1;
    const LearningRun run = run_learning(text, options);
    ASSERT_EQ(run.solutions.empty(), expected.empty()) << text;
    for (const Values& values : run.solutions) ASSERT_TRUE(maker.holds(values)) << text;
    if (expected.empty()) continue;
    ASSERT_EQ(run.solutions.back()[0], (seed % 2 == 0 ? *expected.begin() : *expected.rbegin())[0]) << text;
  }
}

TEST(RandomLearning, AgreesWithGecodeOnSchedulingModels) {
  std::int64_t conflicts = 0;
  for (unsigned seed = 0; seed < rounds(100); ++seed) {
    ModelMaker maker = scheduling_model(seed);
    std::string weights;
    for (int i = 0; i < 8; ++i) weights += std::to_string(maker.between(seed % 2 == 0 ? 1 : -2, 3)) + ",";
    std::string text = maker.text("minimize cost");
    text.insert(text.find("constraint"), "var -500..500: cost :: output_var;\nconstraint int_lin_eq([" +
                                             weights + "-1],[v0,v1,v2,v3,v4,v5,v6,v7,cost],0);\n");
    const LearningRun run = run_learning(text);
    conflicts += run.statistics.conflicts;
    std::string expected = "UNSATISFIABLE";
    if (!run.solutions.empty()) {
      ASSERT_TRUE(maker.holds(run.solutions.back())) << text;
      expected = "cost = " + std::to_string(run.solutions.back().back()) + ";";
    }
    const std::string gecode = run_executable(text, seed % 2 == 0 ? "--no-routing" : "--search gecode");
    ASSERT_NE(gecode.find(expected), std::string::npos) << text << gecode;
    ASSERT_NE(gecode.find("====="), std::string::npos) << text << gecode;
  }
  EXPECT_GT(conflicts, 300);
}

}  // namespace
}  // namespace utvpi::testing
