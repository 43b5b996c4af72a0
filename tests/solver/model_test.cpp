// How the model stores constraints and definitions. tests/predicates compares each kind with brute force.
#include "solver/model/model.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/reading/reader.hpp"
#include "solver/model/kinds/arithmetic.hpp"
#include "solver/model/kinds/linear.hpp"

namespace utvpi::detail::solver {
namespace {

using ::testing::UnorderedElementsAre;

TEST(Model, PacksNumbersOfEverySize) {
  std::vector<Wide> numbers;
  for (unsigned bits = 0; bits < 127; ++bits) {
    const Wide power = Wide{1} << bits;
    numbers.insert(numbers.end(), {power - 1, power, -power, -power - 1, power - 1 + power, -power - power});
  }
  Packer packer;
  for (const Wide number : numbers) packer.put(number);
  Unpacker unpacker{packer.bytes.data()};
  for (const Wide number : numbers) ASSERT_TRUE(unpacker.get<Wide>() == number);
  EXPECT_EQ(unpacker.next, packer.bytes.data() + packer.bytes.size());
}

TEST(Model, KeepsDefinitionsAndChecksWhenOtherConstraintsAreErased) {
  Model model;
  const View x{model.bounds.add_variable(-3, 3), 0};
  const View y{model.bounds.add_variable(0, 3), 0};
  model.add(kinds::Maximum{{x}, y});
  model.add(kinds::Clause{{x.at_most(-2)}});
  model.add(kinds::AbsoluteValue{x, y});
  model.define_by_last(2);
  model.erase({true, false, false});
  ASSERT_EQ(model.constraint_count(), 2U);
  EXPECT_EQ(model.definitions(), (std::vector{Model::kNoConstraint, Model::kNoConstraint, 1U}));
  EXPECT_TRUE(model.is_met(0, {0, -2, 2}));
  EXPECT_TRUE(model.is_met(1, {0, -2, 2}));
  EXPECT_FALSE(model.is_met(0, {0, 1, 2}));
  EXPECT_FALSE(model.is_met(1, {0, 1, 2}));
}

TEST(Model, KnowsWhatFlatZincDefines) {
  const flatzinc::Model text = flatzinc::read_model(R"(
    var 1..5: x; var 1..5: y;
    var 1..25: product :: is_defined_var; var 2..26: next :: is_defined_var;
    var bool: small :: is_defined_var :: output_var; var 0..1: count :: is_defined_var;
    constraint int_lin_eq([1, -1], [next, product], 1) :: defines_var(next);
    constraint bool2int(small, count) :: defines_var(count);
    constraint int_times(x, y, product) :: defines_var(product);
    constraint int_le_reif(x, y, small) :: defines_var(small);
    solve minimize next;)");
  const flatzinc::Translation translation = flatzinc::translate(text, {}, false, {});
  const Model& model = translation.stated;
  // `next` and `count` are views of the variables that they follow from.
  ASSERT_EQ(model.constraint_count(), 2U);
  constexpr std::uint32_t kNone = Model::kNoConstraint;
  EXPECT_EQ(model.definitions(), (std::vector{kNone, kNone, kNone, 0U, 1U}));
  EXPECT_THAT(model.variables_of(0), UnorderedElementsAre(1, 2, 3));
  EXPECT_THAT(model.variables_of(1), UnorderedElementsAre(1, 2, 4, 4));
  EXPECT_EQ(model.objective, plus(3));
}

}  // namespace
}  // namespace utvpi::detail::solver
