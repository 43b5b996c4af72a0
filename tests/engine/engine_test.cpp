#include "utvpi/engine.hpp"

#include <gmock/gmock.h>

#include "closure.hpp"
#include "engine/row_update.hpp"

namespace utvpi::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::UnorderedElementsAre;

class EngineTest : public ::testing::TestWithParam<Algorithm> {
 protected:
  /// Under the ids 1, 2, ...
  void add_each(std::initializer_list<Constraint> constraints) {
    ConstraintId id = 0;
    for (const Constraint& constraint : constraints)
      ASSERT_EQ(engine.add(constraint, ++id), Status::Feasible);
  }

  void add_first_example() { add_each({x - y <= 2, x + y <= -1, -x - z <= -4}); }

  Engine engine{GetParam()};
  Variable x = engine.add_variable();
  Variable y = engine.add_variable();
  Variable z = engine.add_variable();
};

TEST_P(EngineTest, PaperClosureAndBounds) {
  add_first_example();
  EXPECT_EQ(engine.upper_bound(x), 0);
  EXPECT_EQ(engine.lower_bound(x), std::nullopt);
  EXPECT_EQ(engine.lower_bound(z), 4);
  EXPECT_EQ(engine.upper_bound(-y - z), -2);
  EXPECT_EQ(engine.upper_bound(y - z), -5);
  EXPECT_EQ(engine.upper_bound(x - z), -4);  // the path gives -3, and the tightened bounds one less
  EXPECT_TRUE(engine.implies(-z <= -3));
  EXPECT_TRUE(engine.implies(y - z <= 0));
  EXPECT_THAT(engine.explain(x <= 0), UnorderedElementsAre(1, 2));
}

TEST_P(EngineTest, PaperSystemWithOnlyRationalSolutions) {
  add_first_example();
  EXPECT_EQ(engine.add(-x + z <= 3, 4), Status::NoIntegerSolution);
  const Conflict conflict = engine.conflict(Explanation::Irreducible);
  EXPECT_EQ(conflict.status, Status::NoIntegerSolution);
  EXPECT_THAT(conflict.ids, UnorderedElementsAre(1, 2, 3, 4));
  EXPECT_EQ(engine.lower_bound(x), std::nullopt);
}

TEST_P(EngineTest, ConflictRunsFromBoundToBoundAndSaysByHowMuch) {
  add_each({z - y >= 4, x >= 0, y - x >= 5});
  EXPECT_EQ(engine.add(z <= 6, 4), Status::NoRationalSolution);
  for (const Explanation kind : {Explanation::Sufficient, Explanation::Irreducible}) {
    EXPECT_THAT(engine.conflict(kind).ids,
                ::testing::AnyOf(ElementsAre(2, 3, 1, 4), ElementsAre(4, 1, 3, 2)));
    EXPECT_EQ(engine.conflict(kind).shortfall, 3);
  }
  EXPECT_EQ(engine.add(z - x <= 2, 5), Status::NoRationalSolution);
  EXPECT_EQ(engine.conflict().shortfall, 7);
}

TEST_P(EngineTest, PopRearmsAWatch) {
  engine.watch(x - z <= 0, 7);
  for (int round = 0; round < 2; ++round) {
    engine.push();
    add_each({x - y <= 1, y - z <= -1});
    EXPECT_THAT(engine.take_implied(), ElementsAre(7));
    EXPECT_THAT(engine.take_implied(), IsEmpty());
    engine.pop();
  }
}

TEST_P(EngineTest, MisuseThrowsAndChangesNothing) {
  add_first_example();
  const Variable stranger{3};
  const std::vector<Constraint> batch{x <= -5, stranger <= 0};
  EXPECT_THROW((void)engine.add(x - stranger <= 0), UsageError);
  EXPECT_THROW((void)engine.add(Variable() <= 0), UsageError);
  EXPECT_THROW((void)engine.add(Variable{1U << 31U} <= 0), UsageError);
  EXPECT_THROW((void)engine.add_all(batch), UsageError);
  EXPECT_THROW((void)engine.add_all({batch.data(), 1}, std::vector<ConstraintId>{1, 2}), UsageError);
  EXPECT_THROW((void)engine.add(x <= -engine.max_constant() - 1), UsageError);
  EXPECT_THROW((void)engine.add(x >= std::numeric_limits<std::int64_t>::min()), UsageError);
  EXPECT_THROW((void)engine.upper_bound(stranger), UsageError);
  EXPECT_THROW((void)engine.conflict(), UsageError);
  EXPECT_THROW((void)engine.explain(x <= -1), UsageError);
  EXPECT_THROW(engine.pop(), UsageError);
  EXPECT_THROW(engine.add_variables(std::numeric_limits<std::size_t>::max()), UsageError);
  EXPECT_THROW(Term(2, x), UsageError);
  const auto changes = [&](const Constraint& implied) { return engine.add(implied) == Status::Feasible; };
  EXPECT_THROW(engine.for_each_implied(changes), UsageError);
  EXPECT_EQ(engine.upper_bound(x), 0);
  EXPECT_EQ(engine.add_variable().index, 3U);
}

TEST_P(EngineTest, MovingCarriesTheConstraints) {
  add_first_example();
  const Engine moved = std::move(engine);
  EXPECT_EQ(moved.upper_bound(x), 0);
  EXPECT_THROW(engine.push(), UsageError);  // NOLINT(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
}

TEST_P(EngineTest, EnumerationStopsWhenAsked) {
  add_first_example();
  int visits = 0;
  engine.for_each_implied([&](const Constraint& implied) { return engine.implies(implied) && ++visits < 2; });
  EXPECT_EQ(visits, 2);
}

TEST_P(EngineTest, LargestConstantsDoNotOverflow) {
  const std::int64_t most = engine.max_constant();
  // Each round drags the potential further down.
  for (int round = 0; round < 1000; ++round) {
    const std::int64_t sign = round % 2 == 0 ? 1 : -1;
    const auto term = [&](Variable variable) { return Term(static_cast<int>(sign), variable); };
    engine.push();
    add_each({term(x) <= -most, term(y) - term(x) <= -most, term(z) - term(y) <= -most});
    ASSERT_EQ(engine.upper_bound(term(z) + term(y)), -5 * most);
    ASSERT_EQ(engine.explain(term(z) <= -3 * most, Explanation::Irreducible).size(), 3U);
    ASSERT_EQ(
        engine.explain(term(z) <= std::numeric_limits<std::int64_t>::max(), Explanation::Irreducible).size(),
        3U);
    ASSERT_FALSE(engine.implies(term(z) <= std::numeric_limits<std::int64_t>::min()));
    ASSERT_FALSE(engine.implies(-term(z) <= std::numeric_limits<std::int64_t>::max()));
    ASSERT_LE(sign * engine.solution()[z.index], -3 * most);
    ASSERT_THROW(engine.add_variable(), UsageError);
    engine.pop();
  }
  EXPECT_NO_THROW(engine.add_variable());
}

INSTANTIATE_TEST_SUITE_P(Algorithms, EngineTest, ::testing::ValuesIn(kAlgorithms));

TEST(Engine, DenseClosureRefusesTooManyVariables) {
  EXPECT_THROW(Engine(Algorithm::HaSt).add_variables(8193), UsageError);
}

TEST(Engine, ReducesALongChainOfEqualities) {
  constexpr std::uint32_t kLength = 20'000;
  Engine engine;
  engine.add_variables(kLength + 1);
  std::vector<Constraint> constraints;
  std::vector<ConstraintId> ids;
  for (std::uint32_t index = 0; index <= kLength; ++index) {
    const Sum sum = index < kLength ? Variable{index} - Variable{index + 1} : Variable{0} + Variable{kLength};
    const int value = index < kLength ? 0 : 1;
    constraints.insert(constraints.end(), {sum <= value, sum >= value});
    ids.insert(ids.end(), 2, index);
  }
  ASSERT_EQ(engine.add_all(constraints, ids), Status::NoIntegerSolution);
  EXPECT_EQ(engine.conflict(Explanation::Irreducible).ids.size(), kLength + 1);
}

TEST(RowUpdate, VectorFormEqualsPortableForm) {
  std::mt19937_64 random(1);
  const auto draw = [&] { return static_cast<std::int64_t>(random()) >> (2 + random() % 60); };
  for (std::size_t size = 0; size < 200; ++size) {
    std::vector<std::int64_t> row(size + 2);
    std::vector<std::int64_t> through(size);
    std::generate(row.begin(), row.end(), draw);
    std::generate(through.begin(), through.end(), draw);
    std::vector<std::int64_t> expected = row;
    const std::int64_t base = draw();
    detail::engine::portable_row_update(&expected[1], through.data(), base, size);
    detail::engine::best_row_update()(&row[1], through.data(), base, size);
    ASSERT_EQ(row, expected);
  }
}

}  // namespace
}  // namespace utvpi::testing
