// How Gecode's work is counted while it takes turns.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "flatzinc/backends/gecode/gecode_search.hpp"
#include "flatzinc/output/reporter.hpp"
#include "flatzinc/reading/reader.hpp"

namespace utvpi::detail::flatzinc::work_counter_test {
namespace {

std::string listed(int count, const std::function<std::string(int)>& item) {
  std::string text = "[";
  for (int i = 0; i < count; ++i) text += item(i) + ",";
  return text + "]";
}

std::string named(const char* stem, int count) {
  return listed(count, [stem](int i) { return stem + std::to_string(i); });
}

/// Starts s0, s1, ... under one global, and the many small constraints of their total tardiness.
std::string tardiness(int jobs, const std::string& global) {
  std::string text = "var 0..10000000: cost :: output_var;\n";
  const auto tardiness_of = [](int job) {
    const std::string j = std::to_string(job);
    return "var 0..2000: s" + j + "; var -2000..2000: over" + j + "; var 0..2000: late" + j + ";\n" +
           "constraint int_plus(over" + j + "," + std::to_string(job * 37 % 100) + ",s" + j + ");\n" +
           "constraint int_max(over" + j + ",0,late" + j + ");\n";
  };
  for (int job = 0; job < jobs; ++job) text += tardiness_of(job);
  const std::string weights = listed(jobs + 1, [jobs](int i) { return i < jobs ? "1" : "-1"; });
  const std::string terms =
      listed(jobs + 1, [jobs](int i) { return i < jobs ? "late" + std::to_string(i) : "cost"; });
  return text + "constraint int_lin_eq(" + weights + "," + terms + ",0);\nconstraint " + global +
         ";\nsolve :: int_search(" + named("s", jobs) + ",input_order,indomain_min) minimize cost;\n";
}

struct Search {
  explicit Search(const std::string& text) : model(read_model(text)) { reporter.set_model(model); }

  const Model model;
  const Annotations annotations = read_annotations(model);
  const Options options = {};
  StringSink output = {};
  Reporter reporter{options, Clock::now(), output, output};
  GecodeSearch gecode{model, annotations, options, reporter};
};

TEST(WorkCounter, SmallConstraintsDoNotHideTheCostOfAGlobal) {
  constexpr int kJobs = 300;
  const std::string starts = named("s", kJobs);
  const std::string lengths = listed(kJobs, [](int i) { return std::to_string(1 + i % 5); });
  const std::string demands = listed(kJobs, [](int i) { return std::to_string(1 + i % 3); });
  const std::vector<std::string> globals{
      "cumulatives(" + starts + "," + lengths + "," + demands + ",5)",
      "schedule_unary(" + starts + "," + lengths + ")",
      "nooverlap(" + starts + "," + lengths + "," + demands + "," + demands + ")"};
  for (const std::string& global : globals) {
    Search search(tardiness(kJobs, global));
    EXPECT_EQ(search.gecode.run_first(search.options.gecode.first_turn), std::nullopt);
    // Each node places a job, and the global then looks at all of them, a hundred times over at least.
    const std::int64_t nodes = search.gecode.nodes_and_failures().first;
    EXPECT_GT(nodes, 0) << global.substr(0, 12);
    EXPECT_LT(nodes, search.options.gecode.first_turn / (100 * kJobs)) << global.substr(0, 12);
  }
}

TEST(WorkCounter, ATurnEndsWhileOneEquationCreeps) {
  Search search(R"(var int: x; var int: y; var 1..4: z;
                   constraint int_lin_eq([1000, -1000, 1], [x, y, z], 5); solve satisfy;)");
  EXPECT_EQ(search.gecode.run_first(100'000), std::nullopt);
  EXPECT_EQ(search.gecode.nodes_and_failures().second, 0);
}

TEST(WorkCounter, ATurnMayEndInsideAPropagationAndTheSearchGoesOnAsBefore) {
  constexpr int kJobs = 20;
  const std::string ones = listed(kJobs, [](int) { return "1"; });
  const std::string text =
      tardiness(kJobs, "cumulatives(" + named("s", kJobs) + "," + ones + "," + ones + ",2)");
  Search whole(text);
  ASSERT_EQ(whole.gecode.run(), Outcome::Exhausted);
  Search in_turns(text);
  std::optional<Outcome> outcome = in_turns.gecode.run_first(1);
  EXPECT_EQ(in_turns.gecode.nodes_and_failures().first, 0);
  while (!outcome) outcome = in_turns.gecode.run_for(5000);
  EXPECT_EQ(outcome, Outcome::Exhausted);
  EXPECT_EQ(in_turns.reporter.best_cost(), whole.reporter.best_cost());
  EXPECT_EQ(in_turns.gecode.nodes_and_failures(), whole.gecode.nodes_and_failures());
}

}  // namespace
}  // namespace utvpi::detail::flatzinc::work_counter_test
