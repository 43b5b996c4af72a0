// Gecode's search with its thresholds lowered, so that small random models take its long paths.
#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <map>
#include <numeric>
#include <random>
#include <regex>
#include <set>
#include <span>
#include <string>

#include "flatzinc/solve.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr int kVariables = 5;
constexpr int kLargest = 4;
using Point = std::array<int, kVariables>;

/// Minimises a weighted sum. Each constraint is there as text and as a test.
class SearchedModel {
 public:
  explicit SearchedModel(unsigned seed) : random_(seed) {
    for (int i = 0; i < kVariables; ++i) {
      text_ += "var 0.." + std::to_string(kLargest) + ": " + name(i) + " :: output_var;\n";
      weights_[i] = between(-9, 4);
    }
    text_ += "var -999..999: cost :: output_var;\n";
    for (int count = between(3, 9); count > 0; --count) add_constraint();
    text_ += "constraint int_lin_eq([" + listed(weights_) + ",-1],[x0,x1,x2,x3,x4,cost],0);\n";
  }

  int between(int least, int greatest) {
    return least + static_cast<int>(random_() % (greatest - least + 1));
  }
  [[nodiscard]] const std::string& text() const { return text_; }

  std::string hints() {
    Point values{};
    for (int& value : values) value = between(0, kLargest);
    return " :: warm_start([x0,x1,x2],[" + listed(std::span(values).first(3)) + "])";
  }

  /// As they are printed, with their costs.
  [[nodiscard]] std::map<std::string, int> solutions() const {
    std::map<std::string, int> found;
    for (Point x{}; x.back() <= kLargest;) {
      if (std::all_of(tests_.begin(), tests_.end(), [&x](const auto& test) { return test(x); })) {
        std::string printed;
        for (int i = 0; i < kVariables; ++i) printed += name(i) + " = " + std::to_string(x[i]) + ";\n";
        const int cost = std::inner_product(x.begin(), x.end(), weights_.begin(), 0);
        found.emplace(printed + "cost = " + std::to_string(cost) + ";\n", cost);
      }
      for (int i = 0; ++x[i] > kLargest && i + 1 < kVariables; ++i) x[i] = 0;
    }
    return found;
  }

 private:
  static std::string name(int variable) { return "x" + std::to_string(variable); }
  static std::string listed(std::span<const int> numbers) {
    std::string text;
    for (const int number : numbers) text += (text.empty() ? "" : ",") + std::to_string(number);
    return text;
  }

  void add_constraint() {
    const int a = between(0, kVariables - 1);
    const int b = (a + between(1, 2)) % kVariables;
    const int c = (a + between(3, 4)) % kVariables;
    const int d = between(-1, 2);
    const std::string pair = name(a) + "," + name(b);
    const std::string three = pair + "," + name(c);
    const auto add = [this](const std::string& call, std::function<bool(const Point&)> test) {
      text_ += "constraint " + call + ";\n";
      tests_.push_back(std::move(test));
    };
    switch (between(0, 13)) {
      case 0:
        return add("int_max(" + three + ")", [=](const Point& x) { return std::max(x[a], x[b]) == x[c]; });
      case 1:
        return add("int_min(" + three + ")", [=](const Point& x) { return std::min(x[a], x[b]) == x[c]; });
      case 2:
        return add("int_abs(" + pair + ")", [=](const Point& x) { return x[a] == x[b]; });
      case 3:
        return add("int_lin_eq([1,-1],[" + pair + "]," + std::to_string(d) + ")",
                   [=](const Point& x) { return x[a] - x[b] == d; });
      case 4:
        return add("schedule_unary([" + three + "],[1,1,1])",
                   [=](const Point& x) { return x[a] != x[b] && x[a] != x[c] && x[b] != x[c]; });
      case 5:
      case 6:
      case 7:
        return add("int_lin_le([1,-1],[" + pair + "]," + std::to_string(d) + ")",
                   [=](const Point& x) { return x[a] - x[b] <= d; });
      case 8:
      case 9:
        return add("int_lin_eq([2,3,-2],[" + three + "]," + std::to_string(d + 4) + ")",
                   [=](const Point& x) { return 2 * x[a] + 3 * x[b] - 2 * x[c] == d + 4; });
      default:
        return add("int_ne(" + pair + ")", [=](const Point& x) { return x[a] != x[b]; });
    }
  }

  std::mt19937 random_;
  std::string text_;
  Point weights_{};
  std::vector<std::function<bool(const Point&)>> tests_;
};

std::vector<std::string> printed_by(std::string_view output) {
  constexpr std::string_view kSeparator = "----------\n";
  std::vector<std::string> solutions;
  for (std::size_t end = 0; (end = output.find(kSeparator)) != std::string_view::npos;
       output.remove_prefix(end + kSeparator.size())) {
    solutions.emplace_back(output.substr(0, end));
  }
  return solutions;
}

std::int64_t statistic(const Transcript& run, const std::string& name) {
  const std::size_t at = run.output.find("mzn-stat: " + name + "=");
  return at == std::string::npos ? 0 : std::stoll(run.output.substr(run.output.find('=', at) + 1));
}

Options gecode_options() {
  Options options;
  options.search = SearchKind::Gecode;
  options.all_solutions = options.statistics = options.verbose = true;
  return options;
}

Transcript solve_and_check(const SearchedModel& model, const std::string& annotations, bool optimise,
                           const Options& options) {
  const std::string text =
      model.text() + "solve" + annotations + (optimise ? " minimize cost;" : " satisfy;");
  SCOPED_TRACE(text);
  Transcript run = solve_text(text, options);
  const std::map<std::string, int> expected = model.solutions();
  const std::vector<std::string> printed =
      printed_by(std::regex_replace(run.output, std::regex("%%%.*\n"), ""));
  EXPECT_NE(run.output.find(expected.empty() ? "=====UNSATISFIABLE" : "=========="), std::string::npos)
      << run.diagnostics;
  EXPECT_EQ(std::set(printed.begin(), printed.end()).size(), printed.size());
  for (const std::string& solution : printed) EXPECT_TRUE(expected.contains(solution)) << solution;
  if (!optimise || printed.empty()) {
    EXPECT_EQ(printed.size(), expected.size());
  } else {
    const int last = expected.at(printed.back());
    EXPECT_TRUE(std::all_of(expected.begin(), expected.end(),
                            [last](const auto& each) { return each.second >= last; }));
  }
  return run;
}

constexpr std::string_view kInOrder = " :: int_search([x0,x1,x2,x3,x4],input_order,indomain,complete)";

TEST(GecodeSearch, IsCompleteThroughRestartsHintsNeighbourhoodsAndBisection) {
  std::map<std::string, int> seen;
  const std::array messages{"the warm start succeeded", "the warm start is given up",
                            "a neighbourhood improved", "bisection improved",
                            "bisection gained nothing", "many restarts found nothing"};
  for (unsigned seed = 0; seed < 1500 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    SearchedModel model(seed);
    Options options = gecode_options();
    options.free_search = model.between(0, 3) == 0;
    options.threads = seed % 25 == 0 ? 2 : 1;
    options.restart_scale = 1;
    if (model.between(0, 1) == 0) options.restart = static_cast<RestartKind>(model.between(1, 4));
    const BisectionTrigger trigger{model.between(1, 2), 1};
    options.gecode = {.runs_per_doubling = 1,
                      .neighbourhoods_per_run = 2,
                      .warm_start_cutoff = 0,
                      .most_hint_attempts = model.between(0, 3),
                      .when_free = trigger,
                      .when_annotated = trigger,
                      .bisection_cutoff = model.between(0, 2),
                      .most_bisections = model.between(1, 4)};
    std::string annotations(model.between(0, 1) == 0 ? kInOrder : "");
    if (model.between(0, 2) == 0) annotations += model.hints();
    if (model.between(0, 2) == 0) annotations += " :: relax_and_reconstruct([x0,x1,x2,x3,x4],50)";

    const Transcript run = solve_and_check(model, annotations, model.between(0, 3) != 0, options);
    for (const char* message : messages)
      seen[message] += run.diagnostics.find(message) != std::string::npos ? 1 : 0;
    for (const char* name : {"restarts", "nogoods"}) seen[name] += statistic(run, name) > 0 ? 1 : 0;
  }
  for (const auto& [path, count] : seen) EXPECT_GE(count, 5) << path;
}

// Each of these leaves the answers alone, and shows in what is routed or in the tree.
TEST(GecodeSearch, HasTheSameAnswersOnBothSidesOfEachThreshold) {
  const std::map<std::string, void (*)(GecodeThresholds&)> lowerings{
      {"many others", [](GecodeThresholds& t) { t.routing.many_others = 0; }},
      {"wide domain", [](GecodeThresholds& t) { t.routing.wide_domain = 1; }},
      {"paired tasks", [](GecodeThresholds& t) { t.routing.most_paired_tasks = 2; }},
      {"narrow domain", [](GecodeThresholds& t) { t.narrow_domain = 1; }},
      {"large phase",
       [](GecodeThresholds& t) {
         t.large_stage = 0;
         t.short_window = 1;
       }},
      {"alternatives", [](GecodeThresholds& t) { t.most_alternatives = 2; }}};
  for (const auto& [name, lower] : lowerings) {
    int differences = 0;
    for (unsigned seed = 0; seed < 150 && !HasFailure(); ++seed) {
      SCOPED_TRACE(name + ", seed " + std::to_string(seed));
      const SearchedModel model(seed);
      const std::string annotations(seed % 2 == 0 ? kInOrder : "");
      Options options = gecode_options();
      if (name == "wide domain") options.gecode.routing.many_others = 0;
      const Transcript before = solve_and_check(model, annotations, seed % 3 == 0, options);
      lower(options.gecode);
      const Transcript after = solve_and_check(model, annotations, seed % 3 == 0, options);
      differences += statistic(before, "routed") != statistic(after, "routed") ||
                             statistic(before, "nodes") != statistic(after, "nodes")
                         ? 1
                         : 0;
    }
    EXPECT_GE(differences, 5) << name;
  }
}

TEST(GecodeSearch, DoesNotCreepThroughMaxima) {
  const auto less = [](const std::string& a, const std::string& b) {
    return "constraint int_lt(" + a + "," + b + ");";
  };
  const auto less_if = [](const std::string& a, const std::string& b) {
    return "constraint int_lt_imp(" + a + "," + b + ",p);";
  };
  const std::string larger = "constraint int_max(x,y,m);";
  const std::vector<std::pair<std::string, std::string>> cases{
      {larger + less("x", "m") + less("y", "m"), "UNSAT"},
      {"constraint int_min(x,y,m);" + less("m", "x") + less("m", "y"), "UNSAT"},
      {"constraint array_int_maximum(m,[x,y,z]);" + less("x", "m") + less("y", "x") + less("z", "m"),
       "UNSAT"},
      {"constraint array_int_minimum(m,[x,7,y]);" + less("m", "x") + less("m", "y"), "m = 7;"},
      {"constraint int_abs(x,m); constraint int_lin_le([-1,-1],[x,m],-1);" + less("x", "m"), "UNSAT"},
      {larger + "constraint int_max(m,z,n);" + less("x", "n") + less("y", "n") + less("z", "n"), "UNSAT"},
      {larger + "constraint int_max(z,w,n);" + less("x", "n") + less("y", "n") + less("z", "m") +
           less("w", "m"),
       "UNSAT"},
      {larger + "constraint int_lin_eq([1,-1],[m,x],1); constraint int_lin_eq([1,-1],[m,y],2);", "UNSAT"},
      {larger + "constraint int_le(y,5);" + less("x", "m"), "----------"},
      {larger + less_if("x", "m") + less_if("y", "m"), "p = false;"}};
  std::string others;
  for (int count = 0; count < 60; ++count) others += "constraint int_times(i,i,j);";
  for (const auto& [constraints, answer] : cases) {
    for (const std::string& rest : {std::string(), others}) {
      std::string text = "var bool: p :: output_var; var 0..2: i; var 0..4: j;";
      for (const char name : std::string_view("xyzwmn"))
        text.append("var -200000..200000: ").append(1, name).append(" :: output_var;");
      text.append(constraints)
          .append(rest)
          .append("solve :: bool_search([p],input_order,indomain_max,complete) satisfy;");
      Options options = gecode_options();
      options.all_solutions = false;
      // The statistics leave out the propagation at the root, so the graph's own count is used.
      const Transcript run = solve_text(text, options);
      EXPECT_NE(run.output.find(answer), std::string::npos) << constraints << run.output;
      EXPECT_GT(statistic(run, "routed"), 0) << constraints;
      EXPECT_LT(statistic(run, "utvpiBoundUpdates"), 10'000) << constraints;
    }
  }
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
