#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "flatzinc/solve.hpp"
#include "tests/solver/random/trial.hpp"

namespace utvpi::testing::cluster_test {
namespace {

using ::testing::HasSubstr;

TEST(SimulatedProcesses, AgreeWithBruteForceAndWithGecode) {
  Coverage coverage;
  for (const Family family : {Family::Optimisation, Family::Wide, Family::Scheduling, Family::Shop,
                              Family::Temporal, Family::Colouring, Family::Parallel, Family::Project}) {
    for (unsigned seed = 0; seed < 40; ++seed) {
      Trial trial = make_trial(family, seed);
      trial.options.parameters = low_parameters(seed);
      // With the heuristics, few of these small searches last until the proof is split.
      if (seed % 2 == 0) disable_heuristics(trial.options.parameters);
      trial.processes = 2 + seed % 6;
      if (find_fault(trial, coverage)) FAIL() << "seed " << seed << ": " << shrunk_report(trial);
    }
  }
  EXPECT_GT(coverage.statistics.splits, 100);
  EXPECT_GT(coverage.statistics.closed_splits, 10);
  EXPECT_GT(coverage.statistics.imported_clauses, 100);
}

/// It claims that values which break the model are optimal.
class Liar final : public solver::Peers {
 public:
  explicit Liar(std::size_t extra) : Peers(0, 2), extra_(extra) {}

  void summon() override {}
  void join(const solver::Problem& problem, Delivery /*deliver*/) override {
    count_ = problem.variable_count();
  }
  solver::Findings trade(solver::Findings /*own*/, const solver::Effort& /*effort*/) override {
    return {.solution = solver::Assignment(count_ + extra_), .exhausted = true};
  }
  void gather() override {}

 private:
  std::size_t extra_;
  std::size_t count_ = 0;
};

TEST(SimulatedProcesses, ASolutionThatArrivesIsChecked) {
  for (const std::size_t extra : {0, 1}) {
    Liar liar(extra);
    detail::flatzinc::Options options;
    options.search = detail::flatzinc::SearchKind::Learning;
    options.peers = &liar;
    const auto [status, output, diagnostics] = solve_text(
        "var 0..9: x :: output_var;\nvar 0..9: y;\nconstraint int_ne(x,y);\nsolve minimize x;\n", options);
    EXPECT_EQ(status, 1);
    EXPECT_EQ(output, "");
    EXPECT_THAT(diagnostics,
                HasSubstr(extra == 0 ? "a solution that breaks a disequality" : "of another problem"));
  }
}

}  // namespace
}  // namespace utvpi::testing::cluster_test
