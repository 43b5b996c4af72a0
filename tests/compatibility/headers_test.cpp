// The public declarations of version 0.1. Each must keep its type, and keep linking.
#include <gtest/gtest.h>

#include <type_traits>
#include <utvpi/engine.hpp>
#include <utvpi/gecode.hpp>

namespace {

using Gecode::BoolVar;
using Gecode::BoolVarArgs;
using Gecode::Home;
using Gecode::IntArgs;
using Gecode::IntRelType;
using Gecode::IntVar;
using Gecode::IntVarArgs;
using Gecode::Reify;
using Gecode::Space;
using utvpi::Algorithm;
using utvpi::Constraint;
using utvpi::ConstraintId;
using utvpi::Engine;
using utvpi::Explanation;
using utvpi::Status;
using utvpi::Sum;
using utvpi::Term;
using utvpi::Variable;

// The signature picks the overload. The copy is volatile so that the linker must find the function.
template <class Signature>
void expect_function(Signature* function) {
  Signature* volatile linked = function;
  EXPECT_TRUE(linked != nullptr);
}

template <class Signature>
void expect_method(Signature Engine::*method) {
  Signature Engine::*volatile linked = method;
  EXPECT_TRUE(linked != nullptr);
}

TEST(Version01, Constraints) {
  static_assert(std::is_base_of_v<std::logic_error, utvpi::UsageError>);
  static_assert(std::is_same_v<ConstraintId, std::uint64_t>);
  constexpr Variable kX{3U};
  constexpr Variable kY{4U};
  constexpr Constraint kDifference = kX - kY <= 7;
  static_assert(kDifference.bound == 7 && kDifference.sum.first.variable().index == 3 &&
                kDifference.sum.second.coefficient() == -1);
  static_assert((-(-kX + Term(1, kY)) >= 2).bound == -2);
  static_assert(Constraint{Sum(kX), 1}.sum.second.coefficient() == Term().coefficient());
  static_assert((-Term(kX)).coefficient() == -1);
  EXPECT_THROW(Term(2, kX), utvpi::UsageError);
}

TEST(Version01, EngineMethods) {
  static_assert(std::is_nothrow_move_constructible_v<Engine> && std::is_nothrow_move_assignable_v<Engine>);
  using Constraints = std::span<const Constraint>;
  expect_method<Variable(std::size_t)>(&Engine::add_variables);
  expect_method<Variable()>(&Engine::add_variable);
  expect_method<std::size_t() const>(&Engine::variable_count);
  expect_method<std::int64_t() const>(&Engine::max_constant);
  expect_method<Status(const Constraint&, ConstraintId)>(&Engine::add);
  expect_method<Status(Constraints, std::span<const ConstraintId>)>(&Engine::add_all);
  expect_method<void()>(&Engine::push);
  expect_method<void()>(&Engine::pop);
  expect_method<std::size_t() const>(&Engine::depth);
  expect_method<std::optional<std::int64_t>(const Sum&) const>(&Engine::upper_bound);
  expect_method<std::optional<std::int64_t>(const Sum&) const>(&Engine::lower_bound);
  expect_method<std::vector<std::int64_t>() const>(&Engine::solution);
  expect_method<bool(const Constraint&) const>(&Engine::implies);
  expect_method<std::vector<bool>(Constraints) const>(&Engine::implies_each);
  expect_method<void(const std::function<bool(const Constraint&)>&) const>(&Engine::for_each_implied);
  expect_method<void(const Constraint&, ConstraintId)>(&Engine::watch);
  expect_method<std::vector<ConstraintId>()>(&Engine::take_implied);
  expect_method<utvpi::Conflict(Explanation) const>(&Engine::conflict);
  expect_method<std::vector<ConstraintId>(const Constraint&, Explanation) const>(&Engine::explain);
}

TEST(Version01, EnumeratorsAndDefaultArguments) {
  EXPECT_EQ(Engine().variable_count(), 0U);
  for (const Algorithm algorithm : {Algorithm::ScSt, Algorithm::IncLaMu, Algorithm::LaMu, Algorithm::HaSt}) {
    Engine engine(algorithm);
    const Variable x = engine.add_variable();
    EXPECT_EQ(engine.add_all(std::vector{x + x <= 1}), Status::Feasible);
    EXPECT_EQ(engine.explain(x <= 0), engine.explain(x <= 0, Explanation::Irreducible));
    EXPECT_EQ(engine.add(x + x >= 1), Status::NoIntegerSolution);
    EXPECT_EQ(engine.add(x >= 2, 5), Status::NoRationalSolution);
    const utvpi::Conflict conflict = engine.conflict();
    EXPECT_EQ(conflict.status, Status::NoRationalSolution);
    EXPECT_EQ(conflict.ids, engine.conflict(Explanation::Sufficient).ids);
    EXPECT_GT(conflict.shortfall, 0);
  }
}

TEST(Version01, GecodeExtension) {
  using X = const IntVar&;
  using Numbers = const IntArgs&;
  using Xs = const IntVarArgs&;
  expect_function<void(Home, X, IntRelType, X)>(utvpi::rel);
  expect_function<void(Home, X, IntRelType, X, const Reify&)>(utvpi::rel);
  expect_function<void(Home, Numbers, Xs, IntRelType, int)>(utvpi::linear);
  expect_function<void(Home, Numbers, Xs, IntRelType, int, const Reify&)>(utvpi::linear);
  expect_function<void(Home, Numbers, Xs, Numbers, Xs, IntRelType, Numbers)>(utvpi::linear);
  expect_function<void(Home, X, int, X)>(utvpi::precedence);
  expect_function<void(Home, X, int, X, const Reify&)>(utvpi::precedence);
  expect_function<long long(Space&, int, X, int, X)>(utvpi::tightest_bound);
  expect_function<BoolVarArgs(Home, Xs, Numbers)>(utvpi::disjunctive);
  expect_function<void(Home, const BoolVarArgs&)>(utvpi::branch_tightest);
  expect_function<double(const Space&, X)>(utvpi::degree);
  expect_function<double(const Space&, const BoolVar&)>(utvpi::degree);
  expect_function<double(const Space&, X)>(utvpi::afc);
  expect_function<double(const Space&, const BoolVar&)>(utvpi::afc);
}

}  // namespace
