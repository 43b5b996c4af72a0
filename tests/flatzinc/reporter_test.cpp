#include "flatzinc/output/reporter.hpp"

#include <gmock/gmock.h>

#include <vector>

#include "flatzinc/reading/reader.hpp"
#include "flatzinc/solve.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using testing::HasSubstr;

/// Reports values of x and y, where x < y, as a search would.
Transcript report_pairs(const std::string& goal, bool all, const std::vector<std::vector<Integer>>& pairs,
                        bool interrupted = false) {
  const Model model =
      read_model("var 1..9: x :: output_var; var 1..9: y; constraint int_lt(x,y); solve " + goal + ";");
  Options options;
  options.all_solutions = all;
  StringSink output;
  StringSink diagnostics;
  Reporter reporter(options, Clock::now(), output, diagnostics);
  reporter.set_model(model);
  for (const std::vector<Integer>& pair : pairs) reporter.solution({pair});
  if (interrupted) reporter.interrupt("");
  const int status = reporter.finish({Outcome::Exhausted});
  return {status, output.text(), diagnostics.text()};
}

TEST(Reporter, PrintsOnlyTheBest) {
  EXPECT_EQ(report_pairs("maximize x", false, {{1, 2}, {5, 6}, {3, 4}}).output,
            "x = 5;\n----------\n==========\n");
}

TEST(Reporter, AnInterruptKeepsASolutionThatWasNotYetCheckedAndEndsTheOutput) {
  EXPECT_EQ(report_pairs("maximize x", false, {{1, 2}, {5, 6}}, true).output, "x = 5;\n----------\n");
}

TEST(Reporter, WarnsBeforeItClosesTheOutputAndReportsAFailureToClose) {
  struct : Sink {
    std::string log;
    std::error_code write(std::string_view text) override {
      log += text;
      return {};
    }
    std::error_code close() override {
      log += "closed\n";
      return std::make_error_code(std::errc::io_error);
    }
  } both;
  const Options options;
  Reporter reporter(options, Clock::now(), both, both);
  EXPECT_EQ(reporter.finish({.outcome = Outcome::Exhausted, .caveat = "careful"}), 1);
  EXPECT_THAT(both.log, HasSubstr("=====\nWarning: careful\nclosed\nError: cannot write the output"));
}

TEST(Reporter, SkipsWhatWouldPrintTheSame) {
  EXPECT_EQ(report_pairs("satisfy", true, {{1, 2}, {1, 3}, {2, 3}}).output,
            "x = 1;\n----------\nx = 2;\n----------\n==========\n");
}

TEST(Reporter, AWrongSolutionIsAnErrorAndIsNotPrinted) {
  const Transcript outside = report_pairs("satisfy", false, {{0, 2}});
  EXPECT_EQ(outside.output, "");
  EXPECT_THAT(outside.diagnostics, HasSubstr("breaks the domain of x"));
  for (const bool all : {false, true}) {
    const Transcript run = report_pairs("maximize x", all, {{1, 2}, {5, 5}});
    EXPECT_EQ(run.status, 1);
    EXPECT_EQ(run.output, "x = 1;\n----------\n");
    EXPECT_THAT(run.diagnostics, HasSubstr("breaks an inequality on line 1"));
  }
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
