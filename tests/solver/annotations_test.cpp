// The learning search follows annotations as Gecode's does.
#include <gmock/gmock.h>

#include <array>

#include "tests/solver/random/trial.hpp"

namespace utvpi::testing {
namespace {

using ::testing::StartsWith;

constexpr std::array kStaticChoices{"indomain",       "indomain_min",           "indomain_max",
                                    "indomain_split", "indomain_reverse_split", "indomain_interval",
                                    "outdomain_min",  "outdomain_max"};

TEST(LearningAnnotations, AStaticOrderGivesGecodesSolutionsInGecodesOrder) {
  int with_several = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    ModelMaker model(seed, 4, 1, 4);
    model.add_satisfiable(&ModelMaker::add_global);
    model.add_satisfiable(&ModelMaker::add_any_constraint);
    const auto choice = [&] {
      return std::string(kStaticChoices.at(model.between(0, kStaticChoices.size() - 1)));
    };
    std::string order = ":: seq_search([int_search([v2,v0],input_order," + choice();
    order += "), bool_search([v4],input_order," + choice();
    order += "), int_search([v3,v1],input_order," + choice() + ")])";
    solver::Parameters parameters = low_parameters(seed);
    parameters.fixed_search_conflicts = solver::Parameters().fixed_search_conflicts;
    const std::string text =
        model.text(order + (seed % 2 == 0 ? ":: restart_luby(1) satisfy" : "minimize v1"));
    const std::string expected = run_solver(text, "-a --search gecode");
    ASSERT_EQ(run_solver(text, "-a --search learning", parameters), expected) << text;
    with_several += expected.find("-\nv") != std::string::npos ? 1 : 0;
  }
  EXPECT_GT(with_several, 80);
}

// Whichever is chosen first takes 2, which both want.
TEST(LearningAnnotations, EachChoiceOfVariableTakesGecodes) {
  for (const std::string choice : {"input_order", "first_fail", "anti_first_fail", "smallest", "largest",
                                   "occurrence", "most_constrained", "max_regret", "dom_w_deg"}) {
    for (const std::string order : {"x,y", "y,x"}) {
      std::string text =
          "var {2,5,6}: x :: output_var; var {2,3,4,8,9}: y :: output_var; var 0..9: z; var 0..9: w;\n"
          "constraint int_ne(x,y); constraint int_ne(x,z); constraint int_ne(x,w);\n"
          "solve :: int_search([";
      text.append(order).append("],").append(choice).append(",indomain_min) satisfy;");
      EXPECT_EQ(run_solver(text, "--search learning"), run_solver(text, "--search gecode")) << text;
    }
  }
}

TEST(LearningAnnotations, EachChoiceOfValueTakesGecodes) {
  for (const std::string domain : {"{-7,-2,0,1,8,9}", "-3..4", "1..10000"}) {
    for (const std::string choice : {"indomain_median", "indomain_middle", "indomain_interval",
                                     "indomain_reverse_split", "outdomain_max"}) {
      std::string text = "var " + domain;
      text.append(": x :: output_var; solve :: int_search([x],input_order,")
          .append(choice)
          .append(") satisfy;");
      const std::string flags = domain.size() > 5 && domain.front() != '{' ? "" : "-a ";
      EXPECT_EQ(run_solver(text, flags + "--search learning"), run_solver(text, flags + "--search gecode"))
          << text;
    }
  }
}

TEST(LearningAnnotations, SetsAreSearchedMemberByMember) {
  for (const std::string choice :
       {"input_order,indomain_min", "first_fail,indomain_max", "largest,outdomain_min"}) {
    const std::string text =
        "var set of 1..3: a :: output_var; var set of 3..4: b :: output_var; constraint set_ne(a,b);\n"
        "solve :: set_search([a,b]," +
        choice + ") satisfy;";
    EXPECT_EQ(run_solver(text, "--search learning"), run_solver(text, "--search gecode")) << text;
  }
}

TEST(LearningAnnotations, AWarmStartIsKeptAsFarAsItCanBe) {
  const auto first = [](const std::string& hint) {
    return run_solver(
        "var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..9: z :: output_var;\n"
        "constraint all_different_int([x,y,z]);\nsolve :: " +
            hint + " :: int_search([x,y,z],input_order,indomain_min) satisfy;",
        "--search learning");
  };
  EXPECT_THAT(first("warm_start([x,y,z],[7,3,5])"), StartsWith("x = 7;\ny = 3;\nz = 5;"));
  EXPECT_THAT(first("warm_start([y],[3])"), StartsWith("x = 0;\ny = 3;\nz = 1;"));
  EXPECT_THAT(first("warm_start([x,y,z],[7,7,5])"), StartsWith("x = 7;\ny = 0;\nz = 5;"));
  EXPECT_THAT(first("warm_start([x,z],[12,5])"), StartsWith("x = 0;\ny = 1;\nz = 5;"));
}

solver::Statistics refute_pigeons(const std::string& annotation) {
  std::string text;
  for (int i = 0; i < 6; ++i) text += "var 1..5: x" + std::to_string(i) + ";";
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < i; ++j)
      text += "constraint int_ne(x" + std::to_string(i) + ",x" + std::to_string(j) + ");";
  }
  solver::SearchOptions options;
  options.parameters.first_clause_limit = 2;
  options.parameters.rebuild_work = 0;
  return run_learning(text + "solve " + annotation +
                          " :: int_search([x0,x1,x2,x3,x4,x5],input_order,indomain_min) satisfy;",
                      options)
      .statistics;
}

TEST(LearningAnnotations, RestartsAreAsFrequentAsTheAnnotationSays) {
  EXPECT_GT(refute_pigeons(":: restart_constant(2)").restarts, 10);
  const solver::Statistics one_run = refute_pigeons(":: restart_constant(100000)");
  EXPECT_EQ(one_run.restarts, 0);
  EXPECT_GT(one_run.deleted_clauses, 0);
}

TEST(LearningEnumeration, KeepsNoClauseForASolution) {
  solver::SearchOptions options;
  options.enumerate = true;
  const LearningRun run = run_learning(
      "var 1..80: x :: output_var; var 1..80: y :: output_var; var 1..5: z; constraint int_ne(x,y); solve "
      "satisfy;",
      options);
  EXPECT_EQ(std::set(run.solutions.begin(), run.solutions.end()).size(), 6320);
  EXPECT_EQ(run.solutions.size(), 6320);
  EXPECT_EQ(run.statistics.conflicts, 0);
}

}  // namespace
}  // namespace utvpi::testing
