#include <gtest/gtest.h>

#include "tests/propagators/random_space.hpp"

namespace utvpi::testing {
namespace {

Gecode::Search::Options search_options(unsigned distance, double threads = 1) {
  Gecode::Search::Options options;
  options.c_d = distance;
  options.threads = threads;
  return options;
}

TEST(RandomModels, HaveTheSolutionsOfBruteForceInNoMoreNodesThanGecode) {
  std::mt19937 random(1);
  for (int round = 0; round < 1500; ++round) {
    const RandomModel model(random, 4, 2);
    const std::multiset<Assignment> expected = model.brute_force();
    const auto nodes = [&](Poster poster, unsigned distance) {
      TestSpace space(model, poster);
      space.branch_in_order();
      Gecode::DFS<TestSpace> engine(&space, search_options(distance));
      const std::vector<Assignment> found = drain(engine);
      EXPECT_EQ(std::multiset<Assignment>(found.begin(), found.end()), expected) << "round " << round;
      return engine.statistics().node;
    };
    const auto gecode_nodes = nodes(Poster::Gecode, 1);
    for (const unsigned distance : {1, 3, 100}) {
      ASSERT_LE(nodes(Poster::Extension, distance), gecode_nodes) << "round " << round;
    }
  }
}

TEST(RandomModels, HaveTheSameSolutionsInParallel) {
  std::mt19937 random(2);
  for (int round = 0; round < 60; ++round) {
    const RandomModel model(random, 6, 2);
    TestSpace space(model, Poster::Extension);
    space.branch_in_order();
    const std::vector<Assignment> found = drain_parallel(space, search_options(1 + round % 4, 2), false);
    ASSERT_EQ(std::multiset<Assignment>(found.begin(), found.end()), model.brute_force())
        << "round " << round;
  }
}

TEST(RandomModels, ReachTheOptimumByBranchAndBoundWithRestartsAndThreads) {
  std::mt19937 random(3);
  for (int round = 0; round < 400; ++round) {
    const RandomModel model(random, 4, 2);
    std::set<int> costs;
    for (const Assignment& values : model.brute_force()) costs.insert(values[0] - values[1]);
    TestSpace space(model, Poster::Extension);
    space.branch_in_order();
    Gecode::Search::Options options = search_options(1 + round % 5, round % 20 == 0 ? 2 : 1);
    std::vector<Assignment> found;
    if (options.threads > 1) {
      found = drain_parallel(space, options, true);
    } else if (round % 2 == 0) {
      Gecode::BAB<TestSpace> engine(&space, options);
      found = drain(engine);
    } else if (space.status() != Gecode::SS_FAILED) {
      options.cutoff = Gecode::Search::Cutoff::luby(1);
      options.nogoods_limit = 8;
      Gecode::RBS<TestSpace, Gecode::BAB> engine(&space, options);
      found = drain(engine);
    }
    ASSERT_EQ(found.empty(), costs.empty()) << "round " << round;
    if (!found.empty()) {
      ASSERT_EQ(found.back()[0] - found.back()[1], *costs.begin()) << "round " << round;
    }
  }
}

// Constraints, prunings, propagation and cloning in any order, with the older spaces still in use.
TEST(RandomModels, TakeConstraintsOnClones) {
  std::mt19937 random(4);
  for (int round = 0; round < 1500; ++round) {
    const RandomModel whole(random, 4, 2);
    RandomModel so_far = whole;
    so_far.rows.clear();
    auto space = std::make_unique<TestSpace>(so_far, Poster::Extension);
    std::vector<std::pair<std::unique_ptr<TestSpace>, RandomModel>> older;
    for (const Row& row : whole.rows) {
      space->post(so_far.rows.emplace_back(row), Poster::Extension);
      if (between(random, 0, 3) == 0) {
        const int boolean = between(random, 0, 1);
        const int value = between(random, 0, 1);
        Gecode::rel(*space, space->b[boolean], Gecode::IRT_EQ, value);
        so_far.rows.push_back({0, 0, 0, 0, Gecode::IRT_LQ, value - 1, boolean});
      }
      if (between(random, 0, 1) == 0 && space->status() != Gecode::SS_FAILED) {
        older.emplace_back(space->twin(), so_far);
        if (between(random, 0, 1) == 0) std::swap(space, older.back().first);
      }
    }
    older.emplace_back(std::move(space), so_far);
    std::shuffle(older.begin(), older.end(), random);
    for (const auto& [each, model] : older) {
      each->branch_in_order();
      ASSERT_EQ(all_solutions(*each), model.brute_force()) << "round " << round;
    }
  }
}

RandomModel plain_model(std::mt19937& random) {
  RandomModel model(random, 5, 0);
  model.either.clear();
  std::erase_if(model.rows, [](const Row& row) {
    return row.relation == Gecode::IRT_NQ || std::abs(row.a) != std::abs(row.b);
  });
  for (std::vector<int>& domain : model.domains) domain = {-2, -1, 0, 1, 2};
  return model;
}

TEST(RandomModels, OfPlainConstraintsOverIntervalsNeverFail) {
  std::mt19937 random(5);
  for (int round = 0; round < 500; ++round) {
    TestSpace space(plain_model(random), Poster::Extension);
    if (space.status() == Gecode::SS_FAILED) continue;
    space.branch_in_order();
    Gecode::DFS<TestSpace> engine(&space);
    ASSERT_FALSE(drain(engine).empty()) << "round " << round;
    ASSERT_EQ(engine.statistics().fail, 0U) << "round " << round;
  }
}

TEST(RandomModels, GiveTheTightestBoundOfBruteForce) {
  std::mt19937 random(6);
  for (int round = 0; round < 500; ++round) {
    const RandomModel model = plain_model(random);
    const std::multiset<Assignment> solutions = model.brute_force();
    TestSpace space(model, Poster::Extension);
    if (solutions.empty()) {
      EXPECT_THROW(tightest_bound(space, 1, space.x[0], 1, space.x[1]), Gecode::SpaceFailed);
      continue;
    }
    for (int query = 0; query < 10; ++query) {
      const int a = between(random, -1, 1);
      const int b = between(random, -1, 1);
      const int x = between(random, 0, 4);
      const int y = between(random, 0, 4);
      int greatest = INT_MIN;
      for (const Assignment& values : solutions) greatest = std::max(greatest, a * values[x] + b * values[y]);
      ASSERT_EQ(tightest_bound(space, a, space.x[x], b, space.x[y]), greatest) << "round " << round;
    }
  }
}

}  // namespace
}  // namespace utvpi::testing
