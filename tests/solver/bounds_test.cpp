// Bounds that no single constraint gives: from cores, and from the linear relaxation.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <csignal>
#include <limits>
#include <random>
#include <sstream>

#include "solver/bounds/abort_guard.hpp"
#include "solver/bounds/rows.hpp"
#include "solver/bounds/simplex.hpp"
#include "tests/solver/random/run.hpp"

namespace utvpi::testing {
namespace {

using detail::Node;
using detail::Wide;

solver::SearchOptions within(std::int64_t conflicts) {
  solver::SearchOptions options;
  options.failure_limit = conflicts;
  return options;
}

TEST(Cores, ProveACoverOfManyPairs) {
  constexpr int kPairs = 150;
  std::ostringstream text;
  std::ostringstream constraints;
  std::string weights;
  std::string terms;
  text << "var 0..9999: cost;\n";
  for (int i = 0; i < 3 * kPairs; ++i) {
    text << "var 0..1: x" << i << ";\n";
    constraints << "constraint int_lin_le([-1,-1],[x" << i << ",x" << i / 3 * 3 + (i + 1) % 3 << "],-1);\n";
    weights += ",1";
    terms += ",x" + std::to_string(i);
  }
  text << constraints.str() << "constraint int_lin_eq([-1" << weights << "],[cost" << terms
       << "],0);\nsolve minimize cost;";
  const LearningRun run = run_learning(text.str(), within(100'000));
  EXPECT_EQ(run.outcome, solver::Outcome::Exhausted);
  EXPECT_EQ(run.solutions.back()[0], 2 * kPairs);
  EXPECT_GE(run.statistics.cores, kPairs);
}

// 101 duties cannot be shared equally among 10.
std::string roster(const std::string& objective) {
  constexpr int kStaff = 10;
  constexpr int kDuties = 101;
  std::ostringstream text;
  std::ostringstream constraints;
  text << "var 0..99999: cost; var 0..101: most; var 0..101: least;\n";
  std::string loads;
  std::string squares;
  for (int i = 0; i < kStaff; ++i) {
    text << "var 0..101: load" << i << "; var 0..10201: square" << i << ";\n";
    std::string terms;
    std::string ones;
    for (int duty = 0; duty < kDuties; ++duty) {
      text << "var 0..1: x" << i << "_" << duty << ";\n";
      terms += ",x" + std::to_string(i) + "_" + std::to_string(duty);
      ones += ",1";
    }
    constraints << "constraint int_lin_eq([-1" << ones << "],[load" << i << terms << "],0);\n"
                << "constraint int_times(load" << i << ",load" << i << ",square" << i << ");\n";
    loads += "load" + std::to_string(i) + ",";
    squares += "square" + std::to_string(i) + ",";
  }
  for (int duty = 0; duty < kDuties; ++duty) {
    constraints << "constraint int_lin_eq([1,1,1,1,1,1,1,1,1,1],[";
    for (int i = 0; i < kStaff; ++i) constraints << "x" << i << "_" << duty << ",";
    constraints << "],1);\n";
  }
  text << "array [1..11] of var int: squares = [" << squares << "cost];\n"
       << constraints.str() << "constraint array_int_maximum(most,[" << loads
       << "]); constraint array_int_minimum(least,[" << loads << "]);\n"
       << "constraint " << objective << "; solve minimize cost;";
  return text.str();
}

TEST(Relaxation, ProvesThatARosterIsAsFairAsItCanBe) {
  if (!solver::Simplex::make(0)) GTEST_SKIP() << "this build has no CLP";
  for (const auto& [objective, optimum] :
       {std::pair("int_lin_eq([1,-1,-1],[most,least,cost],0)", 1), std::pair("int_le(most,cost)", 11),
        std::pair("int_lin_eq([1,1,1,1,1,1,1,1,1,1,-1],squares,0)", 9 * 100 + 121)}) {
    const LearningRun run = run_learning(roster(objective), within(200'000));
    EXPECT_EQ(run.outcome, solver::Outcome::Exhausted) << objective;
    EXPECT_EQ(run.solutions.back()[0], optimum);
    EXPECT_GT(run.statistics.relaxation_deductions, 0);
  }
}

TEST(Relaxation, ACombinationHoldsWhateverTheWeightsAre) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const std::array weights{1.0, 1.0 / 3, 7e-13, 1e300, 5e-324, 0.0, -2.0, kInfinity, std::nan("")};
  std::mt19937 random(1);
  const auto up_to = [&](int most) { return static_cast<int>(random() % (most + 1)); };
  int with_terms = 0;
  for (int round = 0; round < 2000; ++round) {
    solver::Box box;
    solver::Assignment point;
    for (int variable = 0; variable < 4; ++variable) {
      point.push_back(up_to(20) - 10);
      box.add_variable(point.back() - up_to(3), point.back() + up_to(3));
    }
    const auto total = [&](const solver::LinearRow& row) {
      Wide sum = 0;
      for (const auto [coefficient, node] : row.sum) sum += Wide{coefficient} * solver::value_of(point, node);
      return sum;
    };
    std::array<solver::LinearRow, 3> rows;
    std::vector<const solver::LinearRow*> used;
    std::vector<double> chosen;
    for (solver::LinearRow& row : rows) {
      for (int term = 0; term < 3; ++term)
        row.sum.push_back({1 + up_to(1) * up_to(1 << 30), static_cast<Node>(up_to(7))});
      row.d = total(row);
      used.push_back(&row);
      chosen.push_back(weights.at(up_to(weights.size() - 1)));
    }
    const solver::LinearRow sum = solver::combine_rows(used, chosen, box);
    ASSERT_TRUE(total(sum) <= sum.d) << round;
    with_terms += sum.sum.empty() ? 0 : 1;
  }
  EXPECT_GT(with_terms, 500);
}

// A dense basis is what CLP hands to LAPACK.
TEST(Relaxation, SolvesADenseProgramme) {
  constexpr int kSize = 150;
  solver::Problem problem;
  std::vector<detail::Node> nodes(kSize);
  for (detail::Node& node : nodes) node = problem.add_variable(-1000, 1000);
  // The rows come in opposite pairs, and their one solution has every variable at 1.
  std::mt19937 random(1);
  std::vector<solver::LinearRow> rows(std::size_t{2} * kSize);
  std::vector<const solver::LinearRow*> given;
  for (std::size_t row = 0; row < rows.size(); row += 2) {
    for (const detail::Node node : nodes) {
      const auto coefficient = static_cast<detail::Weight>(1 + random() % 100);
      rows[row].sum.push_back({coefficient, node});
      rows[row + 1].sum.push_back({coefficient, detail::opposite(node)});
      rows[row].d += coefficient;
      rows[row + 1].d -= coefficient;
    }
    given.insert(given.end(), {&rows[row], &rows[row + 1]});
  }
  const std::unique_ptr<solver::Simplex> simplex = solver::Simplex::make(problem.variable_count());
  if (!simplex) GTEST_SKIP() << "this build has no CLP";
  simplex->add_rows(given);
  const solver::State state(problem.bounds);
  ASSERT_EQ(simplex->solve(state, nodes[0], 100'000'000), solver::Simplex::Status::Optimal);
  for (const detail::Node node : nodes) EXPECT_NEAR(simplex->value(state, node), 1, 1e-3);
}

TEST(AbortGuard, AnAssertionInsideEndsOnlyTheCall) {
  const auto previous = std::signal(SIGABRT, [](int /*signal*/) { solver::AbortGuard::escape(); });
  EXPECT_FALSE(solver::AbortGuard::survives([] { std::raise(SIGABRT); }));
  EXPECT_TRUE(solver::AbortGuard::survives([] {}));
  EXPECT_EQ(std::raise(SIGABRT), 0);
  std::signal(SIGABRT, previous);
}

}  // namespace
}  // namespace utvpi::testing
