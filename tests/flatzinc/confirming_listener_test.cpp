#include "flatzinc/confirming_listener.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <vector>

#include "flatzinc/reading/reader.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Reports values of x and y, where x < y, as a search would. What it prints goes to standard error, which is
/// what a death test can match.
[[noreturn]] void report_pairs(const std::string& goal, const Options& options,
                               const std::vector<std::vector<int>>& pairs, bool interrupted = false) {
  const Model model =
      read_model("var 1..9: x :: output_var; var 1..9: y; constraint int_lt(x,y); solve " + goal + ";");
  dup2(STDERR_FILENO, STDOUT_FILENO);
  Reporter reporter(options, Clock::now());
  reporter.set_model(model);
  ConfirmingListener listener(model, options, reporter);
  for (const std::vector<int>& pair : pairs) {
    if (!listener.solution(pair)) listener.finish(Outcome::Stopped);
  }
  if (interrupted) reporter.interrupt("");
  listener.finish(Outcome::Exhausted);
}

Options asking_for_all() {
  Options options;
  options.all_solutions = true;
  return options;
}

TEST(ConfirmingListenerDeathTest, PrintsOnlyTheBest) {
  EXPECT_EXIT(report_pairs("maximize x", {}, {{1, 2}, {5, 6}, {3, 4}}), testing::ExitedWithCode(0),
              "^x = 5;\n-+\n=+\n$");
}

TEST(ConfirmingListenerDeathTest, AnInterruptKeepsASolutionThatWasNotYetConfirmed) {
  EXPECT_EXIT(report_pairs("maximize x", {}, {{1, 2}, {5, 6}}, true), testing::ExitedWithCode(0),
              "^x = 5;\n-+\n$");
}

TEST(ConfirmingListenerDeathTest, SkipsWhatWouldPrintTheSame) {
  EXPECT_EXIT(report_pairs("satisfy", asking_for_all(), {{1, 2}, {1, 3}, {2, 3}}), testing::ExitedWithCode(0),
              "^x = 1;\n-+\nx = 2;\n-+\n=+\n$");
}

TEST(ConfirmingListenerDeathTest, AWrongSolutionIsAnErrorAndIsNotPrinted) {
  EXPECT_EXIT(report_pairs("satisfy", {}, {{0, 2}}), testing::ExitedWithCode(1), "^Error: internal error");
  EXPECT_EXIT(report_pairs("maximize x", {}, {{1, 2}, {5, 5}}), testing::ExitedWithCode(1),
              "^x = 1;\n-+\nError: internal error");
  EXPECT_EXIT(report_pairs("maximize x", asking_for_all(), {{1, 2}, {5, 5}}), testing::ExitedWithCode(1),
              "^x = 1;\n-+\nError: internal error");
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
