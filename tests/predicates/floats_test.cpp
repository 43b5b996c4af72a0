// The posting of every row on floats against its meaning, on numbers that need no rounding.
#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "flatzinc/predicates/signature.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/reading/reader.hpp"
#include "flatzinc/solve.hpp"
#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

std::string random_literal(TypeSet types, Dice& dice) {
  if ((types & literal_of(Variable::Type::Bool)) != 0) return dice.chance(50) ? "true" : "false";
  if ((types & literal_of(Variable::Type::Int)) != 0) return std::to_string(dice.between(0, 3));
  return std::array{"-1.0", "0.0", "0.0", "0.5", "1.0", "1.0", "2.0", "4.0"}.at(dice.between(0, 7));
}

std::string random_call(const Predicate& row, Dice& dice) {
  const int length = dice.between(0, 2);
  std::string call = "constraint " + row.name + "(";
  for (const Signature::Parameter& parameter : Signature(row.signature).parameters) {
    call += parameter.type.array ? "[" : "";
    for (int i = 0; i < (parameter.type.array ? length : 1); ++i)
      call += random_literal(parameter.type.elements, dice) + ",";
    call += parameter.type.array ? "]," : "";
  }
  return call + "); solve satisfy;";
}

TEST(FloatRows, HoldInGecodeJustWhenTheirMeaningDoes) {
  for (const auto& [name, row] : all_predicates()) {
    if (row.signature.find_first_of("fF") == std::string::npos || row.on_restart != OnRestart::None) continue;
    Dice dice(1);
    std::array<int, 2> verdicts{};
    for (int round = 0; round < 150; ++round) {
      const std::string text = random_call(row, dice);
      const bool holds = !find_violation(read_model(text), {});
      ASSERT_EQ(solve_text(text).output, holds ? "----------\n" : "=====UNSATISFIABLE=====\n") << text;
      ++verdicts.at(holds ? 1 : 0);
    }
    EXPECT_TRUE(verdicts[0] > 0 && verdicts[1] > 0) << name;
  }
}

bool accepts(const std::string& call, double x, double y, double z = 0) {
  const Model model = read_model("var float: x; var float: y; var float: z; var 0..3: n; constraint " + call +
                                 "; constraint int_ne(n, 1); solve satisfy;");
  return !find_violation(model, {{0, 0, 0, 0}, {{0, x}, {1, y}, {2, z}}});
}

TEST(FloatCheck, ForgivesRoundingAndNothingMore) {
  const double next = std::nextafter(1.0, 2.0);
  EXPECT_TRUE(accepts("float_eq(x, y)", 1, next));
  EXPECT_FALSE(accepts("float_eq(x, y)", 1, 1 + 1e-12));
  EXPECT_FALSE(accepts("float_lt(x, y)", 1 + 1e-12, 1));
  for (const std::string control : {"true", "false"})
    EXPECT_TRUE(accepts("float_le_reif(x, y, " + control + ")", next, 1));
  EXPECT_FALSE(accepts("float_le_reif(x, y, false)", 1, 1.001));
  EXPECT_FALSE(accepts("float_ne_reif(x, y, false)", 1, 1.001));
  EXPECT_TRUE(accepts("float_plus(x, y, z)", 1e20, -1e20, 5));
  EXPECT_FALSE(accepts("float_plus(x, y, z)", 1e10, -1e10, 5));
  EXPECT_TRUE(accepts("float_lin_eq([2.0, -2.0], [x, y], 0.0)", 1.7e308, 1.7e308));
  EXPECT_TRUE(accepts("float_tan(x, y)", std::acos(0.0), -1e300));
  EXPECT_FALSE(accepts("float_tan(x, y)", std::acos(0.0), 3));
  EXPECT_TRUE(accepts("float_ln(x, y)", 0, -1e6));
  EXPECT_FALSE(accepts("float_ln(x, y)", -1, 0));
  EXPECT_TRUE(accepts("float_acos(x, y)", 1, 1e-8));
  EXPECT_TRUE(accepts("float_sin(x, y)", 1e18, 0.5));
  EXPECT_FALSE(accepts("float_sin(x, y)", 1e18, 1.5));
  EXPECT_FALSE(accepts("float_times(x, y, z)", 2, 3, 6.001));
  EXPECT_FALSE(accepts("float_div(x, y, z)", 1, 3, 0.333));
  EXPECT_FALSE(accepts("int_eq(n, 2)", 0, 0));
}

// The solver checks each solution, and a refusal would be an internal error.
TEST(FloatCheck, AcceptsWhatGecodeFindsAtAnyScale) {
  const std::array numbers{"0.1",    "-0.3",  "1.0",    "-1.0",   "0.0",     "3.0e-310", "1.5707963267948966",
                           "7.0e15", "1e300", "-1e300", "1e-300", "-1.0e22", "709.7",    "1.7e308"};
  Dice dice(2);
  const auto number = [&] { return std::string(numbers.at(dice.between(0, numbers.size() - 1))); };
  int solved = 0;
  for (const auto& [name, row] : all_predicates()) {
    if (row.on_restart != OnRestart::None) continue;  // no relation: the search gives it its value
    for (int round = 0; round < 100 && row.signature.find('F') != std::string::npos; ++round) {
      std::string text;
      for (const char* variable : {"x0", "x1", "x2"}) {
        std::array ends{number(), number()};
        if (std::strtod(ends[0].c_str(), nullptr) > std::strtod(ends[1].c_str(), nullptr))
          std::swap(ends[0], ends[1]);
        text +=
            "var " + ends[0] + ".." + ends[1] + ": " + variable + (dice.chance(80) ? " :: output_var;" : ";");
      }
      int used = 0;  // bounds can creep round a repeated variable
      text += "constraint " + row.name + "(";
      for (const Signature::Parameter& parameter : Signature(row.signature).parameters) {
        const TypeSet types = parameter.type.elements;
        text += parameter.type.array ? "[" : "";
        for (int i = 0; i < (parameter.type.array ? 3 : 1); ++i) {
          if ((types & var_of(Variable::Type::Float)) != 0 && used < 3 && dice.chance(70)) {
            text += "x" + std::to_string(used++);
          } else {
            const bool whole =
                (types & (literal_of(Variable::Type::Bool) | literal_of(Variable::Type::Int))) != 0;
            text += whole ? random_literal(types, dice) : number();
          }
          text += ",";
        }
        text += parameter.type.array ? "]," : "";
      }
      text += "); solve satisfy;";
      Options options;
      options.node_limit = 5000;
      const Transcript transcript = solve_text(text, options);
      ASSERT_EQ((transcript.output + transcript.diagnostics).find("internal error"), std::string::npos)
          << text;
      solved += transcript.output.ends_with("----------\n") ? 1 : 0;
    }
  }
  EXPECT_GT(solved, 1000);
}

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
