#include "flatzinc/backends/gecode/routing/routing.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "flatzinc/reading/reader.hpp"

namespace utvpi::detail::flatzinc {
namespace {

Routing routing_of(const std::string& constraints, const std::string& domain = "0..99") {
  const std::string variables =
      "var " + domain + ": x; var " + domain + ": y; var " + domain +
      ": z; var 0..1: i; var 0..1: j;\n"
      "var bool: shown :: output_var; var bool: p :: var_is_introduced; var bool: q :: var_is_introduced;\n";
  return plan_routing(read_model(variables + constraints + "solve satisfy;"), true);
}

TEST(Routing, LiftsScaledZeroAndFixedTerms) {
  const Routing routing = routing_of("constraint int_lin_le([3,0,-3,2],[x,z,y,4],4);");
  ASSERT_EQ(routing.always.size(), 1U);
  EXPECT_EQ(routing.always[0].p, plus(0));
  EXPECT_EQ(routing.always[0].q, minus(1));
  EXPECT_EQ(routing.always[0].d, -2);
  EXPECT_TRUE(routing.replaced[0]);
}

TEST(Routing, LeavesBoundsClausesAndOtherSumsToGecode) {
  EXPECT_EQ(
      routing_of("constraint int_le(x,4); constraint int_le(i,j); constraint int_lin_le([2,-1],[x,y],0);")
          .routed,
      0U);
}

TEST(Routing, AddsRedundantArcsForEqualitiesAndMaxima) {
  const Routing routing = routing_of("constraint int_eq(x,y); constraint int_max(x,y,z);", "int");
  EXPECT_EQ(routing.uncounted.size(), 4U);
  EXPECT_EQ(routing.replaced, std::vector<bool>(2, false));
}

TEST(Routing, EliminatesOnlyBooleansThatNothingElseReads) {
  const std::string sides =
      "constraint int_lt_reif(x,y,p); constraint int_lt_imp(y,x,q); constraint bool_clause([p,q],[]);";
  EXPECT_EQ(routing_of(sides).either.size(), 1U);
  const Routing read = routing_of(sides + "constraint bool_eq(p,shown);");
  EXPECT_TRUE(read.either.empty());
  EXPECT_EQ(std::count(read.eliminated.begin(), read.eliminated.end(), true), 1);
  EXPECT_EQ(read.conditional.size(), 3U);
}

TEST(Routing, TakesAFewInequalitiesAmongManyOtherConstraintsOnlyOverWideDomains) {
  std::string constraints = "constraint int_lt(x,y);";
  for (int count = 0; count < 60; ++count) constraints += "constraint int_times(x,y,z);";
  EXPECT_EQ(routing_of(constraints).routed, 0U);
  EXPECT_EQ(routing_of(constraints, "0..1000000").routed, 1U);
  EXPECT_EQ(
      routing_of(constraints + "constraint int_eq(y,z); constraint int_max(x,i,z);", "0..1000000").routed, 3U)
      << "bounds can creep from x through the maximum";
  for (const char* call : {"constraint int_max(y,i,z);", "constraint int_abs(y,z);"}) {
    EXPECT_EQ(routing_of(constraints + call, "-1000000..1000000").routed, 1U) << call;
  }
  EXPECT_EQ(
      routing_of(constraints + "constraint int_eq(y,z); constraint int_max(z,z,x);", "0..1000000").routed,
      3U);
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
