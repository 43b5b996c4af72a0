// How a model becomes a Gecode space.
#include <gtest/gtest.h>

#include "flatzinc/backends/gecode/builder.hpp"
#include "flatzinc/reading/reader.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

using Gecode::FlatZinc::FlatZincSpace;

TEST(Builder, LeavesOutWhatItIsToldTo) {
  const Model model = read_model(
      "var 0..9: x; var 0..9: y; var bool: b; constraint int_le_reif(x, y, b); constraint int_le(y, 4);"
      "solve satisfy;");
  FlatZincSpace space;
  SpaceBuilder builder(space, model, {true, false, false});
  builder.post({true, false});
  EXPECT_EQ(space.iv.size(), 1);
  EXPECT_EQ(builder.int_var({Value::Kind::Variable, 1}).max(), 4);
  EXPECT_EQ(Gecode::PropagatorGroup::all.size(space), 0U);
}

TEST(Builder, EqualVariablesShareOne) {
  const Model model = read_model(
      "var 0..5: x; var 1..9: y; var {0,1,3,8}: z; var bool: p; var {true}: q;"
      "constraint int_eq(z, y); constraint int_eq(x, z); constraint bool_eq(p, q); solve satisfy;");
  FlatZincSpace space;
  SpaceBuilder(space, model, {}).post({});
  EXPECT_EQ(space.iv.size() + space.bv.size(), 2);
  EXPECT_EQ(space.iv[0].size(), 2U);
  EXPECT_TRUE(space.iv[0].in(1) && space.iv[0].in(3) && space.bv[0].one());
}

TEST(Builder, ARefusalNamesTheLine) {
  const Model model = read_model("var set of 1..2: s;\nconstraint set_eq(s, {2000000000});\nsolve satisfy;");
  FlatZincSpace space;
  try {
    SpaceBuilder(space, model, {}).post({});
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_EQ(error.line(), 2U);
    EXPECT_NE(std::string(error.what()).find("range"), std::string::npos);
  }
}

TEST(Builder, AResourcePrunesOnAnyHorizon) {
  const Model model = read_model(
      "var 0..2147483646: s; var 2..3: r; var 0..3: b;"
      "constraint cumulatives([0, s], [2000000000, 9], [2, r], b); solve satisfy;");
  FlatZincSpace space;
  SpaceBuilder(space, model, {}).post({});
  ASSERT_NE(space.status(), Gecode::SS_FAILED);
  EXPECT_EQ(space.iv[0].min(), 2000000000);
  EXPECT_EQ(space.iv[2].min(), 2);
  EXPECT_EQ(Gecode::PropagatorGroup::all.size(space), 1U);
}

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
