// The posting of every row on floats against its meaning, on numbers that need no rounding.
#include <gtest/gtest.h>

#include <array>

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
    if (row.signature.find_first_of("fF") == std::string::npos) continue;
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

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
